"""The series engine: sums contain the true value and are tight, whatever the plan."""

from itertools import islice, pairwise

import flint
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import catalan_arb, encloses, radius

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
    ball = Engine(second_run=series is RAMANUJAN).pi(precision)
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


@given(random_series(), st.sets(st.integers(4, 149), max_size=12), st.integers(1, 60))
def test_any_plan_is_enclosed(series, cuts, precision):
    """The bounds hold for chunks and precisions that the planner would never choose."""
    reference, series = partial_sum(series, 700), series.simplified()
    edges = [150, *sorted(cuts, reverse=True), series.start]
    fold = Fold(series, 150, len(edges), precision)
    for stop, start in pairwise(edges):
        chunk = Chunk(series, start, stop)
        fold.prepend(chunk, chunk.evaluate())
    assert reference in fold.total()


@pytest.mark.parametrize("n", [1, 2, 5])
def test_too_few_terms_give_a_wide_ball_and_not_a_wrong_one(n):
    series = damped(FamilyMember(n).sequence()).simplified()
    chunk = Chunk(series, 0, 30)
    fold = Fold(series, 30, 1, 500)
    fold.prepend(chunk, chunk.evaluate())
    assert partial_sum(series, 400) in fold.total()
    assert radius(fold.total()) > mpq(1, 2**80)


def test_a_plan_covers_its_terms_once(backend):
    chunks = plan(PILEHROOD.series, 3_000_000)
    assert chunks[-1].start == 1 and len(chunks) > 10
    assert [chunk.stop for chunk in chunks[1:]] == [chunk.start for chunk in chunks[:-1]]
