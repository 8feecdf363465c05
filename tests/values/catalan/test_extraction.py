"""The sums of an extraction are the formula's terms, and their radius holds."""

import pytest
from gmpy2 import mpq
from oracles import catalan_arb, exact

from catalancli.arithmetic.ball import WideBallError
from catalancli.arithmetic.quotients import low_bits
from catalancli.values.catalan.extraction import COEFFICIENTS, Window


@pytest.mark.parametrize("end", [*range(5, 60), 1000])
def test_the_sums_hold_each_term_once(end):
    window = Window(end, 8)
    found = [
        (s * n, weight * mpq(2 ** (x.exponent - (s * n + 1) // 2), (x.scale * n) ** 2))
        for x in window.sums
        for n in x.numbers
        for s, weight in x.weights.items()
    ]
    assert window.terms == len(found)
    assert sorted(found) == [
        (m, mpq(COEFFICIENTS[m % 24] << end, 4096 ** (m // 24 + 1) * m**2))
        for m in range(1, 2 * (end - 4) + 1)
        if m % 24 in COEFFICIENTS
    ]


@pytest.mark.parametrize("end", [5, 17, 64, 301, 20_000])
def test_the_radius_holds(end):
    window = Window(end, 64)
    total = sum(low_bits(x, 64) for x in window.sums)
    error = (exact(catalan_arb(21_000).mid()) * 2**end - total + 2**63) % 2**64 - 2**63
    assert abs(error) < window.radius


def test_places_need_both_ends_to_agree():
    window = Window(100, 48)
    radius, unit = window.radius, 2**40
    assert window.places(radius, 2) == "00"
    assert window.places(-radius - 1, 2) == window.places(512 * unit - radius - 1, 2) == "ff"
    for total in (radius - 1, -radius, 7 * unit):
        with pytest.raises(WideBallError):
            window.places(total, 2)
