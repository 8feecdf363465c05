"""Clausen's function and T, which share their methods."""

import flint
import mpmath
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import catalan_digits, clausen_arb, encloses, log_tangent_arb, radius, truncated

from catalancli import compute
from catalancli.series.engine import Engine
from catalancli.spelling import parse_rational
from catalancli.values.clausen.clausen import Clausen
from catalancli.values.clausen.log_tangent import LogTangent
from catalancli.verification.second_run import independent_formula


def fractions(largest_denominator):
    """Rationals strictly between 0 and 1."""
    return st.integers(2, largest_denominator).flatmap(
        lambda q: st.integers(1, q - 1).map(lambda p: mpq(p, q))
    )


NEAR_SPECIAL = st.builds(
    lambda twelfths, sign, zeros: (mpq(twelfths, 12) + mpq(sign, 10**zeros)) % 1,
    st.integers(0, 11),
    st.sampled_from([1, -1]),
    st.integers(2, 70),
)
UNIT_INTERVAL = fractions(30) | fractions(10**12) | NEAR_SPECIAL


def check_every_method(value, reference):
    """Each method at the highest precision that takes few terms."""
    for formula in value.formulas():
        for precision in (300, 60, 16, 4):
            if formula.workload(precision).terms <= 1500:
                (ball,) = formula.evaluate(precision, Engine())
                assert encloses(ball, reference), formula.name
                assert radius(ball) < mpq(16, 2**precision), formula.name
                break


@settings(max_examples=40)
@given(UNIT_INTERVAL)
def test_every_method_encloses_t(fraction):
    check_every_method(LogTangent(fraction / 2), log_tangent_arb(fraction / 2, 700))


@settings(max_examples=40)
@given(UNIT_INTERVAL, st.integers(-(10**30), 10**30))
def test_every_method_encloses_clausen(fraction, half_turns):
    angle = fraction + half_turns
    check_every_method(Clausen(angle), clausen_arb(angle, 700))


@settings(max_examples=20)
@given(fractions(10**6))
def test_t_is_the_integral_that_mpmath_finds(fraction):
    with mpmath.workdps(35):
        x = mpmath.pi * int(fraction.numerator) / int(2 * fraction.denominator)
        integral = mpmath.quad(lambda t: mpmath.log(mpmath.tan(t)), [0, x / 2, x])
        assert abs(mpmath.mpf(compute(30, logtan=fraction / 2).value) - integral) < 1e-25


@given(UNIT_INTERVAL)
def test_two_independent_methods_are_practical(fraction):
    for value in (LogTangent(fraction / 2), Clausen(fraction)):
        first = value.automatic(3400)
        second = independent_formula(value, first, 3400)
        assert max(first.workload(3400).terms, second.workload(3400).terms) < 50_000


@pytest.mark.parametrize(
    ("option", "first_40", "places_91_to_100"),
    [
        ("--logtan 1/12", "-0.6106437294514793433697356766215894071827", "9507434041"),
        ("--logtan 1/7", "-0.7980283921719773349006201773125410184550", "9349928638"),
        ("--logtan 249/1000", "-0.9159557245403480150407700380993600734528", "9993937975"),
        ("--clausen 1/3", "1.0149416064096536250212025542745202859416", "2282566949"),
    ],
)
def test_values_from_pari(catalan, option, first_40, places_91_to_100):
    out = catalan(f"compute --digits 100 {option}").out
    assert out.startswith(first_40)
    assert out.endswith(places_91_to_100 + "\n")


@pytest.mark.parametrize("r", ["0.123457", "0.2499", "1e-300", "0.4999999999999", "1/7"])
def test_a_thousand_places_of_t(r):
    expected = truncated(log_tangent_arb(parse_rational(r), 3500), 1000)
    assert compute(1000, logtan=r).value == expected


@pytest.mark.parametrize(
    "angle", ["-0.123457", "0.33333", "1e-300", "0." + "9" * 200, "1" + "0" * 50 + ".7"]
)
def test_a_thousand_places_of_clausen(angle):
    expected = truncated(clausen_arb(parse_rational(angle), 3500), 1000)
    assert compute(1000, clausen=angle).value == expected


@pytest.mark.parametrize("method", ["bradley", "tangent", "trigamma", "reflected"])
def test_many_places_of_t_at_a_twelfth(method):
    with flint.ctx.workprec(41_000):
        expected = truncated(-2 * flint.arb.const_catalan() / 3, 12_000)
    assert compute(12_000, logtan="1/12", method=method).value == expected


def test_tiny_values_keep_their_sign():
    assert compute(5, logtan="1e-100000").value == "-0.00000"
    assert compute(5, clausen=1 + mpq(1, 10**100000)).value == "-0.00000"
    assert compute(5, clausen=1 - mpq(1, 10**100000)).value == "0.00000"


@pytest.mark.parametrize(
    "option", ["--logtan 0", "--logtan 1/2", "--clausen 0", "--clausen -7", "--clausen 1e40"]
)
@pytest.mark.parametrize("method", ["auto", "fourier"])
def test_exact_zeros(catalan, option, method):
    assert catalan(f"compute --digits 5 {option} --method {method}") == (0, "0.00000\n", "")


@pytest.mark.parametrize(
    ("options", "places"),
    [
        ("--method definition", 7),
        ("--method example3", 1),
        ("--clausen 1/2 --method fourier", 6),
        ("--logtan 1/4 --method fourier", 6),
        ("--logtan 1/4 --method tangent", 6),
        ("--logtan 1/4 --method bradley", 1),
    ],
)
def test_slow_methods_give_a_few_places_and_refuse_more(catalan, options, places):
    out = catalan(f"compute --digits {places} {options}").out
    assert out.removeprefix("-") == catalan_digits(places) + "\n"
    for digits in ("50", "1e30"):
        code, out, err = catalan(f"compute --digits {digits} {options}")
        assert (code, out) == (3, "")
        assert "converges too slowly: it would need" in err


def test_theorem_2_is_refused_where_it_stalls(catalan):
    code, _, err = catalan("compute --logtan 0.2499 --method bradley --digits 1000")
    assert code == 3
    assert "it would need 5," in err


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--logtan 3/4", "0 ≤ R ≤ 1/2"),
        ("--logtan -0.1", "negative"),
        ("--logtan 1/0", "divides by zero"),
        ("--clausen nan", "not a rational"),
    ],
)
def test_bad_arguments(catalan, option, cause):
    code, out, err = catalan(f"compute {option}")
    assert (code, out) == (2, "")
    assert cause in err


def test_names_tell_values_apart():
    assert str(LogTangent(mpq(3, 10**300))) == "T(3e-300)"
    assert str(LogTangent(mpq(1, 7))) == "T(1/7)"
    assert str(Clausen(mpq(5, 3))) == "Cl₂(−π/3)"
    assert str(Clausen(mpq(3, 10**300))) == "Cl₂(3e-300·π)"
