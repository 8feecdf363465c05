"""`catalan verify` holds each row of a table against its own label."""

import csv
import io
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import catalancli
from catalancli import InputError

TABLES = {
    "characters": {"modulus": 21},
    "discriminants": {"discriminants": "-20..13"},
    "lines": {"each": ["4 * G", "-3", "agm(1, 2)", "L(5.3)", "-pi"]},
}


class Narrow(io.StringIO):
    columns = 40


def table(kind, format, digits=20, **options):
    out = Narrow() if format == "narrow" else io.StringIO()
    layout = format.replace("narrow", "text")
    catalancli.table(**TABLES[kind], digits=digits, format=layout, output=out, **options)
    return out.getvalue()


def verify(text, encoding="utf-8", **options):
    return catalancli.verify(io.BytesIO(text.encode(encoding)), **options)


def by_a_spreadsheet(text, mark, quoting):
    """It keeps 15 digits of whatever looks like a number, even of a label."""
    out = io.StringIO()
    for row in csv.reader(io.StringIO(text)):
        cells = [f"{float(x):.15G}" if re.fullmatch(r"-?\d+\.\d+", x) else x for x in row]
        if mark == ";":
            cells = [re.sub(r"^(-?\d+)\.", r"\1,", x) for x in cells]
        csv.writer(out, delimiter=mark, quoting=quoting).writerow([*cells, ""])
    return out.getvalue()


FORMATS = st.sampled_from(["text", "csv", "json", "narrow"])


@given(st.sampled_from(list(TABLES)), FORMATS, st.data())
def test_one_wrong_digit_or_sign_fails(kind, format, data):
    text = table(kind, format)
    assert verify(text).places == 20 and verify(text)
    number = data.draw(st.sampled_from(list(re.finditer(r"\d\.\d{20}", text))))
    at = number.start() + data.draw(st.integers(2, 20))
    found = verify(text[:at] + str((int(text[at]) + 1) % 10) + text[at + 1 :])
    assert found.first_mismatch == at - number.start() - 1
    assert found.line == text.count("\n", 0, at) + 1 or format == "narrow"
    assert found.row in str(found)
    if float(number[0]) and format != "narrow":
        negated = f"{text[: number.start()]}-{text[number.start() :]}".replace("--", "")
        assert not verify(negated)


@pytest.mark.parametrize("format", ["text", "csv", "json", "narrow"])
@pytest.mark.parametrize(
    ("kind", "old", "new", "row"),
    [
        ("characters", r"21\.2\b", "21.11", "21.11"),
        ("characters", "odd", "even", "21.2"),
        ("discriminants", r"-7\b", "-8", "-8"),
        ("lines", r"4 \* G", "5 * G", "5 * G"),
    ],
)
def test_a_wrong_label_fails(kind, format, old, new, row):
    assert verify(re.sub(old, new, table(kind, format), count=1)).row == row


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_as_a_spreadsheet_saves_it(kind, mark, quoting):
    text = by_a_spreadsheet(table(kind, "csv"), mark, quoting)
    assert verify(text, "utf-16" if mark == "\t" else "utf-8-sig").rows == text.count("\n") - 1
    assert verify(text) and not verify(re.sub(r"(\d{6})\d", r"\g<1>55", text, count=1))


def test_a_label_that_may_have_lost_a_zero():
    header, *rows = by_a_spreadsheet(table("characters", "csv"), ",", 0).splitlines()
    with pytest.raises(InputError, match=r"may have saved 21\.20 as 21\.2"):
        verify("\n".join([header, *reversed(rows)]))


def test_columns_in_another_order_and_an_error_cell():
    rows = [",".join(reversed(row.split(","))) for row in table("characters", "csv").splitlines()]
    assert verify("\n".join(rows)).rows == 12
    with pytest.raises(InputError, match="line 3"):
        verify(table("characters", "csv").replace("21.2,", "#N/A,"))


def test_options_of_the_table():
    for options in ({"expr": "zetaK(x)"}, {"base": 16}):
        rows = {"discriminants": "-20..-3", **options}
        for format in ("text", "json"):
            catalancli.table(**rows, round=True, format=format, output=(out := io.StringIO()))
            assert verify(out.getvalue(), **(options if format == "text" else {}))


def test_some_rows_of_a_large_table_under_a_title():
    rows = [
        f"{x.label},{x.conductor},{x.order},{x.parity},{x.real},{x.imaginary}\n"
        for x in catalancli.table(1009, 12)
    ]
    assert verify("Two rows\n" + rows[700] + rows[3]).rows == 2
    assert verify("".join(rows), chi="1009.11").rows == 1008


@pytest.mark.parametrize(
    ("edit", "options", "cause"),
    [
        (lambda text: text + "and more\n", {}, "line 14"),
        (lambda text: text.replace("21.4,", "21.3,"), {}, "line 4: 21.3 is not a Conrey label"),
        (lambda text: text.replace("0.", "0.x", 1), {}, "is not a number"),
        (lambda text: text.partition("\n")[0], {}, "no rows"),
        (lambda text: text.replace("order", "rank"), {}, "not those of"),
        (lambda text: "G = 0.9159655941\n" + text, {}, "other digits before it"),
        (lambda text: re.sub(r",[^,]*\n", "\n", text), {}, "has no imaginary part"),
        (str, {"chi": "5.2"}, "none is L"),
    ],
)
def test_refusals(edit, options, cause):
    with pytest.raises(InputError, match=cause):
        verify(edit(table("characters", "csv")), **options)


def test_the_report(catalan, tmp_path):
    (path := tmp_path / "t").write_text("discriminant  real\n-7  1.1519\n-4  0.9169\n")
    code, out, _ = catalan("verify --format json", path)
    assert (code, json.loads(out)["row"], json.loads(out)["rows"]) == (1, "-4", 2)
    assert catalan("verify", path).out.startswith(
        "wrong at place 3, line 3: found '6', expected '5' for row -4"
    )


@pytest.mark.parametrize("format", ["text", "csv", "json"])
def test_an_option_may_name_any_row(format, catalan):
    text = catalan(f"table --modulus 5 --digits 20 --format {format}")[1]
    for label in ("5.1", "5.2", "5.3", "5.4"):
        found = verify(text, chi=label)
        assert (found.places, found.first_mismatch) == (20, None)
