import pytest

import catalancli
from catalancli import CannotRunError
from catalancli.jobs.machine import Limit
from catalancli.jobs.proving import Request
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.workload import Workload


def test_a_job_past_the_integers_of_windows_is_refused(catalan, monkeypatch):
    monkeypatch.setattr("catalancli.jobs.refusals.MAX_PRECISION", 2**30)
    code, _, err = catalan("compute 400M")
    assert code == 3 and "ask for at most 323,228,477 places" in err
    assert "GMP" not in catalan("compute 323228477 --dry-run").err


@pytest.mark.parametrize("slowdown", [0.2, 1, 9])
def test_the_limit_on_time_is_that_of_the_estimate(monkeypatch, slowdown):
    monkeypatch.setattr("catalancli.arithmetic.backend.slowdown", lambda: slowdown)
    estimates = [catalancli.estimate(n=n, threads=64) for n in range(500, 1001, 50)]
    for estimate in estimates:
        assert isinstance(estimate.refusal, CannotRunError) == (estimate.seconds > 30 * 86400)


def test_a_lack_of_memory_is_stated_even_if_both_figures_round_alike(monkeypatch):
    workload = Workload(1).holding(6e9)
    almost = Limit(workload.memory - 3e6, "free RAM")
    monkeypatch.setattr("catalancli.jobs.refusals.available_memory", lambda threads: almost)
    with pytest.raises(CannotRunError, match="about 6 GB of memory, but free RAM leaves 3 MB less"):
        refuse_if_hopeless("pilehrood", workload, 100, Request(10), Workplace(1))
