"""A result as other libraries and `format` take it."""

import flint
import pytest
from oracles import catalan_arb, catalan_digits

import catalancli


@pytest.mark.parametrize("base", [3, 10, 16])
@pytest.mark.parametrize("nearest", [False, True])
def test_a_format_gives_what_fewer_places_would(base, nearest):
    for digits in range(20, 40):
        result = catalancli.compute(digits, base=base, round=nearest)
        for places in (1, digits - 2, digits - 1, digits):
            assert f"{result:.{places}f}" == catalan_digits(places, base, nearest)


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
