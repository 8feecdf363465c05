"""Formulas for L(2,χ*) that sum over the residues of its conductor q.

χ* is the primitive character behind χ. They follow from L(2,χ*) = q⁻² Σ χ*(a) ψ′(a/q).
Proofs: docs/proofs/l-values.md, "Sums over residues".
"""

from abc import abstractmethod
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.caching import cached_property
from catalancli.characters.character import Character
from catalancli.characters.factoring import totient
from catalancli.expressions.tree import Node, Symbol, linear, number
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.values import references
from catalancli.values.formula import Formula, not_in_a_file
from catalancli.values.trigamma.euler_maclaurin import summed_trigammas, summing_workload
from catalancli.values.trigamma.odd_sums import odd_sum, odd_sum_workload, reflected_sum
from catalancli.values.trigamma.paired import PAIRED_DIGITS_PER_TERM
from catalancli.values.trigamma.pairing import Pair, choose_pairs
from catalancli.values.trigamma.reflection import Argument, series_terms
from catalancli.values.trigamma.residue_sums import (
    Terms,
    cosecants_workload,
    residue_sum,
    sum_name,
    weighting_workload,
    working_bits,
)
from catalancli.values.trigamma.series import (
    DIGITS_PER_TERM,
    trigamma_definitions,
    trigamma_workload,
)

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe


class PrimitiveFormula(Formula):
    """A formula for the primitive character behind χ."""

    def __init__(self, character: Character) -> None:
        self.character, self.q = character, character.conductor
        self.units = totient(self.q)

    def digits_per_term(self) -> float | None:
        return None

    def _recipe(self, total: str, **others: Any) -> "Recipe":
        from catalancli.expressions.notation import Recipe

        return Recipe(total, character=self.character, **others)

    def _signed_sum(self, count: int, terms: Iterable[tuple[int, Node]]) -> Node:
        """q⁻² Σ (−1)^k·term over so many pairs (k, term), for a real character."""
        from catalancli.values.trigamma.statements import check_residues

        if not self.character.is_real():
            raise not_in_a_file("a complex value")
        check_residues(count)
        return linear(((-1) ** k, term) for k, term in terms) / self.q**2

    def _task_name(self) -> str:
        return f"{self.name} for {self.character.key}"

    def _parts(self, value: ComplexBall) -> tuple[Ball, ...]:
        return (value.real,) if self.character.is_real() else (value.real, value.imag)

    def _sum(
        self,
        terms: Terms[Any],
        half: bool,
        precision: int,
        seconds: float,
        engine: Engine,
        part: str = "",
    ) -> ComplexBall:
        """Σ χ*(a)·term(a) over all units, or over those below q/2."""
        chi, q = self.character, self.q
        weighted = ((a, k) for a, k in chi.values() if not half or 2 * a < q)
        count, bits = self.units // (1 + half), working_bits(q, precision)
        name = sum_name(self._task_name() + part, bits)
        total = residue_sum(name, terms, weighted, count, chi.order, bits, seconds, engine)
        return engine.result(total)

    def _weighted(self, terms: Workload, count: int, precision: int) -> Workload:
        weighting = weighting_workload(count, self.character.order, working_bits(self.q, precision))
        return terms.beside(weighting)

    def _over_q_squared(self, total: ComplexBall, precision: int) -> tuple[Ball, ...]:
        return self._parts(total.scaled(mpq(1, self.q**2), working_bits(self.q, precision)))


