from array import array

import pytest
from gmpy2 import mpz
from kernel_calls import PATTERNS, all_ones, kernel, needs_a_variant, random_limbs, team

pytestmark = needs_a_variant


@pytest.mark.parametrize("limbs", [0, 1, 5, 1 << 14, 5 << 14, (5 << 14) + 1])
def test_sums_and_shifts_across_ranges(limbs):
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
def test_words_and_their_remainder(base, width, count):
    number, modulus = random_limbs(count) % mpz(base) ** (count * width), 2**64 - 1469
    text = number.digits(base).zfill(count * width)[: count * width]
    words = kernel.words(text, base, width, team(4))
    assert list(array("Q", words)) == [
        int(text[i : i + width], base) for i in range(0, len(text), width)
    ]
    assert kernel.remainder(words, base**width, modulus, team(4)) == number % modulus
