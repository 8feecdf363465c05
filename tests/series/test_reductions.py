"""Reduced blocks stand for the same terms, and are shorter."""

from math import prod

import pytest
from gmpy2 import mpq, mpz
from oracles import catalan_arb, encloses, radius
from processes import on_cores

from catalancli.arithmetic import backend as backends
from catalancli.series import reductions
from catalancli.series.any_polynomial import AnyPolynomial
from catalancli.series.blocks.compiled import kernel_pieces, no_powers
from catalancli.series.blocks.divisors import divisor_table
from catalancli.series.engine import Engine
from catalancli.series.pi import CHUDNOVSKY
from catalancli.series.plan import plan
from catalancli.series.polynomials import Product
from catalancli.series.recut import recut
from catalancli.series.reductions import Reduction, divisor_of, plan_reduction
from catalancli.series.series import Series
from catalancli.series.splitting import split
from catalancli.values.bradley import damped
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA
from catalancli.values.trigamma.series import trigamma_series

pytestmark = pytest.mark.skipif(not backends.VARIANTS, reason="reductions need the kernel")

G, START = PILEHROOD.series, 300_000
SERIES = {
    "pilehrood": G,
    "zuniga": ZUNIGA.series,
    "chudnovsky": CHUDNOVSKY.series,
    "a recurrence": damped(FamilyMember(2).sequence()),
    "slopes with a large prime": trigamma_series(mpq(3, 1009)),
    "unequal degrees": Series(
        (1,), Product(1, ((1, 1), (2, 1), (3, 1))), Product(-1, ((1, 5),) * 2)
    ),
}


@pytest.fixture(autouse=True)
def with_the_kernel(monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", "auto")


def common_factor(plain, reduced):
    factor = mpq(plain.q, reduced.q)
    pairs = zip((*plain.t, plain.r), (*reduced.t, reduced.r), strict=True)
    same = all(x * factor.denominator == y * factor.numerator for x, y in pairs)
    assert same
    return factor.numerator // factor.denominator


@pytest.mark.parametrize("series", SERIES.values(), ids=SERIES)
def test_a_reduced_block_is_the_plain_one_over_its_divisor(series):
    series = series.simplified()
    reduction = plan_reduction(series, START * 3 // 2, 10**9, 1 << 25)
    stop = START + reduction.terms
    with on_cores(2):
        reduced = split(series, START, stop, reduction)
    factor = common_factor(split(series, START, stop), reduced)
    assert factor.bit_length() > reduction.bits // 8
    assert divisor_of(series, reduction).allowance
    assert 0.9 < max(x.bit_length() for x in (*reduced.t, reduced.q)) / reduction.bits < 1


def test_a_block_that_would_not_fit_is_left_as_it_is():
    reduction = Reduction(30_000, 1 << 20, 500)
    ends = START, START + reduction.terms
    assert common_factor(split(G, *ends), split(G, *ends, reduction)) <= 1


@pytest.mark.parametrize("start", [START, START + 77, 10**9])
def test_pieces_that_remove_more_than_their_allowance(start, monkeypatch):
    """With no allowance at all, every block has to make up for all that its pieces took."""
    monkeypatch.setattr(reductions, "sampled_powers", lambda *_: [0] * 512)
    reduction, ends = Reduction(5001, 1 << 20, 60), (start, start + 5001)
    divisor_of.cache_clear()
    reduced = split(G, *ends, reduction)
    assert 2 not in divisor_of(G, reduction).allowance and 5 in divisor_of(G, reduction).allowance
    divisor_of.cache_clear()
    common_factor(split(G, *ends), reduced)
    assert reduced.q % 5**2000  # the terms hold it about 5,000 times


def test_the_pieces_report_what_they_remove():
    stop, removed, counted = START + 3000, no_powers(), no_powers()
    pieces, variant = kernel_pieces(G, START, stop), backends.variant()
    ((_, q, _),) = pieces.evaluate(START, stop, removed)
    assert q * prod(mpz(p) ** power for p, power in enumerate(removed)) == prod(
        mpz(G.q.at(k)) for k in range(START, stop)
    )
    table = divisor_table(G.q, G.r)
    backends.kernel.count_removed(variant, START, stop, pieces.terms, table, counted)
    assert counted == removed and removed[509]


def test_a_worker_without_the_kernel_does_not_reduce(monkeypatch):
    reduction = Reduction(30_000, 1 << 21, 500)
    ends = START, START + reduction.terms
    assert common_factor(split(G, *ends), split(G, *ends, reduction)) > 1
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2")
    assert common_factor(split(G, *ends), split(G, *ends, reduction)) == 1


def test_a_division_that_is_not_exact_gives_no_result():
    divisor = divisor_of(G, Reduction(5000, 1 << 19, 100))
    with pytest.raises(AssertionError, match="not exact"):
        divisor.sums_over(no_powers(), [mpz(3) ** 100_000, mpz(1), mpz(5) ** 50_000], [[(0, 2)]])


def test_a_whole_sum_with_reductions(monkeypatch):
    monkeypatch.setattr(reductions, "_LEAST_BITS", 1 << 20)
    monkeypatch.setattr(reductions, "_LEAST_BLOCKS", 4)
    monkeypatch.setattr(reductions, "_LEAST_IN_A_CHUNK", 1)
    precision = 3_300_000
    assert len({chunk.reduction for chunk in plan(G, precision)} - {None}) > 1
    (ball,) = PILEHROOD.evaluate(precision, Engine())
    assert encloses(ball, catalan_arb(precision + 100))
    assert radius(ball) < mpq(2) ** (1 - precision)


def test_only_long_series_are_reduced():
    def reduced_share(precision, workers=0):
        chunks = plan(G, precision, workers)
        return sum(c.stop - c.start for c in chunks if c.reduction) / chunks[0].stop

    assert reduced_share(10**7) == reduced_share(10**8, workers=64) == 0
    assert reduced_share(10**8) > 0.9


@pytest.mark.parametrize("root, is_reduced", [(30_000_000, False), (-5, True)])
def test_terms_near_a_root_do_not_size_a_reduction(root, is_reduced):
    q, r = (Product(1, (linear,) * 4).expanded() for linear in ((6, -6 * root - 1), (1, -root)))
    series = Series((1,), AnyPolynomial.factored(q), AnyPolynomial.factored(r), start=1)
    assert bool(plan_reduction(series, 29_999_000, 10**9, 1 << 25)) == is_reduced


def test_a_resumed_run_keeps_the_reductions_of_its_plan():
    planned = plan(G, 10**8)
    assert recut(planned, [(planned[3].start, planned[3].stop)]) == planned
    chunk = planned[-3]
    middle = chunk.start + 1000
    parts = [chunk._replace(start=middle), chunk._replace(stop=middle)]
    assert chunk.reduction and recut(planned, [(chunk.start, middle)])[-4:-2] == parts
