"""`--format cf`"""

from itertools import takewhile

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st
from oracles import catalan_digits

from catalancli.digits import continued_fraction
from catalancli.digits.continued_fraction import shared_quotients


def euclid(x):
    a, b = x.numerator, x.denominator
    while b:
        yield a // b
        a, b = b, a % b


def plainly(closed, open_end, denominator):
    """The open end is replaced by a point so near that nothing simple lies between."""
    near = mpq(open_end, denominator) + mpq(closed - open_end, 1000 * denominator**3)
    pairs = zip(euclid(mpq(closed, denominator)), euclid(near), strict=False)
    return [a for a, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]


QUOTIENTS = st.lists(st.integers(1, 5) | st.integers(0, 300).map(lambda n: 2**n), max_size=300)


@given(st.integers(-3, 3), QUOTIENTS, st.integers(1, 700), st.sampled_from([-1, 1]))
def test_numbers_with_huge_quotients_or_few(whole, quotients, places, side):
    x, denominator = mpq(0), mpz(10) ** places
    for quotient in reversed(quotients):
        x = 1 / (quotient + x)
    closed = mpz((whole + x) * denominator // 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(continued_fraction, "_LEAF_BITS", 20)
        found = shared_quotients(closed, closed + side, denominator)
    assert found == plainly(closed, closed + side, denominator)


def test_every_short_interval():
    for closed in range(-150, 150):
        for side in (-1, 1):
            ends = mpz(closed), mpz(closed + side), mpz(120)
            assert shared_quotients(*ends) == plainly(*ends)


@pytest.mark.parametrize(("places", "base"), [(1, 10), (30, 10), (40_000, 10), (500, 16)])
def test_g(catalan, backend, places, base):
    digits = mpz(catalan_digits(places, base)[2:], base)
    expected = plainly(digits, digits + 1, mpz(base) ** places)
    out = catalan(f"compute {places} --base {base} --format cf").out
    assert out == "".join(f"{x}\n" for x in expected)


def test_the_published_quotients(catalan):
    quotients = list(map(int, catalan("compute 1M --format cf").out.split()))
    assert quotients[:12] == [0, 1, 10, 1, 8, 1, 88, 4, 1, 1, 7, 22] and max(quotients) == 1127146


def test_a_sign_rounding_and_a_long_quotient(catalan):
    assert catalan("compute 5 -e -pi --format cf").out.split() == ["-4", "1", "6"]
    assert catalan("compute 7 -e pi --format cf --round").out.split() == ["3", "7", "15", "1"]
    assert catalan("compute 12000 -e 1/(10^5000+G) --format cf").out.split()[1] == "1" + "0" * 5000


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--format cf --chi 5.2", 2, "holds one real number"),
        ("--format cf --tail 5", 2, "leave out --tail"),
        ("--format interval --tail 5", 2, "leave out --tail"),
        ("2 --format cf -e -G/1e5", 3, "ask for more digits"),
    ],
)
def test_refusals(catalan, options, code, cause):
    outcome = catalan(f"compute {options}")
    assert outcome[:2] == (code, "") and cause in outcome.err
