"""Expressions, against python-flint."""

import flint
import pytest
from flint import acb, arb, dirichlet_char
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import exact, truncated

import catalancli
from catalancli.series.bursts import clausen as bursts


def clausen(theta):
    return acb(0, theta).exp().polylog(2).imag


def l_value(modulus, number):
    return dirichlet_char(modulus, number).l_function(2)


def log_tangent(r):
    return clausen(4 * r * arb.pi()) / 4 - clausen(2 * r * arb.pi())


def g():
    return arb.const_catalan()


VALUES = {
    "4*G/pi": lambda: 4 * g() / arb.pi(),
    "-2^2 + 2^-1*CATALAN": lambda: g() / 2 - 4,
    "e^π − π": lambda: arb.pi().exp() - arb.pi(),
    "zeta(3)": lambda: arb(3).zeta(),
    "zeta(3)/zeta(2)**(3/2)": lambda: arb(3).zeta() / arb(2).zeta() ** 1.5,
    "5^(-2/7)*agm(8, 9)": lambda: arb(8).agm(9) / arb(25).root(7),
    "dL(-7)": lambda: dirichlet_char(7, 6).l_function(2).real * arb(343).sqrt() / 4 / arb.pi(),
    "zetaK(5)": lambda: arb(2).zeta() * l_value(5, 4).real,
    "bianchi(-4)": lambda: g() / 3,
    "L(2, -36) + L(4*2)": lambda: 10 * g() / 9 + l_value(8, 5).real,
    "im(L(7.3))*re(L(Mod(2,5))) + im(G)": lambda: l_value(7, 3).imag * l_value(5, 2).real,
    "abs(L(11.10)) - abs(L(11.2))": lambda: abs(l_value(11, 10)) - abs(l_value(11, 2)),
    "T(1/7) + T(1/pi) + T(1/2)": lambda: log_tangent(1 / arb(7)) + log_tangent(1 / arb.pi()),
    "3*lobachevsky(pi/3)": lambda: 1.5 * clausen(2 * arb.pi() / 3),
    "Cl2(-13*pi/5) + Cl2(7*pi)": lambda: -clausen(3 * arb.pi() / 5),
    "Cl2(0.123457*pi)": lambda: clausen(arb.pi() * 123457 / 10**6),
    "Cl2(1e40)": lambda: clausen(arb(10) ** 40),
    "tan(pi/2 + 1e-50)": lambda: -1 / (arb(10) ** -50).tan(),
    "sin(-22*pi/7) + cos(2*pi/3)*tan(5*pi/4)": lambda: (arb.pi() / 7).sin() - 0.5,
    "(exp(1e-80) - 1 - 1e-80)*1e160": lambda: (arb(10) ** -80).expm1() * 10**160 - 10**80,
    "1/(pi - 3.14159265358979323846264338327950288419716939937510582)": lambda: (
        1 / (arb.pi() - arb("3.14159265358979323846264338327950288419716939937510582"))
    ),
    "-exp(-5000)": lambda: -arb(-5000).exp(),
    "log(log(10^10^10))": lambda: (10**10 * arb(10).log()).log(),
}


@pytest.mark.parametrize("text", VALUES)
@pytest.mark.parametrize("places", [25, 400])
def test_values(text, places):
    with flint.ctx.workprec(4000):
        expected = truncated(VALUES[text](), places)
    assert catalancli.compute(places, expr=text, verify=True).real == expected


LEAVES = {"G": g, "pi": arb.pi, "L(-3)": lambda: l_value(3, 2).real}
LEAVES |= {x: lambda x=x: arb(x) for x in ("1", "2", "0.3", "7e-45", "3e35")}
FORMS = {
    "({} + {})": lambda a, b: a + b,
    "({} - {})": lambda a, b: a - b,
    "({}*{})": lambda a, b: a * b,
    "({}/{})": lambda a, b: a / b,
    "agm({}, {})": lambda a, b: a.agm(b) if a > 0 and b > 0 else arb("nan"),
    "sqrt({})": arb.sqrt,
    "log({})": arb.log,
    "exp(sin({}))": lambda a: a.sin().exp(),
    "cos({})": arb.cos,
    "tan({})": arb.tan,
    "atan({})": arb.atan,
    "Cl2({})": clausen,
    "{}^-3": lambda a: a**-3,
    "(sqrt({0}^2 + 1e-60) - {0})": lambda a: (a**2 + arb("1e-60")).sqrt() - a,
    "(5*pi + {}*1e-70)": lambda a: 5 * arb.pi() + a / 10**70,
    "(-4*pi - {}*1e-30)": lambda a: -4 * arb.pi() - a / 10**30,
}


def formed(parts):
    def apply(form, a, b):
        x = (a, b)[: 1 + (form.count("{}") == 2)]
        text = form.format(*(f"({text})" for text, _ in x))
        return text, lambda: FORMS[form](*(value() for _, value in x))

    return st.builds(apply, st.sampled_from(list(FORMS)), parts, parts)


@settings(max_examples=150)
@given(
    formed(st.recursive(st.sampled_from(list(LEAVES.items())), formed, max_leaves=6)),
    st.integers(1, 150),
    st.sampled_from(["direct", "twin"]),
)
def test_random_expressions(expression, places, method):
    text, value = expression
    with flint.ctx.workprec(3000):
        reference = value()
        # No precision decides a number that ends.
        assume(reference.rad() < 2.0**-1000 and not (reference * 10**places).contains_integer())
    ways = [way.name for way in catalancli.methods(expr=text).methods]  # G alone has its own
    result = catalancli.compute(places, expr=text, method=method if method in ways else "auto")
    assert result.real == truncated(reference, places)
    [(lower, upper)] = result.interval()
    assert lower <= exact(reference.mid()) <= upper


