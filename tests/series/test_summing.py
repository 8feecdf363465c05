"""The steps of a sum: their names, and balls that are right and tight wherever they run."""

import pytest
from gmpy2 import mpq
from oracles import catalan_arb, encloses, radius
from processes import on_cores

from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Outcome
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.recurrence import geometric
from catalancli.series.summing import fingerprint
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA


def test_a_fingerprint_follows_the_terms_and_not_their_spelling():
    series = PILEHROOD.series
    respelled = series._replace(r=Product(16, ((2, -1), (1, 0), (2, 0), (1, 0))))
    assert fingerprint(respelled) == fingerprint(series)
    different = [
        series,
        series._replace(p=(15, -184, 581)),
        series._replace(q=series.q._replace(constant=10)),
        series._replace(r=series.r._replace(constant=-32)),
        series._replace(sequence=geometric(1, 2)),
    ]
    assert len(set(map(fingerprint, different))) == len(different)


FORMULAS = [PILEHROOD, ZUNIGA, FamilyMember(1), FamilyMember(2), FamilyMember(3)]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.source)
@pytest.mark.parametrize("precision", [1, 10, 64, 1000, 40_000])
def test_formulas_for_g_contain_it_and_are_tight(formula, precision, backend):
    (ball,) = formula.evaluate(precision, Engine())
    assert encloses(ball, catalan_arb(50_000))
    assert radius(ball) < mpq(2) ** (1 - precision)


class InPlaceCluster:
    """It notes the depth of each step."""

    places = 16

    def __init__(self):
        self.depths = {}

    def start(self, call, inputs, rank, ended):
        ended(Outcome(result := call(*inputs)))
        self.depths[id(result)] = (
            result,
            1 + max((self.depths[id(x)][1] for x in inputs), default=0),
        )


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.source)
def test_a_tree_for_many_workers_is_as_tight_as_a_chain(formula):
    scheduler = Scheduler()
    scheduler.cluster = InPlaceCluster()
    scheduler.workers = 16
    (ball,) = formula.evaluate(200_000, Engine(scheduler))
    assert encloses(ball, catalan_arb(201_000))
    assert radius(ball) < mpq(2) ** -199_999
    if formula is PILEHROOD:
        depths = [depth for _, depth in scheduler.cluster.depths.values()]
        assert depths.count(1) > 8 and max(depths) <= 12


@pytest.mark.parametrize("threads", [2, 7, 64])
@pytest.mark.parametrize("formula", FORMULAS[::3], ids=lambda formula: formula.source)
def test_a_sum_on_many_cores_is_as_tight_as_on_one(formula, threads, backend):
    with on_cores(threads) as cores:
        (ball,) = formula.evaluate(200_000, Engine(Scheduler(cores)))
    assert encloses(ball, catalan_arb(201_000))
    assert radius(ball) < mpq(2) ** -199_999
