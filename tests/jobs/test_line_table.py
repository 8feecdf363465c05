"""`catalan table --each`"""

import csv
import io
import json
import shlex
import subprocess
from collections import Counter

import pytest
from oracles import PROGRAM, catalan_digits

import catalancli
from catalancli.values.typed.named import Named

LINES = ["G", "-2*G", "agm(1, 2)", "-7", "+pi", "L(7.3)"]


def parts(text):
    """`compute` is held to FLINT elsewhere."""
    result = catalancli.compute(12, expr=text)
    return [result.real, result.imaginary or "0." + "0" * 12]


def test_every_format(catalan, tmp_path):
    (path := tmp_path / "list").write_text("\n".join(LINES))
    rows = [[line, *parts(line)] for line in LINES]
    header = ["input", "real", "imaginary"]
    printed = json.loads(catalan("table -d 12 --format json --each", path).out)
    assert printed == {"digits": 12, "rows": [dict(zip(header, x, strict=True)) for x in rows]}
    text = catalan("table -d 12 --verify --each", path).out
    assert [line.rsplit(maxsplit=2) for line in text.splitlines()] == [header, *rows]
    rows[1][0], rows[4][0] = "'-2*G", "'+pi"  # a spreadsheet would run them
    text = catalan("table -d 12 --format csv --each", path).out
    assert list(csv.reader(io.StringIO(text))) == [header, *rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_as_people_save_them(encoding, end):
    lines = [
        "# é",
        ' "-4" ',
        "",
        "\t-4  # G",
        "'-4'",
        "'-4",
        "-4,,",
        "“-4”;",
        "-4\N{NO-BREAK SPACE}",
    ]
    stream = io.BytesIO(end.join(lines).encode(encoding))
    rows = list(catalancli.table(each=stream, expr="L(x)", digits=9))
    assert rows == [catalancli.InputRow("-4", catalan_digits(9))] * 7


def test_x_is_a_whole_and_a_label_keeps_its_zeros():
    assert [float(row) for row in catalancli.table(each=["1+2", -3], expr="2*x^2")] == [18, 18]
    rows = catalancli.table(each=["11.10", "11.1", "Mod(2,11)"], expr="L(x)", digits=12)
    assert [row.real for row in rows] == [parts(f"L(11.{n})")[0] for n in (10, 1, 2)]


@pytest.mark.parametrize(
    ("text", "options", "code", "error"),
    [
        ("G\n\n  4*\nlog(0)", "", 2, "line 3: column 5: expected a number"),
        ("G\nlog(L(-7) - 1.16)", "", 2, "line 2: column 1: this takes the logarithm"),
        ("-3\n7", "-e L(x)", 2, "line 2: column 3 of --expr: 7 is not a discriminant"),
        ("x", "-e 2*x", 2, "line 1: column 1: x has a value only"),
        ("G\nL(-999999999959)", "-d 1e6", 3, "line 2: method"),
        ("\n# nothing\n", "", 2, "has no line to compute"),
    ],
)
def test_a_bad_line_is_named_before_any_row(catalan, tmp_path, text, options, code, error):
    (path := tmp_path / "list").write_text(text, "utf-8")
    found = catalan(f"table {options} --each", path)
    assert found[:2] == (code, "") and error in found.err and str(path) in found.err


def test_an_undecided_row_is_named_and_the_earlier_ones_stay(catalan, tmp_path):
    (path := tmp_path / "list").write_text("G\nsqrt(2)^2")
    code, out, err = catalan("table -d 5 --format csv --each", path)
    assert (code, out) == (3, "input,real\nG,0.91596\n") and "line 2: " in err


def test_common_parts_are_computed_once(monkeypatch):
    calls, usual = Counter(), Named.ball

    def counted(self, at, engine):
        calls[str(self.value)] += at.bits > 3000
        return usual(self, at, engine)

    monkeypatch.setattr(Named, "ball", counted)
    lines = [*(f"G*sqrt({k})" for k in range(2, 20)), "L(-7)", "dL(-7)", "L(5.2)", "im(L(5.2))"]
    rows = list(catalancli.table(each=lines, digits=1000, threads=1))
    assert sorted(calls.values()) == [1, 1, 1]
    assert rows[-1].real == rows[-2].imaginary == catalancli.compute(1000, chi="5.2").imaginary


def test_rows_from_a_pipe_and_from_other_processes(tmp_path):
    wanted = list(catalancli.table(discriminants=(-3, -900), expr="L(x)/G", digits=12, round=True))
    done = subprocess.run(
        [*PROGRAM, *shlex.split("table --each - -e L(x)/G -d 12 --round --format csv --threads 2"),
         "--checkpoint", tmp_path],
        input="".join(f"{row.discriminant}\n" for row in wanted), capture_output=True, text=True,
    )  # fmt: skip
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split()[1:] == [f"{row.discriminant},{row.real}" for row in wanted]


def test_a_float_is_no_line():
    with pytest.raises(catalancli.InputError, match="not exact"):
        catalancli.table(each=[11.10], expr="L(x)")
