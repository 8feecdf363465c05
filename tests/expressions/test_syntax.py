"""The grammar, against Python's own."""

from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from catalancli.errors import CatalanError, InputError
from catalancli.expressions.syntax import parse
from catalancli.expressions.tree import exact
from catalancli.values.typed.typed_value import read, read_expression

CHAINS = st.recursive(
    st.sampled_from("123"),
    lambda x: st.one_of(
        st.tuples(x, st.sampled_from(["+", "-", "*", "/", "*-", "--"]), x).map("".join),
        x.map("({})".format),
        x.map("-{}".format),
        st.tuples(x, st.sampled_from(["2", "-1", "-2**2", "2**1**3"])).map(
            "({0[0]})**{0[1]}".format
        ),
    ),
    max_leaves=7,
)


@given(CHAINS)
def test_operators_bind_as_in_python(text):
    try:
        expected = eval("".join(f"F({x})" if x.isdigit() else x for x in text), {"F": Fraction})
    except ZeroDivisionError:
        assume(False)
    for spelling in (text, text.replace("**", " ^ ").replace("-", "−")):
        assert exact(read(parse(spelling)).tree) == expected


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("", "column 1: expected a number"),
        ("4*", "column 3: expected a number, a name or '(', but found the end"),
        ("(1 + 2", "column 7: expected an operator or ')'"),
        ("1 + 2)", "column 6: expected an operator"),
        ("2 pi", "column 3: expected an operator, but found 'pi'; write a product with *"),
        ("0,5", "column 2: expected an operator, but found ','; numbers have a decimal point"),
        ("Sqrt[2]", "column 5: expected an operator, but found '['; functions take round"),
        ("π²", "column 2: expected an operator, but found '²'; write a power with ^"),
        ("__import__('os')", "column 12: expected a number"),
        ("(" * 5000 + "1" + ")" * 5000, "column 62: the nesting is past the limit of 60"),
        ("2^" * 5000 + "2", "the nesting is past the limit of 60"),
        ("1+" * 6000 + "1", "past the limit of 10,000 parts"),
        ("1" * 200_001, "past the limit of 200,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_faults(text, error):
    with pytest.raises(InputError) as raised:
        parse(text)
    assert error in str(raised.value)


WORDS = [*"()+-*/^,.0179 xe", "pi", "G", "L(", "log(", "T(", "Cl2(", "im(", "7.3", "agm(", "1e9"]


@given(st.lists(st.sampled_from(WORDS) | st.characters(), max_size=12).map("".join))
def test_any_text_is_read_or_refused(text):
    try:
        assert read_expression(text).key.isascii()
    except CatalanError as error:
        assert str(error).startswith(("column ", "the size of"))
