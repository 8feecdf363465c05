import json
import math
import re
import shutil
import subprocess
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import kronecker_arb

import catalancli
from catalancli.api.value_kinds import named_value
from catalancli.paper.statements.acceleration import MAX_UNIT_N
from catalancli.paper.statements.selection import select_statement
from catalancli.values.selection import select_formula

# Options, with the discriminant whose L-value they stand for.
CASES = [(f"--n {n}", -4) for n in (*range(1, 9), 9, 10, 25, 60)]
CASES += [("--chi 4", -4), ("--chi 6", -12), ("--chi 8", -8), ("--chi 12.7", -36)]
CASES += [("--chi 7.6", -7), ("--chi 10.9", 20), ("--chi 6.1", 36)]
CASES += [(f"--kronecker {d}", d) for d in (-3, -4, -7, -8, -12, -20, -23, -63, -163, -420)]
CASES += [(f"--kronecker {d}", d) for d in (1, 4, 5, 8, 12, 45, 229)]


@pytest.fixture(autouse=True)
def sixty_digits():
    with mpmath.workdps(60):
        yield


def l_value(d):
    return mpmath.mpf(kronecker_arb(d, 220).str(58, radius=False))


def number(text):
    value = Fraction(text)
    return mpmath.mpf(value.numerator) / value.denominator


def printed(catalan, options, layout):
    code, out, err = catalan(f"formula {options} --format {layout}")
    assert (code, err) == (0, "")
    assert out.endswith("\n") and not out.endswith("\n\n")
    return out


