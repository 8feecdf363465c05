"""Sines, cosines, tangents, the arctangent and Clausen's function, in radians."""

from typing import Any

from gmpy2 import mpq, mpz

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.newton import divide
from catalancli.errors import InputError
from catalancli.expressions.functions import PI
from catalancli.expressions.tree import Node, Setting, arithmetic_workload, exact, factored, number
from catalancli.scheduling.workload import Workload
from catalancli.series.basics.sines import half_turns_workload
from catalancli.series.engine import Engine
from catalancli.series.workload import DIVISION_PRODUCTS

MAX_ANGLE_BITS = 4_000_000
"""Reducing an angle takes π to as many further bits as the angle has before its point."""

PI_SPARE_BITS = 256
"""The functions of `series/bursts/` ask for fewer further bits of π, unless the angle is huge."""

HALF = mpq(1, 2)
_MOST_ROOT_BITS = 64  # past this denominator, a root of unity is slower than a general sine
_EXACT_SINES = {mpq(0): mpq(0), mpq(1, 6): HALF, HALF: mpq(1)}


def _check_angle(x: Ball) -> None:
    if x.magnitude() > MAX_ANGLE_BITS:
        if x.contains_zero():
            raise WideBallError
        raise InputError(f"this angle is past the limit of 2^{MAX_ANGLE_BITS:,}")


class RationalPoint(Node):
    """exp(iπ·data), for a rational 0 < data < 1/2."""

    phase = None

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> ComplexBall:
        point = engine.basics.half_turns(min(self.data, HALF - self.data), at.bits, engine)
        return ComplexBall(point.imag, point.real) if 2 * self.data > HALF else point

    def workload(self, at: Setting) -> Workload:
        return half_turns_workload(min(self.data, HALF - self.data), at.bits)


class AnyPoint(Node):
    """exp(ix)"""

    name = "sin or cos of any angle"
    phase, needs_pi = None, True

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> ComplexBall:
        from catalancli.series.bursts.trigonometry import cos_sin

        _check_angle(operands[0])
        return ComplexBall(*cos_sin(operands[0], at.bits, engine, twin=at.twin))

    def workload(self, at: Setting) -> Workload:
        from catalancli.series.bursts.trigonometry import cos_sin_workload

        return cos_sin_workload(at.bits)


class OfPoint(Node):
    """A function of the angle of a point on the circle, which its cosine and sine share."""

    def angle(self) -> Node:
        (point,) = self.operands
        return point.data * PI if isinstance(point, RationalPoint) else point.operands[0]


class Cos(OfPoint):
    name = "cos"

    def ball(self, at: Setting, engine: Engine, *operands: ComplexBall) -> Ball:
        return operands[0].real


class Sin(OfPoint):
    name = "sin"

    def ball(self, at: Setting, engine: Engine, *operands: ComplexBall) -> Ball:
        return operands[0].imag


class Tan(OfPoint):
    name, noun = "tan", "tangent"

    def ball(self, at: Setting, engine: Engine, *operands: ComplexBall) -> Ball:
        return divide(operands[0].imag, operands[0].real, at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(DIVISION_PRODUCTS, at.bits)


class Atan(Node):
    name, phase, needs_pi = "atan", None, True

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        from catalancli.series.bursts import trigonometry

        return trigonometry.atan(operands[0], at.bits, engine, twin=at.twin)

    def workload(self, at: Setting) -> Workload:
        from catalancli.series.bursts import trigonometry

        return trigonometry.atan_workload(at.bits)


class AnyClausen(Node):
    """Cl₂ by the bit-burst algorithm. A second operand is the point of half the angle."""

    name, phase, needs_pi = "Cl2", None, True

    def enclosure(self) -> Ball:
        """|Cl₂| ≤ Σ 1/n² < 2"""
        return Ball(mpz(0), 2)

    def ball(self, at: Setting, engine: Engine, *operands: Any) -> Ball:
        from catalancli.series.bursts.clausen import clausen

        _check_angle(operands[0])
        half = next(((z.real, z.imag) for z in operands[1:]), None)
        return clausen(operands[0], at.bits, engine, twin=at.twin, half=half)

    def workload(self, at: Setting) -> Workload:
        from catalancli.series.bursts.clausen import clausen_workload

        return clausen_workload(at.bits)


def multiple_of_pi(x: Node) -> mpq | None:
    """The rational r with x = rπ, if that shows."""
    factor, rest = factored(x)
    return factor if rest is PI or not factor else None


def _quick_multiple(x: Node) -> mpq | None:
    r = multiple_of_pi(x)
    return r % 2 if r is not None and r.denominator.bit_length() <= _MOST_ROOT_BITS else None


def sin(x: Node) -> Node:
    if (r := _quick_multiple(x)) is None:
        return Sin(AnyPoint(x))
    sign, r = (1 if r < 1 else -1), min(r % 1, -r % 1)
    return sign * (number(_EXACT_SINES[r]) if r in _EXACT_SINES else Sin(RationalPoint(data=r)))


def cos(x: Node) -> Node:
    if (r := _quick_multiple(x)) is None:
        return Cos(AnyPoint(x))
    sign, r = (1 if (r + HALF) % 2 < 1 else -1), min(r % 1, -r % 1)
    if HALF - r in _EXACT_SINES:
        return number(sign * _EXACT_SINES[HALF - r])
    return sign * Cos(RationalPoint(data=r))


def tan(x: Node) -> Node:
    if (r := _quick_multiple(x)) is None:
        return Tan(AnyPoint(x))
    sign, r = (1 if r % 1 < HALF else -1), min(r % 1, -r % 1)
    if r == HALF:
        raise InputError("the tangent has a pole there")
    return sign * (number(4 * r) if 4 * r in (0, 1) else Tan(RationalPoint(data=r)))


def atan(x: Node) -> Node:
    return x * PI / 4 if exact(x) in (-1, 0, 1) else Atan(x)


def by_bursts(x: Node) -> Node:
    """Cl₂(x)"""
    if (r := _quick_multiple(x)) is None:
        return AnyClausen(x)
    sign, r = (1, r) if r <= 1 else (-1, 2 - r)
    if r in (0, 1):
        return number(0)
    return sign * AnyClausen(r * PI, RationalPoint(data=r / 2))
