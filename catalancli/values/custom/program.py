"""A formula as a flat list of steps, each of which uses the results of earlier ones."""

from enum import Enum
from typing import NamedTuple

from gmpy2 import iroot, mpq

from catalancli.errors import InputError
from catalancli.series.series import Series

MAX_STEPS = 5000
MAX_EXPONENT = 10**15
"""For powers, shifts and roots, and for the bits before or after the point of any result."""

MOST_EXACT_BITS = 200_000


class Operation(Enum):
    NUMBER = "number"  # the rational `data`
    SERIES = "series"  # the sum of the series `data`
    PI = "pi"
    SUM = "sum"  # with the rational coefficients `data`
    PRODUCT = "product"
    QUOTIENT = "quotient"
    POWER = "power"  # to the positive whole power `data`
    SHIFT = "shift"  # times 2^data
    SQRT = "square root"
    INVERSE_ROOT = "root"  # to the power −1/data
    LOG = "logarithm"  # its second operand is π
    EXP = "exponential"  # likewise
    AGM = "AGM"


class Instruction(NamedTuple):
    operation: Operation
    operands: tuple[int, ...] = ()
    data: "mpq | int | Series | tuple[mpq, ...] | None" = None


class Program:
    """Each method adds a step and returns its index. Short rationals are worked out at once."""

    def __init__(self) -> None:
        self.steps: list[Instruction] = []
        self.lines: list[int] = []
        self.line = 1  # that of the steps to come
        self._indices: dict[Instruction, int] = {}

    def add(self, operation: Operation, *operands: int, data: object = None) -> int:
        step = Instruction(operation, operands, data)
        if step not in self._indices:
            if len(self.steps) == MAX_STEPS:
                raise self.fault(f"the formula is past the limit of {MAX_STEPS:,} steps")
            self._indices[step] = len(self.steps)
            self.steps.append(step)
            self.lines.append(self.line)
        return self._indices[step]

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {message}")

    def exact(self, index: int) -> mpq | None:
        step = self.steps[index]
        return step.data if step.operation is Operation.NUMBER else None

    def _short(self, *indices: int, times: int = 1) -> bool:
        """Whether they are all rationals, and their product would stay short."""
        bits = 0
        for value in map(self.exact, indices):
            if value is None:
                return False
            bits += value.numerator.bit_length() + value.denominator.bit_length()
        return bits * times < MOST_EXACT_BITS

    def _known(self, index: int) -> mpq:
        """Of a step that `_short` has accepted."""
        return self.steps[index].data

    def number(self, value: int | mpq) -> int:
        return self.add(Operation.NUMBER, data=mpq(value))

    def pi(self) -> int:
        return self.add(Operation.PI)

    def series(self, series: Series | mpq) -> int:
        if isinstance(series, Series):
            return self.add(Operation.SERIES, data=series)
        return self.number(series)

    def sum(self, terms: list[tuple[int | mpq, int]]) -> int:
        """Σ coefficient·step"""
        terms = [(c, x) for c, x in terms if c]
        if self._short(*(x for _, x in terms)):
            return self.number(sum(c * self._known(x) for c, x in terms))
        if len(terms) == 1 and terms[0][0] == 1:
            return terms[0][1]
        coefficients = tuple(mpq(c) for c, _ in terms)
        return self.add(Operation.SUM, *(x for _, x in terms), data=coefficients)

    def product(self, a: int, b: int) -> int:
        if self._short(a, b):
            return self.number(self._known(a) * self._known(b))
        return self.add(Operation.PRODUCT, a, b)

    def quotient(self, a: int, b: int) -> int:
        if self.exact(b) == 0:
            raise self.fault("this divides by zero")
        if self._short(a, b):
            return self.number(self._known(a) / self._known(b))
        return self.add(Operation.QUOTIENT, a, b)

    def power(self, x: int, n: int) -> int:
        self._check_exponent(n)
        if n < 0:
            return self.quotient(self.number(1), self.power(x, -n))
        if self._short(x, times=n):
            return self.number(self._known(x) ** n)
        return x if n == 1 else self.add(Operation.POWER, x, data=n)

    def shift(self, x: int, n: int) -> int:
        self._check_exponent(n)
        if self._short(x) and abs(n) < MOST_EXACT_BITS:
            return self.number(self._known(x) * mpq(2) ** n)
        return self.add(Operation.SHIFT, x, data=n)

    def root(self, x: int, n: int) -> int:
        """x^(1/n)"""
        self._check_exponent(n)
        if n == 0:
            raise self.fault("there is no root with the index 0")
        if (value := self.exact(x)) is not None and value >= 0:
            (above, whole), (below, too) = (
                iroot(part, abs(n)) for part in value.as_integer_ratio()
            )
            if whole and too:
                return self.power(self.number(mpq(above, below)), 1 if n > 0 else -1)
        if abs(n) <= 2:
            return self.power(x if abs(n) == 1 else self.add(Operation.SQRT, x), n // abs(n))
        return self.power(self.add(Operation.INVERSE_ROOT, x, data=abs(n)), -n // abs(n))

    def log(self, x: int) -> int:
        return self.number(0) if self.exact(x) == 1 else self.add(Operation.LOG, x, self.pi())

    def exp(self, x: int) -> int:
        return self.number(1) if self.exact(x) == 0 else self.add(Operation.EXP, x, self.pi())

    def _check_exponent(self, n: int) -> None:
        if abs(n) > MAX_EXPONENT:
            raise self.fault(f"an exponent is past the limit of {MAX_EXPONENT:.0e}")

    def needed_for(self, result: int) -> list[int]:
        """The steps on which a result depends, in order."""
        needed = {result}
        for index in range(result, -1, -1):
            if index in needed:
                needed.update(self.steps[index].operands)
        return sorted(needed)
