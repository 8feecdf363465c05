"""The paired series, its lowest terms, and the choice of pairs."""

from functools import cache
from math import gcd

import flint
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import encloses, radius

from catalancli.characters.character import ConreyCharacter
from catalancli.series.engine import Engine
from catalancli.values.clausen.sine_sums import ByPairs, SineSum
from catalancli.values.dirichlet.primitive import PairsOfResidues
from catalancli.values.trigamma.paired import numerator, paired_series


@cache
def degree(x, y):
    return len(paired_series(mpq(x), mpq(y))[1].q.factors)


def test_the_series_telescopes():
    """The identity that the proof rests on."""
    n, x, y = flint.fmpz_mpoly_ctx.get(("n", "x", "y")).gens()
    a, c, d = ((x + m) * (y + m) for m in (n, 2 * n + 1, 2 * n + 2))

    def polynomial(x, y):
        return sum(coefficient * n**j for j, coefficient in enumerate(numerator(x + y, x * y)))

    step = (n + 1) ** 3 * ((n + 1) ** 2 - (x - y) ** 2) * a**2
    left = 2 * (2 * n + 1) * c**2 * d**2 * (x + y + 3 * n)
    right = polynomial(x, y) * d**2 - a**2 * polynomial(x + 1, y + 1) - step * (x + y + 3 * n + 3)
    assert left == right


@given(
    st.integers(2, 30) | st.integers(2, 10**9), st.integers(), st.integers(), st.integers(1, 400)
)
def test_the_sum_is_a_difference_of_hurwitz_zetas(q, a, step, precision):
    a, b = a % q + 1, (a + 1 + step % (q - 1)) % q + 1
    factor, series = paired_series(mpq(a, q), mpq(b, q))
    assert len(series.p) <= len(series.q.factors) + 1
    ball = Engine().sum(series, precision).scaled(factor, precision + 200)
    with flint.ctx.workprec(precision + 900):
        first, second = (flint.arb(2).zeta(flint.arb(c) / q) for c in (a, b))
        assert encloses(ball, first - second)
    assert radius(ball) < mpq(2) ** (2 - precision)


def test_lowest_terms_find_every_known_saving():
    known = {"1/11 5/11": 9, "1/8 5/8": 8, "1/7 3/7": 8, "2/11 4/11": 7, "8/11 5/11": 7}
    known |= {"2/7 1": 7, "1/3 2/3": 5}
    assert {pair: degree(*pair.split()) for pair in known} == known


@pytest.mark.parametrize("q", [q for q in range(3, 45) if q != 4])
def test_no_choice_of_pairs_is_cheaper(q):
    characters = (ConreyCharacter(q, n) for n in range(2, q) if gcd(n, q) == 1)
    for chi in (chi for chi in characters if chi.odd and chi.conductor == q):
        exponents, half = dict(chi.values()), chi.order // 2

        @cache
        def least(classes, exponents=exponents, half=half):
            if not classes:
                return 0
            a, *rest = classes
            costs = [min(degree(mpq(a, q), mpq(b, q)) for b in (q, q - a)) + least(tuple(rest))]
            for other in rest:
                for b in (other, q - other):
                    if abs(exponents[a] - exponents[b]) == half:
                        others = tuple(c for c in rest if c != other)
                        costs.append(degree(mpq(a, q), mpq(b, q)) + least(others))
            return min(costs)

        formula = PairsOfResidues(chi)
        pairs = [pair for pair, _ in formula.weighted()]
        best = least(tuple(a for a in exponents if 2 * a < q))
        assert sum(degree(mpq(a, q), mpq(b, q)) for a, b in pairs) == best, chi.key
        assert len(pairs) == sum(formula._counts().values())


@given(st.fractions(0, 0.5, max_denominator=60).filter(lambda t: 0 < t < 0.5), st.integers(1, 2))
def test_the_pairs_of_a_sine_sum_cover_each_class_once(turns, step):
    formula = ByPairs(SineSum(1, mpq(turns), step))
    q, pairs = formula.period, formula.arguments()
    covered = [c for pair in pairs for c in {min(a, q - a) for a in pair} if c]
    assert sorted(covered) == list(formula.classes)
    assert len(pairs) <= sum(formula._counts().values())
