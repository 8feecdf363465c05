r"""A short mathematical note, written once for both the terminal and LaTeX.

Mathematics is in the part of LaTeX that `plain_text` knows. Its spaces, which LaTeX
ignores, are the spaces of the text; \dfrac is stacked there, and \frac is a slash.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq, mpz

from catalancli.series.polynomials import Polynomial

MOST_TERMS = 25
MOST_DIGITS = 60
OMISSION = r"\cdots"
LINE_BREAK = "\n"


class Heading(NamedTuple):
    """Prose that names a section, or the note if it comes first."""

    text: str


class Prose(NamedTuple):
    """Words, with $mathematics$ and `commands` among them."""

    text: str


class Display(NamedTuple):
    """An equation, which may break into lines between its pieces, and does at a LINE_BREAK."""

    pieces: Sequence[str]


Passage = Heading | Prose | Display


def integer(value: int | mpz) -> str:
    """The digits, or the first and last few of too many."""
    digits = mpz(abs(value)).digits()
    if len(digits) > MOST_DIGITS:
        digits = (
            rf"{digits[:12]}{OMISSION}\text{{({len(digits) - 24} more)}}{OMISSION}{digits[-12:]}"
        )
    return "-" * (value < 0) + digits


def times(factor: int, symbol: str) -> str:
    """A positive multiple of a symbol, or of 1 if that is empty."""
    return symbol if factor == 1 and symbol else integer(factor) + symbol


def fraction(value: mpq, symbol: str = "", command: str = r"\frac") -> str:
    """A positive rational multiple of a symbol."""
    above = times(value.numerator, symbol)
    return above if value.denominator == 1 else f"{command}{{{above}}}{{{value.denominator}}}"


def power(base: str, exponent: int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{{{exponent}}}"


def abridged(pieces: list[str], gap: str) -> list[str]:
    return pieces if len(pieces) <= MOST_TERMS else [*pieces[:4], gap, *pieces[-3:]]


def signed_sum(terms: Iterable[tuple[int | mpq, str]]) -> list[str]:
    """The pieces of a sum, from each term's sign and its size. Sign 0 drops a term."""
    first, *rest = (f"{'-' if sign < 0 else '+'} {size}" for sign, size in terms if sign)
    return abridged([first[0].strip("+") + first[2:], *rest], f"+ {OMISSION}")


def polynomial(coefficients: Polynomial, variable: str) -> list[str]:
    highest_first = reversed(list(enumerate(coefficients)))
    return signed_sum((c, times(abs(c), power(variable, degree))) for degree, c in highest_first)


def bracketed(pieces: Sequence[str], left: str = "(", right: str = ")") -> list[str]:
    inside = [left + pieces[0], *pieces[1:]]
    return [*inside[:-1], inside[-1] + right]
