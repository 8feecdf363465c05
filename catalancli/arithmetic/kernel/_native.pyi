from array import array
from collections.abc import Sequence
from typing import TypeAlias

from gmpy2 import mpz

_Integers: TypeAlias = Sequence[int | mpz]

MAX_OPERANDS: int
MAX_DEGREE: int
MAX_PIECE_TERMS: int
MAX_PIECE_BITS: int
QUOTIENT_DIGIT_BITS: int
MAX_QUOTIENT_DIGITS: int

class Team:
    """The idle cores of a job, on which the kernel's threads help whoever passes it."""

def team() -> Team: ...
def lend(team: Team | None, cores: int, /) -> None:
    """So many more cores are idle, or fewer."""

def variants() -> dict[str, int]:
    """The lanes of each variant that this processor runs, the fastest first."""

def sums_of_products(
    variant: str,
    operands: _Integers,
    sums: list[list[tuple[int, int]]],
    team: Team | None = None,
    wrap: int = 0,
) -> list[mpz]:
    """For each list of pairs of positions, the sum of the products of those operands.

    `wrap` is that of `Sums` in kernel.h.
    """

def split(
    variant: str,
    polynomials: tuple[_Integers, _Integers, _Integers],
    start: int,
    stop: int,
    piece_terms: int,
    divisors: array[int],
    order: int,
    weights: _Integers,
    matrices: _Integers,
    team: Team | None = None,
    removed: array[int] = ...,
) -> list[list[mpz]]:
    """The block of some terms (`Terms` in kernel.h): the coordinates of T, then Q and R.

    For a recurrence without matrices, those of up to one piece for each lane. They hold only as
    a whole.
    """

def count_removed(
    variant: str, start: int, stop: int, piece_terms: int, divisors: array[int], removed: array[int]
) -> None:
    """Add to `removed` what `split` would, without the work."""

def sure_exponents(pairs: tuple[tuple[int, int, int, int], ...], terms: int) -> dict[int, int]:
    """Primes, with powers to which they divide every block of at least so many terms.

    A pair is the slope and the offset of a linear factor of Q, then those of one of R.
    """

def spell(
    variant: str,
    fraction: mpz,
    bits: int,
    levels: tuple[tuple[mpz, int, int], ...],
    base: int,
    leaf_places: int,
) -> tuple[str, mpz]:
    """`spell` in kernel.h. A level is its power, its point and the bits of its halves."""

def bit_fields(fields: tuple[tuple[mpz, int, int], ...], team: Team | None = None) -> list[mpz]:
    """`backend.bit_fields`"""

def add(a: int | mpz, b: int | mpz, subtracts: bool, team: Team | None = None) -> mpz: ...
def words(digits: str, base: int, width: int, team: Team | None = None) -> bytes:
    """The value of each full group of `width` digits, in 64 bits."""

def remainder(words: bytes, radix: int, modulus: int, team: Team | None = None) -> int:
    """The remainder of the number whose digits in this radix are the words, the highest first."""

def sum_quotients(
    variant: str,
    exponent: int,
    scale: int,
    first: int,
    slope: int,
    count: int,
    multiples: int,
    length: int,
) -> bytes:
    """The digits of `sum_quotients` in kernel.h, as 64-bit integers."""

def to_limbs(x: int | mpz) -> bytes: ...
def from_limbs(limbs: bytes | bytearray | memoryview, negative: bool) -> mpz: ...
def stack_bytes() -> int:
    """The size of this thread's stack, or 0 if the system does not tell."""

def release_memory() -> None:
    """Give the kept workspaces back to the system, and end the threads that sleep."""

def keep_freed_memory(heaps: int, /) -> None:
    """Tune malloc, for the whole process."""

def exit_without_memory(library: bytes, message: str, code: int, /) -> None:
    """From now on, the GMP that this library uses exits so where it would abort."""
