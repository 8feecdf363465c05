"""Seeded numbers for `identify`: some with a name, valued by FLINT, and some without."""

import flint
from oracles import is_fundamental, kronecker_arb

import catalancli

LOGARITHMS = ["2", "3", "5", "7", "1+sqrt(2)", "2+sqrt(3)", "(1+sqrt(5))/2"]


DISCRIMINANTS = list(filter(is_fundamental, range(-1000, 1001)))


def _l(d):
    return kronecker_arb(d, flint.ctx.prec)


def digits_of(text, count):
    """So many significant digits of an expression, by FLINT."""
    with flint.ctx.workdps(count + 30):
        pi, arb = flint.arb.pi(), flint.arb
        names = {"pi": pi, "L": _l, "G": arb.const_catalan(), "arb": arb}
        names |= {name: lambda x, f=name: getattr(arb(x), f)() for name in ("sqrt", "log", "exp")}
        names["dL"] = lambda d: arb(-d).sqrt() ** 3 * _l(d) / (4 * pi)
        names["bianchi"] = lambda d: arb(-d).sqrt() ** 3 * _l(d) / 24
        names["zetaK"] = lambda d: pi**2 * _l(d) / 6
        return eval(text.replace("^", "**"), names).str(count, radius=False)


def single_term(rng):
    d = rng.choice(DISCRIMINANTS)
    constant = rng.choice([f"L({d})", f"zetaK({d})", "1", *[f"dL({d})", f"bianchi({d})"] * (d < 0)])
    p, q, r = (rng.randint(1, 1000) for _ in range(3))
    root = rng.choice([1, abs(d), r])
    return f"sqrt({root})*{rng.choice([p, -p])}/{q}*pi^{rng.randint(-2, 2)}*{constant}"


def sum_of_terms(rng):
    """Three terms with fractions of their own, or up to five over one denominator."""
    d = rng.choice([d for d in DISCRIMINANTS if rng.choice([-1000, -24]) <= d < 0])
    own = -d if d % 4 else -d // 4
    roots, is_mixed = [1, rng.choice([1, 2, 3, 5, own])], rng.random() < 0.5
    elementary = ["pi^2", *(f"pi*log({x})" for x in LOGARITHMS)]
    terms = [f"sqrt({rng.choice([1, own])})*L({d})"] + [
        f"sqrt({rng.choice(roots) if is_mixed else roots[1]})*{term}"
        for term in rng.sample(elementary, rng.randint(1, 4 if is_mixed else 2))
    ]
    common = rng.randint(1, 1000)
    return " + ".join(
        f"{term}*{rng.choice([-1, 1]) * rng.randint(1, 1000)}"
        f"/{common if is_mixed else rng.randint(1, 1000)}"
        for term in terms
    )


def is_named(text, count):
    """Whether so many of its digits get a name that has the further ones too."""
    name = catalancli.identify(digits_of(text, count), threads=1).expression
    difference = catalancli.compute(count + 30, expr=f"{name or 0} - ({text})", round=True)
    return not difference.real.strip("0.")


def random_number(rng):
    count = rng.randint(10, 60)
    return f"0.{rng.randrange(10 ** (count - 1), 10**count)}e{rng.randint(-1, 2)}"
