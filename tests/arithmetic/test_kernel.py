"""Each variant of the kernel against gmpy2. `make sanitize` and `make test-neon` run it too."""

import re
from array import array
from fractions import Fraction
from importlib.resources import files
from math import prod

import gmpy2
import pytest
from gmpy2 import mpq, mpz
from hypothesis import example, given
from hypothesis import strategies as st

from catalancli.arithmetic.backend import VARIANTS
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.splitting import split
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA
from catalancli.values.trigamma.series import trigamma_series

kernel = pytest.importorskip("catalancli.arithmetic.kernel._native", exc_type=ImportError)
pytestmark = pytest.mark.parametrize("variant", VARIANTS)

PRIMES_C = files("catalancli.arithmetic") / "kernel" / "primes.c"
THREE_PRIME_PRODUCTS = 2_790_000
MODULUS = 2**127 - 1
RANDOM = gmpy2.random_state(1997)


def random_limbs(count):
    return gmpy2.mpz_urandomb(RANDOM, 64 * count)


def all_ones(count):
    return (mpz(1) << 64 * count) - 1


def largest_digits(count):
    """The kernel reads limbs as signed, so these make the largest coefficients."""
    return all_ones(count) // (2**64 - 1) * (2**63 - 1)


def most_negative_digits(count):
    return all_ones(count) // (2**64 - 1) << 63


PATTERNS = [random_limbs, all_ones, largest_digits, most_negative_digits]


def team(threads):
    found = kernel.team()
    kernel.lend(found, threads - 1)
    return found


def check(variant, operands, sums, threads=1):
    expected = [sum(operands[i] * operands[j] for i, j in pairs) for pairs in sums]
    # Not a bare comparison: pytest would try to print the numbers.
    same = kernel.sums_of_products(variant, operands, sums, team(threads)) == expected
    assert same, [operand.bit_length() for operand in operands]


def transform_lengths(octave):
    """Every length of a transform from 2^octave up to twice that, and some in between."""
    return range(1 << octave, 2 << octave, max(64, 1 << octave >> 4))


def lengthy(*values):
    return [pytest.param(value, marks=pytest.mark.lengthy) for value in values]


