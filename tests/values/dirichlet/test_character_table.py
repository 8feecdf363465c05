import csv
import json
from dataclasses import asdict
from math import gcd

import flint
import pytest
from oracles import truncated

import catalancli
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.character_table import CharacterTable, tabulations


def expected_row(modulus, number, places):
    chi = flint.dirichlet_char(modulus, number)
    with flint.ctx.workprec(4 * places + 100):
        value = chi.l_function(2)
    return {
        "label": f"{modulus}.{number}",
        "conductor": chi.conductor(),
        "order": chi.order(),
        "parity": "odd" if chi.parity() else "even",
        "real": truncated(value.real, places),
        "imaginary": "0." + "0" * places if chi.is_real() else truncated(value.imag, places),
    }


def expected_table(modulus, places):
    numbers = (n for n in range(1, modulus + 1) if gcd(n, modulus) == 1)
    return [expected_row(modulus, number, places) for number in numbers]


@pytest.mark.parametrize("modulus", [*range(1, 41), 53, 64, 120, 240])
def test_every_row_against_flint(modulus):
    rows = catalancli.table(modulus, 30)
    assert [asdict(row) for row in rows] == expected_table(modulus, 30)


def test_a_checkpoint_gives_the_same_rows(tmp_path):
    assert catalancli.table(211, checkpoint=tmp_path / "kept") == catalancli.table(211)


@pytest.mark.parametrize(
    ("modulus", "kinds"), [(203, slice(4)), (2048, slice(2, 4)), (5003, slice(2, 4))]
)
def test_every_tabulation_holds_the_trigamma_values(modulus, kinds):
    for tabulation in tabulations(modulus)[kinds]:
        values, error = tabulation.values(60, 90, Engine())
        assert sorted(values) == [a for a in range(modulus) if gcd(a, modulus) == 1]
        with flint.ctx.workprec(200):
            truths = {a: flint.arb(2).zeta(flint.fmpq(a, modulus)) / modulus**2 for a in values}
            assert (
                sum(abs(truths[a] * 2**90 - int(x)) for a, x in values.items()) < int(error) < 2**34
            )


@pytest.mark.parametrize("modulus", [1, 2, 8, 211, 1000])
def test_options_as_for_compute(catalan, tmp_path, modulus):
    code, out, err = catalan(f"table {modulus} --verify -o", tmp_path / "t.txt")
    assert (code, out) == (0, "") and err.startswith("verified")
    assert (tmp_path / "t.txt").read_text() == catalan(f"table {modulus}").out
    estimate = json.loads(catalan(f"table {modulus} --verify --dry-run --format json").out)
    assert estimate["method"] != estimate["verified_by"] and estimate["seconds"] > 0


def test_a_large_table():
    rows = catalancli.table(4 * 19 * 47, 20)
    assert len(rows) == 2 * 18 * 46
    for row in rows[::301]:
        assert asdict(row) == expected_row(*map(int, row.label.split(".")), 20)


def test_a_table_agrees_with_single_values_where_the_work_forks():
    for row in catalancli.table(5, 42_000, threads=2)[:2]:
        single = catalancli.compute(42_000, chi=row.label)
        assert (row.real, row.imaginary) == (single.value, single.imaginary or "0." + "0" * 42_000)


def test_too_few_guard_bits_only_cause_another_attempt(monkeypatch):
    monkeypatch.setattr("catalancli.jobs.table.GUARD_BITS", -4)
    monkeypatch.setattr(CharacterTable, "_bits", lambda self, precision: precision)
    assert [asdict(row) for row in catalancli.table(19, 5)] == expected_table(19, 5)


def test_text(catalan):
    assert catalan("table --modulus 5 --digits 10") == (
        0,
        "label  conductor  order  parity  real           imaginary\n"
        "5.1            1      1  even    1.5791367041   0.0000000000\n"
        "5.2            5      4  odd     0.9587161227   0.1455658767\n"
        "5.3            5      4  odd     0.9587161227  -0.1455658767\n"
        "5.4            5      2  even    0.7062114032   0.0000000000\n",
        "",
    )


def test_json_and_csv(catalan):
    rows = expected_table(15, 20)
    printed = json.loads(catalan("table --modulus 15 --digits 20 --format json").out)
    assert printed == {"modulus": 15, "digits": 20, "rows": rows}
    lines = catalan("table --modulus 15 --digits 20 --format csv").out.splitlines()
    assert list(csv.DictReader(lines)) == [{k: str(v) for k, v in row.items()} for row in rows]


def test_a_row_converts_to_complex():
    assert complex(catalancli.table("5", "1e2")[1]) == complex(catalancli.compute(chi="5.2"))


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("", 2, "--modulus"),
        ("--modulus 0", 2, "at least 1"),
        ("--modulus -5", 2, "not a count"),
        ("--modulus 5 --digits 0", 2, "--digits"),
        ("--modulus 5 --threads 0", 2, "--threads"),
        ("--modulus 1e8", 3, "limit of 10,000,000"),
        ("--modulus 9999991 --digits 1e6", 3, "fewer digits"),
        ("--modulus 101 --digits 1e99", 3, "would never finish"),
    ],
)
def test_bad_input(catalan, options, code, words):
    outcome = catalan(f"table {options}")
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err
