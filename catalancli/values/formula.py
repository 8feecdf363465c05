"""What the rest of the program knows of a value and of a formula for it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.series import Series
from catalancli.series.workload import series_workload

if TYPE_CHECKING:
    from catalancli.characters.character import Character


class Formula(ABC):
    """One way to a value. Building one is cheap: the work waits for `evaluate`."""

    name: str
    """What `--method` calls it."""

    source: str
    """Where it comes from, in a few words."""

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

    def series_key(self) -> str:
        """Formulas that share a series share this, and so cannot verify each other."""
        return self.name


class Value(ABC):
    """A number that the program can compute."""

    character: "Character | None" = None
    """The χ by which it was named, if it was named as an L(2,χ)."""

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


class SeriesFormula(Formula):
    """A rational multiple of one series."""

    def __init__(self, name: str, source: str, coefficient: mpq, series: Series) -> None:
        self.name, self.source = name, source
        self.coefficient, self.series = coefficient, series

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        return (engine.sum(self.series, precision).scaled(self.coefficient, precision + 8),)

    def workload(self, precision: int) -> Workload:
        return series_workload(self.series, precision)

    def digits_per_term(self) -> float:
        return self.series.digits_per_term()
