"""Each variant's sums of products against gmpy2's."""

import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st
from kernel_calls import (
    PATTERNS,
    THREE_PRIME_PRODUCTS,
    all_ones,
    check,
    every_variant,
    kernel,
    largest_digits,
    lengthy,
    random_limbs,
    team,
)

pytestmark = every_variant
MODULUS = 2**127 - 1


def transform_lengths(octave):
    """Every length of a transform from 2^octave up to twice that, and some in between."""
    return range(1 << octave, 2 << octave, max(64, 1 << octave >> 4))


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


@pytest.mark.parametrize("length", [64, 256, 2048, 16_384])
def test_products_whose_ends_wrap_around(variant, length):
    most = int(1.5 * length**0.5)
    for excess in (0, 1, 2, most // 2, most - 1, most, most + 1, most + 2):
        for pattern in PATTERNS:
            x, y = pattern(length // 2 - 3), pattern(length // 2 + 2 + excess)
            check(variant, [x, y, -x, y >> 70], [[(0, 1)], [(2, 1)], [(0, 3), (2, 1)], [(0, 0)]])
