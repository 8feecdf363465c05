"""cos, sin and atan. Proofs: docs/proofs/bit-burst.md, "Sine and cosine" and "The arctangent"."""

from functools import partial, reduce
from itertools import pairwise

from gmpy2 import mpq, mpz

from catalancli.arithmetic.backend import multiply
from catalancli.arithmetic.ball import BOUND_BITS, ONE, ZERO, Ball
from catalancli.arithmetic.complex_ball import COMPLEX_ONE, ComplexBall
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.bursts.break_points import Direction, accuracies, between, directions, pieces
from catalancli.series.bursts.chain import Burst
from catalancli.series.bursts.steps import SPARE_BITS, burst_step, bursts_workload, label, result
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product
from catalancli.series.series import Series
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload

_SINE = Series(p=(1,), q=Product(2, ((1, 1), (2, 3))), r=Product(1))  # 1/(2k + 3)!
_ODD = Series(p=(1,), q=Product(1, ((2, 3),)), r=Product(1, ((2, 3),)))  # 1/(2k + 3)

_UNIT = Ball(mpz(0), 1)
_MOST_HALVED_MAGNITUDE = 8  # up to here an argument stays short, and takes no π
_FIRST_ACCURACY = 8


def cos_sin(x: Ball, precision: int, engine: Engine, *, twin: bool = False) -> tuple[Ball, Ball]:
    """cos x and sin x within about 2^−precision. A small sine keeps so many leading bits.

    The twin triples the angle x/3.
    """
    if x.is_zero():
        return ONE, ZERO
    if x.rad and x.deviation().magnitude() > 1:
        return _UNIT, _UNIT
    bits = precision + SPARE_BITS
    if x.magnitude() > _MOST_HALVED_MAGNITUDE:
        x = without_turns(x, bits, engine)
    if 2 * x.magnitude() < -bits:
        return ONE.add(_UNIT.shifted(2 * x.magnitude()), bits), _up_to_its_cube(x, bits)
    halvings = max(0, x.magnitude() + 1)
    bits += 2 * halvings + max(0, -x.magnitude())
    small = abs(x).center().shifted(-halvings)
    small = small.scaled(mpq(1, 3), bits) if twin else small
    small = small.in_units(max(small.exp, -bits))
    points = [_point_step(piece, bits, engine) for piece in pieces(small, bits, twin)]
    point, step = COMPLEX_ONE, partial(derived, phase="series", work=products_workload(3, bits))
    if points:
        product = partial(step, f"the product at {bits} bits", partial(_product, bits))
        point = result(reduce(product, points[::-1]), bits, cos_sin_workload(precision), engine)
    point = _widened(point, small, bits).power((3 if twin else 1) << halvings, bits)
    point = _widened(point.conjugate() if x.mid < 0 else point, x, precision + SPARE_BITS)
    return point.real, point.imag


def without_turns(x: Ball, bits: int, engine: Engine) -> Ball:
    """x less the multiple of 2π that is about the nearest, with a rounding near 2^−bits."""
    if (length := x.magnitude()) <= 1:
        return x
    turn = engine.pi(bits + length).shifted(1)
    turns = (divide(x.center(), turn, length + 16).in_units(-8).mid + 128) >> 8
    return x.sub(turn.mul(Ball(turns), bits + length), bits + length) if turns else x


def _up_to_its_cube(x: Ball, bits: int) -> Ball:
    return x.add(_UNIT.shifted(3 * x.magnitude()), bits)


def _point_step(x: Ball, bits: int, engine: Engine) -> Step[ComplexBall]:
    burst = Burst(_SINE, -multiply(x.mid, x.mid), shift=-2 * x.exp)
    return derived(
        f"the point at {label(engine, x.mid, x.exp)}, {bits} bits",
        partial(_point, x, bits),
        burst_step(burst, bits + x.magnitude(), engine),
        phase="series",
        work=products_workload(4, bits),
    )


def _point(x: Ball, bits: int, excess: Ball) -> ComplexBall:
    """e^(ix), where sin x = x·(1 + excess)."""
    sine = x.add(x.mul(excess, bits), bits)
    return ComplexBall(sqrt(ONE.sub(sine.mul(sine, bits), bits), bits), sine)


