"""All that commit aab2f74 offered. Programs rely on it, so these lists never shrink."""

import dataclasses
import inspect
import json
from pathlib import Path

import pytest

import catalancli

PLACE = {"threads": None, "checkpoint": None, "scheduler": None}
FUNCTIONS = {
    "compute": (
        {"digits": 50},
        {"chi": None, "kronecker": None, "logtan": None, "clausen": None, "method": "auto"}
        | {"n": None, "base": 10, "round": False, "verify": False, **PLACE},
    ),
    "table": ({"modulus": inspect.Parameter.empty, "digits": 50}, PLACE),
}
ERRORS = {"CatalanError": 1, "CheckFailedError": 1, "InputError": 2, "CannotRunError": 3}

VALUES = ["--chi 5.4", "--kronecker -7", "--logtan 1/7", "--clausen 1/3"]
QUIET = ["-q", "--quiet", "-h", "--help"]
WORK = ["--threads 1", "--checkpoint {folder}/kept"]
OPTIONS = {
    "": ["--version", "-h", "--help"],
    "compute": [
        *("--digits 5", "--n 2", "--method auto", "--round", "--base 7", "--tail 3", "--verify"),
        *("-o {folder}/a", "--output {folder}/b", "--time", "--dry-run", *VALUES, *WORK, *QUIET),
        *(f"--format {name}" for name in ("plain", "digits", "grouped", "bfile", "json")),
    ],
    "table --modulus 5": [
        *("--digits 5", "--format text", "--format csv", "--format json", *WORK, *QUIET),
    ],
    "verify {folder}/g.txt": ["--base 10", "--format text", "--format json", "--threads 1", *QUIET],
    "methods": ["--digits 5", "--plot", "--format text", "--format json", *VALUES, *QUIET],
    "formula": [
        *("--n 2", "--chi 6", "--kronecker -7", *QUIET),
        *(f"--format {name}" for name in ("text", "latex", "json", "python", "gp")),
    ],
    "sequence": [
        *("--n 2", "--chi 6", "--kronecker -7", "--count 2", "--start 5", *QUIET),
        *("--format plain", "--format bfile", "--format json"),
    ],
    "relations --max-denominator 6": ["--full-range", "--reflections", "--format text", *QUIET],
    "identities --digits 1": ["--format text --quiet", "-q -h", "--help"],
}

OF_G = "pilehrood zuniga bradley ramanujan lucas definition example3"
METHODS = {
    "": OF_G,
    "--chi 12.7": OF_G,
    "--kronecker -211": "trigamma reflected euler-maclaurin bradley",
    "--kronecker 229": "bernoulli trigamma euler-maclaurin",
    "--chi 211.2": "trigamma reflected euler-maclaurin",
    "--chi 211.4": "sines trigamma euler-maclaurin",
    "--logtan 1/7": "bradley tangent cosine cosine-sine trigamma reflected fourier",
    "--clausen 1/3": "sine dilogarithm trigamma reflected fourier",
}

FORMULA = (
    "log_coefficient radicand series_coefficient unit_factors unit_factors.angle "
    "unit_factors.exponent unit_value unit_minimal_polynomial characteristic_polynomial "
    "characteristic_factors initial_values digits_per_term"
)
DISCRIMINANT = "discriminant fundamental_discriminant euler_factor"
KEYS = {
    "compute --chi 5.2 --verify": "value imaginary digits base method terms seconds backend "
    "verified_by",
    "compute --dry-run --verify": "digits method terms seconds memory threads backend verified_by",
    "table --modulus 5": "modulus digits rows rows.label rows.conductor rows.order rows.parity "
    "rows.real rows.imaginary",
    "verify {folder}/g.txt": "places first_mismatch rounded",
    "verify {folder}/g.txt --chi 5.2": "line found expected part notes",
    "verify {folder}/tail.txt": "first_place",
    "methods --plot": "value digits auto methods methods.name methods.source "
    "methods.digits_per_term methods.terms methods.relative_cost methods.convergence",
    "formula --n 2": f"n transformation transformation.r transformation.coefficient {FORMULA}",
    "formula --chi 6": f"chi {FORMULA}",
    "formula --kronecker -7": f"{DISCRIMINANT} {FORMULA}",
    "formula --kronecker 5": f"{DISCRIMINANT} coefficient",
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
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "g.txt").write_text("0.9159655941\n")
    (tmp_path / "tail.txt").write_text("3963934243  : 1000\n")
    return tmp_path


