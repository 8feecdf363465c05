"""`__init__.py`: a function for each command, with its docstring and its result."""

import inspect
import json
import pickle
from fractions import Fraction

import pytest

import catalancli

FUNCTIONS = [name for name in catalancli.__all__ if inspect.isfunction(getattr(catalancli, name))]


def test_there_is_a_function_for_each_command():
    from catalancli.cli.main import COMMANDS

    assert set(FUNCTIONS) == {*COMMANDS, "estimate", "estimate_table"} - {"help"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_has_every_parameter_and_an_example(name):
    function = getattr(catalancli, name)
    described = getattr(
        catalancli, {"estimate": "compute", "estimate_table": "table"}.get(name, name)
    ).__doc__
    assert all(f" {word}: " in described for word in inspect.signature(function).parameters)
    assert ">>>" in function.__doc__


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("compute 20 --chi 5.2", lambda: catalancli.compute(20, chi="5.2")),
        ("compute 1M --dry-run --verify", lambda: catalancli.estimate(1e6, verify=True)),
        ("extract 99 --count 5", lambda: catalancli.extract(99, 5)),
        ("methods --chi 8", lambda: catalancli.methods(chi=8)),
        ("formula --n 2", lambda: catalancli.formula(n=2)),
        ("formula --method zuniga", lambda: catalancli.formula(method="zuniga")),
        ("relations --max-denominator 12", lambda: catalancli.relations(max_denominator=12)),
        ("identities -d 3", lambda: catalancli.identities(3)),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_json_keys_are_attributes(catalan, line, call):
    def same(printed, given):
        if isinstance(printed, list):
            return len(printed) == len(given) and all(map(same, printed, given))
        if isinstance(printed, dict):
            if isinstance(given, dict):
                return same(list(printed.items()), list(given.items()))
            varying = ("seconds", "terms")
            return all(same(v, getattr(given, k)) or k in varying for k, v in printed.items())
        if isinstance(printed, tuple):
            return all(map(same, printed, given))
        return printed == (str(given) if isinstance(given, Fraction) else given)

    result = call()
    assert same(json.loads(catalan(f"{line} --format json").out), result)
    assert pickle.loads(pickle.dumps(result)) == result
