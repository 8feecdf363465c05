"""Balls and bounds pass just if they hold the value."""

import io
from decimal import Decimal

import flint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import catalan_digits

import catalancli

G = catalan_digits(600)[2:]


def verdict(text, **options):
    return bool(catalancli.verify(io.BytesIO(text.encode()), **options))


@pytest.mark.parametrize("bits", [2, 5, 10, 30, 53, 64, 200, 250, 1000])
def test_the_balls_of_python_flint(bits):
    with flint.ctx.workprec(bits):
        g, real = flint.arb.const_catalan(), flint.dirichlet_char(7, 6).l(2)
        assert verdict(str(g)) and verdict(str(-g / 10**9), expr="-G/1e9")
        assert verdict(g.str(80, more=True)) and verdict(str(real), chi="7.6")
        assert verdict(str(flint.dirichlet_char(5, 3).l(2)), chi="5.3")


@settings(max_examples=200)
@given(
    st.sampled_from(
        ["[{x} +/- {r:e}]", "G = {x} ± {r:f}", "[{lo:f}, {hi:f}]", "in [{lo:e},\n {hi:e}]."]
    ),
    st.integers(4, 24),
    st.integers(-30, 30),
    st.integers(1, 300),
)
def test_bounds_pass_just_if_they_hold_the_value(layout, places, shift, size):
    x, r = Decimal(int(G[:places]) + shift).scaleb(-places), Decimal(size).scaleb(-places - 1)
    text = layout.format(x=x, r=r, lo=x - r, hi=x + r)
    assert verdict(text) is (x - r < Decimal(f"0.{G}") < x + r)


@pytest.mark.parametrize("value", ["", "--logtan 1/7", "--chi 5.3", "--base 16", "--logtan 0"])
def test_our_own_intervals(catalan, tmp_path, value):
    assert catalan(f"compute 30 --format interval {value} -o", tmp_path / "x").code == 0
    assert catalan(f"verify {value}", tmp_path / "x").out.startswith("the bounds hold")


@settings(max_examples=200)
@given(
    st.sampled_from(
        [
            *("({}, {})", "G in ({};\n {}].", "{{{:e}, {:e}}}", "]{}, {}["),
            *("{} < G < {}", "${} \\le G \\leq {}$", "{} ≤ L(2, chi) &lt; {}"),
        ]
    ),
    st.integers(2, 24),
    st.integers(0, 3000),
    st.integers(1, 3000),
)
def test_true_bounds_in_another_form_are_never_called_wrong(layout, places, below, above):
    ends = (Decimal(max(1, int(G[:places]) + x)).scaleb(-places) for x in (-below, above))
    try:
        assert verdict(layout.format(*ends))
    except catalancli.InputError as error:
        assert "write [lower, upper]" in str(error)


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        ("(0.91596508, 0.91596603)", "", 2),
        ("(0, 0.91596603)", "", 2),
        ("(-0.91596603, -0.91596508)", "--logtan 1/4", 2),
        ("(0.9587161, 0.9587169)", "--chi 5.2", 2),
        ("(0.91596608, 0.91596703)", "", 1),
        ("(0.91596603, 0.91596508)", "", 1),
        ("f(0.5, 1.5) = 0.91596508", "", 1),
        ("(0.9587151, 0.1455658)", "--chi 5.2", 1),
        ("(0.91596559, 0.915965594177)", "", 0),
    ],
)
def test_a_pair_in_round_brackets_is_wrong_only_if_both_readings_are(verify, text, options, code):
    assert verify(text, options).code == code
