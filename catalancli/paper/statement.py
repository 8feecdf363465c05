"""From the user's options to the formula that `formula` and `sequence` print."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isqrt, prod

from gmpy2 import kronecker, mpq

from catalancli.characters.character import Character, KroneckerSymbol, parse_label
from catalancli.errors import InputError
from catalancli.paper.tangent_product import minimal_polynomial
from catalancli.series.polynomials import Polynomial
from catalancli.series.recurrence import Recurrence
from catalancli.values.bradley import BradleyFormula
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8, Example
from catalancli.values.selection import MAX_N

MAX_UNIT_N = 30
"""Up to here the minimal polynomial of u_n stays within the 4,300 digits that Python reads."""

MAX_ODD_CONDUCTOR = 5000
MAX_EVEN_CONDUCTOR = 10**6


@dataclass(frozen=True)
class Acceleration:
    """log_coefficient·√radicand·π·log u + series_coefficient·Σ, for `--option number`."""

    option: str
    number: int
    formula: BradleyFormula
    euler_factors: Sequence[mpq] = ()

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
        """That of u, for the paper's own formulas."""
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

    @property
    def euler_factor(self) -> mpq:
        return prod(self.euler_factors, start=mpq(1))

    @property
    def coefficient(self) -> mpq:
        index = isqrt(self.discriminant // self.fundamental)
        return self.euler_factor * index * self.bernoulli / self.fundamental


Statement = Acceleration | ClosedForm


def select_statement(n: int | None, chi: str | None, discriminant: int | None) -> Statement:
    """With no option at all, the first member of the family."""
    chi = chi and chi.strip()
    options = {"--n": n, "--chi": None if chi == "4" and n is not None else chi}
    options["--kronecker"] = discriminant
    given = [name for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each name a formula; choose one")
    if discriminant is not None:
        return _for_character(KroneckerSymbol(discriminant), f"--kronecker {discriminant}")
    if chi in ("6", "8"):
        return Acceleration("chi", int(chi), CHI_6 if chi == "6" else CHI_8)
    if chi not in (None, "4"):
        return _for_character(parse_label(chi), f"--chi {chi}")
    n = 1 if n is None else n
    if n < 1:
        raise InputError(f"Bradley's family starts at n = 1, so there is no member {n}")
    if n > MAX_N:
        raise InputError(f"--n {n:,} is past the limit of {MAX_N:,}; choose a smaller n")
    return Acceleration("n", n, FamilyMember(n))


def _for_character(character: Character, option: str) -> Statement:
    if not character.is_real():
        raise InputError(
            f"{option} names a complex character, and only real ones have such a formula; "
            f"for digits, use catalan compute {option}"
        )
    d = -character.conductor if character.odd else character.conductor
    if not -MAX_ODD_CONDUCTOR <= d <= MAX_EVEN_CONDUCTOR:
        raise InputError(
            f"formulas are derived for fundamental discriminants from -{MAX_ODD_CONDUCTOR:,} to "
            f"{MAX_EVEN_CONDUCTOR:,}, and {d:,} is past that limit; for digits, try "
            f"catalan compute {option}"
        )
    primes = character.missing_primes()
    factors = tuple(1 - mpq(kronecker(d, p), p * p) for p in primes)
    # A Conrey label stands for the least discriminant with the same character.
    as_given = isinstance(character, KroneckerSymbol)
    discriminant = d * (character.modulus // abs(d) if as_given else prod(primes) ** 2)
    if d < 0:
        return Acceleration("kronecker", discriminant, DiscriminantFormula(d), factors)
    bernoulli = mpq(sum(kronecker(d, a) * a * a for a in range(d)), d) if d > 1 else mpq(1, 6)
    return ClosedForm(discriminant, d, factors, bernoulli)
