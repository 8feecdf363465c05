"""`catalan formula --method`: every method, in every format."""

import json
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import catalancli

EXPRESSIONS = [
    "4*G/pi + dL(-7)*Cl2(1)^2 - zeta(3)",
    "abs(L(7.3))/re(L(5.2))*zetaK(5)",
    "T(1/pi) + T(1/7) - lobachevsky(2*pi/7)",
    "agm(1, sqrt(2))^(1/3) - abs(atan(e) - tan(2)*sin(1)/cos(pi/7)) + 2^pi*log(3)",
    "(exp(1e-20) - 1)*1e20",
]
VALUES = [
    {},
    *({"chi": label} for label in ("12.7", "8", "5.2", "7.2", "21.2", "1.1", "205.2")),
    *({"kronecker": d} for d in (-3, -28, 20)),
    *({"logtan": r} for r in ("0", "1/7", "1/4", "0.49", "1e-20")),
    *({"clausen": r} for r in ("1/3", "-2/5", "0.1", "0.9")),
    *({"expr": text} for text in EXPRESSIONS),
    {"formula": str(Path(__file__).parents[2] / "scripts" / "formulas" / "pi.cfg")},
]
CASES = [
    (value, way.name)
    for value in VALUES
    for way in catalancli.methods(**value).methods
    if "formula" not in value or way.name == "file"  # G's series is listed only to compare with
]
every_method = pytest.mark.parametrize(("value", "method"), CASES, ids=str)


def assert_is_the_value(printed, value):
    """`compute` is held to FLINT elsewhere."""
    result = catalancli.compute(80, **value)
    with mpmath.workdps(80):
        for line, part in zip(printed.splitlines(), str(result).split(), strict=True):
            part = mpmath.mpf(part)
            assert abs(mpmath.mpf(line.replace(" ", "")) - part) <= 1e-35 * abs(part)


@every_method
def test_text_json_and_python(capsys, value, method):
    formula = catalancli.formula(**value, method=method)
    text = str(formula)
    assert formula.reference in " ".join(text.split())
    assert all(len(line) <= 80 and line == line.rstrip() for line in text.splitlines())
    assert not re.search(r"[\\{}$^_*]", text)
    fields = json.loads(str(catalancli.formula(**value, method=method, format="json")))
    assert fields["reference"] or "expr" in value or "formula" in value
    script = str(catalancli.formula(**value, method=method, format="python"))
    assert script.isascii() and formula.reference[:20] in script
    exec(script, {})
    assert_is_the_value(capsys.readouterr().out, value)


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI/GP")
@every_method
def test_gp(value, method):
    script = f"{catalancli.formula(**value, method=method, format='gp')}\n"
    done = subprocess.run(["gp", "-qf"], input=script, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert_is_the_value(done.stdout, value)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex(tmp_path):
    notes = (str(catalancli.formula(**value, method=name, format="latex")) for value, name in CASES)
    parts = [re.split(r"\\(?:begin|end)\{document\}", note) for note in notes]
    body = "".join(part[1] for part in parts)
    document = rf"{parts[0][0]}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "note.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "note"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


@pytest.mark.parametrize("method", ["pilehrood", "zuniga"])
def test_the_polynomials_in_json_give_g(method):
    formula, total, product = catalancli.formula(method=method), 0, Fraction(1)
    for k in range(formula.start, 12):
        p, q, r = (
            sum(c * k**i for i, c in enumerate(f)) for f in (formula.p, formula.q, formula.r)
        )
        total, product = total + product * p / q, product * r / q
    assert float(formula.coefficient * total) == float(mpmath.catalan)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--method euler", "pilehrood, zuniga"),
        ("--n 3 --method zuniga", "different formulas"),
        ("--logtan 1e-5000", "limit of 1,000 digits"),
        ("--chi 10007.5 --method trigamma --format gp", "another format"),
    ],
)
def test_refusals(catalan, options, cause):
    code, out, err = catalan(f"formula {options}")
    assert (code, out) == (2, "") and cause in err
