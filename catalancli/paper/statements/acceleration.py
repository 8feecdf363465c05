"""Formulas of the paper's kind, and the closed form that stands in for an even character."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt, prod

from gmpy2 import mpq

from catalancli.caching import cached_property
from catalancli.paper.tangent_product import minimal_polynomial
from catalancli.series.polynomials import Polynomial
from catalancli.series.recurrence import Recurrence
from catalancli.values import references
from catalancli.values.bradley import BradleyFormula
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.dirichlet.paper_examples import Example

MAX_UNIT_N = 30
"""Up to here the minimal polynomial of u_n stays within the 4,300 digits that Python reads."""


@dataclass(frozen=True)
class Acceleration:
    """log_coefficient·√radicand·π·log u + series_coefficient·Σ, for `--option number`."""

    option: str
    number: int
    formula: BradleyFormula
    euler_factors: Sequence[mpq] = ()
    reference = references.BRADLEY

    @property
    def euler_factor(self) -> mpq:
        return prod(self.euler_factors, start=mpq(1))

    @property
    def log_coefficient(self) -> mpq:
        return self.euler_factor * self.formula.log_coefficient

    @property
    def series_coefficient(self) -> mpq:
        return self.euler_factor * self.formula.series_coefficient

    @cached_property
    def sequence(self) -> Recurrence:
        """The sequence as the formula names it: all of F_n, though it sums the odd places."""
        if isinstance(self.formula, FamilyMember):
            return self.formula.power_sum_sequence()
        return self.formula.sequence()

    def characteristic_factors(self) -> Sequence[Polynomial]:
        if isinstance(self.formula, FamilyMember):
            return self.formula.characteristic_factors()
        return [self.sequence.characteristic]

    def minimal_polynomial(self) -> Polynomial | None:
        """The minimal polynomial of u, for the paper's own formulas."""
        if isinstance(self.formula, FamilyMember | Example) and self.formula.order <= MAX_UNIT_N:
            return minimal_polynomial(self.formula.tangents())
        return None


@dataclass(frozen=True)
class ClosedForm:
    """L(2,(D/·)) = coefficient·π²/√D, for D > 0."""

    discriminant: int
    fundamental: int
    euler_factors: Sequence[mpq]
    bernoulli: mpq  # B_{2,χ} of the primitive character
    reference = references.WASHINGTON

    @property
    def euler_factor(self) -> mpq:
        return prod(self.euler_factors, start=mpq(1))

    @property
    def coefficient(self) -> mpq:
        index = isqrt(self.discriminant // self.fundamental)
        return self.euler_factor * index * self.bernoulli / self.fundamental