class OddFormula(PrimitiveFormula):
    """q⁻² Σ χ*(a)·(2ψ′(a/q) − π²/sin²(πa/q)), over one of each a and q − a."""

    @abstractmethod
    def weighted(self) -> Iterable[tuple[Argument, int]]: ...

    @abstractmethod
    def _counts(self) -> dict[Argument, int]: ...

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        name, order = self._task_name(), self.character.order
        total = odd_sum(name, self.weighted, self._counts(), self.q, order, precision, engine)
        return self._parts(total)

    def workload(self, precision: int) -> Workload:
        return odd_sum_workload(self._counts(), self.q, self.character.order, precision)

    def tree(self) -> Node:
        from catalancli.values.trigamma.statements import odd_part_tree

        def terms() -> Iterable[tuple[int, Node]]:
            yield from ((k, odd_part_tree(x, self.q)) for x, k in self.weighted())

        return self._signed_sum(self.units // 2, terms())


class HalfOfTheResidues(OddFormula):
    """The odd sum, with a series for ψ′ at each a/q below 1/2, or above it."""

    reference = references.OURS

    def __init__(self, character: Character, *, upper: bool) -> None:
        super().__init__(character)
        self.upper = upper
        self.name = "reflected" if upper else "trigamma"
        self.source = f"ψ′ at each a/q {'above' if upper else 'below'} 1/2"

    def weighted(self) -> Iterable[tuple[int, int]]:
        return ((a, k) for a, k in self.character.values() if (2 * a > self.q) == self.upper)

    def _counts(self) -> dict[Argument, int]:
        return {1: self.units // 2}

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / (self.units // 2)

    def recipe(self) -> "Recipe":
        from catalancli.values.trigamma.statements import single_recipe

        q = self.q
        first, last = (q // 2 + 1, q - 1) if self.upper else (1, (q - 1) // 2)
        total = f"1/{q}**2*Sum(chi(a)*f(a/{q}), a, {first}, {last})"
        return single_recipe(total)._replace(character=self.character)


class PairsOfResidues(OddFormula):
    """The odd sum, with one series for ψ′(a/q) − ψ′(b/q) wherever χ*(b) = −χ*(a)."""

    name = "pairs"
    source = "ψ′ in pairs, after Dougall"
    reference = references.DOUGALL

    def weighted(self) -> list[tuple[Pair, int]]:
        return self._pairs

    @cached_property
    def _pairs(self) -> list[tuple[Pair, int]]:
        exponents, half = dict(self.character.values()), self.character.order // 2
        weights = {a: k + 1 if k < half else half - k - 1 for a, k in exponents.items()}
        return [(pair, exponents[pair.a]) for pair in choose_pairs(weights, self.q)]

    def _counts(self) -> dict[Argument, int]:
        q, order = self.q, self.character.order
        if q == 3:
            return {Pair(1, 2): 1}
        pairs, left = divmod(self.units // order, 2)
        # A typical partner of 1.
        partner = 1 + q // 2 if q % 2 == 0 else 2 if self._doubling_pairs else 5 if q > 7 else 3
        return {Pair(1, partner): pairs * order // 2, Pair(1, q): left * order // 2}

    @cached_property
    def _doubling_pairs(self) -> bool:
        return 2 * self.character.exponent(2) == self.character.order

    def workload(self, precision: int) -> Workload:
        return super().workload(precision).holding(self.units * costs.UNIT_BYTES)

    def digits_per_term(self) -> float:
        return PAIRED_DIGITS_PER_TERM / sum(self._counts().values())

    def recipe(self) -> "Recipe":
        from catalancli.values.trigamma.statements import check_residues, paired_recipe

        check_residues(self.units // 2)
        if self.character.is_real():
            return paired_recipe(((x, number((-1) ** k)) for x, k in self._pairs), self.q)
        weighted = ((pair, Symbol(data=f"chi({pair.a})")) for pair, _ in self._pairs)
        return paired_recipe(weighted, self.q)._replace(character=self.character)


class AllResidues(PrimitiveFormula):
    """q⁻² Σ χ*(a) ψ′(a/q), which does without π."""

    name = "trigamma"
    source = "ψ′ at every a/q"
    reference = references.OURS

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        terms, seconds = partial(series_terms, self.q, precision), self.workload(precision).seconds
        return self._over_q_squared(self._sum(terms, False, precision, seconds, engine), precision)

    def workload(self, precision: int) -> Workload:
        return self._weighted(
            trigamma_workload(self.units, self.q, precision), self.units, precision
        )

    def digits_per_term(self) -> float:
        return DIGITS_PER_TERM / self.units

    def tree(self) -> Node:
        from catalancli.values.trigamma.statements import value_tree

        terms = ((k, value_tree(a, self.q)) for a, k in self.character.values())
        return self._signed_sum(self.units, terms)

    def recipe(self) -> "Recipe":
        total, definitions = _over_all_residues(self.q), trigamma_definitions()
        return self._recipe(total, definitions=definitions, slowest_rate=DIGITS_PER_TERM)


def _over_all_residues(q: int) -> str:
    return f"1/{q}**2*Sum(chi(a)*trigamma(a/{q}), a, 1, {q})"


class EulerMaclaurin(PrimitiveFormula):
    """Σ χ(a)·ψ′(a/q)/q² without the series engine: quicker for many residues and few digits."""

    name = "euler-maclaurin"
    source = "Euler–Maclaurin summation"
    reference = references.DLMF

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        terms, seconds = partial(_by_summing, self.q, precision), self.workload(precision).seconds
        return self._over_q_squared(self._sum(terms, False, precision, seconds, engine), precision)

    def workload(self, precision: int) -> Workload:
        return self._weighted(
            summing_workload(self.units, self.q, precision), self.units, precision
        )

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition

        return self._recipe(
            _over_all_residues(self.q),
            definitions=[
                Definition("trigamma(x)", "Sum(1/(x + k)**2, k, 0, N - 1) + E(x + N)"),
                Definition("E(y)", "1/(2*y**2) + Sum(bernoulli(2*j)/y**(2*j + 1), j, 0, N - 1)"),
                Definition("N", "28"),
            ],
            remark="That is an approximation, with the Bernoulli numbers $B$. Each 1 added to $N$ "
            "gains 1.86 digits, and the program takes $N$ to suit the places.",
        )


def _by_summing(
    q: int, precision: int, residues: list[int], engine: Engine
) -> Step[Iterable[Ball]]:
    work = summing_workload(len(residues), q, precision)
    return Step(partial(summed_trigammas, residues, q, precision), phase="trigamma", work=work)


class Sines(PrimitiveFormula):
    """For even χ* and q > 2: q⁻² Σ χ*(a)·π²/sin²(πa/q) over a < q/2."""

    name = "sines"
    source = "Euler's reflection formula"
    reference = references.DLMF

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        chi, q, count = self.character, self.q, self.units // 2
        bits = working_bits(q, precision)
        name = sum_name(self._task_name(), bits)
        if not engine.has_begun(name):  # as checkpoints of version 0.2.0 may call it
            name = f"the sines of {name}"
        lower = ((a, k) for a, k in chi.values() if 2 * a < q)
        total = reflected_sum(name, lower, count, count, q, chi.order, bits, engine)
        return self._over_q_squared(engine.result(total), precision)

    def workload(self, precision: int) -> Workload:
        count = self.units // 2
        sines = cosecants_workload(count, self.q, working_bits(self.q, precision))
        return self._weighted(sines, count, precision) + pi_workload(precision)

    def recipe(self) -> "Recipe":
        q = self.q
        return self._recipe(f"pi**2/{q}**2*Sum(chi(a)/sin(pi*a/{q})**2, a, 1, {(q - 1) // 2})")
