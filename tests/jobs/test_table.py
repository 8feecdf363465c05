import json
from dataclasses import asdict

import pytest
from oracles import character_rows

import catalancli
from catalancli.values.dirichlet.character_table import CharacterTable


def test_a_checkpoint_gives_the_same_rows(tmp_path):
    assert catalancli.table(211, checkpoint=tmp_path / "kept") == catalancli.table(211)


@pytest.mark.parametrize("modulus", [1, 2, 8, 211, 1000])
def test_options_as_for_compute(catalan, tmp_path, modulus):
    code, out, err = catalan(f"table {modulus} --verify -o", tmp_path / "t.txt")
    assert (code, out) == (0, "") and err.startswith("verified")
    assert (tmp_path / "t.txt").read_text() == catalan(f"table {modulus}").out
    estimate = json.loads(catalan(f"table {modulus} --verify --dry-run --format json").out)
    assert estimate["method"] != estimate["verified_by"] and estimate["seconds"] > 0


def test_too_few_guard_bits_only_cause_another_attempt(monkeypatch):
    monkeypatch.setattr("catalancli.jobs.table.GUARD_BITS", -4)
    monkeypatch.setattr(CharacterTable, "_bits", lambda self, precision: precision)
    assert [asdict(row) for row in catalancli.table(19, 5)] == character_rows(19, 5)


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
