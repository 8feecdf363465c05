"""The command line as a newcomer meets it: first guesses, help, a terminal, completion."""

import os
import subprocess

import pytest
from oracles import PROGRAM, catalan_digits
from processes import on_a_terminal

from catalancli.cli.main import COMMANDS


@pytest.mark.parametrize(
    ("guess", "meaning"),
    [
        ("30", "compute --digits 30"),
        ("compute 30", "compute --digits 30"),
        ("compute -d 30", "compute --digits 30"),
        ("-d 30", "compute --digits 30"),
        ("0.00000003G --base 16", "compute --digits 30 --base 16"),
        ("--kronecker −7", "compute --kronecker -7"),
        ("9 --clausen −1e−1", "compute --digits 9 --clausen -1/10"),
        ("table 5 -d 9", "table --modulus 5 --digits 9"),
        ("formula --kronecker −7", "formula --kronecker -7"),
        ("help", "--help"),
        ("help table", "table --help"),
    ],
)
def test_first_guesses(catalan, guess, meaning):
    assert catalan(guess) == catalan(meaning)
    assert catalan(guess).code == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("comptue", "Did you mean 'compute'?"),
        ("help Verify", "Did you mean 'verify'?"),
        ("digits", "Choose compute, table"),
        ("1.5", "not a count"),
        ("compute 5 --digits 6", "given twice"),
        ("table", "such as --modulus 5"),
        ("--chi −7", "--kronecker -7"),
        ("--n 10000", "--digits 10000"),
    ],
)
def test_wrong_guesses_get_a_hint(catalan, line, words):
    code, out, err = catalan(line)
    assert code in (2, 3) and not out and words in err


@pytest.mark.parametrize(
    "line",
    [
        *(f"help {command}" for command in COMMANDS),
        *("", "table 5", "table 101", "formula", "sequence", "1M --dry-run --verify", "--chi 101"),
        *(f"methods --plot {value}" for value in ("", "--kronecker -211", "--clausen 0.123457")),
    ],
)
def test_everything_fits_80_columns(line):
    text = on_a_terminal(line)
    assert 0 < max(map(len, text.splitlines())) <= 80 and "-0 " not in text


def test_a_table_on_a_narrow_terminal_keeps_its_numbers_whole(catalan):
    numbers = catalan("compute --chi 5.3").out.replace("-", "").split()
    assert f"     {numbers[0]}\n  -  {numbers[1]} i\n" in on_a_terminal("table 5")
    assert on_a_terminal("table 5 -d 9") == catalan("table 5 -d 9").out


def test_a_slow_choice_is_pointed_out_on_a_terminal_alone(catalan, monkeypatch):
    monkeypatch.setattr("catalancli.jobs.value_job._NOTABLE_SECONDS", 0)
    assert catalan("compute --n 9") == (0, catalan_digits(50) + "\n", "")
    monkeypatch.setattr("catalancli.cli.progress.terminal_width", lambda stream: 80)
    assert "for 9 places, use --digits 9" in catalan("compute --n 9").err
    assert "--method definition takes about" in catalan("compute 8 --method definition").err
    assert catalan("compute --n 9 -q").err == catalan("compute --method zuniga").err == ""


@pytest.mark.parametrize(
    ("words", "offers"),
    [
        ("ta", ["plain,table"]),
        ("help ver", ["plain,verify"]),
        ("compute --method z", ["plain,zuniga"]),
        ("formula --logtan 1/7 --method cos", ["plain,cosine", "plain,cosine-sine"]),
        ("compute --chi x --method a", ["plain,auto"]),
        ("compute --format gr", ["plain,grouped"]),
        ("verify di", ["file,di"]),
        ("compute -o di", ["file,di"]),
        ("table --checkpoint di", ["dir,di"]),
    ],
)
def test_completion(words, offers):
    asked = {"COMP_WORDS": f"catalan {words}", "COMP_CWORD": str(len(words.split()))}
    environment = os.environ | asked | {"_CATALAN_COMPLETE": "bash_complete"}
    assert subprocess.check_output(PROGRAM, env=environment, text=True).split() == offers
