"""Clausen's function Cl₂(θ) = Σ sin(nθ)/n², at θ = π·angle.

The series are derived in docs/proofs/log-tangent.md, "Clausen's function".
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from catalancli.expressions.angles import HALF, by_bursts
from catalancli.expressions.functions import PI, Log
from catalancli.expressions.tree import Node, Shift, number
from catalancli.values import references
from catalancli.values.clausen.bit_burst import burst_formulas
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


def half_angle_sine_powers(angle: mpq) -> Node:
    """Cl₂(θ) = −θ·log 2s + 2 Σ C(2k,k) s^(2k+1)/(4^k (2k+1)²), s = sin(θ/2). It stalls at π."""
    _, sin, _ = cos_sin_tan(angle / 2)
    total = ARCSINE_INTEGRAL.at(sin, size=rough_sine(angle / 2) ** 2)
    return 2 * total - angle * PI * Log(Shift(sin, data=1))


def dilogarithm(angle: mpq) -> Node:
    """Im Li₂(w) at w = exp(iθ), moved to 1 − w or to w/(w − 1). Both stall at π/3."""
    cos, sin, _ = cos_sin_tan(angle / 2)
    chord, size = Shift(sin, data=1), 2 * rough_sine(angle / 2)
    if 3 * angle < 1:
        factor, z = -angle, (2 * sin**2, -2 * sin * cos)
    else:
        factor, z = (1 - angle) / 2, (number(HALF), -cos / sin / 2)
    return factor * PI * Log(chord) - DILOGARITHM.at(*z, size=min(size, 1 / size))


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
        fourier = SineSum(self.sign, self.angle / 2, step=1)
        bursts = self.sign * by_bursts(self.angle * PI)
        return [
            self._quicker_way("sine", "powers of sin(θ/2)", half_angle_sine_powers),
            self._quicker_way("dilogarithm", "the series of Li₂", dilogarithm),
            *burst_formulas(bursts, self.angle, fourier.lost_bits() * (2 * self.angle > 1)),
            *fourier.formulas("the defining series"),
        ]

    def _quicker_way(self, name: str, source: str, at: Callable[[mpq], Node]) -> Formula:
        """Directly, or away from a stall by Cl₂(θ) = Cl₂(π − θ) + Cl₂(2θ)/2."""
        angle, (sign, double) = self.angle, _reduced(2 * self.angle)
        ways = {source: at(angle)}
        if double != 1:
            ways[f"{source}, at π − θ and 2θ"] = at(1 - angle) + sign * at(double) / 2
        formulas = (
            AngleFormula(name, words, references.LEWIN, self.sign * tree, angle)
            for words, tree in ways.items()
        )
        return max(formulas, key=lambda formula: formula.digits_per_term() or 0)
