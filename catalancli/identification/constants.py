"""The numbers among which a search looks, as floats of the precision that is in force."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from catalancli.arithmetic.radix import bits_for
from catalancli.characters.character import KroneckerSymbol
from catalancli.characters.discriminants import is_fundamental
from catalancli.identification.names import count_cost
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.closed_forms import Bernoulli, Siegel
from catalancli.values.dirichlet.l_value import l_value
from catalancli.values.dirichlet.shared_theta import among_many

_FIRST_PERIOD = (1, -3, -4, 5, -7, -8, 8, 9, -11, 12, 13, -15)
_GUARD_BITS = 16
_MANY_RESIDUES = 10_000
_FEW_DISCRIMINANTS = 8  # so few do not repay the tables that many discriminants share


def floats_of(digits: int) -> AbstractContextManager[Any]:
    return gmpy2.context(precision=bits_for(digits, 10) + _GUARD_BITS)


def discriminants(sizes: range) -> Iterator[int]:
    """The fundamental discriminants of these sizes, the smallest first."""
    return (d for size in sizes for d in (-size, size) if size > 1 and is_fundamental(d))


def discriminant_cost(discriminant: int) -> float:
    """The cost of its rank among the numbers that may be fundamental, as seen modulo 16."""
    periods, rest = divmod(abs(discriminant), 16)
    earlier = _FIRST_PERIOD.index(rest if discriminant > 0 else -rest)
    return count_cost(len(_FIRST_PERIOD) * periods + earlier)


def l_text(discriminant: int) -> str:
    return "G" if discriminant == -4 else f"L({discriminant})"


def l_float(discriminant: int) -> mpfr:
    """L(2,χ) for χ = (D/·). For D > 0 it is π²·B₂,χ/D^(3/2)."""
    if discriminant < 0:
        return mpfr(_l_center(discriminant, gmpy2.get_context().precision))
    return gmpy2.const_pi() ** 2 * _bernoulli_number(discriminant) / gmpy2.sqrt(discriminant**3)


@lru_cache(maxsize=4096)
def _bernoulli_number(discriminant: int) -> mpq:
    chi = KroneckerSymbol(discriminant)
    way = Bernoulli(chi) if discriminant < _MANY_RESIDUES else Siegel(chi, fourfold=False)
    return way.bernoulli_number(Engine())


@lru_cache(maxsize=4096)
def _l_center(discriminant: int, bits: int) -> mpq:
    shared = discriminant < -_FEW_DISCRIMINANTS and among_many(discriminant)
    value = shared or l_value(KroneckerSymbol(discriminant))
    return value.automatic(bits).evaluate(bits, Engine())[0].center().lower()


def logarithms() -> dict[str, mpfr]:
    """log x by its text, for small primes and the units of three real quadratic fields."""
    two, three, five = map(gmpy2.sqrt, (2, 3, 5))
    units = {"1+sqrt(2)": 1 + two, "2+sqrt(3)": 2 + three, "(1+sqrt(5))/2": (1 + five) / 2}
    numbers = {str(prime): mpfr(prime) for prime in (2, 3, 5, 7)} | units
    return {f"log({text})": gmpy2.log(x) for text, x in numbers.items()}
