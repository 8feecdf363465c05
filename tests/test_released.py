"""The command line of commit 71d665d. Programs rely on it, so these lists never shrink."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import PROGRAM, catalan_digits
from processes import needs_posix

FIXTURES = Path(__file__).parent / "fixtures"


def formats(names):
    return [f"--format {name}" for name in names.split()]


VALUES = ["--chi 5.4", "--kronecker -7", "--logtan 1/7", "--clausen 1/3"]
FILE = "--formula {fixtures}/cfg-1/pairs.cfg"
DIGITS = ["-d 5", "--digits 5"]
QUIET = ["-q", "--quiet", "-h", "--help"]
WORK = [
    *("-o {folder}/a", "--output {folder}/b", "-o -", "--verify", "--dry-run", "--threads 1"),
    *("--checkpoint {folder}/kept", *DIGITS, *QUIET),
]
COMMANDS = "compute table verify methods formula sequence relations identities help"
OPTIONS = {
    "": ["", "--version", "-h", "--help"],
    "help": ["", "-h", "--help", *COMMANDS.split()],
    "compute": [
        *("", "--n 2", "--method auto", "--round", "--base 7", "--tail 3", "--time", *WORK),
        *(*VALUES, FILE, "--chi 4", "--chi 6", "--chi 8"),
        *formats("plain digits grouped bfile json hash"),
        "--format ycd -o {folder}/g.ycd",
    ],
    "table --modulus 5": [*formats("text csv json"), *WORK],
    "table --discriminants -8..5": [*formats("text csv json"), *WORK],
    "verify {folder}/g.txt": ["--base 10", "--threads 1", *formats("text json"), *QUIET],
    "methods": ["--plot", *DIGITS, *formats("text json"), *VALUES, FILE, *QUIET],
    "formula": [
        *("--n 2", "--chi 6", "--method auto", "--method zuniga", *VALUES, *QUIET),
        *formats("text latex json python gp cfg"),
    ],
    "sequence": [
        *("--n 2", "--chi 6", "--kronecker -7", "--count 2", "--start 5", *QUIET),
        *formats("plain bfile json"),
    ],
    "relations --max-denominator 6": ["--full-range", "--reflections", "--format text", *QUIET],
    "identities": ["-d 1 --format text -q --quiet", "-h", "--help"],
}
SAME = {
    "compute --digits 20": ["20", "compute 20", "-d 20", "--digits 20", "--digits=20", "20 -q"],
    "compute --digits 1000": ["1,000", "1_000", "1e3", "10^3", "1k", "0.001M", "0.001m"],
    "compute --digits 10000": ["0.00001G", "0.00001b"],
    "compute --digits 50 --base 10 --format plain": ["compute", "50"],
    "compute --kronecker -7": ["--kronecker -7", "--kronecker −7", "50 --chi 7.6"],
    "compute --logtan 1/20": ["--logtan 0.05", "--logtan 5e-2"],
    "table --modulus 5 --digits 50 --format text": ["table 5"],
    "methods --digits 10000 --format text": ["methods"],
    "formula --n 1 --format text": ["formula"],
    "sequence --n 1 --start 0 --count 10 --format plain": ["sequence"],
}
OUTPUTS = {
    "20 --format hash": f"{91596559417721901505 % (2**61 - 1)}\n",
    "1000 --tail 2 --format bfile": "998 4\n999 3\n",
    "table 1 -d 3 --format csv": "label,conductor,order,parity,real,imaginary\n"
    "1.1,1,1,even,1.644,0.000\n",
    "table --discriminants -4..-3 -d 3 --format csv": "discriminant,real\n-4,0.915\n-3,0.781\n",
    "sequence --n 2 --count 2 --format bfile": "0 2\n1 -1\n",
}
EXITS = {
    **{f"verify {{folder}}/g.txt {value}": 1 for value in [*VALUES, FILE]},
    **dict.fromkeys(["nonsense", "--nonsense", "--base 37", "verify {folder}/absent"], 2),
    **dict.fromkeys(["--method definition", "--method definition --dry-run"], 3),
    "-o {folder}/absent/g.txt": 3,
}
SIGNALS = {"SIGHUP": 129, "SIGINT": 130, "SIGTERM": 143, "SIGPIPE": 141}

OF_G = "pilehrood zuniga bradley ramanujan lucas definition example3"
LARGE = "trigamma euler-maclaurin theta theta-shifted"
METHODS = {
    "": OF_G,
    "--chi 12.7": OF_G,
    "--chi 6": "pairs trigamma reflected theta theta-shifted bradley",
    "--chi 8": "pairs trigamma reflected theta theta-shifted bradley",
    "--chi 1.1": "bernoulli trigamma",
    "--kronecker -211": f"pairs reflected bradley {LARGE}",
    "--kronecker 229": f"bernoulli siegel cohen {LARGE}",
    "--chi 211.2": f"pairs reflected {LARGE}",
    "--chi 211.4": f"sines gauss {LARGE}",
    "--logtan 1/7": "bradley tangent cosine cosine-sine pairs trigamma reflected fourier",
    "--clausen 1/3": "sine dilogarithm pairs trigamma reflected fourier",
    FILE: "file pilehrood",
}

FORMULA = (
    "log_coefficient radicand series_coefficient unit_factors unit_factors.angle "
    "unit_factors.exponent unit_value unit_minimal_polynomial characteristic_polynomial "
    "characteristic_factors initial_values digits_per_term reference"
)
DISCRIMINANT = "discriminant fundamental_discriminant euler_factor"
RECIPE = "value method expression definitions digits_per_term reference"
ESTIMATE = "digits method terms seconds memory threads backend"
VERDICT = "places first_mismatch rounded"
LISTING = (
    "value digits auto methods methods.name methods.source methods.digits_per_term "
    "methods.terms methods.relative_cost"
)
KEYS = {
    "compute --chi 5.2 --verify": "value imaginary digits base method terms seconds backend "
    "verified_by",
    **{
        f"{job} --dry-run --verify -o {{folder}}/a": f"{ESTIMATE} verified_by disk"
        for job in ("compute", "table 5", "table --discriminants -8..5")
    },
    "table --modulus 5": "modulus digits rows rows.label rows.conductor rows.order rows.parity "
    "rows.real rows.imaginary",
    "table --discriminants -8..5": "discriminants digits rows rows.discriminant rows.real",
    "verify {folder}/g.txt": VERDICT,
    "verify {folder}/g.txt --chi 5.2": f"{VERDICT} line found expected part notes",
    "verify {folder}/tail.txt": f"{VERDICT} first_place",
    "verify {fixtures}/ycd-1/base-10.ycd": VERDICT,
    "verify {fixtures}/ycd-1/base-10.ycd --chi 8": f"{VERDICT} line found expected",
    "verify {folder}/validation.txt": f"{VERDICT} notes",
    "verify {folder}/validation.txt --chi 8": f"{VERDICT} line found expected notes",
    "methods --plot": f"{LISTING} methods.convergence",
    f"methods {FILE}": LISTING,
    "formula --n 2": f"n transformation transformation.r transformation.coefficient {FORMULA}",
    "formula --chi 6": f"chi {FORMULA}",
    "formula --kronecker -7": f"{DISCRIMINANT} {FORMULA}",
    "formula --kronecker 5": f"{DISCRIMINANT} coefficient reference",
    "formula --method pilehrood": f"{RECIPE} coefficient p q r start",
    "formula --chi 5.2 --method theta": RECIPE,
    "formula --logtan 1/7": RECIPE,
    "formula --clausen 1/3": RECIPE,
    "sequence": "start values",
    "relations --max-denominator 12 --reflections": "max_denominator values search_digits "
    "confirmed_digits reflections relations relations.terms relations.proof relations.proof.m "
    "relations.proof.r relations.proof.weight",
    "identities --digits 1": "digits ok identities identities.source identities.statement "
    "identities.status identities.digits identities.cases identities.difference",
}
JSON_NAMES = {
    "": "G",
    "--chi 8": "L(2,chi_8)",
    "--chi 5.2": "L(2,chi_5.2)",
    "--kronecker -7": "L(2,(-7/.))",
    "--logtan 1/7": "T(1/7)",
    "--clausen -1/3": "Cl2(-1/3*pi)",
    "--formula {fixtures}/cfg-1/series.cfg": "formula 9018cf3a2858c2a4034d535fd220ce54",
}

CLUSTER = """
import os, sys, distributed
ports = dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
cluster = distributed.LocalCluster(
    n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", local_directory=".", **ports
)
print(cluster.scheduler_address, flush=True)
sys.stdin.read()
os._exit(0)
"""


@pytest.fixture
def run(catalan, tmp_path):
    """Like `catalan`, with {folder} and {fixtures} filled in."""
    (tmp_path / "g.txt").write_text("0.9159655941\n")
    (tmp_path / "tail.txt").write_text("3963934243  : 1000\n")
    (tmp_path / "validation.txt").write_text(
        "Benchmark Validation File\nDecimal Digits: 10\nLast Decimal Digits:\n9159655941  :  10\n"
    )
    return lambda line: catalan(
        "", *(word.format(folder=tmp_path, fixtures=FIXTURES) for word in line.split())
    )


@pytest.mark.parametrize("command", OPTIONS)
def test_options(run, command):
    for option in OPTIONS[command]:
        assert run(f"{command} {option}").code == 0, option


@pytest.mark.parametrize("line", SAME)
def test_short_forms_and_defaults(run, line):
    expected = run(line).out
    for other in SAME[line]:
        assert run(other)[:2] == (0, expected), other


@pytest.mark.parametrize("line", OUTPUTS)
def test_output_for_programs(run, line):
    assert run(line)[:2] == (0, OUTPUTS[line])


@pytest.mark.parametrize("command", ["compute", "table 5", "table --discriminants -8..5"])
def test_the_scheduler_option(run, command):
    assert "is no scheduler's address" in run(f"{command} --scheduler nowhere").err


@pytest.mark.parametrize("line", EXITS)
def test_exit_codes(run, line):
    assert run(line).code == EXITS[line]


@pytest.mark.parametrize("name", SIGNALS)
@needs_posix("such signals")
def test_exit_codes_of_signals(name):
    # A signal that the test run ignores, as under nohup, would stay ignored in the program.
    start = (
        f"import os, signal, sys; signal.signal(signal.{name}, signal.SIG_DFL); "
        "os.execv(sys.argv[1], sys.argv[1:])"
    )
    command = [sys.executable, "-c", start, *PROGRAM, "sequence", "--count", "1G"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            if name == "SIGPIPE":
                process.stdout.close()
            else:
                process.send_signal(getattr(signal, name))
                process.communicate(timeout=60)
            assert process.wait(60) == SIGNALS[name]
        finally:
            process.kill()


def test_verify_reads_standard_input():
    subprocess.run([*PROGRAM, "verify", "-"], input=catalan_digits(20).encode(), check=True)


def test_the_environment(run, monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", "gmpy2")
    assert json.loads(run("--format json").out)["backend"] == "gmpy2"
    for shell in ("zsh", "fish"):
        monkeypatch.setenv("_CATALAN_COMPLETE", f"{shell}_source")
        assert f"{shell}_complete" in subprocess.check_output(PROGRAM, text=True)


@pytest.mark.parametrize("value", METHODS)
def test_methods(run, value):
    listed = json.loads(run(f"methods --format json {value}").out)["methods"]
    assert set(METHODS[value].split()) <= {method["name"] for method in listed}


@pytest.mark.parametrize("line", KEYS)
def test_json_keys(run, line):
    fields = json.loads(run(f"{line} --format json").out)
    for key in KEYS[line].split():
        *outer, last = key.split(".")
        inner = fields
        for name in outer:
            inner = inner[name][0]
        assert last in inner, key


def test_json_keys_with_a_cluster(run, tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], cwd=tmp_path, **pipes) as cluster:
        address = cluster.stdout.readline()
        for job in ("compute", "table 5"):
            fields = json.loads(run(f"{job} --dry-run --format json --scheduler {address}").out)
            assert {*ESTIMATE.split(), "workers", "worker_threads", "worker_memory"} <= set(fields)


@pytest.mark.parametrize("value", JSON_NAMES)
def test_the_names_in_json_and_checkpoints(run, value):
    assert json.loads(run(f"methods --format json {value}").out)["value"] == JSON_NAMES[value]
