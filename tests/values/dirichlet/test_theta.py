"""The method in √q terms."""

from math import gcd

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import character_acb, encloses, radius

import catalancli
from catalancli.characters.character import ConreyCharacter
from catalancli.characters.discriminants import is_fundamental
from catalancli.series.engine import Engine
from catalancli.values.dirichlet import theta, theta_sums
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
    reference = character_acb(chi.modulus, chi.number, precision + 200)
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


def test_the_largest_discriminants_take_little_memory():
    for d in (-999999999959, 999999999989):
        estimate = catalancli.estimate(30, kronecker=d, verify=True)
        assert estimate.refusal is None and estimate.memory < 100e6
