from itertools import islice

from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from catalancli.series.recurrence import Recurrence


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), min_size=1, max_size=8),
    st.integers(0, 300),
)
def test_jumping_agrees_with_stepping(pairs, start):
    lower, values = map(list, zip(*pairs, strict=True))
    sequence = Recurrence((*lower, 1), tuple(values), mpq(9), mpq(10))
    while len(values) < start + 3:
        values.append(-sum(c * a for c, a in zip(lower, values[-len(lower) :], strict=True)))
    assert list(islice(sequence.values(start), 3)) == values[start : start + 3]