@pytest.mark.parametrize(("options", "d"), CASES)
def test_the_python_script_prints_the_value(catalan, capsys, options, d):
    script = printed(catalan, options, "python")
    assert script.isascii() and not re.search(r"\.catalan|zeta|dirichlet", script)
    exec(script, {})
    assert abs(mpmath.mpf(capsys.readouterr().out) - l_value(d)) < 1e-39


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI/GP")
@pytest.mark.parametrize(("options", "d"), [*CASES, ("--n 200", -4)])
def test_the_gp_script_prints_the_value(catalan, options, d):
    script = printed(catalan, options, "gp")
    done = subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert abs(mpmath.mpf(done.stdout) - l_value(d)) < 1e-39


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize(
    "options",
    [f"--n {n}" for n in (*range(1, 9), 24, 30, 202)]
    + ["--chi 6", "--chi 8"]
    + [f"--kronecker {d}" for d in (-4, -63, -499, 20, 36)],
)
def test_the_latex_compiles_and_fits_the_page(catalan, tmp_path, options):
    (tmp_path / "note.tex").write_text(printed(catalan, options, "latex"), encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "note"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


@pytest.mark.parametrize(("options", "d"), [c for c in CASES if c[1] > 0])
def test_the_json_of_a_closed_form_gives_the_value(catalan, options, d):
    fields = json.loads(printed(catalan, options, "json"))
    value = number(fields["coefficient"]) * mpmath.pi**2 / mpmath.sqrt(fields["discriminant"])
    assert abs(value - l_value(d)) < 1e-50


@pytest.mark.parametrize(
    ("options", "d"),
    [(f"--n {n}", -4) for n in (1, 2, 3, 4)]
    + [("--chi 6", -12), ("--chi 8", -8), ("--kronecker -20", -20), ("--kronecker -63", -63)],
)
def test_the_json_of_a_series_gives_the_value(catalan, options, d):
    fields = json.loads(printed(catalan, options, "json"))
    terms = int(32 / fields["digits_per_term"])
    values, lower = fields["initial_values"], fields["characteristic_polynomial"][:-1]
    while len(values) < 2 * terms:
        values.append(-sum(c * a for c, a in zip(lower, values[-len(lower) :], strict=True)))
    series = mpmath.fsum(
        mpmath.mpf(a) / ((2 * k + 1) ** 2 * math.comb(2 * k, k))
        for k, a in enumerate(values[1::2] if "n" in fields else values[:terms])
    )
    u = mpmath.fprod(
        mpmath.tan(mpmath.pi * number(factor["angle"])) ** factor["exponent"]
        for factor in fields["unit_factors"]
    )
    logarithm = mpmath.sqrt(fields["radicand"]) * mpmath.pi * mpmath.log(u)
    value = number(fields["log_coefficient"]) * logarithm
    assert abs(value + number(fields["series_coefficient"]) * series - l_value(d)) < 1e-30
    assert abs(mpmath.mpf(fields["unit_value"]) / u - 1) < 1e-29


@pytest.mark.parametrize("n", [1, 2, 3, 4, 7])
def test_the_transformation_gives_g(catalan, n):
    def log_tangent(r):
        return mpmath.clsin(2, 4 * mpmath.pi * r) / 4 - mpmath.clsin(2, 2 * mpmath.pi * r)

    parts = json.loads(printed(catalan, f"--n {n}", "json"))["transformation"]
    total = sum(number(part["coefficient"]) * log_tangent(number(part["r"])) for part in parts)
    assert abs(total - mpmath.catalan) < 1e-50


@pytest.mark.parametrize(
    ("options", "polynomial"),
    [
        ("--n 1", [1, -4, 1]),
        ("--n 2", [1, -496, 1006, -496, 1]),
        ("--n 3", [1, -216880, 1014771395, -4197749856, 1014771395, -216880, 1]),
        ("--chi 6", [-3, 1]),
        ("--chi 8", [-1, -2, 1]),
        (f"--n {MAX_UNIT_N + 1}", None),
    ],
)
def test_known_minimal_polynomials(catalan, options, polynomial):
    assert json.loads(printed(catalan, options, "json"))["unit_minimal_polynomial"] == polynomial


@pytest.mark.parametrize("options", [f"--n {MAX_UNIT_N}", "--n 1000", "--kronecker -1999"])
def test_python_reads_the_largest_json(catalan, options):
    fields = json.loads(printed(catalan, options, "json"))
    assert len(fields["characteristic_polynomial"]) == len(fields["initial_values"]) + 1


@pytest.mark.parametrize(
    ("n", "chi", "d"), [(5, None, None), (None, "4", None), (None, "6", None), (None, None, -23)]
)
def test_it_is_the_formula_that_compute_evaluates(n, chi, d):
    shown = select_statement(named_value(chi=chi, kronecker=d), None, n).formula
    evaluated = select_formula(named_value(chi=chi, kronecker=d), "bradley", n, 100)
    assert (type(shown), vars(shown)) == (type(evaluated), vars(evaluated))


@given(st.integers(1, 60) | st.integers(-200, -3).filter(lambda d: d % 4 < 2))
def test_the_text_fits_80_columns(choice):
    text = str(catalancli.formula(choice) if choice > 0 else catalancli.formula(kronecker=choice))
    assert all(len(line) <= 80 and line == line.rstrip() for line in text.splitlines())
    assert not re.search(r"[\\{}$^_]", text)
    assert ("⋯" in text) == ("--format json" in text)


def test_the_text_of_the_lucas_formula(catalan):
    text = printed(catalan, "--n 2", "text")
    for expected in (
        "        π          5  ∞     F₂(2k+1)\n"
        "    G = ─ log u₂ − ─  Σ  ───────────────\n"
        "        8          8 k=0 (2k+1)² C(2k,k)\n",
        "10 + √(50 − 22√5)",
        "Lucas numbers",
        "0.184 digits",
        "G = −T(1/4) = 5/2 [T(1/20) − T(3/20)]",
        "F₂(k) = −F₂(k−1) + F₂(k−2)",
        "F₂(k) = 2, −1, 3, −4, 7, −11,",
        "u₂ = tan(π/20) cot³(3π/20) ≈ 1.19733277825870",
        "x⁴ − 496x³ + 1006x² − 496x + 1",
    ):
        assert expected in text
    assert "Larger n is slower" in " ".join(text.split())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "log(2 + √3)"),
        ("--n 4", "= (y + 1) · (y³ − 3y + 1)"),
        ("--chi 6", "cot²(π/6) = 3"),
        ("--chi 8", "cot(π/8) = 1 + √2"),
        ("--kronecker -4", "Example 3"),
        ("--chi 100003.1", "(1 − 1/10000600009) L(2,χ₁)"),
        ("--kronecker -7", "A(k) = 7A(k−1) − 14A(k−2) + 7A(k−3)"),
        ("--kronecker -63", "L(2,χ₋₆₃) = (1 + 1/9) L(2,χ₋₇)"),
        ("--kronecker 5", "4    π²\n    L(2,χ₅) = ── · ──\n              25   √5"),
    ],
)
def test_the_text_says(catalan, options, expected):
    assert expected in printed(catalan, options, "text")


@pytest.mark.parametrize("command", ["formula", "sequence"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--n 0", "starts at n = 1"),
        ("--n -1", "not a count"),
        ("--n 1001", "limit of 1,000"),
        ("--n 1e100", "limit of 1,000"),
        ("--n 2 --chi 6", "choose one"),
        ("--chi 4 --kronecker -7", "choose one"),
        ("--chi 5", "5.1, 5.2"),
        ("--chi=", "Conrey label"),
        ("--chi 5.2", "complex"),
        ("--kronecker 0", "not a discriminant"),
        ("--kronecker 7", "not a discriminant"),
        ("--kronecker -5003", "limit"),
        ("--kronecker 1000001", "limit"),
    ],
)
def test_bad_options_are_refused(catalan, command, options, cause):
    code, out, err = catalan(f"{command} {options}")
    assert (code, out) == (2, "")
    assert cause in err and err.count("\n") <= 2