@pytest.mark.parametrize("octave", [*range(6, 12), *lengthy(12, 13, 14, 15)])
def test_products_around_every_transform_length(variant, octave):
    for length in transform_lengths(octave):
        # A limb with its top bit set takes one digit more, so this straddles each change.
        for limbs in range(length - 1, length + 3):
            for pattern in PATTERNS:
                check(variant, [pattern(limbs // 2), pattern(limbs - limbs // 2)], [[(0, 1)]])
            check(variant, [random_limbs(limbs - 3), -all_ones(3)], [[(0, 1)]])


@pytest.mark.parametrize("octave", [16, *lengthy(17, 18, 19, 20)])
def test_long_products_on_several_threads(variant, octave):
    threads = 5 if octave % 2 else 20
    for length in transform_lengths(octave):
        for limbs in (length + 1, length + 2):
            # (B^m − 1)·x is quick to check at any size.
            m, x = limbs // 3, PATTERNS[(length >> octave - 4) % 4](limbs - limbs // 3)
            (product,) = kernel.sums_of_products(
                variant, [all_ones(m), x], [[(0, 1)]], team(threads)
            )
            same = product == (x << 64 * m) - x
            assert same, limbs
    check(variant, [random_limbs(1 << octave - 1) for _ in "ab"], [[(0, 1)]], threads)


@pytest.mark.lengthy
def test_a_product_that_reaches_the_last_table_of_roots(variant):
    """The second product reuses a workspace whose last pages were given back."""
    m, x = 3 << 20, random_limbs(3 << 20)
    expected = (x << 64 * m) - x
    (square,) = kernel.sums_of_products(variant, [expected], [[(0, 0)]], team(2))
    (product,) = kernel.sums_of_products(variant, [all_ones(m), x], [[(0, 1)]], team(2))
    same = product == expected and square % MODULUS == pow(expected, 2, MODULUS)
    assert same


@pytest.mark.parametrize("products", [THREE_PRIME_PRODUCTS, THREE_PRIME_PRODUCTS * 21 // 20])
def test_the_largest_coefficients_on_both_sides_of_the_fourth_prime(variant, products):
    x = largest_digits(products // 1000)
    (total,) = kernel.sums_of_products(variant, [x], [[(0, 0)] * 1000])
    same = total == 1000 * x * x
    assert same


@given(data=st.data())
def test_sums_of_products(variant, data):
    sizes = st.integers(0, 70) | st.integers(0, 900)
    shapes = st.tuples(
        st.sampled_from(PATTERNS), sizes, st.integers(0, 63), st.sampled_from([1, -1])
    )
    operands = [
        sign * (pattern(size) >> shift)
        for pattern, size, shift, sign in data.draw(st.lists(shapes, min_size=1, max_size=6))
    ]
    position = st.integers(0, len(operands) - 1)
    pairs = st.lists(st.tuples(position, position), min_size=1, max_size=9)
    check(variant, operands, data.draw(st.lists(pairs, min_size=1, max_size=7)))


def test_sums_that_cancel(variant):
    x, y = random_limbs(40_000), random_limbs(30_000)
    check(
        variant, [x, y, -x, 1 - x], [[(0, 1), (2, 1)], [(0, 1), (3, 1)], [(2, 1), (0, 1), (3, 1)]]
    )


def check_wrapped(variant, operands, sums, wrap, threads=1):
    modulus = (mpz(1) << 64 * wrap) + 1
    found = kernel.sums_of_products(variant, operands, sums, team(threads), wrap)
    for x, pairs in zip(found, sums, strict=True):
        is_congruent = (x - sum(operands[i] * operands[j] for i, j in pairs)) % modulus == 0
        is_small = abs(x) < modulus // 2 + (1 << 128)
        assert is_congruent and is_small


@given(data=st.data(), wrap=st.sampled_from([128, 256, 512, 4096]))
def test_sums_that_wrap(variant, data, wrap):
    sizes = st.integers(0, 3) | st.integers(wrap - 1, wrap + 1) | st.integers(0, 32 * wrap - 1)
    shapes = st.tuples(st.sampled_from(PATTERNS), sizes, st.sampled_from([1, -1]))
    operands = [sign * pattern(size) for pattern, size, sign in data.draw(st.tuples(*[shapes] * 3))]
    check_wrapped(variant, operands, [[(0, 1)], [(0, 2), (1, 2)], [(1, 1)]], wrap)


def test_wrapped_sums_at_the_ends_of_their_range(variant):
    half = mpz(1) << 64 * 128 - 1
    for x in (0, half - 1, half, half + 1, 2 * half - 1, 2 * half, 2 * half + 1):
        check_wrapped(variant, [mpz(x), mpz(1), mpz(-1)], [[(0, 1)], [(0, 2)], [(0, 0)]], 128)
    check_wrapped(variant, [random_limbs(1 << 15) for _ in "ab"], [[(0, 1)]], 1 << 15, threads=3)


def test_wrapping_counts_towards_the_fourth_prime(variant):
    """Signs that alternate with each wrap make all the products of a coefficient add up."""
    block = largest_digits(128)
    x = sum(((-1) ** i * block << 64 * 128 * i for i in range(31)), mpz(0))
    check_wrapped(variant, [x], [[(0, 0)] * 30], 128)


@pytest.mark.parametrize("limbs, wrap", [(1, 64), (1, 384), (1, -128), (1, 2**31), (4096, 128)])
def test_lengths_that_cannot_wrap(variant, limbs, wrap):
    with pytest.raises(ValueError, match="cannot wrap"):
        kernel.sums_of_products(variant, [all_ones(limbs)], [[(0, 0)]], None, wrap)


LINEAR = st.tuples(st.integers(-12, 12), st.integers(-40, 40) | st.integers(-(2**63), 2**63 - 1))


@given(st.lists(st.tuples(LINEAR, LINEAR), max_size=4), st.integers(1, 30))
@example(pairs=[((1, 0), (1, 0))], terms=4)
def test_sure_exponents_are_the_least_over_all_blocks(variant, pairs, terms):
    def least_count(p):
        in_q, in_r = (
            [sum((a * k + b) % p == 0 for a, b in side) for k in range(p + terms)]
            for side in ([q for q, _ in pairs], [r for _, r in pairs])
        )
        spans = [(start, start + terms) for start in range(p)]
        return min(sum(in_r[a:i] + in_q[i + 1 : b]) for a, b in spans for i in range(a, b))

    primes = filter(gmpy2.is_prime, range(2, terms))
    usable = [p for p in primes if all(q[0] * r[0] % p for q, r in pairs)]
    expected = {p: count for p in usable if (count := least_count(p))}
    assert kernel.sure_exponents(tuple(q + r for q, r in pairs), terms) == expected


def quarters(count, digit):
    """So many limbs whose 16-bit digits are all the same."""
    return all_ones(count) // 0xFFFF * digit


@pytest.mark.parametrize("limbs", [2000, 8190, *lengthy(5600, 6800, 16_000)])
def test_operands_on_both_sides_of_the_floating_point_bound(variant, limbs):
    """Equal digits have one large frequency, so their errors come nearest to the bound."""
    for digit in (0x1001, 0x3FFF, 0x4B01, 0x5A83, 0x7FFF, 0x8000):
        x, y = quarters(limbs, digit), quarters(limbs - 1, digit ^ 2)
        for count in (1, 2, 40):
            check(variant, [x, y], [[(0, 1)] * count, [(0, 0)]])


@pytest.mark.parametrize("length", [64, 256, 2048, 16_384])
def test_products_whose_ends_wrap_around(variant, length):
    most = int(1.5 * length**0.5)
    for excess in (0, 1, 2, most // 2, most - 1, most, most + 1, most + 2):
        for pattern in PATTERNS:
            x, y = pattern(length // 2 - 3), pattern(length // 2 + 2 + excess)
            check(variant, [x, y, -x, y >> 70], [[(0, 1)], [(2, 1)], [(0, 3), (2, 1)], [(0, 0)]])


@pytest.mark.parametrize("short", [1, 20, 73, 74, 600, 2340, *lengthy(2341)])
def test_long_operands_times_short_ones(variant, short):
    """The sums change their sign from slice to slice, and some slices are empty."""
    for pattern in PATTERNS:
        for long in (8 * short + 512, 37 * short + 2305):
            x, y, z = pattern(long), -random_limbs(long - 200), all_ones(300 + short) << 64 * long
            a, b = pattern(short), random_limbs(short) >> 17
            sums = [[(0, 3)], [(3, 0), (1, 4)], [(4, 1)], [(2, 3), (1, 3)], [(0, 5)]]
            check(variant, [x, y, z, a, b, mpz(0)], sums)


@given(st.sampled_from(PATTERNS), st.integers(0, 6), st.integers(-200, 450), st.integers(0, 650))
def test_bit_fields(variant, pattern, limbs, start, count):
    x = pattern(limbs)
    expected = (x << 200 >> start + 200) % 2**count
    assert kernel.bit_fields(((x, start, count), (-x, start, count))) == [expected, -expected]


@pytest.mark.parametrize("limbs", [0, 1, 5, 1 << 14, 5 << 14, (5 << 14) + 1])
def test_sums_and_shifts_across_ranges(variant, limbs):
    """A carry or a borrow may run through every range."""
    numbers = [pattern(limbs) for pattern in PATTERNS] + [mpz(1), all_ones(limbs) + 1]
    for a in numbers:
        for start in (-129, -64, 0, 67):
            same = kernel.bit_fields(((-a, start, 1 << 30),), team(3)) == [
                -(a << 129 >> start + 129)
            ]
            assert same, start
        for b in (*numbers, *(-x for x in numbers)):
            same = [kernel.add(a, b, minus, team(3)) for minus in (False, True)] == [a + b, a - b]
            assert same


@pytest.mark.parametrize(("base", "width"), [(2, 32), (10, 19), (16, 15), (36, 10)])
@pytest.mark.parametrize("count", [0, 1, 100_000])
def test_words_and_their_remainder(variant, base, width, count):
    number, modulus = random_limbs(count) % mpz(base) ** (count * width), 2**64 - 1469
    text = number.digits(base).zfill(count * width)[: count * width]
    words = kernel.words(text, base, width, team(4))
    assert list(array("Q", words)) == [
        int(text[i : i + width], base) for i in range(0, len(text), width)
    ]
    assert kernel.remainder(words, base**width, modulus, team(4)) == number % modulus


def test_the_primes_have_what_the_proofs_assume(variant):
    source = PRIMES_C.read_text("utf-8")
    primes = [int(spelled, 16) for spelled in re.findall(r"0x[0-9a-f]{13}", source)]
    assert len(set(primes)) == 4
    for p in primes:
        assert gmpy2.is_prime(p) and p % 2**32 == 1 and gmpy2.legendre(3, p) == -1
        assert 0.696 < p / 2**50 < 0.7
        assert abs(Fraction(1 / p) * p - 1) < Fraction(1, 2**57)
    assert f"THREE_PRIME_PRODUCTS = {THREE_PRIME_PRODUCTS} " in source
    assert Fraction(49, 100) * prod(primes[:3]) > THREE_PRIME_PRODUCTS * 2**126


def test_malformed_calls_are_refused(variant):
    for sums in ([], [[]], [[(0, 1)]], [[(-1, 0)]], [[(0,)]], [((0, 0),)]):
        with pytest.raises((ValueError, TypeError)):
            kernel.sums_of_products(variant, [mpz(7)], sums)
    with pytest.raises(ValueError, match="too many"):
        kernel.sums_of_products(variant, range(1, 400), [[(i, i) for i in range(399)]])
    with pytest.raises(ValueError, match="limits"):
        kernel.split(variant, ([1], [1], [1]), 0, 10, 0, array("q"), 1, (), ())
    huge = [mpz(3) ** 1000]
    with pytest.raises(ValueError, match="too many bits"):
        kernel.split(variant, ([1], huge, huge), 0, 100, 100, array("q"), 1, (), ())


def test_results_are_ordinary_integers(variant):
    square, zero = kernel.sums_of_products(variant, [-(3**500), 0], [[(0, 0)], [(0, 1)]])
    assert type(square) is type(zero) is mpz
    assert (hash(square), hash(zero), zero + 1) == (hash(9**500), 0, 1)


def check_block(variant, series, start, stop):
    """Compare with gmpy2's block, up to a common factor. Returns the bits of ΠQ over ours."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CATALAN_BACKEND", variant)
        block = split(series, start, stop)
        patch.setenv("CATALAN_BACKEND", "gmpy2")
        plain = split(series, start, stop)
    pairs = zip([*block.t, block.r], [*plain.t, plain.r], strict=True)
    same = all(ours * plain.q == theirs * block.q for ours, theirs in pairs)
    assert same and block.q > 0
    return (series.q.log2_product(start, stop)) / block.q.bit_length()


SERIES = {
    "pilehrood": PILEHROOD.series,
    "zuniga": ZUNIGA.series,
    "chudnovsky": CHUDNOVSKY.series,
    "ramanujan": RAMANUJAN.series,
    "trigamma": trigamma_series(mpq(3, 14)),
    "trigamma of a long fraction": trigamma_series(mpq(123457, 10**12 + 39)),
    **{f"n = {n}": damped(FamilyMember(n).sequence()) for n in (1, 2, 3, 7)},
}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize(
    "span", [(0, 100), (0, 161), (2**33, 5003), *lengthy((5, 20_001))], ids=str
)
def test_blocks(variant, name, span):
    series, (first, terms) = SERIES[name], span
    check_block(variant, series, series.start + first, series.start + first + terms)


@pytest.mark.parametrize(
    "case",
    [(12, 0, 700), (13, 0, 4001), (17, 10**6, 3000), (128, 50, 120), *lengthy((2, 10**6, 70_001))],
    ids=str,
)
def test_blocks_of_high_orders_and_of_many_pieces(variant, case):
    n, start, terms = case
    check_block(variant, damped(FamilyMember(n).sequence()), start, start + terms)


def test_common_factors_are_removed(variant):
    assert check_block(variant, PILEHROOD.series, 2_000_000, 2_020_000) > 1.25


FACTORS = st.tuples(st.integers(1, 12), st.integers(1, 40))


@given(
    p=st.lists(st.integers(-(2**70), 2**70), min_size=1, max_size=4),
    q=st.builds(Product, st.integers(1, 3**9), st.tuples(FACTORS, FACTORS, FACTORS)),
    r=st.builds(
        Product, st.integers(-720, 720).filter(bool), st.lists(FACTORS, max_size=3).map(tuple)
    ),
    start=st.integers(0, 10**9),
    terms=st.integers(100, 300) | st.integers(2000, 2500),
)
def test_blocks_of_any_series(variant, p, q, r, start, terms):
    check_block(variant, Series(tuple(p), q, r), start, start + terms)


@given(
    st.sampled_from(PATTERNS),
    st.integers(2, 36),
    st.integers(1, 300),
    st.integers(0, 6),
    st.integers(0, 130),
)
def test_digits_of_fractions(variant, pattern, base, leaf, height, guard):
    """Against the same cuts in plain arithmetic."""
    bits = [(base ** (leaf << j)).bit_length() + guard for j in range(height + 1)]
    twos = mpz(base).bit_scan1()
    levels = tuple(
        (mpz(base >> twos) ** (leaf << j), bits[j + 1] - twos * (leaf << j), bits[j])
        for j in reversed(range(height))
    )
    nodes = [fraction := pattern(bits[-1] // 64 + 1) % (1 << bits[-1])]
    for (power, point, half), whole in zip(levels, bits[::-1], strict=False):
        pairs = ((x >> whole - half, (x * power << half >> point) % (1 << half)) for x in nodes)
        nodes = [x for pair in pairs for x in pair]
    parts = [divmod(x * mpz(base) ** leaf, 1 << bits[0]) for x in nodes]
    text = "".join(whole.digits(base).zfill(leaf) for whole, _ in parts)
    largest = max(rest for _, rest in parts) << -bits[0] % 64
    assert kernel.spell(variant, fraction, bits[-1], levels, base, leaf) == (text, largest)
