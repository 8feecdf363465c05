from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from catalancli.values.clausen.sine_sums import ByPairs, SineSum


@given(st.fractions(0, 0.5, max_denominator=60).filter(lambda t: 0 < t < 0.5), st.integers(1, 2))
def test_the_pairs_of_a_sine_sum_cover_each_class_once(turns, step):
    formula = ByPairs(SineSum(1, mpq(turns), step))
    q, pairs = formula.period, formula.arguments()
    covered = [c for pair in pairs for c in {min(a, q - a) for a in pair} if c]
    assert sorted(covered) == list(formula.classes)
    assert len(pairs) <= sum(formula._counts().values())
