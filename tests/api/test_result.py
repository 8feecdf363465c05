"""A result as other libraries and `format` take it."""

from fractions import Fraction

import flint
import gmpy2
import mpmath
import pytest
from oracles import catalan_arb, catalan_digits, exact

import catalancli


@pytest.mark.parametrize("base", [3, 10, 16])
@pytest.mark.parametrize("nearest", [False, True])
def test_a_format_gives_what_fewer_places_would(base, nearest):
    for digits in range(20, 40):
        result = catalancli.compute(digits, base=base, round=nearest)
        for places in (1, digits - 2, digits - 1, digits):
            assert f"{result:.{places}f}" == catalan_digits(places, base, nearest)


def test_a_format_rounds_only_where_that_is_proved():
    def two_places(expr):
        return format(catalancli.compute(5, expr=expr, round=True), ".2f")

    assert (two_places("1/8-1e-60"), two_places("1/8+1e-60")) == ("0.12", "0.13")
    with pytest.raises(catalancli.CannotRunError, match="too near halfway"):
        two_places("1/8-G*1e-60")


def test_other_formats():
    g, z = catalancli.compute(5), catalancli.compute(5, chi="5.3")
    assert (f"{g}", f"{g:+9.2f}", f"{g:*<6.0}") == ("0.91596", "    +0.91", "0*****")
    assert f"{z:.2f}" == "0.95\n-0.14" and (g.imag, z.imag) == ("0.00000", "-0.14556")
    for spec, cause in ((".6f", "only 5 places are proved"), ("e", "takes a format such as")):
        with pytest.raises(ValueError, match=cause):
            format(g, spec)


def test_a_ball_of_flint_whatever_its_precision():
    ball = catalancli.compute(300).to_arb()
    assert ball.contains(catalan_arb(3000)) and ball.rad() < 1e-300
    with flint.ctx.workprec(400):
        value = flint.dirichlet_char(5, 3).l(2)
    assert catalancli.compute(50, chi="5.3").to_arb().contains(value)


def test_a_result_converts_without_losing_digits():
    result = catalancli.compute("5k")
    assert str(result) == catalan_digits(5000)
    assert float(result) == float(mpmath.catalan)
    converted = (
        [result.to_mpfr(), gmpy2.mpfr(result)],
        [result.to_mpmath(), mpmath.mpmathify(result)],
    )
    assert (gmpy2.get_context().precision, mpmath.mp.prec) == (53, 53)
    for number in converted[0]:
        assert format(number, ".5000Zf") == str(result)
    with mpmath.workdps(5050):
        for number in converted[1]:
            assert isinstance(number, mpmath.mpf)
            assert abs(number - mpmath.catalan) < mpmath.mpf(10) ** -5000


def test_equal_results_compare_equal():
    result = catalancli.compute(1e3)
    twins = {result, catalancli.compute("1k"), catalancli.compute(1000, method="zuniga")}
    assert len(twins) == 1
    assert result != catalancli.compute(999) and result != result.real == result.value
    assert catalancli.compute(1, base=11) != catalancli.compute(1, base=12)


@pytest.mark.parametrize("places", [1, 30, 100_000])
def test_the_interval_holds_the_value(places):
    ((lower, upper),) = catalancli.compute(places).interval()
    truth = exact(catalan_arb(4 * places + 300).mid())
    assert type(lower) is Fraction and type(lower.numerator) is int
    assert lower < truth < upper and (truth - lower) * 10**places < 1


def test_a_complex_value_has_two_intervals():
    result = catalancli.compute(10, chi="7.2")
    for (lower, upper), text in zip(result.interval(), str(result).split(), strict=True):
        assert 0 < upper - lower < 1e-10 and abs(lower - Fraction(text)) < 1e-10
