"""The second run's own π, logarithm, sine and weights.

Each takes another way, or other numbers, than in the first run, so that no fault hits both alike
(docs/verification.md, "What the two runs share").
"""

from collections.abc import Iterable, Iterator
from functools import partial

from gmpy2 import mpq

from catalancli.arithmetic.ball import BOUND_BITS, ONE, Ball
from catalancli.arithmetic.circle import Circle
from catalancli.arithmetic.complex_ball import COMPLEX_ONE, ComplexBall
from catalancli.arithmetic.cosecants import Cosecants
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.arithmetic.roots_of_unity import root_of_unity
from catalancli.arithmetic.weights import Weights
from catalancli.scheduling.step import Step, derived
from catalancli.series.basics.basics import Basics
from catalancli.series.engine import Engine
from catalancli.series.pi import RAMANUJAN
from catalancli.series.polynomials import Product
from catalancli.series.series import Series

# log 2 = 2·atanh(1/3) = (2/3) Σ 1/((2k+1)·9^k)
_LOG_2 = Series(p=(6,), q=Product(9, ((2, 1),)), r=Product(1, ((2, 1),)))


class SecondBasics(Basics):
    suffix = ", second run"
    pi_series = RAMANUJAN
    log_cotangents = {}  # noqa: RUF012  (nothing adds to it)
    direction = -1

    def log_over_pi(self, x: Step[Ball], bits: int, engine: Engine) -> Step[Ball]:
        """(log(2^j·x²) − j·log 2)/2π, with 2^j·x² past 2."""
        bits += BOUND_BITS
        square = derived(f"the doubled square at {bits} bits", partial(_doubled_square, bits), x)
        return derived(
            "half the logarithm, less the twos,",
            partial(_less_the_twos, bits),
            super().log_over_pi(square, bits, engine),
            x,
            engine.sum_step(_LOG_2, bits, "logarithm"),
            engine.pi_step(bits),
        )

    def log(self, x: Ball, bits: int, engine: Engine) -> Ball:
        quotient = engine.result(self.log_over_pi(engine.given(x), bits, engine))
        return quotient.mul(engine.pi(bits), bits)

    def sqrt(self, x: Ball, bits: int) -> Ball:
        return super().sqrt(x.scaled(9, bits), bits).scaled(mpq(1, 3), bits)

    def inverse_root(self, x: Ball, n: int, bits: int) -> Ball:
        above = super().inverse_root(x.scaled(21, bits), n, bits)
        return divide(above, super().inverse_root(Ball.exact(21), n, bits), bits)

    def agm(self, a: Ball, b: Ball, bits: int) -> Ball:
        return super().agm(a.scaled(3, bits), b.scaled(3, bits), bits).scaled(mpq(1, 3), bits)

    def half_turns(self, angle: mpq, bits: int, engine: Engine) -> ComplexBall:
        return super().half_turns(angle / 2, bits, engine).square(bits)

    def cosecants(self, modulus: int, bits: int) -> Cosecants:
        return partial(_by_cotangent, Circle(2 * modulus, bits))

    def weights(self, order: int, bits: int) -> Weights:
        return _TurnedWeights(order, bits)

    def over_root_cubed(self, number: mpq, q: int, bits: int) -> Ball:
        return divide(Ball.rational(number, bits), sqrt(Ball.exact(q**3), bits), bits)

    def real_euler_product(self, signs: Iterable[tuple[int, int]]) -> mpq:
        """Σ μ(d)·χ(d)/d² over the divisors d of the primes' product."""
        terms = [mpq(1)]
        for p, sign in signs:
            terms += [-sign * term / p**2 for term in terms]
        return sum(terms, mpq(0))

    def euler_factors(self, turns: Iterable[tuple[int, mpq]], bits: int) -> Iterator[ComplexBall]:
        """1 − w²/p² = (1 − w/p)·(1 + w/p)"""
        for p, t in turns:
            root = root_of_unity(t / 2, bits)
            yield from (COMPLEX_ONE.add(root.scaled(mpq(sign, p), bits), bits) for sign in (1, -1))


class _TurnedWeights(Weights):
    """Each weight times ζ, a root of unity from another circle. Their sum is divided by ζ."""

    def __init__(self, order: int, bits: int) -> None:
        # Real weights only change their sign, and so stay exact.
        self._steps = 8 if order > 2 else 1
        super().__init__(self._steps * order, bits)

    def exponent(self, k: int) -> int:
        return (self._steps * k + 1) % self.circle.order

    def turned_back(self, total: ComplexBall) -> ComplexBall:
        circle = self.circle
        if self._steps == 1:
            return ComplexBall(-total.real, -total.imag)
        # On to a quarter turn, and then back by an exact one.
        point = circle.point(circle.order // 4 - 1)
        rest = ComplexBall(*(Ball(part, circle.error, -circle.bits) for part in point))
        quarter = total.mul(rest, circle.bits)
        return ComplexBall(quarter.imag, -quarter.real)


def _by_cotangent(circle: Circle, a: int) -> Ball:
    """1 + cot²(πa/q)"""
    bits = circle.bits
    cosine, sine = (Ball(part, circle.error, -bits) for part in circle.point(a))
    return divide(cosine, sine, bits).power(2, bits).add(ONE, bits)


def _doublings(x: Ball) -> int:
    return max(1, 6 - 2 * x.magnitude())


def _doubled_square(bits: int, x: Ball) -> Ball:
    return x.mul(x, bits).shifted(_doublings(x))


def _less_the_twos(bits: int, whole: Ball, x: Ball, log_2: Ball, pi: Ball) -> Ball:
    return whole.sub(divide(log_2, pi, bits).scaled(_doublings(x), bits), bits).shifted(-1)
