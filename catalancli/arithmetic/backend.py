"""Integer multiplication, and the one place that picks who does it."""

import math
import os
import sys
from collections.abc import Sequence
from functools import cache, partial, reduce
from itertools import islice

import gmpy2
from gmpy2 import mpz

from catalancli import costs
from catalancli.errors import CannotRunError, InputError
from catalancli.scheduling import cores

try:
    from catalancli.arithmetic.kernel import _native
except ImportError:
    VARIANTS: dict[str, int] = {}
else:
    kernel, VARIANTS = _native, _native.variants()
    for _name in ("sums_of_products", "split", "count_removed", "spell", "sum_quotients"):
        setattr(
            kernel, _name, cores.with_an_ample_stack(getattr(kernel, _name), kernel.stack_bytes)
        )

Sums = list[list[tuple[int, int]]]
"""For each result, the pairs of operand positions whose products add up to it."""

# Below this size, the kernel and releasing the GIL cost more than they save.
_SHORT_BITS = 1 << 15
_LEAST_SHARED_BITS = 1 << 19
_LONG_COPY_BITS = 1 << 19

# Sharing transforms between sums holds them all in memory at once.
_MOST_SHARED_BITS = 1 << 29

_THREADS_A_HEAP = 4  # more would queue for malloc, and each heap keeps what it has freed
_is_tuned = False

_without_gil = gmpy2.context(allow_release_gil=True)


def variant() -> str | None:
    """The variant of the kernel that is in use, or None for gmpy2."""
    return _variant_for(os.environ.get("CATALAN_BACKEND", ""))


@cache
def _variant_for(wish: str) -> str | None:
    choices = {
        "auto": next(iter(VARIANTS), None),
        **{name: name for name in VARIANTS},
        "gmpy2": None,
    }
    choice = wish.strip().lower() or "auto"
    if choice not in choices:
        raise InputError(f"CATALAN_BACKEND is {wish!r}, but here it can be {', '.join(choices)}")
    return choices[choice]


def name() -> str:
    """The backend in use."""
    return f"kernel-{variant()}" if variant() else "gmpy2"


def how_to_get_the_kernel() -> str:
    if VARIANTS:
        return "unset CATALAN_BACKEND"
    if "kernel" in globals():
        return "it needs a processor with AVX2, or a 64-bit ARM"
    return "install the wheel for this system, or install again with GCC or Clang at hand"


def tune_process(last_words: str) -> None:
    """Suit malloc to long integers, and exit with these words where GMP would abort without memory.

    That is for a program to do, not for a library.
    """
    tune_malloc()
    if VARIANTS and (library := getattr(sys.modules.get("gmpy2.gmpy2"), "__file__", None)):
        kernel.exit_without_memory(os.fsencode(library), last_words, CannotRunError.exit_code)


