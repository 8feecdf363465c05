"""`catalan compute` as scripts see it: formats, refusals and exit codes."""

import json

import pytest
from oracles import catalan_digits


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", catalan_digits(50) + "\n"),
        ("--digits 20", "0.91596559417721901505\n"),
        ("--digits 3 --round", "0.916\n"),
        ("--digits 1 --round --base 2", "1.0\n"),
        ("--digits 6 --base 16", "0.ea7cb8\n"),
        ("--digits 5 --format digits", "91596\n"),
        ("--digits 20 --tail 5", "01505\n"),
        ("--digits 3 --format bfile", "0 9\n1 1\n2 5\n"),
        ("--digits 2 --format bfile --chi 8", "1 1\n2 0\n3 6\n"),
        ("--digits 20 --format bfile --tail 2", "18 0\n19 5\n"),
        ("--digits 2 --chi 4 -o -", "0.91\n"),
    ],
)
def test_output(catalan, options, expected):
    assert catalan(f"compute {options}") == (0, expected, "")


def test_grouped_output_gives_positions(catalan):
    head, first, second = catalan("compute --digits 62 --format grouped").out.splitlines()
    assert head == "0."
    assert first == "9159655941 7721901505 4603514932 3841107741 4937428167  : 50"
    assert second.split() == ["2134266498", "11", ":", "62"]


def test_json(catalan, backend):
    fields = json.loads(catalan("compute --digits 5000 --format json").out)
    assert fields["value"] == catalan_digits(5000) and "imaginary" not in fields
    assert (fields["digits"], fields["method"]) == (5000, "pilehrood")
    assert 2200 < fields["terms"] < 2250 and fields["seconds"] > 0
    assert backend in fields["backend"] and fields["backend"] in catalan("--version").out


def test_time_goes_to_standard_error(catalan):
    outcome = catalan("compute --digits 10 --n 1 --time")
    assert outcome.out == "0.9159655941\n"
    assert all(word in outcome.err for word in ("series", "logarithm", "total", "peak memory"))


def test_a_dry_run_writes_nothing(catalan, tmp_path):
    outcome = catalan("compute --digits 1e7 --dry-run -o", tmp_path / "g")
    assert outcome.code == 0 and not list(tmp_path.iterdir())
    assert all(word in outcome.out for word in ("pilehrood", "4,423,", "time", "memory"))


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--digits 1.5", 2, "not a count"),
        ("--digits 0", 2, "at least 1"),
        ("--base 37", 2, "at most 36"),
        ("--threads 0", 2, "--threads"),
        ("--digits 5 --tail 6", 2, "--tail"),
        ("--n 0", 2, "n = 1"),
        ("--n 3 --method lucas", 2, "different formulas"),
        ("--n 2 --chi 8", 2, "for G"),
        ("--method euler", 2, "pilehrood, zuniga"),
        ("--format xml", 2, "plain"),
        ("--digitz 5", 2, "--digits"),
        ("--n 900 --digits 1e6", 3, "never finish"),
        ("--n 1e9", 3, "never finish"),
        ("--digits 1e12", 3, "of memory"),
        ("--digits 1e100", 3, "of memory"),
    ],
)
def test_refusals_name_their_cause(catalan, options, code, cause):
    outcome = catalan(f"compute {options}")
    assert (outcome.code, outcome.out) == (code, "")
    assert cause in outcome.err and outcome.err.count("\n") <= 2
