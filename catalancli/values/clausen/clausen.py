"""Clausen's function Cl₂(θ) = Σ sin(nθ)/n², at θ = π·angle.

The series are derived in docs/proofs/log-tangent.md, "Clausen's function".
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from catalancli.arithmetic.ball import ONE, Ball
from catalancli.arithmetic.complex_ball import ComplexBall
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


class HalfAngleSinePowers(Expansion):
    """With s = sin(θ/2): −θ log 2s + 2 Σ C(2k,k) s^(2k+1) / (4^k (2k+1)²). It stalls at π."""

    series = ARCSINE_INTEGRAL

    def sizes(self) -> Sequence[mpq]:
        return [rough_sine(self.angle / 2) ** 2]

    def evaluate(self, bench: Workbench) -> Ball:
        _, sin = bench.cos_sin(self.angle / 2)
        total = bench.odd_powers(self.series, sin).shifted(1)
        return bench.add(total, -bench.angle_times_log(self.angle, sin.shifted(1)))


class Dilogarithm(Expansion):
    """Im Li₂(w) at w = exp(iθ), moved to 1 − w or to w/(w − 1). Both stall at π/3."""

    series = DILOGARITHM
    parts = 2

    def sizes(self) -> Sequence[mpq]:
        chord = 2 * rough_sine(self.angle / 2)
        return [min(chord, 1 / chord)]

    def evaluate(self, bench: Workbench) -> Ball:
        cos, sin = bench.cos_sin(self.angle / 2)
        chord = sin.shifted(1)
        if 3 * self.angle < 1:
            z = ComplexBall(bench.mul(chord, sin), -bench.mul(chord, cos))
            logarithm = -bench.angle_times_log(self.angle, chord)
        else:
            z = ComplexBall(ONE.shifted(-1), -bench.divide(cos, chord))
            logarithm = bench.angle_times_log((1 - self.angle) / 2, chord)
        return bench.add(logarithm, -bench.imaginary_part(self.series, z, z))


def _reduced(angle: mpq) -> tuple[int, mpq]:
    """The sign and the angle in [0, 1] that stand for this one: Cl₂ is odd, with period 2π."""
    angle %= 2
    return (1, angle) if angle <= 1 else (-1, 2 - angle)


class Clausen(Value):
    def __init__(self, angle: mpq) -> None:
        self.sign, self.angle = _reduced(angle)

    def __str__(self) -> str:
        above, slash, below = spell_angle(self.angle).partition("/")
        multiple = {"0": "0", "1": "π"}.get(above, above + "·" * ("e" in above) + "π")
        return f"Cl₂({'−' * (self.sign < 0)}{multiple}{slash}{below})"

    @property
    def key(self) -> str:
        return f"Cl2({'-' * (self.sign < 0)}{spell_angle(self.angle)}*pi)"

    def formulas(self) -> Sequence[Formula]:
        if self.angle in (0, 1):
            return [ExactZero(f.name, f"{self} = 0") for f in Clausen(mpq(1, 2)).formulas()]
        return [
            self._quicker_way("sine", "powers of sin(θ/2)", HalfAngleSinePowers),
            self._quicker_way("dilogarithm", "the series of Li₂", Dilogarithm),
            *SineSum(self.sign, self.angle / 2, step=1).formulas("the defining series"),
        ]

    def _quicker_way(self, name: str, source: str, at: Callable[[mpq], Expansion]) -> Formula:
        """Directly, or away from a stall by Cl₂(θ) = Cl₂(π − θ) + Cl₂(2θ)/2."""
        direct = PowerFormula(name, source, [(mpq(self.sign), at(self.angle))])
        sign, double = _reduced(2 * self.angle)
        if double == 1:
            return direct
        pieces = [(mpq(self.sign), at(1 - self.angle)), (mpq(self.sign * sign, 2), at(double))]
        detour = PowerFormula(name, f"{source}, at π − θ and 2θ", pieces)
        return min(direct, detour, key=lambda formula: -formula.digits_per_term())
