"""Clausen's function Cl₂(θ) = −∫₀^θ log|2 sin(t/2)| dt.

It moves to α = θ/2 through angles with rational cotangents. From one to the next, Cl₂(2α) changes
by four power series at rational points. Proof: docs/proofs/bit-burst.md, "Clausen's function".
"""

from functools import partial
from itertools import pairwise
from math import comb, factorial

from gmpy2 import mpq, mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.bursts.break_points import Direction, accuracies, between, directions
from catalancli.series.bursts.chain import Burst
from catalancli.series.bursts.steps import SPARE_BITS, burst_step, bursts_workload, label, result
from catalancli.series.bursts.trigonometry import (
    arctangent_step,
    cos_sin,
    cos_sin_workload,
    last_angle_step,
    without_turns,
)
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import products_workload

_DILOGARITHM = Series(p=(1,), q=Product(1, ((1, 1),) * 2), r=Product(1, ((1, 1),) * 2))
# C(2k + 2, k + 1) / (4^(k+1)·(2k + 3)²)
_ARCSINE_INTEGRAL = Series(
    p=(1, 2), q=Product(2, ((1, 1), (2, 3), (2, 3))), r=Product(1, ((2, 1), (2, 3), (2, 3)))
)

_ALL_VALUES = Ball(mpz(0), 9, -3)
_FIRST_ACCURACY = 14


