"""Expressions that a search may answer with, and what each one costs.

A cost is in decimal digits. All names together have Σ 10^−cost ≤ 1, so a name that costs c stands
for at most 10^c candidates: docs/identify.md, "Chance matches".
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import is_square, isqrt, mpfr, mpq, mpz, remove

from catalancli.characters.factoring import trial_primes

LEAST_SPARE_PLACES = 3


def share_cost(share: float) -> float:
    """The cost of a choice which gets this share of the candidates."""
    return -math.log10(share)


def count_cost(n: int | mpz) -> float:
    """The cost of n > 0. 1 has the share 0.4, and all from n > 1 on have 2.4/(4 + ln(n/2))."""
    if n == 1:
        return share_cost(0.4)
    n, small = int(n), min(int(n), 1 << 60)
    logs = (4 + math.log(n) - math.log(2)) * (4 + math.log(n + 1) - math.log(2))
    return math.log10(n) + math.log10(logs / (2.4 * small * math.log1p(1 / small)))


def signed_cost(n: int) -> float:
    """The cost of any integer: that of |n| + 1, and of a sign."""
    return count_cost(abs(n) + 1) + share_cost(1 / 2) * bool(n)


class Constant(NamedTuple):
    """A factor of a term, such as `G`. Its cost is that of choosing it."""

    text: str
    value: mpfr
    cost: float


class Term(NamedTuple):
    """rational · √square · π^power · constant"""

    rational: mpq
    square: mpq
    power: int
    constant: Constant

    def cost(self) -> float:
        fractions = abs(self.rational), self.square
        counts = sum(count_cost(n) for x in fractions for n in (x.numerator, x.denominator))
        return share_cost(1 / 2) + counts + signed_cost(self.power) + self.constant.cost

    def unsigned(self) -> str:
        (p, q), (r, s) = abs(self.rational).as_integer_ratio(), self.square.as_integer_ratio()
        above = _product(p, self.square if r > 1 else 1, self.power, self.constant.text)
        below = _product(q, 1 if r > 1 else s, -self.power, "")
        divisor = "*".join(below) if len(below) < 2 else f"({'*'.join(below)})"
        return ("*".join(above) or "1") + f"/{divisor}" * bool(below)


def _product(count: mpz, square: int | mpz | mpq, power: int, constant: str) -> list[str]:
    root, pi = f"sqrt({square})" * (square != 1), "pi" if power == 1 else f"pi^{power}"
    return list(filter(None, [str(count) * (count > 1), root, pi * (power > 0), constant]))


class Name(NamedTuple):
    text: str
    cost: float
    handicap: float = 0
    """What it costs more in a choice between names, though not in the test against chance."""


def name_of(terms: Sequence[Term], cost: float, form: str = "{}") -> Name:
    """The sum of the terms, written into the form. `cost` is that of all choices but the terms."""
    text = "".join(f" {'-' if x.rational < 0 else '+'} {x.unsigned()}" for x in terms)
    text = "-" * (terms[0].rational < 0) + text[3:]
    return Name(form.format(text), cost + sum(x.cost() for x in terms))


def cheapest_name(names: Iterable[Name | None]) -> Name | None:
    return min(filter(None, names), key=lambda x: x.cost + x.handicap, default=None)


def split_square(number: mpz) -> tuple[mpz, mpz]:
    """(a, b) with number = a²·b. Only a large square that has a large cofactor stays in b."""
    root, rest = mpz(1), mpz(1)
    for prime in trial_primes():
        if is_square(number):
            return root * isqrt(number), rest
        if not number % prime:
            number, power = remove(number, prime)
            root, rest = root * mpz(prime) ** (power // 2), rest * prime ** (power % 2)
    return (root * isqrt(number), rest) if is_square(number) else (root, rest * number)
