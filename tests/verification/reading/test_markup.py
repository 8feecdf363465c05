import io

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catalancli
from catalancli.errors import InputError

with mpmath.workdps(260):
    PLACES = mpmath.nstr(+mpmath.catalan, 250)[2:202]
G = f"0.{PLACES[:30]}"

# What comes before the number, between its groups, and after it.
WRAPPINGS = [
    ("<p>G = <span>", '</span><span style="margin-left:0.25em">', "</span></p><p>2024</p>"),
    ("<math><mn>", '</mn><mspace width="2pt"/><mn>', "</mn></math>"),
    ("<table><tr><td>", "</td>\n<td>", "</td></tr></table>"),
    *(("<p>", joint, "&hellip;</p>") for joint in ("&nbsp;", "&#x2009;", "<wbr>", "<br/>\n")),
    *(("$G = ", joint, r"\ldots$") for joint in (r"\,", r"\;", "~", r"\allowbreak ", " \\\\\n&")),
    ("{{gaps|", "|", "|...}}"),
    ("const G: f64 = ", "_", "f64;"),
    ("auto g = ", "'", "L;"),
    ("g = ", "&\n   &", "_qp"),
    ('g = ("', '"\n     "', '")'),
    ('String g = "', '" +\n  "', '";'),
    ('{"g": "', r"\n", '"}'),
    ("G\t", "\t", "\n"),
    ("G,", ",", "\n"),
]


def verify(text, **options):
    return catalancli.verify(io.BytesIO(text.encode()), **options)


def wrapped(places, width, before, joint, after):
    groups = (places[i : i + width] for i in range(0, len(places), width))
    return f"{before}0.{joint.join(groups)}{after}"


@pytest.mark.parametrize("wrapping", WRAPPINGS, ids=lambda wrapping: wrapping[1])
@pytest.mark.parametrize("width", [3, 5, 50])
def test_markup_between_digits(wrapping, width):
    assert str(verify(wrapped(PLACES, width, *wrapping))) == "all 200 places of G are right"
    text = wrapped(PLACES[:150] + "x" + PLACES[151:], width, *wrapping)
    at = text.index(PLACES[149 // width * width : 150] + wrapping[1] + "x") + 1
    found = verify(wrapped(PLACES[:150] + "7" + PLACES[151:], width, *wrapping))
    assert found.first_mismatch == 151
    assert found.line == 1 + text[:at].count("\n") + wrapping[1].count("\n")


JOINTS = [joint for _, joint, _ in WRAPPINGS] + ["<x>", r"\foo ", " /**/ ", "]["]


@given(st.lists(st.tuples(st.integers(3, 25), st.sampled_from(JOINTS)), min_size=3), st.data())
def test_a_changed_digit_never_passes(groups, data):
    groups = groups[:8]
    place = data.draw(st.integers(0, sum(width for width, _ in groups) - 1))
    places = PLACES[:place] + str((int(PLACES[place]) + 5) % 10) + PLACES[place + 1 :]
    text, start = "G = 0.", 0
    for width, joint in groups:
        text += joint * (start > 0) + places[start : start + width]
        start += width
    try:
        assert not verify(text)
    except InputError:
        return


@pytest.mark.parametrize(
    "text",
    [
        *(f"g = {G}{suffix};" for suffix in ("L", "f", "d", "d0", "q0", "b0", "_16", "_dp", "*8")),
        rf"$9.{PLACES[1:30]} \times 10^{{-1}}$",
        f"9.{PLACES[1:30]}&times;10<sup>&minus;1</sup>",
        f"9.{PLACES[1:30]}e-01L",
        *(f"G{border}{G}{border}1865\n" for border in ("\t", ",", ";", " | ", " & ", "  ")),
        f'"{G}","1865"',
        f"<td>{G}</td><td>1865</td>",
        f'<constant value="{G}"/>',
        f"# 0.{PLACES[:10]}\n# {PLACES[10:25]}\n# {PLACES[25:30]}\n",
        f"G = {G}\nT(1/4) = -{G[:20]}\n",
        f"G = {G}\nLi2(i) = -0.2056 + {G[:16]}j\n",
    ],
)
def test_thirty_places_among_other_things(text):
    assert str(verify(text)) == "all 30 places of G are right"


@pytest.mark.parametrize(
    "rest", [f",{PLACES[30:34]}", f"\t{PLACES[30:32]}", ",3941", r"\foo 394", "\n384 ][ 1"]
)
def test_the_next_digits_forbid_a_pass_on_the_short_count(rest):
    with pytest.raises(InputError, match="interrupted"):
        verify(G + rest)


def rows(form, width, places):
    groups = (("0." * (not i) + places[i : i + width], i) for i in range(0, len(places), width))
    return "".join(form.format(digits=digits, at=i, end=i + width) for digits, i in groups)


@pytest.mark.parametrize(
    "form",
    [
        "<tr><th>{at}</th><td>{digits}</td></tr>\n",
        "| {at}-{end} | {digits} |\n",
        '"{digits}"  # {end}\n',
        "{digits} % {end}\n",
        "{at},{digits}\n",
        "{at}  {digits}\n",
        "{digits} {end}\n",
        "{digits}   {end}\n",
        "{digits}<small>{end}</small><br>\n",
        "\\texttt{{{digits}}}\\\\\n",
    ],
)
@pytest.mark.parametrize(("width", "count"), [(5, 20), (20, 30), (50, 55), (50, 200)])
def test_an_unknown_layout_is_neither_wrong_nor_right_in_part(form, width, count):
    right = PLACES[:count]
    wrong = right[:-3] + str((int(right[-3]) + 1) % 10) + right[-2:]
    for places in (right, wrong):
        try:
            found = verify(rows(form, width, places))
        except InputError:
            continue
        assert (found.places, bool(found)) == (count, places == right)


def test_an_array_of_groups_is_not_called_wrong():
    with pytest.raises(InputError):
        verify(f"int g[] = {{\n{', '.join(PLACES[i : i + 3] for i in range(0, 198, 3))}}};")


@pytest.mark.parametrize("text", [f'{G[:12]}<a href="#note">1</a>', f"G,{G[:12]},1700000000"])
def test_a_footnote_or_a_time_stamp_is_not_joined(text):
    assert str(verify(text)) == "all 10 places of G are right"
