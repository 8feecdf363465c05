"""A formula as a few equations, in a notation that every format is made from.

The notation is Python's. Besides the usual functions it has `pi`, `I`, `oo`, `Im`, `conj`,
`binomial`, `bernoulli`, `sigma`, the incomplete `Gamma`, the character `chi`, and these,
where `k` stands for any index:

    Sum(term, k, first, last)    Prod(factor, k, first, last)    Integral(f, t, lower, upper)
    Series(u, v, k, first)       the sum over k ≥ first of u(k) · Π_{first≤j<k} v(j)
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gmpy2 import mpq, mpz

from catalancli.characters.character import Character
from catalancli.series.polynomials import Polynomial, Product
from catalancli.values.formula import Formula, Value


class Definition(NamedTuple):
    left: str  # a name, or a call such as "P(k)"
    right: str
    integral: str | None = None
    """The same function for scripts, where its series is too slow to add up."""


@dataclass(frozen=True)
class Recipe:
    """The value equals `result`."""

    result: str
    definitions: Sequence[Definition]
    reference: str
    slowest_rate: float | None = None
    """The digits that a term of its slowest series gains."""

    remark: str = ""
    character: Character | None = None
    """Whose primitive character `chi` is."""

    lost_digits: int = 0
    """Those that may cancel before the value's first."""

    data: dict[str, object] = field(default_factory=dict)
    """Further keys for JSON."""


class MethodStatement(NamedTuple):
    value: Value
    formula: Formula
    recipe: Recipe


def multiple(factor: mpq, expression: str) -> str:
    """Of an expression that is a product."""
    size = "" if abs(factor) == 1 else f"{abs(factor)}*"
    return f"{'-' * (factor < 0)}{size}{expression}"


def added(terms: Sequence[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")


def angle(turns: mpq) -> str:
    """That multiple of π."""
    above = multiple(mpq(turns.numerator), "pi")
    return above if turns.denominator == 1 else f"{above}/{turns.denominator}"


def polynomial_in(k: str, polynomial: Polynomial) -> str:
    terms = [
        multiple(mpq(c), k if degree == 1 else f"{k}**{degree}") if degree else str(mpz(c))
        for degree, c in enumerate(polynomial)
        if c
    ]
    return added(terms[::-1])


def product_in(k: str, product: Product) -> str:
    factors = []
    for slope, offset in dict.fromkeys(product.factors):
        linear, power = polynomial_in(k, (offset, slope)), product.factors.count((slope, offset))
        base = linear if linear == k else f"({linear})"
        factors.append(base if power == 1 else f"{base}**{power}")
    return multiple(mpq(product.constant), "*".join(factors)) if factors else str(product.constant)