THETA = "2*atan(sqrt(7))"
SEVEN = f"4*(3*Cl2({THETA}) - 3*Cl2(2*{THETA}) + Cl2(3*{THETA}))/(7*sqrt(7))"


def test_the_identity_of_bailey_and_borwein():
    assert catalancli.compute(2000, expr=SEVEN) == catalancli.compute(2000, kronecker=-7)
    zero = catalancli.compute(300, expr=f"L(-7) - {SEVEN}", round=True, verify=True)
    assert zero.real == "0." + "0" * 300


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("sqrt(2)^2 - 2", "", "such as 0 or 1; try --round"),
        ("sqrt(2)^2/8", "-d 1 --round", "halfway between two roundings; ask for one more place"),
    ],
)
def test_what_no_precision_decides(catalan, text, options, advice):
    code, out, err = catalan(f"compute {options} -e", text)
    assert (code, out) == (3, "") and advice in err


@pytest.mark.parametrize(
    ("text", "printed"),
    [("0.1", "0.100"), ("-1/8", "-0.125"), ("sin(pi/6) + pi - pi", "0.500"), ("0*log(2)", "0.000")],
)
def test_fractions_are_exact(catalan, text, printed):
    assert catalan("3 --verify -q -e", text) == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("log(-1)", "column 1: this takes the logarithm of a negative number"),
        ("1 + 0*log(-1)", "column 7: this takes the logarithm"),
        ("sqrt(-2) - sqrt(-2)", "column 1: this takes the square root"),
        ("im(log(1 - pi))", "column 4: this takes the logarithm"),
        ("log(L(-7) - 1.16)", "column 1: this takes the logarithm"),
        ("1/(pi - pi)", "column 2: this divides by zero"),
        ("1/(sqrt(2)^2 - 2)", "column 2: this quotient meets a number that"),
        ("(-8)^(1/3)", "column 5: a negative number has only whole powers"),
        ("tan(3*pi/2)", "column 1: the tangent has a pole"),
        ("T(0.6)", "column 1: T(R) is defined for"),
        ("2*T(-1/pi)", "column 3: T(R) is defined for"),
        ("L(3,-7)", "column 3: L(s,χ) is computed only at s = 2, not at s = 3"),
        ("L(7)", "column 3: 7 is not a discriminant"),
        ("L(pi)", "column 3: expected a discriminant"),
        ("L(6.3)", "column 3: 6.3 is not a Conrey label"),
        ("L(7.3)+1", "column 1: L(2,χ₇(3,·)) is complex"),
        ("re(2*L(7.3))", "column 6: L(2,χ₇(3,·)) is complex"),
        ("bianchi(5)", "column 9: bianchi takes a negative discriminant"),
        ("dL(-12)", "column 4: -12 is not a fundamental discriminant; that of its field is -3"),
        ("zetaK(1)", "column 7: 1 is a square"),
        ("zeta(5)", "column 1: zeta is known only at 2 and at 3"),
        ("agm(1)", "column 1: agm takes 2 arguments, not 1"),
        ("sinn(1)", "column 1: unknown function 'sinn'; did you mean 'sin'?"),
        ("2*sin", "column 3: sin is a function"),
        ("G(2)", "column 1: G is a constant"),
        ("x", "column 1: x has a value only in the expression of a table"),
        ("9^9^9^9", "column 2: the size of this is past the limit"),
        ("9^9^9", "the size of the value is past the limit of 2^±4,000,000"),
        ("sin(9^9^9)", "column 1: this angle is past the limit"),
        ("1e999999", "column 1: the exponent of '1e999999' is past the limit"),
    ],
)
def test_faults_name_their_column(catalan, text, error):
    code, out, err = catalan("compute -e", text)
    assert (code, out) == (2, "") and err.startswith(f"catalan: {error}")


def test_verify_catches_a_fault_of_one_way(monkeypatch):
    def faulty(theta, bits, engine, twin, half, usual=bursts.clausen):
        return usual(theta, bits, engine, twin=twin, half=half).scaled(1 + twin, bits)

    monkeypatch.setattr(bursts, "clausen", faulty)
    for value in ({"expr": "Cl2(1)"}, {"clausen": "0.123457", "method": "bit-burst-twin"}):
        with pytest.raises(catalancli.CheckFailedError):
            catalancli.compute(3000, **value, verify=True)


def test_a_single_value_keeps_its_methods():
    assert catalancli.methods(expr="L(2, -7)") == catalancli.methods(kronecker=-7)
    assert catalancli.methods(expr="cl2(pi/3)") == catalancli.methods(clausen="1/3")


def test_the_other_commands(catalan, tmp_path):
    path = tmp_path / "digits.txt"
    assert catalan("500 2*dL(-3) --checkpoint", tmp_path / "kept", "-o", path).code == 0
    assert catalancli.verify(path, expr="2*dL(-3)").places == 500
    assert not catalancli.verify(path, expr="2*dL(-4)")
    assert catalancli.estimate("1M", expr="G/pi").seconds > catalancli.estimate("1M").seconds
    assert len(catalancli.methods(expr="G/pi", plot=True).methods[1].convergence) > 5
    (tmp_path / "f.cfg").write_text(catalan("formula --format cfg -e 2*dL(-3)").out, "utf-8")
    assert catalancli.verify(path, formula=tmp_path / "f.cfg")
    assert "cannot express the function Cl2" in catalan("formula --format cfg -e Cl2(1)").err
