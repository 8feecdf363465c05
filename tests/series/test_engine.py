"""What a formula asks of the engine: the sum of a series, or of many independent items."""

import tracemalloc

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import partial_sum, radius
from random_inputs import random_series

import catalancli
from catalancli.api.value_kinds import named_value
from catalancli.series.engine import Engine
from catalancli.values.selection import select_formula


@given(random_series(), st.integers(1, 100))
def test_any_series_is_enclosed(series, precision):
    ball = Engine().sum(series, precision)
    assert partial_sum(series, 600) in ball
    assert radius(ball) < mpq(2) ** (1 - precision)


@pytest.mark.parametrize("method", ["euler-maclaurin", "pairs"])
def test_a_streamed_sum_on_threads_without_helpers(monkeypatch, method):
    expected = catalancli.compute(40, chi="1009.11", method="theta")
    monkeypatch.setattr("catalancli.series.engine._MOST_ITEMS_IN_A_GRAPH", 10)
    monkeypatch.setattr("catalancli.scheduling.scheduler._MOST_GROUP_ITEMS", 7)
    monkeypatch.setattr("catalancli.jobs.workplace._THREADED_SECONDS", 0)
    monkeypatch.setattr("catalancli.jobs.workplace.usable_cores", lambda: 1)
    monkeypatch.setattr("catalancli.scheduling.scheduler._LEAST_THREADED_SECONDS", 0)
    assert catalancli.compute(40, chi="1009.11", method=method, threads=4) == expected


def test_memory_does_not_grow_with_the_modulus(monkeypatch):
    monkeypatch.setattr("catalancli.scheduling.scheduler._MOST_GROUP_ITEMS", 100)
    monkeypatch.setattr("catalancli.series.engine._MOST_ITEMS_IN_A_GRAPH", 100)
    formula = select_formula(named_value(chi="10007.25"), "sines", None, 64)
    tracemalloc.start()
    formula.evaluate(64, Engine())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Python's lists of freed objects may take 130 kB, and all 5,003 residues at once take 800 kB.
    assert peak < 400_000
