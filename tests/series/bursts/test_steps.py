"""The bursts as steps: stored, shipped and booked."""

import math
import pickle

import pytest
from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.jobs.checkpoints.shapes import flattened, rebuilt
from catalancli.scheduling.scheduler import Scheduler
from catalancli.series.bursts.clausen import clausen, clausen_workload
from catalancli.series.bursts.exponential import exp, exp_workload
from catalancli.series.bursts.trigonometry import atan, atan_workload, cos_sin, cos_sin_workload
from catalancli.series.engine import Engine

BITS = 20_000
WORKLOADS = {
    exp: exp_workload,
    cos_sin: cos_sin_workload,
    atan: atan_workload,
    clausen: clausen_workload,
}


class Recorder:
    """A store that gives nothing back, and checks that a name stands for one result."""

    def __init__(self):
        self.saved = {}

    def spans(self, name):
        return set()

    def save(self, step, result, needless):
        pickle.dumps(step.call)
        integers = []
        stored = rebuilt(flattened(result(), integers), iter(integers))
        assert self.saved.setdefault((step.name, step.start, step.stop), stored) == stored


@pytest.mark.parametrize("function", WORKLOADS)
def test_steps_pickle_and_are_named_after_their_content(function):
    engine = Engine(Scheduler(store=(store := Recorder())))
    for x, twin in [(mpq(5, 7), False), (mpq(5, 7), True), (mpq(-5, 7), False), (mpq(19, 7), True)]:
        function(Ball.rational(x, BITS), BITS, engine, twin=twin)
    assert sum(name.startswith("the burst") for name, *_ in store.saved) > 4


@pytest.mark.parametrize("function", WORKLOADS)
@pytest.mark.parametrize("bits", [200, 150_000])
def test_the_meter_follows_the_workload(function, bits):
    engine = Engine().keeping_pi(bits + 256, Engine().pi(bits + 256))
    function(Ball.rational(mpq(5, 13), bits), bits, engine)
    assert 0.5 < engine.meter.done / WORKLOADS[function](bits).seconds < 2


@pytest.mark.parametrize("workload", WORKLOADS.values())
def test_any_precision_has_a_workload(workload):
    for precision in (0, 10**9, 10**5000):
        work = workload(precision)
        assert 0 < work.seconds < math.inf
        assert min(precision, 10**100) < work.memory + 1 < math.inf
