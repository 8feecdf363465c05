from dataclasses import asdict

import pytest
from oracles import character_row, character_rows

import catalancli


@pytest.mark.parametrize("modulus", [*range(1, 41), 53, 64, 120, 240])
def test_every_row_against_flint(modulus):
    rows = catalancli.table(modulus, 30)
    assert [asdict(row) for row in rows] == character_rows(modulus, 30)


def test_a_large_table():
    rows = catalancli.table(4 * 19 * 47, 20)
    assert len(rows) == 2 * 18 * 46
    for row in rows[::301]:
        assert asdict(row) == character_row(*map(int, row.label.split(".")), 20)


def test_a_table_agrees_with_single_values_where_the_work_forks():
    for row in catalancli.table(5, 42_000, threads=2)[:2]:
        single = catalancli.compute(42_000, chi=row.label)
        assert (row.real, row.imaginary) == (single.value, single.imaginary or "0." + "0" * 42_000)
