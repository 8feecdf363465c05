"""L(2,χ*) for an even character as π² times an algebraic number.

Proofs: docs/proofs/l-values.md, "Even characters".
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import partial
from math import isqrt
from typing import TYPE_CHECKING

from gmpy2 import kronecker, mpq

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.circle import Circle
from catalancli.characters.character import Character
from catalancli.errors import InputError
from catalancli.expressions.tree import Node
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine, pi_workload
from catalancli.series.workload import products_workload
from catalancli.values import references
from catalancli.values.dirichlet.divisor_sums import divisor_sum, divisor_sum_workload
from catalancli.values.dirichlet.primitive import PrimitiveFormula
from catalancli.values.trigamma.residue_sums import circle_workload, working_bits

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

_RESIDUES_IN_A_ROW = 1 << 16
_MOST_WRITTEN_SQUARES = 10**6


class RealEvenFormula(PrimitiveFormula):
    """π²·B/q^(3/2), where the generalized Bernoulli number B is rational."""

    @abstractmethod
    def bernoulli_number(self, engine: Engine) -> mpq: ...

    @abstractmethod
    def _number_workload(self) -> Workload: ...

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        bits, q = precision + 16, self.q
        with engine.meter.phase("closed form", products_workload(4, bits).seconds):
            factor = engine.basics.over_root_cubed(self.bernoulli_number(engine), q, bits)
        return (factor.mul(engine.pi(bits).power(2, bits), bits),)

    def workload(self, precision: int) -> Workload:
        return self._number_workload() + products_workload(4, precision) + pi_workload(precision)

    def tree(self) -> Node:
        from catalancli.expressions.functions import PI, sqrt

        return self.bernoulli_number(Engine()) / self.q * PI**2 / sqrt(self.q)


class Bernoulli(RealEvenFormula):
    """B = (1/q) Σ χ*(a)·a², in q steps."""

    name = "bernoulli"
    source = "the functional equation"
    reference = references.WASHINGTON

    def bernoulli_number(self, engine: Engine) -> mpq:
        q = self.q
        if q == 1:
            return mpq(1, 6)
        starts, seconds = (
            range(0, (q + 1) // 2, _RESIDUES_IN_A_ROW),
            self._number_workload().seconds,
        )
        rows = partial(_rows_of_squares, q, seconds / len(starts))
        return mpq(sum(engine.each(self._task_name(), rows, starts, len(starts), seconds)), q)

    def _number_workload(self) -> Workload:
        return Workload(self.q / 2 * costs.SQUARE).independent()

    def tree(self) -> Node:
        if self.q > _MOST_WRITTEN_SQUARES:
            raise InputError("this sum is too long to write out; choose the method siegel")
        return super().tree()


def _rows_of_squares(q: int, share: float, starts: Iterable[int], engine: Engine) -> int:
    total = 0
    for start in starts:
        stop_if_cancelled()
        row = range(start, min(start + _RESIDUES_IN_A_ROW, (q + 1) // 2))
        # a and q − a together, less q²·χ*(a), which adds up to zero.
        total += sum(2 * a * (a - q) * kronecker(q, a) for a in row)
        engine.meter.advance(share)
    return total


class Siegel(RealEvenFormula):
    """B from about √q divisor sums: Siegel's for q, or Cohen's for 4q, on other numbers."""

    reference = references.COHEN

    def __init__(self, character: Character, *, fourfold: bool) -> None:
        super().__init__(character)
        self.name = "cohen" if fourfold else "siegel"
        self.source = f"{self.name.title()}'s divisor sum"
        self.discriminant = 4 * self.q if fourfold else self.q
        self._divisor = 5 * (9 - 2 * kronecker(self.q, 2) if fourfold else 1)

    def bernoulli_number(self, engine: Engine) -> mpq:
        return mpq(2 * divisor_sum(self.discriminant, engine), self._divisor)

    def _number_workload(self) -> Workload:
        return divisor_sum_workload(self.discriminant)

    def recipe(self) -> "Recipe":
        q, d = self.q, self.discriminant
        last = (isqrt(d) + d % 2) // 2
        b, first = ("(2*k - 1)", 1 - last) if d % 2 else ("(2*k)", -last)
        total = f"Sum(sigma(({d} - {b}**2)/4), k, {first}, {last})"
        return self._recipe(
            f"2*pi**2/({self._divisor}*{q}*sqrt({q}))*{total}",
            remark=r"Here $\sigma(n)$ is the sum of the divisors of $n$.",
        )._replace(character=None)


class GaussSum(PrimitiveFormula):
    """For any even χ* with q > 2: π²·τ(χ*)/q · Σ conj χ*(a)·B₂(a/q)."""

    name = "gauss"
    source = "the functional equation"
    reference = references.WASHINGTON

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        q, bits = self.q, working_bits(self.q, precision)
        first, second = (workload.seconds for workload in self._sums(precision))
        with engine.meter.phase("closed form"):
            gauss = self._sum(
                partial(_cosines, q, bits), True, precision, first, engine, ", cosines"
            )
            squares = self._sum(partial(_squares, q), True, precision, second, engine, ", squares")
        total = gauss.mul(squares.conjugate(), bits).scaled(mpq(4, q), bits)
        return self._over_q_squared(total.mul_real(engine.pi(bits).power(2, bits), bits), precision)

    def _sums(self, precision: int) -> tuple[Workload, Workload]:
        count = self.units // 2
        cosines = circle_workload(self.q, count, working_bits(self.q, precision))
        return self._weighted(cosines, count, precision), self._weighted(
            Workload(), count, precision
        )

    def workload(self, precision: int) -> Workload:
        return sum(self._sums(precision), pi_workload(precision))

    def recipe(self) -> "Recipe":
        from catalancli.expressions.notation import Definition

        q = self.q
        gauss = Definition("C", f"Sum(chi(a)*cos(2*pi*a/{q}), a, 1, {q})")
        squares = Definition("B", f"Sum(conj(chi(a))*a*(a - {q})/{q}**2, a, 1, {q})")
        return self._recipe(f"pi**2/{q}*C*B", definitions=[gauss, squares])


def _cosines(q: int, bits: int, residues: list[int], engine: Engine) -> Step[Iterable[Ball]]:
    circle, work = engine.shared(_circle_step, q, bits), circle_workload(q, len(residues), bits)
    work = work._replace(seconds=work.seconds - circle.work.seconds)
    return Step(partial(_on_the_circle, residues), circle, work=work)


def _circle_step(engine: Engine, q: int, bits: int) -> Step[Circle]:
    return Step(partial(Circle, q, bits), work=circle_workload(q, 0, bits))


def _on_the_circle(residues: list[int], circle: Circle) -> Iterator[Ball]:
    return (Ball(circle.cosine(a), circle.error, -circle.bits) for a in residues)


def _squares(q: int, residues: list[int], engine: Engine) -> Step[Iterable[Ball]]:
    """q²·B₂(a/q), less its constant, against which the character adds up to zero."""
    return Step(partial(map, Ball.exact, [a * (a - q) for a in residues]))
