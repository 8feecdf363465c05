import time
from functools import partial, reduce
from operator import add

import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import on_cores

import catalancli
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload


def results(roots, threads, memory=1e9):
    with on_cores(threads) as cores:
        return list(Scheduler(cores, memory=memory).results(roots, Meter()))


@given(st.lists(st.lists(st.integers(0, 99), max_size=3), min_size=1, max_size=25), st.data())
def test_each_step_of_any_graph_runs_once_after_its_inputs(picks, data):
    steps, values, ran = [], [], []

    def call(i, *inputs):
        ran.append(i)
        return i + sum(inputs)

    for i, pick in enumerate(picks):
        inputs = [k % i for k in pick if i]
        work = Workload(data.draw(st.floats(0, 1)), step_memory=data.draw(st.integers(0, 9)))
        steps.append(Step(partial(call, i), *(steps[k] for k in inputs), work=work))
        values.append(i + sum(values[k] for k in inputs))
    threads, memory = data.draw(st.sampled_from([1, 2, 5])), data.draw(st.integers(0, 30))
    assert results(steps[::-1], threads, memory) == values[::-1]
    assert sorted(ran) == list(range(len(steps)))


@pytest.mark.parametrize(("memory", "at_once"), [(0, 1), (130, 2), (1e9, 4)])
def test_memory_and_cores_limit_the_steps_in_flight(memory, at_once):
    running, seen = set(), []

    def call(i):
        running.add(i)
        time.sleep(0.03)
        seen.append(len(running))
        running.remove(i)
        return i

    leaves = [Step(partial(call, i), work=Workload(1, step_memory=50)) for i in range(12)]
    assert results([reduce(partial(Step, add), leaves)], 4, memory) == [66]
    assert max(seen) == at_once


def test_the_longest_chain_starts_first():
    started = []
    short = [Step(partial(started.append, i), work=Workload(1, step_memory=1)) for i in range(8)]
    chain = Step(partial(started.append, "chain"), work=Workload(1, step_memory=1))
    for _ in range(9):
        chain = Step(id, chain, work=Workload(1))
    results([Step(lambda *_: 0, *short, chain)], 4, memory=0)
    assert started == ["chain", *range(8)]


def test_roots_are_read_as_room_appears():
    read = []
    roots = (read.append(i) or Step(partial(int, i), work=Workload(1)) for i in range(10**9))
    with on_cores(2) as cores:
        found = Scheduler(cores).results(roots, Meter())
        assert [next(found) for _ in range(20)] == list(range(20)) and len(read) < 30


@pytest.mark.parametrize("threads", [1, 2, 3, 7, 16, 33, 64, 255, 256])
@pytest.mark.parametrize(
    ("value", "last"),
    [({}, "8605391277"), ({"n": 2}, "8605391277"), ({"kronecker": -7}, "8648896225")],
)
def test_the_digits_are_the_same_on_any_number_of_threads(value, last, threads, monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2" if threads in (3, 64) else "auto")
    monkeypatch.setattr("catalancli.jobs.workplace._THREADED_SECONDS", 0)
    assert catalancli.compute(100_000, threads=threads, **value).real[-10:] == last
