import pytest
from oracles import catalan_digits

import catalancli
from catalancli.arithmetic import backend
from catalancli.jobs.machine import Limit


def leave(monkeypatch, size):
    for module in ("allotment", "refusals"):
        limit = Limit(size, "RAM")
        monkeypatch.setattr(f"catalancli.jobs.{module}.available_memory", lambda _, x=limit: x)


def test_the_estimate_follows_the_threads(monkeypatch):
    leave(monkeypatch, 1e12)
    monkeypatch.setattr("catalancli.jobs.estimates.usable_cores", lambda: 16)
    one, two, sixteen, more = (catalancli.estimate("100M", threads=n) for n in (1, 2, 16, 64))
    assert one.memory < two.memory < sixteen.memory < more.memory
    assert one.seconds > 1.8 * two.seconds and sixteen.seconds == more.seconds
    assert two.seconds > 5 * sixteen.seconds or not backend.variant()


def test_work_in_python_on_one_thread_gains_nothing_from_more(monkeypatch):
    monkeypatch.setattr("catalancli.jobs.estimates.usable_cores", lambda: 16)
    job = {"clausen": "0.123457", "method": "sine"}
    one, many = (catalancli.estimate("200k", **job, threads=n) for n in (1, 16))
    assert many.seconds > 0.9 * one.seconds


@pytest.mark.parametrize(("memory", "threads"), [(5e9, 64), (1e9, 64), (7e8, 8), (6.53e8, 1)])
def test_short_memory_narrows_a_job(monkeypatch, memory, threads):
    leave(monkeypatch, memory)
    found = catalancli.estimate("100M", threads=64)
    assert (found.refusal, found.threads) == (None, threads) and found.memory < memory + 36e6


def test_a_narrowed_job_runs_on_fewer_threads(monkeypatch):
    counts, new_cores = [], backend.new_cores
    monkeypatch.setattr(
        backend, "new_cores", lambda count: counts.append(count) or new_cores(count)
    )
    leave(monkeypatch, 1.5e7)
    assert catalancli.compute(300_000, threads=64).real.startswith(catalan_digits(10_000))
    assert 1 < counts[0] < 16


def test_a_small_checkpoint_needs_little_disk_on_many_threads(tmp_path):
    assert 0 < catalancli.estimate(1000, threads=64, checkpoint=tmp_path).disk < 10**6
