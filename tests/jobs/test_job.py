import pytest

import catalancli
from catalancli.cli.progress import Terminal


@pytest.mark.parametrize(("places", "times"), [("50", 0), ("2M", 1)])
def test_a_long_job_points_out_a_missing_kernel(monkeypatch, places, times):
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2")
    monkeypatch.setattr("catalancli.jobs.job._LONG_SECONDS", 0.2)
    monkeypatch.setattr("catalancli.jobs.value_job.prove", lambda *_: 1 / 0)
    (watcher := Terminal(quiet=False, bar=False)).wants_advice = lambda: True
    watcher.note = (notes := []).append
    with pytest.raises(ZeroDivisionError):
        catalancli.compute(places, progress=watcher)
    assert sum("several times as fast" in note for note in notes) == times
