"""π, roots, logarithms, exponentials and the AGM, as nodes and as the functions that build them."""

from gmpy2 import iroot, mpq, mpz

from catalancli.arithmetic import logarithm
from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.errors import InputError
from catalancli.expressions.tree import (
    MAX_EXPONENT,
    UNIT,
    Node,
    Setting,
    arithmetic_workload,
    check_exponent,
    exact,
    number,
    too_large,
)
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import DIVISION_PRODUCTS

_NUMBERS_OF_A_LOGARITHM = 12


def _check_positive(noun: str, *operands: Ball) -> None:
    for x in operands:
        if x.mid < -x.rad or x.is_zero():
            what = "zero" if x.is_zero() else "a negative number"
            raise InputError(f"this takes the {noun} of {what}")
    if any(x.mid <= 4 * x.rad for x in operands):
        raise WideBallError


class Pi(Node):
    name, phase, needs_pi, may_be_zero = "pi", None, True, False

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return engine.pi(at.bits)


PI = Pi()


class SquareRoot(Node):
    name, noun = "sqrt", "square root"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        _check_positive(self.noun, *operands)
        return engine.basics.sqrt(operands[0], at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(DIVISION_PRODUCTS, at.bits)


class InverseRoot(Node):
    """x^(−1/data)"""

    noun = "root"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        _check_positive(self.noun, *operands)
        return engine.basics.inverse_root(operands[0], self.data, at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(3 * self.data.bit_length() + 4, at.bits)


class Log(Node):
    name, noun, phase, needs_pi = "log", "logarithm", None, True

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        _check_positive(self.noun, *operands)
        return engine.basics.log(operands[0], at.bits, engine)

    def workload(self, at: Setting) -> Workload:
        products = arithmetic_workload(logarithm.logarithm_products(at.bits) + 1, at.bits)
        return products.holding(_NUMBERS_OF_A_LOGARITHM * at.bits / 8)


class Exp(Node):
    name, phase = "exp", None

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        from catalancli.series.bursts import exponential

        (x,) = operands
        if x.magnitude() > MAX_EXPONENT.bit_length():
            raise WideBallError if x.contains_zero() else too_large()
        return exponential.exp(x, at.bits, engine, twin=at.twin)

    def workload(self, at: Setting) -> Workload:
        from catalancli.series.bursts import exponential

        return exponential.exp_workload(at.bits)


class Agm(Node):
    name, noun = "agm", "AGM"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        _check_positive(self.noun, *operands)
        return engine.basics.agm(operands[0], operands[1], at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(logarithm.logarithm_products(at.bits) / 2, at.bits)


class Abs(Node):
    name = "abs"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return abs(operands[0])


class Component(Node):
    """The real part of a complex node if `data` is 0, and else the imaginary part."""

    def ball(self, at: Setting, engine: Engine, *operands: ComplexBall) -> Ball:
        return operands[0].imag if self.data else operands[0].real


def root(x: Node, n: int) -> Node:
    """x^(1/n)"""
    check_exponent(n)
    if n == 0:
        raise InputError("there is no root with the index 0")
    if (value := exact(x)) is not None and value >= 0:
        (above, whole), (below, too) = (iroot(mpz(y), abs(n)) for y in value.as_integer_ratio())
        if whole and too:
            return number(mpq(above, below)) ** (1 if n > 0 else -1)
    if abs(n) <= 2:
        return (x if abs(n) == 1 else SquareRoot(x)) ** (n // abs(n))
    return InverseRoot(x, data=abs(n)) ** (-n // abs(n))


def sqrt(x: Node | int) -> Node:
    return root(number(x), 2)


def log(x: Node) -> Node:
    return number(0) if x is UNIT else x.operands[0] if isinstance(x, Exp) else Log(x)


def exp(x: Node) -> Node:
    return UNIT if exact(x) == 0 else x.operands[0] if isinstance(x, Log) else Exp(x)


def agm(a: Node, b: Node) -> Node:
    return a if a is b and (exact(a) or 0) > 0 else Agm(a, b)


def absolute(x: Node) -> Node:
    return Abs(x) if (value := exact(x)) is None else number(abs(value))


def power(base: Node, exponent: Node) -> Node:
    value, n = exact(base), exact(exponent)
    if isinstance(base, Exp):
        return exp(base.operands[0] * exponent)
    if n is not None and n.denominator == 1:
        return base ** int(n)
    if value is not None and value < 0:
        raise InputError("a negative number has only whole powers")
    if n is not None and max(abs(n.numerator), n.denominator) <= MAX_EXPONENT:
        return root(base, int(n.denominator) * (1 if n > 0 else -1)) ** int(abs(n.numerator))
    if value == 0 and n is None:
        raise InputError("0 has only rational powers here")
    return base if value == 0 and (n or 0) > 0 else exp(log(base) * exponent)
