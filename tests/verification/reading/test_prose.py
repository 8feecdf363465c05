"""Numbers in free text pass just if they are true, with their signs, in every layout."""

import io
from functools import cache

import flint
import pytest
from digit_files import LAYOUTS, with_positions
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import catalan_digits, truncated

import catalancli
from catalancli import InputError

G = catalan_digits(600)[2:]
COMPLEX_LAYOUTS = [
    "{a}\n{glued}{b}\n",
    "{a} {sign} {b}*I\n",
    "({a}{sign}{b}j)\n",
    "value: {a}... {sign} {b}...i\n",
    "{a} {sign} i*{b}\n",
    "{a} {sign} I {b}\n",
    "{a} {sign} sqrt(-1)*{b}\n",
    "{a} {sign}\n    {b}*I\n",
    "{a}\\\n  {sign} {b} im\n",
    "${a}\\ldots \\, {sign} \\, {b}\\ldots\\,\\mathrm{{i}}$\n",
    "<p>{a} {entity} {b}<i>i</i></p>\n",
    "({a}, {glued}{b})\n",
    "[{a}, {glued}{b}]\n",
    "real part = {a}\nimaginary part = {sign} {b}\n",
    "[{a} +/- 1e-15] + [{glued}{b} +/- 1e-15]j\n",
    "[{a} +/- 1e-15] {sign} [{b} +/- 1e-15]*I\n",
]
AS_SAVED = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
]


def verdict(text, save=str.encode, **options):
    """True, False, or None for a file that is refused."""
    try:
        return bool(catalancli.verify(io.BytesIO(save(text)), **options))
    except InputError:
        return None


@cache
def l_value(label):
    with flint.ctx.workprec(400):
        return flint.dirichlet_char(*map(int, label.split("."))).l(2)


def changed(digits, index, step):
    return digits[:index] + str((int(digits[index]) + step) % 10) + digits[index + 1 :]


@settings(max_examples=300)
@given(
    st.sampled_from(list(LAYOUTS)),
    st.sampled_from(AS_SAVED),
    st.integers(0, 121),
    st.integers(1, 9),
)
def test_a_real_value_in_every_layout(name, save, index, step):
    assert verdict(LAYOUTS[name](G[:123]), save)
    assert verdict(LAYOUTS[name](changed(G[:123], index, step)), save) is False


@settings(max_examples=200)
@given(
    st.sampled_from(COMPLEX_LAYOUTS),
    st.sampled_from(["5.2", "5.3", "7.3", "7.5", "13.2"]),
    st.sampled_from(AS_SAVED),
    st.integers(16, 70),
    st.integers(2, 12),
)
def test_a_complex_value_in_every_layout(layout, label, save, places, index):
    a, b = (truncated(part, places) for part in (l_value(label).real, l_value(label).imag))

    def written(a, b, is_negative):
        signs = {"sign": "+-"[is_negative], "glued": "-" * is_negative}
        return layout.format(a=a, b=b, **signs, entity=["+", "&minus;"][is_negative])

    is_negative, b = b[0] == "-", b.lstrip("-")
    assert verdict(written(a, b, is_negative), save, chi=label) or "sqrt" in layout
    assert not verdict(written(a, b, not is_negative), save, chi=label)
    assert not verdict(written(changed(a, index, 5), b, is_negative), save, chi=label)
    assert not verdict(written(a, changed(b, index, 5), is_negative), save, chi=label)
    assert not verdict("-" + written(a, b, is_negative).lstrip("(<p>$[value: rt="), save, chi=label)


@pytest.mark.parametrize(
    "form", ["{}{}", "T = {} {}", "T = {}\n  {}", "${}\\,{}$", "({} {})", "{}({})"]
)
def test_the_sign_of_a_real_value(form):
    number = f"0.{G[:30]}"
    assert verdict(form.format("-", number), logtan="1/4") and verdict(form.format("", number))
    assert verdict(form.format("-", number)) is False
    assert verdict(form.format("", number), logtan="1/4") is False