def _product(bits: int, a: ComplexBall, b: ComplexBall) -> ComplexBall:
    return a.mul(b, bits)


def _widened(point: ComplexBall, x: Ball, bits: int) -> ComplexBall:
    return point.add(ComplexBall(x.deviation(), x.deviation()), bits)


def atan(x: Ball, precision: int, engine: Engine, *, twin: bool = False) -> Ball:
    """atan x to `precision` leading bits, as a sum of angles between ever closer directions."""
    bits = precision + SPARE_BITS
    if x.is_zero():
        return ZERO
    if 2 * x.magnitude() < -bits:
        return _up_to_its_cube(x, bits)
    error, center = x.deviation(), abs(x).center()
    if not x.contains_zero():
        least = Ball(center.mid - x.rad, 0, x.exp)
        error = divide(error, ONE.add(least.mul(least, BOUND_BITS), BOUND_BITS), BOUND_BITS)
    if error.rad and error.magnitude() > 2:
        return _UNIT.shifted(1)
    angle = _positive_atan(center, bits + max(0, -x.magnitude()), engine, twin) if x.mid else ZERO
    return (-angle if x.mid < 0 else angle).add(error, bits)


def _positive_atan(x: Ball, bits: int, engine: Engine, twin: bool) -> Ball:
    # It starts from the nearest multiple of π/4.
    rough = x.in_units(-8).mid if x.magnitude() < 3 else 1024
    eighths = int(rough > 106) + int(rough > 618)
    axis = mpz(eighths < 2), mpz(eighths > 0)
    path = [axis, *directions(ONE, x, accuracies(_FIRST_ACCURACY, bits), twin)]
    angles = [arctangent_step(between(*pair), bits, engine) for pair in pairwise(path)]
    angles.append(last_angle_step(path[-1], ONE, x, bits, engine))
    total = derived(f"the sum at {bits} bits", partial(_sum, bits), *angles)
    angle = result(total, bits, atan_workload(bits), engine)
    return angle.add(engine.pi(bits).scaled(mpq(eighths, 4), bits), bits) if eighths else angle


def _sum(bits: int, *terms: Ball) -> Ball:
    return reduce(lambda a, b: a.add(b, bits), terms)


def arctangent_step(ratio: Direction, bits: int, engine: Engine, sign: int = -1) -> Step[Ball]:
    """atan(q/p) for 0 < p and a small ratio, or atanh if the sign is 1."""
    p, q = ratio
    assert p > 0
    return derived(
        f"the arctangent of {label(engine, p, q)}, {bits} bits",
        partial(_odd_function, Ball(q), Ball(p), bits),
        burst_step(Burst(_ODD, sign * multiply(q, q), multiply(p, p)), bits, engine),
        phase="series",
        work=products_workload(1 + DIVISION_PRODUCTS * min(1, p.bit_length() / bits), bits),
    )


def _odd_function(numerator: Ball, denominator: Ball, bits: int, excess: Ball) -> Ball:
    return divide(numerator.mul(ONE.add(excess, bits), bits), denominator, bits)


def last_angle_step(near: Direction, x: Ball, y: Ball, bits: int, engine: Engine) -> Step[Ball]:
    """The small angle from a direction to x + iy."""
    turned = ComplexBall(x, y).mul(ComplexBall(Ball(near[0]), Ball(-near[1])), bits)
    assert turned.real.mid > 0
    tangent = divide(turned.imag, turned.real, bits)
    tangent = tangent if tangent.is_zero() else tangent.in_units(-bits)
    square = multiply(tangent.mid, tangent.mid)
    excess = burst_step(Burst(_ODD, -square, shift=2 * bits), bits, engine)
    return derived(
        f"the last angle, {bits} bits", partial(_last, bits), engine.given(tangent), excess
    )


def _last(bits: int, tangent: Ball, excess: Ball) -> Ball:
    return tangent.add(tangent.center().mul(excess, bits), bits)


def cos_sin_workload(precision: int) -> Workload:
    return bursts_workload(precision, 1.3)


def atan_workload(precision: int) -> Workload:
    return bursts_workload(precision, 1.7)