def clausen(
    theta: Ball,
    precision: int,
    engine: Engine,
    *,
    twin: bool = False,
    half: tuple[Ball, Ball] | None = None,
) -> Ball:
    """Cl₂(θ) within about 2^−precision. For a small θ it keeps so many leading bits.

    `half` is cos(θ/2) and sin(θ/2) for one point of the ball, with 0 < θ < π.
    """
    if theta.is_zero():
        return ZERO
    if theta.rad and theta.deviation().magnitude() > 0:
        return _ALL_VALUES
    bits = precision + SPARE_BITS
    if not half:  # next to π this may give θ − 2π, which has another half
        theta = without_turns(theta, bits, engine)
    zeros = max(0, -theta.magnitude())
    error = theta.deviation().scaled(2 * (zeros + 4), BOUND_BITS)
    size = abs(theta).center()
    if not size.mid:
        return error
    zeros = max(0, -size.magnitude())
    if 2 * zeros > bits:
        value = size.mul(ONE.sub(engine.basics.log(size, bits, engine), bits), bits)
        value = value.add(size.symmetric().power(3, BOUND_BITS), bits)
    else:
        if half and all(x.deviation().magnitude() < -zeros - bits // 2 for x in (theta, *half)):
            size = theta
            engine.meter.advance(cos_sin_workload(precision).seconds)
        else:
            half = cos_sin(size.shifted(-1), bits, engine, twin=twin)
        value = _from_half(size.shifted(-1), half, zeros, bits + zeros, engine, twin)
    return (-value if theta.mid < 0 else value).add(error, bits)


def _from_half(
    angle: Ball, point: tuple[Ball, Ball], zeros: int, bits: int, engine: Engine, twin: bool
) -> Ball:
    """Cl₂(2·angle) within about 2^−bits, where the angle is near 2^−zeros."""
    goals = [zeros + goal for goal in accuracies(max(_FIRST_ACCURACY, zeros), bits)]
    path = directions(*point, goals, twin)
    assert all(q > max(0, -2 * p) for p, q in path)
    step = partial(derived, phase="series", work=products_workload(2, bits))
    walk = derived(
        f"the Taylor series at {label(engine, *path[-1])}, {bits} bits",
        partial(_taylor_series, path[-1], bits),
        last_angle_step(path[-1], *point, bits, engine),
        phase="series",
        work=products_workload(30, bits),
    )
    for first, second in reversed(list(pairwise(path))):
        sums = _burst_steps(first, second, bits, engine)
        walk = step(f"one burst back at {bits} bits", partial(_back, bits), walk, *sums)

    (p, q), norm, log_bits = path[0], _norm(path[0]), bits - zeros
    pi = engine.pi(log_bits)
    if q * q <= 3 * p * p:
        starts = [_integral_step(q, norm, bits, engine)]
    else:  # by the duplication formula, since the sine is too near 1
        starts = [_integral_step(*x, bits, engine) for x in ((p, norm), (2 * p * q, norm**2))]
        angle = angle.sub(pi.shifted(-1), bits)
    chord_squared = engine.given(divide(Ball(4 * q * q), Ball(norm), log_bits + BOUND_BITS))
    logarithm = engine.basics.log_over_pi(chord_squared, log_bits, engine)
    factor = engine.given(angle.mul(pi, log_bits))
    total = step(f"Clausen at {bits} bits", partial(_total, bits), logarithm, factor, walk, *starts)
    return result(total, bits, _walk_workload(bits), engine)


def _norm(direction: Direction) -> mpz:
    return between(direction, direction)[0]


def _burst_steps(
    first: Direction, second: Direction, bits: int, engine: Engine
) -> list[Step[Ball]]:
    """δ, λ, F(sin δ) and Im Li₂(w) of the proof."""
    (p, q), later_q, (dot, cross) = first, second[1], between(first, second)
    norm, later_norm = _norm(first), _norm(second)
    earlier, later = multiply(q * q, later_norm), multiply(multiply(later_q, later_q), norm)
    w = Burst(_DILOGARITHM, cross, multiply(later_q, norm), turn=(p, -q))
    return [
        arctangent_step((dot, cross), bits, engine),
        arctangent_step((later + earlier, later - earlier), bits, engine, sign=1),
        _integral_step(cross, multiply(norm, later_norm), bits, engine),
        burst_step(w, bits, engine),
    ]


def _integral_step(height: mpz, norm: mpz, bits: int, engine: Engine) -> Step[Ball]:
    """F(s) = ∫₀ˢ asin(u)/u du at s = height/√norm."""
    return derived(
        f"the arcsine integral at {label(engine, height, norm)}, {bits} bits",
        partial(_integral, height, norm, bits),
        burst_step(Burst(_ARCSINE_INTEGRAL, multiply(height, height), norm), bits, engine),
        phase="series",
        work=products_workload(4, bits),
    )


def _integral(height: mpz, norm: mpz, bits: int, excess: Ball) -> Ball:
    scaled = sqrt(Ball(norm), bits).mul(ONE.add(excess, bits), bits).mul(Ball(height), bits)
    return divide(scaled, Ball(norm), bits)


def _taylor_series(near: Direction, bits: int, angle: Ball) -> list[Ball]:
    """ε, and −∫₀^ε log(sin(β + ψ)/sin β) dψ for the small angle ε past the direction β."""
    p, q = near
    # Twice the ratio of ε and sin β, or more.
    ratio = divide(angle.symmetric().scaled(2 * (abs(p) + q), BOUND_BITS), Ball(q), BOUND_BITS)
    decay = bits if angle.is_zero() else -ratio.magnitude()
    assert decay > 0
    count = bits // decay
    # Derivative k of the cotangent at β, times q^(k+1), from cot′ = −1 − cot².
    slopes = [p, -_norm(near)]
    for k in range(1, count - 1):
        pairs = range(k // 2 + 1)
        weights = (comb(k, i) << (2 * i < k) for i in pairs)
        products = (multiply(slopes[i], slopes[k - i]) for i in pairs)
        slopes.append(-sum(weight * x for weight, x in zip(weights, products, strict=True)))
    u, total, whole = divide(angle, Ball(q), bits), ZERO, factorial(count + 1)
    for k in reversed(range(count)):
        needed = bits + 8 - k * decay
        total = total.add(Ball(slopes[k] * (whole // factorial(k + 2))), needed).mul(u, needed)
    total = total.scaled(mpq(-1, whole), bits).add(Ball(mpz(0), 2, -decay * (count + 1)), bits)
    return [angle, total.mul(angle, bits)]


def _back(bits: int, walk: list[Ball], turn: Ball, growth: Ball, *integrals: Ball) -> list[Ball]:
    """The angle that is left to go, and the sum so far, from one direction earlier."""
    angle = walk[0].add(turn, bits)
    total = walk[1].sub(growth.mul(angle, bits), bits)
    return [angle, total.add(integrals[0], bits).add(integrals[1], bits)]


def _total(bits: int, log_over_pi: Ball, factor: Ball, walk: list[Ball], *starts: Ball) -> Ball:
    total = walk[1].add(starts[0], bits).shifted(1).sub(factor.mul(log_over_pi, bits), bits)
    return total.sub(starts[1], bits) if starts[1:] else total


def _walk_workload(precision: int) -> Workload:
    return bursts_workload(precision, 7.5, logarithms=1)


def clausen_workload(precision: int) -> Workload:
    return cos_sin_workload(precision) + _walk_workload(precision)
