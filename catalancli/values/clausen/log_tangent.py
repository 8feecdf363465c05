"""The paper's T(r) = ∫ log tan θ dθ from 0 to x = πr, by the series of its section 2.1."""

from collections.abc import Sequence

from gmpy2 import mpq

from catalancli.errors import InputError
from catalancli.expressions.angles import HALF
from catalancli.expressions.functions import PI, Log
from catalancli.expressions.sums import PowerFunction, series_sum
from catalancli.expressions.tree import Node, Shift, number
from catalancli.series.recurrence import geometric
from catalancli.values import references
from catalancli.values.bradley import damped
from catalancli.values.catalan.constant import DEFINITION, EXAMPLE_3
from catalancli.values.clausen.bit_burst import burst_formulas, log_tangent_by_bursts
from catalancli.values.clausen.expansions import (
    ARCSINE_INTEGRAL,
    DILOGARITHM,
    AngleFormula,
    ExactZero,
    cos_sin_tan,
    rough_sine,
    spell_angle,
)
from catalancli.values.clausen.sine_sums import SineSum
from catalancli.values.formula import Formula, Value

# Σ 4^k x^(2k+1) / ((2k+1)² C(2k,k)) and Σ (−1)^k x^(2k+1) / (2k+1)²
_SINE_INTEGRAL = PowerFunction(EXAMPLE_3.series, 2, "Integral(t/sin(t), t, 0, asin(x))")
_TANGENT_INTEGRAL = PowerFunction(DEFINITION.series, 2, "Integral(atan(t)/t, t, 0, x)")

# The angles at which (2 sin 2x)² is a whole number below 4.
_WHOLE_RATIOS = {mpq(1, 12): 1, mpq(1, 8): 2, mpq(1, 6): 3}


def sine_powers(r: mpq) -> Node:
    """Theorem 2, for r ≤ 1/4: T = x·log tan x − ½ Σ 4^k (sin 2x)^(2k+1)/((2k+1)² C(2k,k))."""
    cos, sin, tan = cos_sin_tan(r)
    double_sine = 2 * sin * cos
    if ratio := _WHOLE_RATIOS.get(r):
        total = double_sine * series_sum(damped(geometric(1, ratio)))
    else:
        total = _SINE_INTEGRAL.at(double_sine, size=rough_sine(2 * r) ** 2)
    return r * PI * Log(tan) - total / 2


def tangent_powers(r: mpq) -> Node:
    """T = x·log tan x − Σ (−1)^k (tan x)^(2k+1)/(2k+1)², for r ≤ 1/4."""
    *_, tan = cos_sin_tan(r)
    size = (rough_sine(r) / rough_sine(HALF - r)) ** 2
    return r * PI * Log(tan) - _TANGENT_INTEGRAL.at(tan, size=size)


def cosine_powers(r: mpq) -> Node:
    """T = (π/2 − x)·log cos x − Σ_{k≥1} (cos x)^k sin(kx)/k², which suits r ≥ 1/4."""
    cos, sin, _ = cos_sin_tan(r)
    total = DILOGARITHM.at(cos**2, cos * sin, size=rough_sine(HALF - r))
    return (HALF - r) * PI * Log(cos) - total


def cosine_and_sine_powers(r: mpq) -> Node:
    """T = x·log tan x + (π/2)·log(2 cos x) − F(cos x) − F(sin x), for the arcsine integral F."""
    cos, sin, tan = cos_sin_tan(r)
    sums = (ARCSINE_INTEGRAL.at(x, size=rough_sine(a) ** 2) for x, a in ((cos, HALF - r), (sin, r)))
    return r * PI * Log(tan) + PI / 2 * Log(Shift(cos, data=1)) - next(sums) - next(sums)


def outside_its_range(side: int) -> InputError:
    words = "negative" if side < 0 else "past 1/2, where the tangent turns negative"
    return InputError(f"T(R) is defined for 0 ≤ R ≤ 1/2, and this R is {words}")


class LogTangent(Value):
    def __init__(self, r: mpq) -> None:
        if not 0 <= r <= HALF:
            raise outside_its_range(-1 if r < 0 else 1)
        self.r = r

    def __str__(self) -> str:
        return f"T({spell_angle(self.r)})"

    def formulas(self) -> Sequence[Formula]:
        # By Theorem 3 each series may take r or 1/2 − r, whichever suits it.
        r = min(self.r, HALF - self.r)
        if r == 0:
            return [ExactZero(f.name, f"{self} = 0") for f in LogTangent(HALF / 2).formulas()]
        fourier = SineSum(-1, r, step=2)
        powers = [
            ("bradley", "Theorem 2", sine_powers(r), 0),
            ("tangent", "powers of tan x", tangent_powers(r), 0),
            ("cosine", "powers of cos x", cosine_powers(HALF - r), 0),
            ("cosine-sine", "cos x and sin x", cosine_and_sine_powers(r), fourier.lost_bits()),
        ]
        return [
            *(
                AngleFormula(name, f"Bradley, {source}", references.BRADLEY, tree, r, lost_bits)
                for name, source, tree, lost_bits in powers
            ),
            *burst_formulas(log_tangent_by_bursts(number(r)), r),
            *fourier.formulas("Bradley, Theorem 1"),
        ]
