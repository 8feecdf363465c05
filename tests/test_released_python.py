"""The Python API of commit 71d665d. Programs rely on it, so these lists never shrink."""

import dataclasses
import inspect
import io
from fractions import Fraction

import gmpy2
import mpmath
import pytest

import catalancli

REQUIRED = inspect.Parameter.empty
VALUE = dict.fromkeys(["chi", "kronecker", "logtan", "clausen"])
ANY_VALUE = VALUE | {"formula": None}
WORK = {"verify": False, **dict.fromkeys(["threads", "checkpoint", "scheduler", "output"])}
PROGRESS = {"progress": None}
LAYOUT = {"base": 10, "round": False, "format": "plain", "tail": None}
COMPUTE = {**ANY_VALUE, "method": "auto", "n": None, **LAYOUT, **WORK}
TABLE = {"discriminants": None, "format": "text", **WORK}
# The positional parameters in their order, and then those that are keywords only.
FUNCTIONS = {
    "compute": ({"digits": 50}, COMPUTE | PROGRESS),
    "estimate": ({"digits": 50}, COMPUTE),
    "table": ({"modulus": None, "digits": 50}, TABLE | PROGRESS),
    "estimate_table": ({"modulus": None, "digits": 50}, TABLE),
    "verify": ({"path": REQUIRED}, ANY_VALUE | {"base": 10, "threads": None} | PROGRESS),
    "methods": ({"digits": 10_000}, ANY_VALUE | {"plot": False} | PROGRESS),
    "formula": ({"n": None}, VALUE | {"method": None, "format": "text"}),
    "sequence": ({"n": None}, {"chi": None, "kronecker": None, "count": 10, "start": 0}),
    "relations": ({"max_denominator": 20}, {"full_range": False, "reflections": False} | PROGRESS),
    "identities": ({"digits": 50}, PROGRESS),
}
ERRORS = {"CatalanError": 1, "CheckFailedError": 1, "InputError": 2, "CannotRunError": 3}

ESTIMATE = (
    "digits method terms seconds memory threads backend verified_by name sources refusal disk "
    "workers worker_threads worker_memory"
)
PAPERS = (
    "log_coefficient radicand series_coefficient unit_factors unit_value unit_minimal_polynomial "
    "characteristic_polynomial characteristic_factors initial_values digits_per_term reference"
)
DISCRIMINANT = "discriminant fundamental_discriminant euler_factor"
RECIPE = "value method expression definitions digits_per_term reference"
# What each expression gives: its class, if that has a public name, and its attributes.
RESULTS = {
    "compute(5)": (
        "Result",
        "digits base method terms seconds backend verified_by real value imaginary interval "
        "to_mpfr to_mpc to_mpmath",
    ),
    "estimate(5)": ("Estimate", ESTIMATE),
    "estimate_table(5)": ("Estimate", ESTIMATE),
    "table(4)[0]": ("TableRow", "label conductor order parity real imaginary"),
    "next(table(discriminants=(-4, -3)))": ("DiscriminantRow", "discriminant real"),
    "verify(BytesIO(b'0.91596'))": (
        "Verification",
        "places first_mismatch rounded first_place line found expected part notes",
    ),
    "methods()": ("Methods", "value digits auto methods name"),
    "methods().methods[0]": (
        "Method",
        "name source digits_per_term terms relative_cost convergence",
    ),
    "methods(plot=True).methods[0].convergence[0]": (None, "terms digits"),
    "formula(2)": ("PrintedFormula", f"n transformation {PAPERS}"),
    "formula(chi=6)": ("PrintedFormula", f"chi {PAPERS}"),
    "formula(kronecker=-7)": ("PrintedFormula", f"{DISCRIMINANT} {PAPERS}"),
    "formula(kronecker=5)": ("PrintedFormula", f"{DISCRIMINANT} coefficient reference"),
    "formula(method='zuniga')": ("PrintedFormula", f"{RECIPE} coefficient p q r start"),
    "formula(logtan='1/7')": ("PrintedFormula", RECIPE),
    "relations(4)": (
        "Relations",
        "max_denominator values search_digits confirmed_digits relations reflections",
    ),
    "relations(12).relations[0]": ("Relation", "terms proof"),
    "relations(12).relations[0].proof[0]": (None, "m r weight"),
    "identities(1)": ("Identities", "digits ok identities"),
    "identities(1).identities[0]": (None, "source statement status digits cases difference"),
}


