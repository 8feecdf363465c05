import json
from pathlib import Path

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes import capped, on_a_terminal

import catalancli
from catalancli.errors import CatalanError
from catalancli.series.engine import Engine
from catalancli.values.custom.file_value import FileValue

EXAMPLES = Path(__file__).parents[3] / "scripts" / "formulas"
PLACES = 1500  # past the precision at which Newton's iteration takes over


def series(p, q, r):
    return (
        "{SeriesHypergeometric : {CoefficientP : 1 CoefficientQ : 0 CoefficientD : 1 "
        f"PolynomialP : [{p}] PolynomialQ : [{q}] PolynomialR : [{r}]}}}}"
    )


@pytest.fixture
def file(tmp_path):
    def write(formula, name="x"):
        path = tmp_path / "formula.cfg"
        path.write_text(
            f"{{\n  NameShort : {json.dumps(name)}\n  Formula : {formula}\n}}\n", "utf-8"
        )
        return path

    return write


def assert_truncates(text, exact):
    with mpmath.workdps(len(text) + 50):
        shown, value = mpmath.mpf(text), exact()
        assert shown * value >= 0
        assert 0 <= abs(value) - abs(shown) < mpmath.mpf(10) ** -len(text.split(".")[1])


VALUES = {
    "{Pi : {}}": lambda: +mpmath.pi,
    "{Pi : {Power : -1}}": lambda: 1 / mpmath.pi,
    "{E : {}}": lambda: +mpmath.e,
    "{Catalan : {}}": lambda: +mpmath.catalan,
    "{Zeta3 : {}}": lambda: +mpmath.apery,
    "{Log2 : {}}": lambda: +mpmath.ln2,
    "{GoldenRatio : {}}": lambda: +mpmath.phi,
    "{Lemniscate : {}}": lambda: 2 * mpmath.pi / mpmath.agm(1, mpmath.sqrt(2)),
    "{Invsqrt : 7}": lambda: 1 / mpmath.sqrt(7),
    "{InvNthRoot : [5 {Pi : {}}]}": lambda: 1 / mpmath.root(mpmath.pi, 5),
    "{Log : {Divide : [1000001 1000000]}}": lambda: mpmath.log(mpmath.mpf(1000001) / 10**6),
    "{Log : {Shift : [3 -500]}}": lambda: mpmath.log(3) - 500 * mpmath.ln2,
    '{Log-AGM : {Pi : "p" Log2 : "l" Argument : 7}}': lambda: mpmath.log(7),
    "{AGM : [8 9]}": lambda: mpmath.agm(8, 9),
    "{Scope : {Locals : {unused : {Log : -1}} Formula : {Sqrt : 2}}}": lambda: mpmath.sqrt(2),
    "{Exp : 300}": lambda: mpmath.exp(300),
    "{Exp : -300}": lambda: mpmath.exp(-300),
    "{Power : [{Pi : {}} {Sqrt : 2}]}": lambda: mpmath.pi ** mpmath.sqrt(2),
    "{Power : [{Pi : {}} -3]}": lambda: mpmath.pi**-3,
    "{AGM : [3 {Sqrt : 1000}]}": lambda: mpmath.agm(3, mpmath.sqrt(1000)),
    "{ArcCoth : {Coefficient : -3 x : 7}}": lambda: -3 * mpmath.acoth(7),
    '{Scope : {Locals : [{a : {Sqrt : 3}}] Formula : {Multiply : ["a" "a" "a"]}}}': lambda: (
        mpmath.sqrt(27)
    ),
    # Terms that grow to 10^432 and cancel.
    series("-1000", "0 1", "-1000"): lambda: mpmath.exp(-1000) - 1,
    # P of a higher degree than Q.
    series("0 0 0 1", "0 1", "1"): lambda: 5 * mpmath.e,
    # A Q that has no linear factor, and one that is negative at first.
    series("1", "1 0 1", "1"): lambda: mpmath.hyper([1], [1 + 1j, 1 - 1j], 1).real - 1,
    series("2", "-41 2", "2"): lambda: mpmath.hyper([1], [-19.5], 1) - 1,
    # It ends at k = 30,000, before the zero of Q.
    series("1", "-120000 3", "-30000 1"): lambda: mpmath.fsum(_ending_terms()),
}


def _ending_terms():
    weight = mpmath.mpf(1)
    for k in range(1, 4000):
        weight /= 3 * k - 120000
        yield weight
        weight *= k - 30000


@pytest.mark.parametrize("formula", VALUES)
def test_values(formula, file):
    assert_truncates(str(catalancli.compute(PLACES, formula=file(formula))), VALUES[formula])


