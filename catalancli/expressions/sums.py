"""Series as nodes."""

from typing import Any, NamedTuple

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.expressions.tree import Node, Setting
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.series import Series
from catalancli.series.workload import series_workload


class SeriesSum(Node):
    """The sum of a series. `data` is the series, and the zero bits that lead its sum."""

    phase = None

    @property
    def series(self) -> Series:
        return self.data[0]

    def precision(self, at: Setting) -> int:
        return int(at.precision + self.data[1])

    def step(self, at: Setting, engine: Engine, *operands: Step[Ball]) -> Step[Ball]:
        return engine.sum_step(self.series, self.precision(at))

    def workload(self, at: Setting) -> Workload:
        return series_workload(self.series, self.precision(at))

    def rates(self, at: Setting) -> list[float | None]:
        series = self.series
        return [None if series.end or not series.ratio() else series.digits_per_term()]


def series_sum(series: Series, leading_zero_bits: int = 0) -> Node:
    return SeriesSum(data=(series, leading_zero_bits))


class PowerFunction(NamedTuple):
    """S(x) = Σ x^(step·k + 1)·(term k of the series), for |x| ≤ 1."""

    series: Series
    step: int
    integral: str
    """S(x) as an integral for scripts, where the series is too slow to add up."""

    def at(self, *x: Node, size: mpq) -> Node:
        """S(x) for one real node, or Im S(x + iy) for two. `size` is about |x^step|."""
        return PowerSum(*x, data=(self, size))

    def value(self, x: ComplexBall, at: Setting, engine: Engine) -> ComplexBall:
        from catalancli.series.power_series import sum_complex

        z = x.power(self.step, at.bits)
        return x.mul(sum_complex(self.series, z, at.precision, engine.meter), at.bits)


class PowerSum(Node):
    """S(x) of a real operand, or Im S(x + iy) of two. `data` is S, and the size of x^step."""

    phase = None

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Any:
        from catalancli.series.power_series import sum_real

        function, _ = self.data
        if len(operands) == 2:
            return function.value(ComplexBall(*operands), at, engine).imag
        z = operands[0].power(function.step, at.bits)
        return operands[0].mul(sum_real(function.series, z, at.precision, engine.meter), at.bits)

    def workload(self, at: Setting) -> Workload:
        from catalancli.series.power_series import power_workload

        function, size = self.data
        return power_workload(function.series, size, at.precision, len(self.operands))

    def rates(self, at: Setting) -> list[float | None]:
        from catalancli.series.power_series import digits_per_term

        return [digits_per_term(self.data[1])]
