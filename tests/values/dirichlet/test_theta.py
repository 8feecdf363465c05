"""The method in √q terms, and the exact sums for even real characters."""

from math import gcd, isqrt

import flint
import pytest
from gmpy2 import kronecker, mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import encloses, radius

import catalancli
from catalancli.characters.character import ConreyCharacter, KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.series.engine import Engine
from catalancli.values.dirichlet import divisor_sums, theta, theta_sums
from catalancli.values.dirichlet.closed_forms import Bernoulli, Siegel
from catalancli.values.dirichlet.shared_theta import MOST_CONDUCTOR, SharedTheta
from catalancli.values.dirichlet.theta import Theta
from catalancli.verification.second_basics import SecondBasics

# From PARI/GP 2.15.
LARGE = {
    "--kronecker -1000003": "0.675220454495422100019020233897",
    "--kronecker -999999883": "0.679062162976331623704265300680",
    "--kronecker 999999937": "1.404156295354863596749138372777",
    "--kronecker 10000121": "1.214237334369943817345072847574",
    "--chi 1000003.2": "1.260611891179363282307704896460\n0.176675277116456976345317218104",
    "--chi 100000007.5": "0.805444124277367854329434392031\n0.147479977404628058649504423491",
    "--chi 300.71": "0.963777269799498361459725744969\n0.003485488951705301427892910355",
}

PRIMITIVE = (
    st.tuples(st.integers(3, 4000), st.integers(2, 4000))
    .filter(lambda pair: gcd(*pair) == 1)
    .map(lambda pair: ConreyCharacter(pair[0], pair[1] % pair[0]))
    .filter(lambda chi: chi.conductor == chi.modulus)
)


def assert_encloses(formula, precision, second_run=False, tight=True):
    chi = formula.character
    with flint.ctx.workprec(precision + 200):
        reference = flint.dirichlet_char(chi.modulus, chi.number).l_function(2)
    balls = formula.evaluate(precision, Engine(basics=SecondBasics() if second_run else None))
    assert len(balls) == 2 - chi.is_real()
    for ball, part in zip(balls, (reference.real, reference.imag), strict=False):
        assert encloses(ball, part)
        assert (radius(ball) < mpq(2) ** (8 - precision)) == tight


@pytest.mark.parametrize("option", LARGE)
def test_large_conductors(catalan, option):
    assert catalan(f"compute 30 {option} --verify -q") == (0, LARGE[option] + "\n", "")


@settings(max_examples=40)
@given(PRIMITIVE, st.integers(1, 250), st.booleans(), st.booleans())
def test_the_ball_holds_flints_value(chi, precision, shifted, second_run):
    assert_encloses(Theta(chi, shifted=shifted), precision, second_run)


@pytest.mark.parametrize(("q", "n"), [(300, 71), (600, 11), (3, 2), (5, 4), (1019, 1018)])
def test_vanishing_theta_series_and_real_characters(q, n):
    assert_encloses(Theta(ConreyCharacter(q, n), shifted=False), 700)


@pytest.mark.parametrize(("q", "n"), [(2003, 2002), (2003, 5), (2003, 25), (2017, 2016)])
def test_segments_and_long_moments(monkeypatch, q, n):
    monkeypatch.setattr(theta, "_LEAST_SEGMENT_SECONDS", 1e-3)
    monkeypatch.setattr(theta_sums, "_MOST_PACKED_BITS", 0)
    assert_encloses(Theta(ConreyCharacter(q, n), shifted=False), 100)


@pytest.mark.parametrize(("q", "n"), [(2003, 2002), (2003, 5), (2003, 25), (2017, 2016)])
@pytest.mark.parametrize("short_of", ["stop", "_bits"])
def test_too_few_terms_or_bits_widen_the_ball(monkeypatch, q, n, short_of):
    monkeypatch.setattr(Theta, short_of, lambda self, precision: 96)
    monkeypatch.setattr(Theta, "_sum_seconds", lambda self, precision: 0.01)
    assert_encloses(Theta(ConreyCharacter(q, n), shifted=False), 110, tight=False)


@settings(max_examples=15)
@given(st.integers(-3000, 3000).filter(lambda d: abs(d) > 200 and is_fundamental(d)))
def test_new_and_old_methods_agree(d):
    names = {way.name for way in catalancli.methods(kronecker=d).methods}
    names -= {"bradley", "trigamma", "reflected"}
    assert len({catalancli.compute(25, kronecker=d, method=name) for name in names}) == 1


@given(st.integers(5, 10**5).filter(is_fundamental))
def test_three_exact_sums_agree(d):
    chi = KroneckerSymbol(d)
    ways = (Bernoulli(chi), Siegel(chi, fourfold=False), Siegel(chi, fourfold=True))
    assert len({way.bernoulli_number(Engine()) for way in ways}) == 1


@given(st.integers(2, 10**7).filter(lambda d: d % 4 < 2 and isqrt(d) ** 2 != d))
def test_the_sieve_of_divisor_sums(d):
    numbers = ((d - b * b) // 4 for b in range(-isqrt(d), isqrt(d) + 1) if (d - b) % 2 == 0)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(divisor_sums, "_ROW", 300)
        found = divisor_sums.divisor_sum(d, Engine())
    assert found == sum(flint.fmpz(n).divisor_sigma(1) for n in numbers)


def test_the_largest_discriminants_take_little_memory():
    for d in (-999999999959, 999999999989):
        estimate = catalancli.estimate(30, kronecker=d, verify=True)
        assert estimate.refusal is None and estimate.memory < 100e6


@settings(max_examples=40)
@given(st.integers(-400, -5).filter(is_fundamental), st.sampled_from([20, 124, 400, 401]))
def test_the_shared_kernel_holds_flints_value(d, precision):
    with flint.ctx.workprec(precision + 100):
        terms = (int(kronecker(d, a)) * flint.arb(2).zeta(flint.fmpq(a, -d)) for a in range(1, -d))
        reference = sum(terms) / d**2
    (ball,) = SharedTheta(KroneckerSymbol(d)).evaluate(precision, Engine())
    assert encloses(ball, reference) and radius(ball) < mpq(2) ** (8 - precision)


def test_the_shared_kernel_at_its_largest_conductor():
    chi = KroneckerSymbol(next(filter(is_fundamental, range(-MOST_CONDUCTOR, 0))))
    (shared,) = SharedTheta(chi).evaluate(400, Engine())
    (alone,) = Theta(chi, shifted=True).evaluate(500, Engine())
    assert alone.lower() in shared and alone.upper() in shared
    assert radius(shared) < mpq(2) ** -396