@pytest.mark.parametrize(
    ("name", "exact"), [("pi", mpmath.pi), ("zeta3", mpmath.apery), ("pilehrood", mpmath.catalan)]
)
def test_the_examples_on_every_backend(name, exact, backend):
    assert_truncates(str(catalancli.compute(3000, formula=EXAMPLES / f"{name}.cfg")), exact.__pos__)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (series("1", "0 1", "0 2"), "diverges"),
        (series("1", "0 1", "0 1"), "diverges"),
        (series("1", "-5 1", "1"), "Q(5) = 0"),
        (series("1", "0 " * 70 + "1", "1"), "limit of 64"),
        ("{Divide : [1 0]}", "divides by zero"),
        ("{Sqrt : -2}", "negative"),
        ("{Log : {LinearCombination : [[-1 {Pi : {}}]]}}", "negative"),
        ("{LinearCombination : [[0 {Log : -1}] [1 3]]}", "negative"),
        ("{Multiply : [0 {Sqrt : -1}]}", "negative"),
        ("{Power : [{Log : 0} 0]}", "of zero"),
        ("{Exp : {Log : -1}}", "negative"),
        (
            '{Scope : {Locals : {a : {Square : {Log : -1}}} Formula : {Multiply : [0 "a"]}}}',
            "negative",
        ),
        ("{Sqr : 2}", "did you mean"),
        ('"x"', "unknown variable"),
        ("{Gamma : [1 3]}", "Gamma is not supported"),
        ("{EulerGamma : {}}", "EulerGamma is not supported"),
        ("{Sqrt : " * 200 + "2" + "}" * 200, "limit"),
        ("{Sqrt 2}", "expected"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_name_their_line(formula, cause, file, catalan):
    code, out, err = catalan("compute --formula", file(formula))
    assert (code, out) == (2, "")
    assert "line 3" in err
    assert cause in err


def test_a_value_that_no_precision_decides(file, catalan):
    path = file("{Square : {Sqrt : 2}}")
    code, _, err = catalan("compute --formula", path)
    assert code == 3
    assert "exactly" in err
    assert catalan("compute -d 5 --round --formula", path)[1] == "2.00000\n"
    assert catalan("compute -d 5 --formula", file("{Divide : [1 2]}"))[1] == "0.50000\n"
    assert catalan("compute -d 1 --formula", file("{Power : [0 {Divide : [1 2]}]}"))[1] == "0.0\n"


def test_the_requested_places_decide_what_a_trial_cannot(file):
    path = file("{Square : {Sqrt : 2}}")
    assert catalancli.compute(5001, formula=path, round=True).real == "2." + "0" * 5001
    path = file("{LinearCombination : [[1 1] [-1 {Exp : -20000}]]}")
    assert_truncates(catalancli.compute(9000, formula=path).real, lambda: 1 - mpmath.exp(-20000))
    path = file("{Log : {LinearCombination : [[-1 1] [1 {Exp : {Shift : [1 -40000]}}]]}}")
    expected = lambda: mpmath.log(mpmath.expm1(mpmath.ldexp(1, -40000)))  # noqa: E731
    assert_truncates(catalancli.compute(20, formula=path).real, expected)


def test_a_name_stays_text(file, catalan):
    code, out, _ = catalan("methods --formula", file("{E : {}}", "[bold]a\x1b[2J\nb[/x]"))
    assert code == 0
    assert "\x1b" not in out
    assert "[bold]a" in out
    for command in ("methods", "methods --plot", "compute --dry-run"):
        assert "[/x]" in on_a_terminal(f"{command} --formula {file('{E : {}}', 'a[/x]')}")


@pytest.mark.parametrize(
    ("value", "method"),
    [
        *(("", method) for method in ("pilehrood", "zuniga", "bradley")),
        *((f"--kronecker {d}", "auto") for d in (-3, -7, -8, -23, 5, 12)),
        ("--kronecker -7", "pairs"),
        ("--kronecker -7", "trigamma"),
        ("--chi 9.8", "auto"),
        ("--logtan 1/6", "auto"),
        ("--clausen 2/7", "trigamma"),
    ],
)
def test_our_formulas_go_there_and_back(value, method, catalan, tmp_path):
    code, text, err = catalan(f"formula {value} --method {method} --format cfg")
    assert code == 0, err
    (path := tmp_path / "ours.cfg").write_text(text, "utf-8")
    expected = catalan(f"compute -d 200 {value}").out
    assert catalan("compute -d 200 --formula", path)[:2] == (0, expected)


PIECES = [bytes([b]) for b in b'{}[]:"-/0\n\xff'] + [b"9" * 18, b"Pi", b"{Log : ", b""]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.sampled_from(PIECES)), max_size=3)


@given(st.just((EXAMPLES / "pi.cfg").read_bytes()) | st.binary(max_size=200), EDITS)
@capped()
def test_no_bytes_crash_the_parser(data, edits):
    for share, length, piece in edits:
        at = int(share * len(data))
        data = data[:at] + piece + data[at + length :]
    try:
        (formula,) = FileValue(data, "f.cfg").formulas()
    except CatalanError as error:
        message = str(error)
    else:
        assert formula.evaluate(64, Engine())[0].deviation().magnitude() < 0
        return
    assert message.startswith("f.cfg: ")