def tune_malloc(threads: int | None = None) -> None:
    """For the whole process: keep freed memory until `release_memory`."""
    global _is_tuned
    if VARIANTS:
        _is_tuned = True
        kernel.keep_freed_memory(1 + (threads or os.cpu_count() or 1) // _THREADS_A_HEAP)


def new_cores(count: int) -> cores.Cores:
    """Cores for a job, of which the idle ones help with the kernel's long products."""
    if _is_tuned and count > 1:
        tune_malloc(count)
    team = kernel.team() if VARIANTS and count > 1 else None
    return cores.Cores(count, team, partial(kernel.lend, team) if team else lambda _: None)


def team() -> "_native.Team | None":
    return getattr(cores.current(), "team", None)


def release_memory() -> None:
    """Give back what the kernel keeps between products."""
    if VARIANTS:
        kernel.release_memory()


def multiply(a: mpz, b: mpz) -> mpz:
    if a.bit_length() < _SHORT_BITS or b.bit_length() < _SHORT_BITS:
        return a * b
    return sums_of_products([a, b], [[(0, 1)]])[0]


def sums_of_products(operands: Sequence[mpz], sums: Sums, *, has_room: bool = False) -> list[mpz]:
    """Several sums of products at once, so that the kernel transforms each operand once.

    Very long ones go a product at a time, unless the caller `has_room` for all their transforms.
    """
    bits = [operand.bit_length() for operand in operands]
    shorter = [min(bits[i], bits[j]) for pairs in sums for i, j in pairs]
    # Many products in one call share its overhead, so they may be shorter.
    if max(shorter) < _SHORT_BITS // 8 or sum(shorter) < _SHORT_BITS:
        return [sum([operands[i] * operands[j] for i, j in pairs], mpz(0)) for pairs in sums]
    cores.stop_if_cancelled()
    if (
        (chosen := variant())
        and (has_room or sum(bits) <= _MOST_SHARED_BITS)
        and len(bits) <= kernel.MAX_OPERANDS
    ):
        return kernel.sums_of_products(chosen, operands, sums, team())
    factors = [[operands[i], operands[j]] for pairs in sums for i, j in pairs]
    if chosen:
        products = (kernel.sums_of_products(chosen, x, [[(0, 1)]], team())[0] for x in factors)
    elif max(shorter) < _LEAST_SHARED_BITS:
        products = (_gmp_product(*pair) for pair in factors)
    else:
        products = (x for x in cores.independently(*(partial(_gmp_product, *f) for f in factors)))
    return [reduce(add, islice(products, len(pairs))) for pairs in sums]


def wrapped_sums(operands: Sequence[mpz], sums: Sums, bits: int) -> list[mpz]:
    """`sums_of_products` modulo 2^bits + 1, for a power of two of bits. It needs the kernel.

    A result is the true one wherever that is below 2^(bits − 2) in size.
    """
    cores.stop_if_cancelled()
    return kernel.sums_of_products(variant() or "", operands, sums, team(), bits // 64)


def _gmp_product(a: mpz, b: mpz) -> mpz:
    """GMP would multiply trailing zeros like any other bits, and a series' R has many."""
    i, j = a.bit_scan1() or 0, b.bit_scan1() or 0
    if 64 * (i + j) < a.bit_length() + b.bit_length():
        return _without_gil.mul(a, b)
    return _without_gil.mul(a >> i, b >> j) << i + j


def add(a: mpz, b: mpz, *, subtracts: bool = False) -> mpz:
    """a ± b. Like the shifts below, a long one is shared, and does not hold the GIL."""
    if a.bit_length() + b.bit_length() > _LONG_COPY_BITS:
        if variant():
            return kernel.add(a, b, subtracts, team())
        return (_without_gil.sub if subtracts else _without_gil.add)(a, b)
    return a - b if subtracts else a + b


def scale(x: mpz, short: int | mpz, *, divides: bool = False) -> mpz:
    """x·short, or x/short rounded down."""
    if x.bit_length() <= _LONG_COPY_BITS:
        return x // short if divides else x * short
    if short == 1:
        return x
    return _without_gil.floor_div(x, mpz(short)) if divides else _without_gil.mul(x, mpz(short))


def bit_fields(*fields: tuple[mpz, int, int]) -> list[mpz]:
    """For each x, start and count: so many bits of |x|/2^start, with the sign of x."""
    if variant() and sum(count for _, _, count in fields) > _LONG_COPY_BITS:
        return kernel.bit_fields(fields, team())
    return [
        gmpy2.t_mod_2exp(gmpy2.t_div_2exp(x, start) if start > 0 else x << -start, count)
        for x, start, count in fields
    ]


def shift_right(x: mpz, bits: int) -> mpz:
    """x/2^bits, off by less than 1 in either direction."""
    count = x.bit_length() - bits
    return bit_fields((x, bits, count))[0] if count > _LONG_COPY_BITS else x >> bits


def shift_left(x: mpz, bits: int) -> mpz:
    count = x.bit_length() + bits
    return bit_fields((x, -bits, count))[0] if count > _LONG_COPY_BITS and variant() else x << bits


def power(base: int, exponent: int) -> mpz:
    """base ** exponent, which gmpy2 would compute with the GIL held."""
    if exponent * base.bit_length() < 4 * _SHORT_BITS:
        return mpz(base) ** exponent
    root = power(base, exponent // 2)
    square = multiply(root, root)
    return square * base if exponent % 2 else square


def product_seconds(bits: float) -> float:
    """About how long the kernel takes for two numbers of this size, on one reference core.

    It is the same on every backend: `slowdown` accounts for the difference.
    """
    return costs.SHORT_PRODUCT + costs.PRODUCT_BIT * bits * max(1, math.log2(bits + 2) - 5)


def slowdown() -> float:
    """How many times longer than estimated this machine and backend take, by a quick trial."""
    return _trial(variant())


@cache
def _trial(chosen: str | None) -> float:
    from statistics import median
    from timeit import repeat

    bits = 1 << 21
    x = (mpz(1) << bits) // 1997
    y = x + 1
    seconds = median(repeat(partial(multiply, x, y), number=1, repeat=7))
    # Beyond its faster products, the kernel shares transforms and runs the small blocks.
    return seconds / product_seconds(bits) * (1 if chosen else 2)