def test_names():
    classes = {name for name, _ in RESULTS.values() if name}
    assert {*FUNCTIONS, *ERRORS, *classes, "__version__"} <= set(catalancli.__all__)
    assert all(hasattr(catalancli, name) for name in catalancli.__all__)
    for name, code in ERRORS.items():
        error = getattr(catalancli, name)("why")
        assert isinstance(error, catalancli.CatalanError)
        assert (error.exit_code, str(error), error.args) == (code, "why", ("why",))
    assert issubclass(catalancli.InputError, ValueError)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_parameters(name):
    positional, keywords = FUNCTIONS[name]
    signature = inspect.signature(getattr(catalancli, name))
    parameters = signature.parameters
    assert list(parameters)[: len(positional)] == list(positional)
    for keyword, default in (positional | keywords).items():
        assert default is REQUIRED or parameters[keyword].default == default, keyword
    # Each call that was valid still is, so a new parameter needs a default.
    signature.bind(*positional.values(), **keywords)
    signature.bind(**positional, **keywords)


@pytest.mark.parametrize("expression", RESULTS)
def test_attributes(expression):
    name, attributes = RESULTS[expression]
    functions = {function: getattr(catalancli, function) for function in FUNCTIONS}
    result = eval(expression, functions | {"BytesIO": io.BytesIO})
    assert name is None or isinstance(result, getattr(catalancli, name))
    assert [attribute for attribute in attributes.split() if not hasattr(result, attribute)] == []


def test_results():
    result = catalancli.compute(5)
    assert (result.value, result.imaginary, str(result)) == ("0.91596", None, "0.91596")
    assert (result.digits, result.base, result.method) == (5, 10, "pilehrood")
    assert result.terms > 0 and result.seconds > 0 and result.backend and not result.verified_by
    numbers = (result, result.to_mpfr(), result.to_mpc(), result.to_mpmath(), float(result))
    numbers += (gmpy2.mpfr(result), mpmath.mpf(result))
    assert {complex(number) for number in numbers} == {0.915965594177219}
    [(lower, upper)] = result.interval()
    assert Fraction("0.91596") <= lower < upper < Fraction("0.91597")
    assert len({result, catalancli.compute(5, method="zuniga"), catalancli.compute(6)}) == 2


def test_rows():
    rows = catalancli.table(4, 5)
    assert rows[1:] == [catalancli.TableRow("4.3", 4, 2, "odd", "0.91596", "0.00000")]
    assert " ".join(dataclasses.asdict(rows[1])) == "label conductor order parity real imaginary"
    assert complex(rows[1]) == 0.91596
    for span in ((-4, -4), "-4..-4", range(-4, -3)):
        [row] = catalancli.table(discriminants=span, digits=5)
        assert row == catalancli.DiscriminantRow(-4, "0.91596") and float(row) == 0.91596


def test_truth_text_and_iteration():
    right, wrong = (catalancli.verify(io.BytesIO(text)) for text in (b"0.91596", b"0.91586"))
    assert right and not wrong and "place 4" in str(wrong)
    assert catalancli.Identities(1, True, []) and not catalancli.Identities(1, False, [])
    assert str(catalancli.formula(format="json")).startswith('{"')
    assert catalancli.formula(2).series_coefficient == Fraction(-5, 8)
    assert next(catalancli.sequence(2, count=None, start=4)) == 7


def test_streams_and_progress():
    stream, shares = io.StringIO(), []
    catalancli.compute(5, output=stream, format="digits", progress=shares.append)
    assert stream.getvalue() == "91596\n" and shares[-1] == 1
