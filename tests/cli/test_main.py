"""The command line as a newcomer meets it: bare words, help, a terminal, completion."""

import json
import os
import subprocess
import sys

import pytest
from oracles import PROGRAM
from processes import on_a_terminal

from catalancli.cli.main import COMMANDS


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


def test_a_short_run_loads_no_heavy_library():
    script = (
        "from catalancli.cli.main import run; import sys; run(['compute']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"rich", "flint", "mpmath", "distributed", "plotext", "logging", "psutil"}
    assert not heavy & set(loaded)


@pytest.mark.parametrize(
    "line",
    [
        "20 4*G",
        "4*G 20",
        "compute 4*G -d 20",
        "-e 4*G 20",
        "--expr=4*G -d 20",
        "G*4 20",
        "(4)*g 20",
    ],
)
def test_an_expression_may_stand_alone(catalan, line):
    assert catalan(line) == (0, "3.66386237670887606021\n", "")


def test_a_count_stays_a_count_and_a_slip_an_error(catalan):
    assert json.loads(catalan("4G --dry-run --format json").out)["digits"] == 4 * 10**9
    assert catalan("pi").out.startswith("3.14159") and len(catalan("2^3").out) == 11
    for line, cause in {
        "1.5": "not a count",
        "10x": "not a count",
        "tabel": "Did you mean 'table'?",
        "pi e": "the expression is given twice",
        "pi --chi 4": "each name a value",
    }.items():
        code, _, err = catalan(line)
        assert code == 2 and cause in err
