"""The quantities that stand in the paper's identities, as FLINT's balls.

Series are this program's own. FLINT adds only elementary functions and quadrature.
"""

import math
from collections.abc import Iterable, Mapping

from flint import acb, arb, fmpq
from gmpy2 import mpq

from catalancli.caching import cached_property
from catalancli.expressions.angles import HALF
from catalancli.expressions.evaluation import Evaluation
from catalancli.expressions.tree import Node, Setting
from catalancli.series.engine import Engine
from catalancli.series.recurrence import CONSTANT, Recurrence
from catalancli.values.bradley import damped
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.clausen.expansions import SPARE_BITS
from catalancli.values.clausen.log_tangent import cosine_powers, tangent_powers
from catalancli.values.clausen.sine_sums import ByTrigamma, SineSum
from catalancli.values.formula import Formula
from catalancli.values.trigamma.series import trigamma_series

QUADRATURE_DIGITS = 200
"""Numerical integration is asked for no more than this."""


def to_fmpq(value: mpq) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def tan(angle: mpq) -> arb:
    """tan(π·angle)"""
    return arb(to_fmpq(angle)).tan_pi()


def sqrt(value: int | arb) -> arb:
    return arb(value).sqrt()


class Sides:
    """Values to about `precision` bits. The caller sets FLINT's precision above that."""

    def __init__(self, precision: int) -> None:
        self.precision = precision
        self._at = Setting(precision, precision + SPARE_BITS)
        self._engine = Engine().keeping_pi(self._at.bits)
        self._by_classes: dict[mpq, arb] = {}
        self._by_powers: dict[mpq, arb] = {}

    def formula(self, formula: Formula) -> arb:
        return formula.evaluate(self.precision, self._engine)[0].to_arb()

    def expansion(self, tree: Node) -> arb:
        return Evaluation(self._at, self._engine).values(tree)[0].to_arb()

    def damped(self, sequence: Recurrence = CONSTANT) -> arb:
        return self._engine.sum(damped(sequence), self.precision).to_arb()

    @cached_property
    def catalan(self) -> arb:
        """G by a series that the paper does not have."""
        return self.formula(PILEHROOD)

    def l_value(self, modulus: int, character: Mapping[int, int]) -> arb:
        """Σ χ(n)/n², one residue class at a time."""
        series = (trigamma_series(mpq(a, modulus)) for a in character)
        values = (self._engine.sum(one, self.precision) for one in series)
        pairs = zip(character.values(), values, strict=True)
        return sum((sign * value.to_arb() for sign, value in pairs), arb(0)) / modulus**2

    def by_quadrature(self, r: mpq) -> arb:
        """T(r) from its definition, for 0 < r ≤ 1/2."""
        right_angle, x = arb.pi() / 2, arb.pi() * to_fmpq(r)

        # tan θ = (θ / (π/2 − θ)) · sinc θ / sinc(π/2 − θ), and only the first factor is singular.
        def smooth(theta: acb, analytic: bool) -> acb:
            return (theta.sinc() / (right_angle - theta).sinc()).log(analytic=analytic)

        def log_integral(end: arb) -> arb:
            return end if end.is_zero() else end * (end.log() - 1)

        rest = arb.pi() * to_fmpq(HALF - r)
        singular = log_integral(x) + log_integral(rest) - log_integral(right_angle)
        return singular + acb.integral(smooth, 0, x).real

    def by_classes(self, r: mpq) -> arb:
        """T(r) for 0 < r < 1/2, by the series of Theorem 1 with its terms grouped."""
        if r not in self._by_classes:
            self._by_classes[r] = self.formula(ByTrigamma(SineSum(-1, r, step=2), upper=False))
        return self._by_classes[r]

    def by_powers(self, r: mpq) -> arb:
        """T(r) for 0 < r < 1/2, by a power series at r itself, with no reflection."""
        if r not in self._by_powers:
            self._by_powers[r] = self.expansion((tangent_powers if r <= 0.2 else cosine_powers)(r))
        return self._by_powers[r]

    def combination(self, terms: Iterable[tuple[mpq, int]]) -> arb:
        """Σ coefficient·T(r), by power series."""
        return sum((coefficient * self.by_powers(r) for r, coefficient in terms), arb(0))

    def zeta(self, s: int) -> arb:
        """ζ(s) from Σ (−1)^k/(k+1)^s, accelerated as by Cohen, Rodriguez Villegas and Zagier.

        Proof of the bound: docs/proofs/paper.md, "The zeta values".
        """
        n = math.ceil(self.precision / math.log2(3 + math.sqrt(8))) + 1
        before, chebyshev = 3, 1
        for _ in range(n):
            before, chebyshev = chebyshev, 6 * chebyshev - before
        coefficient, weight, total = 1, chebyshev, 0
        for k in range(n):
            weight -= coefficient
            total += (-1) ** k * (weight * 2**32 // (k + 1) ** s)
            coefficient = coefficient * 2 * (n + k) * (n - k) // ((2 * k + 1) * (k + 1))
        return (arb(total, n) / 2**32 + arb(0, 1)) / chebyshev / (1 - arb(2) ** (1 - s))

    def central_binomial_sum(self, power: int, sign: int, harmonic: bool = False) -> arb:
        """Σ_{k≥1} sign^(k−1) / (k^power C(2k,k)), times Σ_{j<k} 1/j⁴ if `harmonic`."""
        total, inner, reciprocal = arb(0), arb(0), arb(1) / 2
        for k in range(1, self.precision // 2 + 16):
            total += (reciprocal * inner if harmonic else reciprocal) / k**power
            inner += arb(1) / k**4
            reciprocal = reciprocal * (sign * (k + 1)) / (4 * k + 2)
        # 1/C(2k,k) falls by a third or more at each step, and the inner sum stays below 4/3.
        return total + arb(0, 2) * reciprocal