def test_names():
    assert {*FUNCTIONS, *ERRORS, "Result", "TableRow", "__version__"} <= set(catalancli.__all__)
    assert all(hasattr(catalancli, name) for name in catalancli.__all__)
    for name, code in ERRORS.items():
        error = getattr(catalancli, name)("why")
        assert isinstance(error, catalancli.CatalanError)
        assert (error.exit_code, str(error), error.args) == (code, "why", ("why",))
    assert issubclass(catalancli.InputError, ValueError)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_parameters(name):
    positional, keywords = FUNCTIONS[name]
    parameters = inspect.signature(getattr(catalancli, name)).parameters
    assert list(parameters)[: len(positional)] == list(positional)
    for keyword, default in (positional | keywords).items():
        assert default in (parameters[keyword].default, inspect.Parameter.empty)
        assert parameters[keyword].kind != inspect.Parameter.POSITIONAL_ONLY


def test_results():
    result = catalancli.compute(5)
    assert (result.value, result.imaginary, str(result)) == ("0.91596", None, "0.91596")
    assert (result.digits, result.base, result.method) == (5, 10, "pilehrood")
    assert result.terms > 0 and result.seconds > 0 and result.backend and not result.verified_by
    numbers = (result, result.to_mpfr(), result.to_mpc(), result.to_mpmath(), float(result))
    assert {complex(number) for number in numbers} == {0.915965594177219}
    rows = catalancli.table(4, 5)
    assert rows[1:] == [catalancli.TableRow("4.3", 4, 2, "odd", "0.91596", "0.00000")]
    assert " ".join(dataclasses.asdict(rows[1])) == "label conductor order parity real imaginary"
    assert complex(rows[1]) == 0.91596


@pytest.mark.parametrize("command", OPTIONS)
def test_options(catalan, folder, command):
    for option in OPTIONS[command]:
        assert catalan(f"{command} {option}".format(folder=folder)).code == 0, option


@pytest.mark.parametrize("command", ["compute", "table --modulus 5"])
def test_the_scheduler_option(catalan, command):
    assert "is no scheduler's address" in catalan(f"{command} --scheduler nowhere").err


@pytest.mark.parametrize("value", VALUES)
def test_the_values_of_verify(catalan, folder, value):
    assert catalan(f"verify {folder}/g.txt {value}").code == 1


@pytest.mark.parametrize("value", METHODS)
def test_methods(catalan, value):
    listed = json.loads(catalan(f"methods --format json {value}").out)["methods"]
    assert set(METHODS[value].split()) <= {method["name"] for method in listed}


@pytest.mark.parametrize("line", KEYS)
def test_json_keys(catalan, folder, line):
    fields = json.loads(catalan(f"{line} --format json".format(folder=folder)).out)
    for key in KEYS[line].split():
        *outer, last = key.split(".")
        inner = fields
        for name in outer:
            inner = inner[name][0]
        assert last in inner, key


@pytest.mark.parametrize("value", JSON_NAMES)
def test_the_names_in_json_and_checkpoints(catalan, value):
    assert json.loads(catalan(f"methods --format json {value}").out)["value"] == JSON_NAMES[value]


@pytest.mark.parametrize("layout", ["plain", "digits", "grouped", "bfile", "json"])
def test_digit_files_open_whole_and_are_written_alike(catalan, layout):
    """Never write these fixtures anew: they stand for the files on users' disks."""
    path = Path(__file__).parent / "fixtures" / "digits-1" / f"{layout}.txt"
    found = catalancli.verify(path, chi="7.2")
    assert (found.places, found.first_mismatch, found.notes[layout == "digits" :]) == (70, None, [])
    written = catalan(f"compute --digits 70 --chi 7.2 --format {layout}").out
    assert written.partition(', "method"')[0] == path.read_text().partition(', "method"')[0]
