from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from catalancli.series.lowest_terms import lowest_terms
from catalancli.series.polynomials import Product, evaluate
from catalancli.series.series import Series

FACTORS = st.lists(st.tuples(st.sampled_from([1, 2, 4]), st.integers(1, 7)), min_size=1, max_size=5)


def terms(series):
    product = mpq(1)
    for k in range(series.start, series.start + 8):
        yield product * evaluate(series.p, k) / series.q.at(k)
        product *= mpq(series.r.at(k), series.q.at(k))


@given(FACTORS, FACTORS, FACTORS, st.integers(0, 3))
def test_every_term_stays_the_same(p, q, r, start):
    p = Product(6, tuple(p)).expanded()
    series = Series(p, Product(12, tuple(q + r)), Product(-10, tuple(r[::2] + q[1:])), start)
    factor, lowest = lowest_terms(series)
    assert [factor * term for term in terms(lowest)] == list(terms(series))
    assert len(lowest.q.factors) <= len(series.q.factors)
