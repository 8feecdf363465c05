from fractions import Fraction

from gmpy2 import mpq
from hypothesis import assume, given
from hypothesis import strategies as st

from catalancli.errors import CatalanError
from catalancli.series.polynomials import evaluate
from catalancli.series.tails import tail_bound
from catalancli.values.catalan.constant import DEFINITION, EXAMPLE_3
from catalancli.values.clausen.expansions import ARCSINE_INTEGRAL
from catalancli.values.custom.given_series import given_series


def test_slow_tails_bound_the_terms_that_follow():
    for series in (DEFINITION.series, EXAMPLE_3.series, ARCSINE_INTEGRAL.series):
        tail = mpq(0)
        for k in reversed(range(1, 1500)):
            tail = (evaluate(series.p, k) + series.r.at(k) * tail) / series.q.at(k)
            if k < 50:
                assert tail_bound(series, k) / 3 < abs(tail) <= tail_bound(series, k)


polynomials = st.lists(st.integers(-30, 30), min_size=1, max_size=4).map(tuple)


@given(polynomials, polynomials, polynomials, st.integers(1, 60))
def test_the_tail_bound_holds(p, q, r, stop):
    try:
        one = given_series(p, q, r)
    except CatalanError:
        assume(False)
    assume(hasattr(one, "p") and (bound := tail_bound(one, stop)) is not None)
    weight, tail = Fraction(1), 0
    for k in range(stop, stop + 150):
        weight /= one.q.at(k)
        tail += abs(weight * sum(c * k**i for i, c in enumerate(one.p)))
        weight *= one.r.at(k)
    assert tail <= Fraction(int(bound.numerator), int(bound.denominator))