@pytest.mark.parametrize("form", ["- {}", "Catalan - {}", "it is -\n{}"])
def test_a_dash_that_may_be_punctuation_is_refused(form):
    text = form.format(f"0.{G[:30]}")
    assert verdict(text) is verdict(text, logtan="1/4") is None


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("[0.9159655942, 0.9159655941]", {}, False),
        (f"[3.14159, 0.{G[:20]}]", {}, True),
        ("[+/- 0.9]", {}, False),
        ("[0.9159 +/- ]", {}, None),
        ("[0.9159 +/- 1e-3] + [0.1 +/- 0.01]j", {}, None),
        ("[1.9, 2.0]", {"expr": "sqrt(2)^2"}, None),
        ("2.0000", {"expr": "sqrt(2)^2"}, True),
        ("0xea7c_b89f_409a_e845ULL", {"base": 16}, True),
        ("0xea7cb89f409ae845, 0x115822e37d32d0c6", {"base": 16}, None),
        (f"decimal g = 0.{G[:28]}m;", {}, True),
        (f"The end\n{G[400:450]}  : 450\n{G[450:500]}  : 500\n", {}, True),
        (f"The end\n{G[400:450]}  : 450\n{G[450:500]}  : 550\n", {}, None),
        (f"G = 0.{G[:20]}...\nThe end\n{G[400:449]}0  : 450\n", {}, False),
        (f"401: {G[400:450]}\n451: {G[450:500]}\n", {}, True),
        ("0.\n" + with_positions(G[:150], "{row}  : {last}\n").replace(": 100", ": 110"), {}, None),
        (f"0.{G[:30]}, 1234", {}, None),
        (f"0.{G[:30]}\n12345O78901234567\n", {}, None),
        ("0\n1\n10\n1\n8\n1\n88\n4\n", {}, None),
        (
            "".join(f'{{"value": "0.{x}", "digits": 1, "method": ""}}\n' for x in "98"),
            {},
            False,
        ),
    ],
)
def test_verdicts(text, options, expected):
    assert verdict(text, **options) is expected


N, A, B = f"0.{G[:30]}", "0.958716122716883155391936429331", "0.145565876785089590461704511811"


@pytest.mark.parametrize(
    "text",
    [
        *(N + rest for rest in (" + I", " + 2*I", " + 1e-3j", "*10^(-1)", " * 10**-1", "?e5")),
        *(N + rest for rest in (" × 10³", "  E-7", r"\,\times\,10^{-1}")),
        *(form.replace("N", N) for form in (r"-\num{N}", "-mpf('N')", "-**N**", "\u2011N")),
        *(f"0.9159659 ± {radius}" for radius in ("1 ulp", "0.001%")),
        "(0.9159655941772 +/- 1e-10)e5",
        "[0.91596559777, 30]",
        f"1234.\n{G[:50]}",
        "label,real\n.2,0.5",
        '{"digits": 1, "base": 99, "rows": [{"discriminant": -4, "real": "0.9"}]}',
    ],
)
def test_these_do_not_pass_for_g(text):
    assert not verdict(text)


@pytest.mark.parametrize(
    "text",
    [
        f"%1 = {A} - {B}*I\n? real(%)\n%2 = {A}",
        f"0.7771234567*%i+{A}",
        f"Im = 0.7771234567\nRe = {A}",
        *(form.format(A) for form in ("{} + 0*I", "({},0)", "Re = {}\nIm = 0")),
    ],
)
def test_a_right_real_part_does_not_cover_for_the_other(text):
    assert not verdict(text, chi="5.2")


@pytest.mark.parametrize(
    "text",
    [
        "mpi('0.91596508', '0.91596603')",
        "Interval[{0.91596508, 0.91596603}]",
        "[0.91596508, 0.91596603)",
        "[0.91596508 .. 0.91596603]",
        N + r" \pm 10^{-30}",
        rf"9.{G[1:30]}\,\times\,10^{{-1}}",
    ],
)
def test_these_are_right(text):
    assert verdict(text)


@pytest.mark.parametrize("value", ["-e 16*G --base 16", "-e -100*G --base 16", "-e G*10^12"])
@pytest.mark.parametrize("layout", ["plain", "grouped"])
def test_any_whole_part(catalan, tmp_path, value, layout):
    catalan(f"compute 70 {value} --format {layout} -o", tmp_path / "x")
    assert catalan(f"verify {value}", tmp_path / "x").code == 0
    assert catalan("verify", *value.split()[2:], tmp_path / "x").code == 1
