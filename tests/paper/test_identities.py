import json

import flint
import pytest
from gmpy2 import mpq
from oracles import log_tangent_arb

from catalancli.errors import CannotRunError
from catalancli.paper.identities import appendix, theorems
from catalancli.paper.identities.checking import Identity, check
from catalancli.paper.identities.sides import Sides

EVERY_IDENTITY = (*theorems.THEOREMS, *appendix.APPENDIX)


def test_all_hold_but_the_misprint(catalan):
    code, out, err = catalan("identities --digits 210 --format json")
    assert (code, err) == (0, "")
    rows = json.loads(out)["identities"]
    (erratum,) = (row for row in rows if row["status"] != "holds")
    assert (erratum["status"], erratum["difference"]) == ("erratum", "-1.8167")
    assert "+ 3T(2/9)" in rows[rows.index(erratum) + 1]["statement"]
    digits = {row["source"]: row["digits"] for row in rows}
    assert (digits["Theorem 8"], digits["(4)"], digits["Example 3"]) == (210, 200, 2)
    assert digits.keys() >= {
        *(f"Theorem {n}" for n in range(1, 9)),
        *(f"Example {n}" for n in range(1, 6)),
        *(f"({n})" for n in range(17, 40)),
        *("Lemma 1", "Corollary 1", "(13)"),
    }


def test_a_falsified_identity_fails_the_command(catalan, monkeypatch):
    monkeypatch.setattr("sys.frozen", True, raising=False)  # a helper would not be falsified
    monkeypatch.setattr(theorems, "_denested", lambda real=theorems._denested: real() + 1e-15)
    code, out, err = catalan("identities --digits 20")
    assert code == 1
    assert [line.split()[2] for line in out.splitlines() if "FALSE" in line] == [
        "Corollary",
        "(13)",
    ]
    assert "differ in Corollary 1, (13)" in err
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("identity", EVERY_IDENTITY, ids=lambda identity: identity.source)
def test_each_check_sees_an_error_in_its_last_digit(identity):
    digits = min(12, identity.most_digits or 12) // (2 if identity.slow else 1)

    def falsified(sides):
        *others, (left, right) = identity.cases(sides)
        error = 3 * flint.arb(10) ** -digits if isinstance(right, flint.arb) else 1
        return [*others, (left, right + error)]

    assert check(identity._replace(cases=falsified, misprinted=False), digits).status == "false"


def test_vague_sides_are_never_said_to_hold():
    vague = Identity("vague", "", lambda sides: [(flint.arb(1, 0.1), flint.arb(1))])
    with pytest.raises(CannotRunError, match="too vague"):
        check(vague, 5)


@pytest.mark.parametrize("precision", [3, 40, 333])
def test_sides_enclose_the_true_values(precision):
    sides = Sides(precision)
    with flint.ctx.workprec(precision + 64):
        pairs = [(sides.zeta(s), s) for s in (2, 3, 4, 7)]
        pairs.append((sides.central_binomial_sum(2, 1) * 3, 2))
        integral = sides.by_quadrature(mpq(2, 5))
    with flint.ctx.workprec(1000):
        assert all(ball.contains(flint.arb(s).zeta()) for ball, s in pairs)
        assert integral.contains(log_tangent_arb(mpq(2, 5), 1000))


@pytest.mark.parametrize("digits", ["0", "10001"])
def test_the_limit_is_stated(catalan, digits):
    code, out, err = catalan(f"identities --digits {digits}")
    assert (code, out) == (2, "")
    assert "10,000" in err
