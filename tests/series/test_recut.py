from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from catalancli.series.plan import Chunk
from catalancli.series.recut import recut
from catalancli.values.catalan.constant import PILEHROOD

spans = st.builds(lambda start, size: (start, start + size), st.integers(0, 45), st.integers(1, 15))


@given(st.sets(st.integers(2, 39)), st.sets(spans, max_size=7))
def test_a_recut_plan_has_every_term_once_and_reuses_the_most(cuts, finished):
    def terms(spans):
        return [k for start, stop in sorted(spans) for k in range(start, stop)]

    def useful(spans):
        return sum(k < 40 for k in terms(spans))

    planned = list(pairwise([1, *sorted(cuts), 40]))
    chunks = recut([Chunk(PILEHROOD.series, *span) for span in reversed(planned)], finished)
    new = [(chunk.start, chunk.stop) for chunk in chunks]
    assert new == sorted(new, reverse=True)
    assert terms(new) == list(range(1, max(40, new[0][1])))
    for start, stop in set(new) - finished:
        assert any(first <= start < stop <= last for first, last in planned)
    usable = [span for span in finished if span[0] >= 1]
    choices = (c for size in range(len(usable) + 1) for c in combinations(usable, size))
    most = max(useful(c) for c in choices if len(set(terms(c))) == len(terms(c)))
    assert useful(finished.intersection(new)) == most
