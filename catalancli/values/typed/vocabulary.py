"""The constants and the functions of an expression. docs/expressions.md lists them.

Names are in lower case. The modules of the L-values and of Clausen's function load on demand.
"""

from collections.abc import Callable

from gmpy2 import mpq

from catalancli.arithmetic.ball import Ball, WideBallError
from catalancli.errors import InputError
from catalancli.expressions import angles
from catalancli.expressions.functions import PI, Component, absolute, agm, exp, log, sqrt
from catalancli.expressions.tree import UNIT, Node, Setting, exact, number
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.typed.named import Named
from catalancli.values.zeta import ZetaOfThree

G = Named(data=CatalanConstant())

CONSTANTS: dict[str, Node] = {"g": G, "catalan": G, "pi": PI, "π": PI, "e": exp(UNIT)}


class UpToAHalf(Node):
    """Its operand, which must lie between 0 and 1/2."""

    noun, edge = "T", "an end of its range"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        from catalancli.values.clausen.log_tangent import outside_its_range

        (r,) = operands
        for side, room in ((-1, r), (1, Ball.rational(angles.HALF, at.bits).sub(r, at.bits))):
            if room.mid < -room.rad:
                raise outside_its_range(side)
            if room.mid < room.rad:
                raise WideBallError
        return r

    def spelled_out(self) -> Node:
        return self.operands[0]


def zeta(s: Node) -> Node:
    if exact(s) not in (2, 3):
        raise InputError("zeta is known only at 2 and at 3")
    return PI**2 / 6 if exact(s) == 2 else Named(data=ZetaOfThree())


def clausen(theta: Node) -> Node:
    from catalancli.values.clausen.clausen import Clausen

    if (r := angles.multiple_of_pi(theta)) is None:
        return angles.by_bursts(theta)
    value = Clausen(r)
    return number(0) if value.angle in (0, 1) else value.sign * Named(data=Clausen(value.angle))


def log_tangent(r: Node) -> Node:
    from catalancli.values.clausen.bit_burst import log_tangent_by_bursts
    from catalancli.values.clausen.log_tangent import LogTangent

    if (value := exact(r)) is None:
        return log_tangent_by_bursts(UpToAHalf(r))
    return number(0) if value in (0, angles.HALF) else Named(data=LogTangent(value))


def is_complex(x: Node) -> bool:
    return isinstance(x, Named) and x.is_complex()


def real_part(x: Node) -> Node:
    return Component(x, data=0) if is_complex(x) else x


def imaginary_part(x: Node) -> Node:
    return Component(x, data=1) if is_complex(x) else number(0)


def size(x: Node) -> Node:
    return sqrt(real_part(x) ** 2 + imaginary_part(x) ** 2) if is_complex(x) else absolute(x)


FUNCTIONS: dict[str, Callable[..., Node]] = {
    "sqrt": sqrt,
    "exp": exp,
    "log": log,
    "sin": angles.sin,
    "cos": angles.cos,
    "tan": angles.tan,
    "atan": angles.atan,
    "agm": agm,
    "zeta": zeta,
    "t": log_tangent,
    "cl2": clausen,
    "lobachevsky": lambda theta: clausen(2 * theta) / 2,
}
"""The functions of real numbers. `agm` takes two."""

OF_COMPLEX_VALUES: dict[str, Callable[[Node], Node]] = {
    "re": real_part,
    "im": imaginary_part,
    "abs": size,
}

OF_FIELDS: dict[str, Callable[[int, Node], Node]] = {
    "zetak": lambda d, l_value: PI**2 * l_value / 6,
    "dl": lambda d, l_value: mpq(-d, 4) * sqrt(-d) * l_value / PI,
    "bianchi": lambda d, l_value: mpq(-d, 24) * sqrt(-d) * l_value,
}
"""The functions of a fundamental discriminant D and its L(2,χ). All but the first need D < 0."""

ALIASES = {"ln": "log", "arctan": "atan", "ζ": "zeta", "cl₂": "cl2", "real": "re", "imag": "im"}
