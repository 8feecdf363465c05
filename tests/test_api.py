"""Each command's function: its result, its docstring, and its errors."""

import inspect
import io
import json
import pickle
import threading
from fractions import Fraction

import pytest
from oracles import catalan_arb, catalan_digits, exact

import catalancli
from catalancli import CannotRunError, CatalanError, InputError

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


def test_verify(tmp_path):
    (path := tmp_path / "g.txt").write_text(catalan_digits(300))
    found = catalancli.verify(path)
    assert found and (found.places, found.first_mismatch, found.rounded) == (300, None, False)
    assert str(found) == "all 300 places of G are right"
    wrong = catalancli.verify(io.BytesIO(b"0.91597559"))
    assert not wrong and (wrong.first_mismatch, wrong.found, wrong.expected) == (5, "7", "6")


def test_sequence_is_an_iterator_of_plain_integers():
    values = catalancli.sequence(n=2, count=None, start=3)
    assert [(value, type(value)) for value in (next(values), next(values))] == [(-4, int), (7, int)]
    assert len(list(catalancli.sequence())) == 10
    with pytest.raises(InputError):
        catalancli.sequence(kronecker=5)


def test_equal_results_compare_equal():
    result = catalancli.compute(1e3)
    twins = {result, catalancli.compute("1k"), catalancli.compute(1000, method="zuniga")}
    assert len(twins) == 1
    assert result != catalancli.compute(999) and result != result.real == result.value
    assert catalancli.compute(1, base=11) != catalancli.compute(1, base=12)


@pytest.mark.parametrize("places", [1, 30, 100_000])
def test_the_interval_holds_the_value(places):
    ((lower, upper),) = catalancli.compute(places).interval()
    truth = exact(catalan_arb(4 * places + 300).mid())
    assert type(lower) is Fraction and type(lower.numerator) is int
    assert lower < truth < upper and (truth - lower) * 10**places < 1


def test_a_complex_value_has_two_intervals():
    result = catalancli.compute(10, chi="7.2")
    for (lower, upper), text in zip(result.interval(), str(result).split(), strict=True):
        assert 0 < upper - lower < 1e-10 and abs(lower - Fraction(text)) < 1e-10


@pytest.mark.parametrize(
    "call",
    [
        lambda **hook: catalancli.compute(10, **hook),
        lambda **hook: catalancli.compute(300_000, threads=2, **hook),
        lambda **hook: catalancli.table(13, 5000, **hook),
    ],
)
def test_progress_rises_from_0_to_1_on_the_callers_thread(call):
    heard = []
    call(progress=lambda share: heard.append((share, threading.get_ident())))
    shares = [share for share, _ in heard]
    assert shares == sorted(set(shares)) and (shares[0], shares[-1]) == (0, 1)
    assert {thread for _, thread in heard} == {threading.get_ident()}


def test_an_error_in_the_progress_function_ends_the_job():
    def impatient(share):
        if share:
            raise TimeoutError(share)

    with pytest.raises(TimeoutError) as stopped:
        catalancli.compute(2e7, progress=impatient)
    assert stopped.value.args[0] < 1


def test_output(tmp_path):
    result = catalancli.compute(20, output=tmp_path / "g", format="digits", tail=5)
    assert (tmp_path / "g").read_text() == "01505\n" and result.value == catalan_digits(20)
    catalancli.table(3, 2, output=(stream := io.StringIO()), format="csv")
    assert stream.getvalue().splitlines()[2] == "3.2,3,2,odd,0.78,0.00"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: catalancli.compute(0), "`digits` must be at least 1"),
        (lambda: catalancli.compute("many"), "`digits`: 'many' is not a count"),
        (lambda: catalancli.compute(float("inf")), "`digits` takes a whole number"),
        (lambda: catalancli.compute(chi=8, kronecker=5), "`chi` and `kronecker`"),
        (lambda: catalancli.compute(chi=-7), "use kronecker=-7"),
        (lambda: catalancli.compute(n=3, method="lucas"), "n=3 and method='lucas'"),
        (lambda: catalancli.compute(method="definition"), "method='auto'"),
        (lambda: catalancli.compute(checkpoint=5), "`checkpoint` takes a path"),
        (lambda: catalancli.compute(checkpoint=__file__), "another `checkpoint`"),
        (lambda: catalancli.compute(output="/"), "another `output`"),
        (lambda: catalancli.compute(progress=True), "`progress` takes a function"),
        (lambda: catalancli.estimate(format="xml"), "`format` can be plain"),
        (lambda: catalancli.relations(41, full_range=True), "with full_range=True"),
        (lambda: catalancli.sequence(2, start=1e15), "smaller `start`"),
        (lambda: catalancli.formula(chi="5.2"), "method='auto'"),
        (lambda: catalancli.verify(io.BytesIO(catalan_digits(40, 16).encode())), "add base=16"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_errors_name_keywords(call, words):
    with pytest.raises(CatalanError) as raised:
        call()
    assert words in str(raised.value) and "--" not in str(raised.value)
    assert pickle.loads(pickle.dumps(raised.value)).args == raised.value.args


@pytest.mark.parametrize("slowdown", [0.2, 1, 9])
def test_the_limit_on_time_is_that_of_the_estimate(monkeypatch, slowdown):
    monkeypatch.setattr("catalancli.arithmetic.backend.slowdown", lambda: slowdown)
    estimates = [catalancli.estimate(n=n, threads=64) for n in range(500, 1001, 50)]
    for estimate in estimates:
        assert isinstance(estimate.refusal, CannotRunError) == (estimate.seconds > 30 * 86400)
