"""What the rest of the program knows of a value and of a formula for it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.errors import InputError
from catalancli.expressions.evaluation import Evaluation, combined_rate, tree_workload
from catalancli.expressions.sums import series_sum
from catalancli.expressions.tree import Node, Setting
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.series import Series

if TYPE_CHECKING:
    from catalancli.characters.character import Character
    from catalancli.expressions.notation import Recipe

TYPICAL_PRECISION = 33_220
"""The bits of 10,000 places, for which `auto` is chosen where no places are asked for."""


def not_in_a_file(what: str) -> InputError:
    return InputError(f"a formula file cannot express {what}; choose another method or format")


class Formula(ABC):
    """One way to a value. Building one is cheap: the work waits for `evaluate`."""

    name: str
    """What `--method` calls it."""

    source: str
    """Where it comes from, in a few words."""

    reference: str
    """Where it was published."""

    may_be_exact = False
    """Whether the value may be a fraction that ends, whose digits no ball decides."""

    exact: mpq | None = None
    """The value, if it is known to be this rational."""

    guard_bits: int | None = None
    """For the first attempt, if the usual number would be dear."""

    @abstractmethod
    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        """The real part, then the imaginary part unless the value is real.

        The radii should be near 2^−precision. A part that is exactly zero must be the
        exact ball ZERO, since no precision would settle its digits.
        """

    @abstractmethod
    def workload(self, precision: int) -> Workload:
        """What `evaluate` will take. Quick for any precision, however absurd."""

    @abstractmethod
    def digits_per_term(self) -> float | None:
        """Counting the terms of all its series together.

        It is 0 if they shrink only like a power of k, and None if there is no steady rate.
        """

    def tree(self) -> Node:
        """Its value as an expression, where the method is no algorithm."""
        raise not_in_a_file(f"the method {self.name}")

    def recipe(self) -> "Recipe":
        """What `catalan formula` says of it. An algorithm states itself."""
        from catalancli.expressions.notation import recipe_of

        return recipe_of(self.tree())

    def series_key(self) -> str:
        """Formulas that share a series share this, and so cannot verify each other."""
        return self.name


class Value(ABC):
    """A number that the program can compute."""

    character: "Character | None" = None
    """The χ by which it was named, if it was named as an L(2,χ)."""

    is_users_series = False
    """Whether `catalan methods` should show G's series beside it, to compare with."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and (type(self), self.key) == (type(other), other.key)

    def __hash__(self) -> int:
        return hash(self.key)

    @abstractmethod
    def __str__(self) -> str:
        """Its name for readers, such as `G` or `L(2,χ₋₇)`."""

    @property
    def key(self) -> str:
        """Its name in checkpoints and JSON: in ASCII, unlike any other's, and never changed."""
        return str(self)

    @abstractmethod
    def formulas(self) -> Sequence[Formula]:
        """Its methods, with distinct names."""

    def automatic(self, precision: int) -> Formula:
        """The method that `auto` stands for."""
        return cheapest(self.formulas(), precision)


def cheapest(formulas: Sequence[Formula], precision: int) -> Formula:
    return min(formulas, key=lambda formula: formula.workload(precision).seconds)


def independent(value: Value, first: Formula, precision: int) -> Formula | None:
    """The cheapest formula that shares no series with `first`."""
    others = [other for other in value.formulas() if other.series_key() != first.series_key()]
    return cheapest(others, precision) if others else None


class TreeFormula(Formula):
    """A formula that is its tree: the one that is written out is the one that is evaluated."""

    @abstractmethod
    def tree(self) -> Node: ...

    @abstractmethod
    def setting(self, precision: int) -> Setting:
        """Checkpoints name their steps by these bits."""

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        return tuple(Evaluation(self.setting(precision), engine).values(self.tree()))

    def workload(self, precision: int) -> Workload:
        return tree_workload([self.tree()], self.setting(precision))

    def digits_per_term(self) -> float | None:
        return combined_rate(self.tree(), self.setting(TYPICAL_PRECISION))


class SeriesFormula(TreeFormula):
    """A rational multiple of one series. Scripts take the `integral` for one that is slow."""

    def __init__(
        self,
        name: str,
        source: str,
        reference: str,
        coefficient: mpq,
        series: Series,
        integral: str | None = None,
    ) -> None:
        self.name, self.source, self.reference = name, source, reference
        self.coefficient, self.series, self._integral = coefficient, series, integral

    def tree(self) -> Node:
        return self.coefficient * series_sum(self.series)

    def setting(self, precision: int) -> Setting:
        return Setting(precision, precision + 8)

    def recipe(self) -> "Recipe":
        from catalancli.arithmetic.fractions import as_fraction
        from catalancli.expressions.notation import Definition, compact_series, recipe_of

        series, recipe = self.series, super().recipe()
        if self._integral:
            total = Definition("S", compact_series(series), self._integral)
            result = recipe_of(self.tree(), {series_sum(series): "S"}).result
            recipe = recipe._replace(result=result, definitions=[total])
        polynomials = {"p": series.p, "q": series.q.expanded(), "r": series.r.expanded()}
        data = {name: list(polynomial) for name, polynomial in polynomials.items()}
        return recipe._replace(
            data={"coefficient": as_fraction(self.coefficient), **data, "start": series.start}
        )
