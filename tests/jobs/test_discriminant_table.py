"""`catalan table --discriminants`"""

import csv
import json
import subprocess
import tracemalloc
from itertools import islice

import flint
import pytest
from oracles import PROGRAM, catalan_digits, kronecker_arb, truncated

import catalancli

# Those from −40 to 40, as in the OEIS's A003657 and A003658.
FUNDAMENTAL = [-40, -39, -35, -31, -24, -23, -20, -19, -15, -11, -8, -7, -4, -3]
FUNDAMENTAL += [1, 5, 8, 12, 13, 17, 21, 24, 28, 29, 33, 37, 40]


def expected(d, places):
    return truncated(kronecker_arb(d, 4 * places + 100), places)


def test_every_format(catalan, tmp_path):
    rows = [{"discriminant": d, "real": expected(d, 20)} for d in FUNDAMENTAL]
    line = "table --discriminants −40..40 -d 20"
    printed = json.loads(catalan(f"{line} --format json").out)
    assert printed == {"discriminants": [-40, 40], "digits": 20, "rows": rows}
    assert catalan(f"{line} --format csv --verify -q -o", tmp_path / "t.csv") == (0, "", "")
    written = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    assert list(written) == [{key: str(cell) for key, cell in row.items()} for row in rows]
    assert catalan(line).out.splitlines()[:2] == [
        "discriminant  real",
        f"{-40:12}  {rows[0]['real']}",
    ]


@pytest.mark.parametrize("span", [(-8, -3), "-8..-3", range(-8, -2), ["-8", -3.0]], ids=str)
def test_spellings_of_a_range(span):
    assert [row.discriminant for row in catalancli.table(discriminants=span)] == [-8, -7, -4, -3]


@pytest.mark.parametrize("span", ["2..4", "4..2", "0..0"])
def test_an_empty_range_has_a_header_and_a_note(catalan, span):
    note = f"note: there is no fundamental discriminant from {span.replace('..', ' to ')}\n"
    assert catalan(f"table --discriminants {span}") == (0, "discriminant  real\n", note)
    assert json.loads(catalan(f"table --discriminants {span} --format json").out)["rows"] == []
    assert catalan(f"table --discriminants {span} --dry-run").code == 0


@pytest.mark.parametrize("span", [(40, -40), "40..-40", range(40, -41, -1)], ids=str)
def test_a_range_may_fall(span):
    rows = catalancli.table(discriminants=span, digits=10)
    assert [(row.discriminant, row.real) for row in rows] == [
        (d, expected(d, 10)) for d in reversed(FUNDAMENTAL)
    ]


def test_an_expression_for_each_discriminant(catalan):
    line = "table --discriminants -3..-200 -e 2*dL(x)/zetaK(x)*L(x) -d 15 --format json --verify -q"
    printed = json.loads(catalan(line).out)
    assert printed["expression"] == "2*dL(x)/zetaK(x)*L(x)" and len(printed["rows"]) == 62
    for row in printed["rows"]:
        q = -row["discriminant"]
        with flint.ctx.workprec(200):
            value = flint.arb(expected(-q, 30), "1e-30") * 3 * flint.arb(q**3).sqrt()
            assert row["real"] == truncated(value / flint.arb.pi() ** 3, 15)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--discriminants -900..900 -e bianchi(x)", "discriminant 1: column 9 of --expr: 1 is a"),
        ("--discriminants -8..-3 -e log(x)", "discriminant -8: column 1 of --expr: this takes"),
        ("--discriminants -8..-3 -e G", "needs an x"),
        ("--discriminants -8..-3 -e x*", "column 3 of --expr"),
        ("5 -e x", "--expr needs --discriminants or --each"),
    ],
)
def test_a_wrong_expression_stops_the_table_before_its_header(catalan, options, cause):
    code, out, err = catalan(f"table {options}")
    assert (code, out) == (2, "") and cause in err


@pytest.mark.parametrize("rows", [{"modulus": 4}, {"discriminants": (-4, -4)}, {"each": ["G"]}])
def test_any_table_rounds_and_takes_a_base(rows):
    *_, row = catalancli.table(**rows, digits=13, base=7, round=True, verify=True)
    assert row.real == catalan_digits(13, 7, nearest=True) != catalan_digits(13, 7)
    assert float(row.real) == pytest.approx(0.9159655941772190, abs=1e-10)


def test_rows_from_other_processes_come_in_order():
    rows = list(catalancli.table(discriminants=(-3600, -3000), digits=12, threads=2))
    assert rows == list(catalancli.table(discriminants=(-3600, -3000), digits=12, threads=1))
    assert len(rows) == 185 and rows[-1].real == expected(rows[-1].discriminant, 12)


def test_a_long_range_streams():
    tracemalloc.start()
    rows = catalancli.table(discriminants=(5, 10**7), digits=5, threads=1)
    assert [row.discriminant for row in islice(rows, 3)] == [5, 8, 12]
    rows.close()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6
    command = [*PROGRAM, "table", "--discriminants", "5..1e7"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() and process.stdout.readline().split()[0] == b"5"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("--discriminants 5", 2, "like --discriminants -100..-3"),
        ("--discriminants 1..2..3", 2, "not a range"),
        ("--discriminants a..5", 2, "not a whole number"),
        ("--discriminants 1..5 --modulus 7", 2, "either --modulus or --discriminants"),
        ("--discriminants -1e13..-1e12", 3, "limit of 1,000,000,000,000"),
        ("--discriminants 1..1e50", 3, "limit of 1,000,000,000,000"),
        ("--discriminants -1e12..0", 3, "never finish"),
        ("--discriminants 1..9 -o /", 3, "cannot write"),
    ],
)
def test_refusals(catalan, options, code, words):
    outcome = catalan(f"table {options}")
    assert (outcome.code, outcome.out) == (code, "") and words in outcome.err
