import inspect

import pytest
from oracles import catalan_digits

import catalancli
from catalancli.api.value_kinds import KINDS, named_value
from catalancli.values.catalan.constant import CatalanConstant


@pytest.mark.parametrize("name", ["compute", "verify", "methods", "formula"])
def test_every_command_takes_every_kind(catalan, name):
    function, page = getattr(catalancli, name), catalan(f"help {name}").out
    for keyword in KINDS:
        assert keyword in inspect.signature(function).parameters
        assert f"\n{keyword}: " in inspect.getdoc(function).replace("    ", "")
        assert f"--{keyword} " in page


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match=r"compute\(\) got an unexpected keyword argument 'ch'"):
        catalancli.compute(ch=None)


@pytest.mark.parametrize("label", ["Mod(3,7)", " mod(10, 7)", "Mod(-4,7)", "7/3", "1-7-7.3-r1-0-0"])
def test_spellings_of_a_label(label):
    assert named_value(chi=label).key == named_value(expr=f"L({label})").key == "L(2,chi_7.3)"


@pytest.mark.parametrize("angle", ["2*Pi/3", "2π/3", "2 pi / 3", "(2/3)*PI", "pi - pi/3", "2/3"])
def test_spellings_of_an_angle(angle):
    assert named_value(clausen=angle).key == "Cl2(2/3*pi)"
    assert named_value(logtan="π/12").key == "T(1/12)"


@pytest.mark.parametrize("angle", ["pi/sqrt(2)", "pi + 1", "1/pi", "pi + 0*log(-1)"])
def test_other_angles_are_sent_to_an_expression(catalan, angle):
    code, _, err = catalan("--clausen", angle)
    assert code == 2 and "no rational multiple of π" in err and "--expr Cl2(1)" in err


def test_every_spelling_of_chi_4_gets_the_series_of_g(catalan):
    for option in ("--chi 4", "--chi 4.3", "--chi 8.7", "--kronecker -4", "--kronecker -16"):
        assert catalan(f"compute --n 3 {option}").out == catalan_digits(50) + "\n"
    assert isinstance(named_value(chi="16.15"), CatalanConstant)
    for value in (named_value(chi="12.7"), named_value(kronecker=-36)):
        assert value.automatic(10**6).name == "pilehrood"
    assert catalan("compute --n 3 --chi 12.7").code == 2


@pytest.mark.parametrize("discriminant", [-7.5, "x", True])
def test_a_discriminant_is_a_whole_number(discriminant):
    with pytest.raises(catalancli.InputError, match="whole number"):
        catalancli.compute(kronecker=discriminant)
