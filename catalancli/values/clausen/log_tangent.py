"""The paper's T(r) = ∫ log tan θ dθ from 0 to x = πr, by the series of its section 2.1."""

from collections.abc import Sequence

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.errors import InputError
from catalancli.scheduling.workload import Workload
from catalancli.series.recurrence import geometric
from catalancli.series.workload import series_workload
from catalancli.values.bradley import damped
from catalancli.values.catalan.constant import DEFINITION, EXAMPLE_3
from catalancli.values.clausen.expansions import (
    ARCSINE_INTEGRAL,
    DILOGARITHM,
    ExactZero,
    Expansion,
    PowerFormula,
    Workbench,
    rough_sine,
    spell_angle,
)
from catalancli.values.clausen.sine_sums import SineSum
from catalancli.values.formula import Formula, Value

HALF = mpq(1, 2)

# The angles at which (2 sin 2x)² is a whole number below 4.
WHOLE_RATIOS = {mpq(1, 12): 1, mpq(1, 8): 2, mpq(1, 6): 3}


class SinePowers(Expansion):
    """Theorem 2, for x ≤ π/4: x log tan x − (1/4) Σ (2 sin 2x)^(2k+1) / ((2k+1)² C(2k,k))."""

    series = EXAMPLE_3.series

    def sizes(self) -> Sequence[mpq]:
        return [rough_sine(2 * self.angle) ** 2]

    def evaluate(self, bench: Workbench) -> Ball:
        cos, sin = bench.cos_sin(self.angle)
        double_sine = bench.mul(cos, sin).shifted(1)
        if ratio := WHOLE_RATIOS.get(self.angle):
            total = bench.engine.sum(damped(geometric(1, ratio)), bench.precision)
            total = bench.mul(double_sine, total)
        else:
            total = bench.odd_powers(self.series, double_sine)
        logarithm = bench.angle_times_log(self.angle, bench.divide(sin, cos))
        return bench.add(logarithm, -total.shifted(-1))

    def series_workload(self, precision: int) -> Workload:
        if ratio := WHOLE_RATIOS.get(self.angle):
            return series_workload(damped(geometric(1, ratio)), precision)
        return super().series_workload(precision)


class TangentPowers(Expansion):
    """For x ≤ π/4: x log tan x − Σ (−1)^k (tan x)^(2k+1) / (2k+1)²."""

    series = DEFINITION.series

    def sizes(self) -> Sequence[mpq]:
        return [(rough_sine(self.angle) / rough_sine(HALF - self.angle)) ** 2]

    def evaluate(self, bench: Workbench) -> Ball:
        cos, sin = bench.cos_sin(self.angle)
        tan = bench.divide(sin, cos)
        return bench.add(
            bench.angle_times_log(self.angle, tan), -bench.odd_powers(self.series, tan)
        )


class CosinePowers(Expansion):
    """(π/2 − x) log cos x − Σ_{k≥1} (cos x)^k sin(kx) / k², which suits x ≥ π/4."""

    series = DILOGARITHM
    parts = 2

    def sizes(self) -> Sequence[mpq]:
        return [rough_sine(HALF - self.angle)]

    def evaluate(self, bench: Workbench) -> Ball:
        cos, sin = bench.cos_sin(self.angle)
        z = ComplexBall(bench.mul(cos, cos), bench.mul(cos, sin))
        total = bench.imaginary_part(self.series, z, z)
        return bench.add(bench.angle_times_log(HALF - self.angle, cos), -total)


class CosineAndSinePowers(Expansion):
    """x log tan x + (π/2) log(2 cos x) − Σ C(2k,k) (cos^(2k+1) x + sin^(2k+1) x) / (4^k (2k+1)²)"""

    series = ARCSINE_INTEGRAL
    logarithms = 2

    def sizes(self) -> Sequence[mpq]:
        return [rough_sine(angle) ** 2 for angle in (HALF - self.angle, self.angle)]

    def evaluate(self, bench: Workbench) -> Ball:
        cos, sin = bench.cos_sin(self.angle)
        logarithms = bench.add(
            bench.angle_times_log(self.angle, bench.divide(sin, cos)),
            bench.angle_times_log(HALF, cos.shifted(1)),
        )
        total = bench.add(bench.odd_powers(self.series, cos), bench.odd_powers(self.series, sin))
        return bench.add(logarithms, -total)


class LogTangent(Value):
    def __init__(self, r: mpq) -> None:
        if not 0 <= r <= HALF:
            side = "negative" if r < 0 else "past 1/2, where the tangent turns negative"
            raise InputError(f"T(R) is defined for 0 ≤ R ≤ 1/2, and this R is {side}")
        self.r = r

    def __str__(self) -> str:
        return f"T({spell_angle(self.r)})"

    def formulas(self) -> Sequence[Formula]:
        # By Theorem 3 each series may take r or 1/2 − r, whichever suits it.
        r = min(self.r, HALF - self.r)
        if r == 0:
            return [ExactZero(f.name, f"{self} = 0") for f in LogTangent(HALF / 2).formulas()]
        fourier, one = SineSum(-1, r, step=2), mpq(1)
        return [
            PowerFormula("bradley", "Bradley, Theorem 2", [(one, SinePowers(r))]),
            PowerFormula("tangent", "Bradley, powers of tan x", [(one, TangentPowers(r))]),
            PowerFormula("cosine", "Bradley, powers of cos x", [(one, CosinePowers(HALF - r))]),
            PowerFormula(
                "cosine-sine",
                "Bradley, cos x and sin x",
                [(one, CosineAndSinePowers(r))],
                fourier.lost_bits(),
            ),
            *fourier.formulas("Bradley, Theorem 1"),
        ]
