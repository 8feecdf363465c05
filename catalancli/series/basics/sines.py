"""The cosine and sine of a rational multiple of π."""

from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.newton import sqrt
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.scheduling.workload import Workload
from catalancli.series import power_series
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import products_workload

_SINE = Series(p=(6, 10, 4), q=Product(2, ((1, 1), (2, 3))), r=Product(-1))  # sin(√z)/√z
_TINY_ANGLE = mpq(1, 1 << 32)


def leading_zero_bits(value: mpq) -> int:
    """About −log2(value), or 0 if that is negative."""
    return max(0, value.denominator.bit_length() - value.numerator.bit_length())


def half_turns(angle: mpq, bits: int, engine: Engine) -> ComplexBall:
    """exp(iπ·angle) for 0 < angle ≤ 1/4."""
    if angle >= _TINY_ANGLE:
        with engine.meter.phase("sines", half_turns_workload(angle, bits).seconds):
            return root_of_unity(angle / 2, bits + leading_zero_bits(angle))
    x = engine.pi(bits).scaled(angle, bits)
    sine = x.mul(power_series.sum_real(_SINE, x.mul(x, bits), bits, engine.meter), bits)
    return ComplexBall(sqrt(ONE.add(-sine.mul(sine, bits), bits), bits), sine)


def half_turns_workload(angle: mpq, bits: int) -> Workload:
    if angle < _TINY_ANGLE:
        return power_series.power_workload(_SINE, (4 * angle) ** 2, bits).uncounted()
    return products_workload(8 * min(angle.denominator.bit_length(), bits // 8) + 16, bits)
