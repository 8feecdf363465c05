from catalancli.series.plan import plan
from catalancli.values.catalan.constant import PILEHROOD


def test_a_plan_covers_its_terms_once(backend):
    chunks = plan(PILEHROOD.series, 3_000_000)
    assert chunks[-1].start == 1 and len(chunks) > 10
    assert [chunk.stop for chunk in chunks[1:]] == [chunk.start for chunk in chunks[:-1]]
