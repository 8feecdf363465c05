"""The passages that all formulas of the paper's kind share."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from catalancli.paper.statements.acceleration import Acceleration
from catalancli.paper.tangent_product import SIGNIFICANT_DIGITS, rounded_product
from catalancli.paper.typesetting.document import (
    LINE_BREAK,
    MOST_TERMS,
    OMISSION,
    Display,
    Passage,
    Prose,
    abridged,
    bracketed,
    fraction,
    integer,
    polynomial,
    power,
    signed_sum,
    times,
)
from catalancli.values.bradley import BradleyFormula

SUM = r"\sum_{k=0}^{\infty}"
DAMPING = r"(2k+1)^{2} \binom{2k}{k}"

_PI = r"\pi"
_LEAST_VALUES = 10
_MOST_INLINE_ORDER = 4


def equation(statement: Acceleration, value: str, logarithm: str, term: str) -> Display:
    radicand = statement.formula.radicand
    symbol = _PI + rf"\sqrt{{{radicand}}}" * (radicand > 1)
    parts = [
        (statement.log_coefficient, symbol, logarithm),
        (statement.series_coefficient, "", rf"{SUM} \dfrac{{{term}}}{{{DAMPING}}}"),
    ]
    stacked = r"\dfrac"
    terms = ((c, f"{fraction(abs(c), above, stacked)} {rest}") for c, above, rest in parts)
    return Display([f"{value} =", *signed_sum(terms)])


def convergence(gain: float) -> str:
    if not gain:
        return "The terms shrink only like a power of $k$, which gives a few digits at most."
    terms = int(float(f"{100 / gain:.2g}"))
    return (
        f"A term gains {Decimal(f'{gain:#.3g}'):f} digits, "
        f"so 100 digits take about {terms:,} terms."
    )


def recurrence(statement: Acceleration, name: str, source: str = "") -> Iterator[Passage]:
    sequence = statement.sequence
    yield Prose("These are integers. Their recurrence and their first values, from $k = 0$, are")
    earlier = enumerate(reversed(sequence.characteristic[:-1]), 1)
    terms = ((-c, times(abs(c), f"{name}(k-{back})")) for back, c in earlier)
    yield Display([f"{name}(k) =", *signed_sum(terms)])
    count = max(_LEAST_VALUES, sequence.order if sequence.order <= MOST_TERMS else 0)
    values = [f"{integer(value)}," for value in islice(sequence.values(), count)]
    yield Display([f"{name}(k) =", *values, r"\ldots"])

    factors = [polynomial(factor, "y") for factor in statement.characteristic_factors()]
    whole = polynomial(sequence.characteristic, "y")
    if len(factors) == 1:
        yield Prose(f"The characteristic polynomial is irreducible{source}:")
        yield Display(whole)
        return
    yield Prose(f"The characteristic polynomial splits by sets of conjugates{source}:")
    for number, factor in enumerate(factors):
        opening = r"\cdot (" if number else "= ("
        whole += [LINE_BREAK] * (sequence.order > _MOST_INLINE_ORDER) + bracketed(factor, opening)
    yield Display(whole)


def tangent_factors(formula: BradleyFormula) -> list[str]:
    """The factors of u, with cot for negative powers, since tan⁻¹ reads as the arctangent."""
    factors = [
        power(r"\tan" if exponent > 0 else r"\cot", abs(exponent))
        + rf"\left({fraction(angle, _PI)}\right)"
        for angle, exponent in formula.tangents()
    ]
    return abridged(factors, OMISSION)


def tangents(formula: BradleyFormula, name: str) -> Display:
    size = rounded_product(formula.tangents())
    if 0 <= size.adjusted() < SIGNIFICANT_DIGITS // 2:
        number = f"{size:f}"
    else:
        number = f"{size:e}".replace("e+", "e").replace("e", r" \cdot 10^{") + "}"
    return Display([f"{name} =", *tangent_factors(formula), rf"\approx {number}"])
