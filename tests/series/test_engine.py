"""The series engine: sums contain the true value and are tight, whatever the plan."""

from itertools import islice, pairwise

import flint
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import catalan_arb, encloses, radius
from processes import on_cores

from catalancli.arithmetic.ball import WideBallError
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Outcome
from catalancli.series import folding
from catalancli.series.engine import Engine
from catalancli.series.folding import Fold
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN
from catalancli.series.plan import Chunk, plan
from catalancli.series.polynomials import Product, evaluate
from catalancli.series.recurrence import Recurrence, geometric
from catalancli.series.series import Series
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA
from catalancli.verification.second_basics import SecondBasics

FORMULAS = [PILEHROOD, ZUNIGA, FamilyMember(1), FamilyMember(2), FamilyMember(3)]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.source)
@pytest.mark.parametrize("precision", [1, 10, 64, 1000, 40_000])
def test_formulas_for_g_contain_it_and_are_tight(formula, precision, backend):
    (ball,) = formula.evaluate(precision, Engine())
    assert encloses(ball, catalan_arb(50_000))
    assert radius(ball) < mpq(2) ** (1 - precision)


@pytest.mark.parametrize("series", [CHUDNOVSKY, RAMANUJAN], ids=["chudnovsky", "ramanujan"])
@pytest.mark.parametrize("precision", [5, 200, 400_000])
def test_pi(series, precision):
    ball = Engine(basics=SecondBasics() if series is RAMANUJAN else None).pi(precision)
    with flint.ctx.workprec(precision + 200):
        assert encloses(ball, flint.arb.pi())
    assert radius(ball) < mpq(2) ** -precision


def partial_sum(series, terms):
    total, product = mpq(0), mpq(1)
    for k, a in enumerate(islice(series.sequence.values(), terms), series.start):
        total += a * product * mpq(evaluate(series.p, k), series.q.at(k))
        product *= mpq(series.r.at(k), series.q.at(k))
    return total


FIBONACCI = Recurrence((-1, -1, 1), (0, 1), mpq(1), mpq(162, 100))
FACTORS = st.tuples(st.integers(1, 5), st.integers(0, 9))


@st.composite
def random_series(draw):
    """Series whose terms shrink by at least 4/5 in the limit, though they may grow at first."""
    r = Product(draw(st.sampled_from([1, -1, 3])), (draw(FACTORS), draw(FACTORS)))
    q = Product(draw(st.integers(3, 9)) * abs(r.leading()), (draw(FACTORS), draw(FACTORS)))
    p = tuple(draw(st.lists(st.integers(-999, 999), min_size=1, max_size=3).filter(any)))
    sequence = draw(st.sampled_from([geometric(1, 1), geometric(-7, -2), FIBONACCI]))
    return Series(p, q, r, draw(st.integers(1, 3)), sequence)


@given(random_series(), st.integers(1, 100))
def test_any_series_is_enclosed(series, precision):
    ball = Engine().sum(series, precision)
    assert partial_sum(series, 600) in ball
    assert radius(ball) < mpq(2) ** (1 - precision)


@settings(max_examples=150)
@given(random_series(), st.sets(st.integers(4, 149), max_size=12), st.integers(1, 60), st.data())
def test_any_tree_is_enclosed(series, cuts, precision, data):
    """The bounds hold for chunks, trees and precisions that the planner would never choose."""
    reference, series = partial_sum(series, 700), series.simplified()
    edges = [series.start, *sorted(cuts), 150]
    fold = Fold(series, 150, len(edges), precision)
    parts = [Chunk(series, *span).evaluate() for span in pairwise(edges)]
    with pytest.MonkeyPatch.context() as patch:
        # Without its spare bits, the cut of r is what decides the radius.
        patch.setattr(folding, "_SPARE_FOR_R", data.draw(st.sampled_from([64, -50])))
        while len(parts) > 1:
            i = data.draw(st.integers(0, len(parts) - 2))
            sides = *edges[i : i + 3], *parts[i : i + 2]
            parts[i : i + 2] = [fold.merged(*sides)]
            shares = [fold.share(product, *sides) for product in folding.SHARES]
            assert fold.joined(edges[i], edges[i + 2], *shares) == parts[i]
            del edges[i + 1]
    assert reference in fold.total(parts[0])


@pytest.mark.parametrize("odd_one", folding.SHARES)
@pytest.mark.parametrize("difference", ["a common factor", "a longer cut"])
def test_shares_from_different_versions_of_a_part_are_not_joined(odd_one, difference):
    series = PILEHROOD.series.simplified()
    fold, longer = (Fold(series, 400, 4, precision) for precision in (2000, 2001))
    edges = 20, 120, 220
    earlier, later = (Chunk(series, *span).evaluate() for span in pairwise(edges))
    shares = {product: fold.share(product, *edges, earlier, later) for product in folding.SHARES}
    assert fold.joined(20, 220, *shares.values()) == fold.merged(*edges, earlier, later)

    if difference == "a common factor":
        unreduced = [3 * x for x in later.t], 3 * later.q, 3 * later.r
        shares[odd_one] = fold.share(odd_one, *edges, earlier, unreduced)
    else:
        shares[odd_one] = longer.share(odd_one, *edges, earlier, later)
    with pytest.raises(WideBallError, match="different versions"):
        fold.joined(20, 220, *shares.values())


@pytest.mark.parametrize("n", [1, 2, 5])
def test_too_few_terms_give_a_wide_ball_and_not_a_wrong_one(n):
    series = damped(FamilyMember(n).sequence()).simplified()
    ball = Fold(series, 30, 1, 500).total(Chunk(series, 0, 30).evaluate())
    assert partial_sum(series, 400) in ball
    assert radius(ball) > mpq(1, 2**80)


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


def test_a_plan_covers_its_terms_once(backend):
    chunks = plan(PILEHROOD.series, 3_000_000)
    assert chunks[-1].start == 1 and len(chunks) > 10
    assert [chunk.stop for chunk in chunks[1:]] == [chunk.start for chunk in chunks[:-1]]
