"""How a run takes the steps that many formulas have in common.

The second run of a verification gets a subclass that takes each in another way
(docs/verification.md, "What the two runs share"). The modules load on demand.
"""

from collections.abc import Iterable, Iterator
from math import prod
from typing import TYPE_CHECKING

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import COMPLEX_ONE, ComplexBall
from catalancli.arithmetic.newton import sqrt
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.scheduling.step import Step
from catalancli.series.basics.unit_logarithms import LOG_COTANGENTS
from catalancli.series.pi import CHUDNOVSKY

if TYPE_CHECKING:
    from catalancli.arithmetic.cosecants import Cosecants
    from catalancli.arithmetic.weights import Weights
    from catalancli.series.engine import Engine


class Basics:
    suffix = ""
    """Ends the names of its steps in a checkpoint."""

    pi_series = CHUDNOVSKY
    log_cotangents = LOG_COTANGENTS

    direction = 1
    """In which a table walks its group of units, and the sign of the values that it transforms."""

    def log_over_pi(self, x: Step[Ball], bits: int, engine: "Engine") -> Step[Ball]:
        from catalancli.series.logarithms import log_over_pi

        return log_over_pi(x, bits, engine)

    def log(self, x: Ball, bits: int, engine: "Engine") -> Ball:
        from catalancli.series.logarithms import log

        return log(x, bits, engine)

    def sqrt(self, x: Ball, bits: int) -> Ball:
        return sqrt(x, bits)

    def inverse_root(self, x: Ball, n: int, bits: int) -> Ball:
        """x^(−1/n)"""
        from catalancli.arithmetic.powers import PI_BITS_FOR_ROOTS, inverse_root
        from catalancli.series.engine import Engine

        return inverse_root(x, n, Engine(basics=self).pi(PI_BITS_FOR_ROOTS), bits)

    def agm(self, a: Ball, b: Ball, bits: int) -> Ball:
        from catalancli.arithmetic.logarithm import agm

        return agm(a, b, bits)

    def half_turns(self, angle: mpq, bits: int, engine: "Engine") -> ComplexBall:
        """exp(iπ·angle) for 0 < angle ≤ 1/4. A tiny sine keeps its leading bits."""
        from catalancli.series.basics.sines import half_turns

        return half_turns(angle, bits, engine)

    def cosecants(self, modulus: int, bits: int) -> "Cosecants":
        from catalancli.arithmetic.cosecants import cosecants

        return cosecants(modulus, bits)

    def weights(self, order: int, bits: int) -> "Weights":
        from catalancli.arithmetic.weights import Weights

        return Weights(order, bits)

    def over_root_cubed(self, number: mpq, q: int, bits: int) -> Ball:
        """number/q^(3/2)"""
        return sqrt(Ball.exact(q), bits).scaled(number / q**2, bits)

    def real_euler_product(self, signs: Iterable[tuple[int, int]]) -> mpq:
        """Π (1 − sign/p²) over the pairs (p, sign)."""
        return prod((1 - mpq(sign, p * p) for p, sign in signs), start=mpq(1))

    def euler_factors(self, turns: Iterable[tuple[int, mpq]], bits: int) -> Iterator[ComplexBall]:
        """Numbers whose product is Π (1 − exp(2πi·t)/p²) over the pairs (p, t)."""
        for p, t in turns:
            yield COMPLEX_ONE.add(root_of_unity(t, bits).scaled(mpq(-1, p * p), bits), bits)
