"""The nodes of an expression, and those of them that are plain arithmetic.

The functions at the end build nodes. They work out short rationals and collect like terms, so
that a value such as `pi/2 − pi/2` is known to be exact.
"""

from collections.abc import Container, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias
from weakref import WeakValueDictionary

from gmpy2 import mpq

from catalancli import costs
from catalancli.arithmetic.ball import ZERO, Ball, Rational
from catalancli.arithmetic.newton import divide
from catalancli.errors import InputError
from catalancli.scheduling.step import Step, derived
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload

if TYPE_CHECKING:
    from typing import Self

MAX_EXPONENT = 10**15
"""For powers, shifts and roots, and for the bits before or after the point of any result."""

MOST_EXACT_BITS = 200_000
_MOST_MERGED_TERMS = 16

Operand: TypeAlias = "Node | Rational"


class Setting(NamedTuple):
    """How a tree is evaluated."""

    precision: int  # a series has a radius near 2^−precision
    bits: int  # all else keeps so many leading bits
    twin: bool = False  # whether each value and function within the tree takes its second way
    pi_spare: int = 0  # further bits of π, which is computed once


class Node:
    """An operation on the values of its operands. Equal nodes are one object.

    The operators of Python build further nodes, so a function that computes with numbers also
    writes itself out when it is given a `Symbol`.
    """

    __slots__ = ("__weakref__", "data", "operands")
    data: Any
    operands: tuple["Node", ...]

    name = ""
    """Of a function, as it is typed."""

    noun, edge = "", "zero"
    """What an error calls it if it is not defined for all operands, and where it ceases to be."""

    phase: str | None = "arithmetic"
    """For the meter, or None if it books its own work."""

    needs_pi = False
    may_be_zero = True

    def __new__(cls, *operands: "Node", data: Any = None) -> "Self":
        if (node := _NODES.get(key := (cls, data, operands))) is None:
            node = super().__new__(cls)
            node.data, node.operands = data, operands
            _NODES[key] = node
        return node

    def __reduce__(self) -> tuple[Any, ...]:
        """As a flat list, since a tree may be deeper than `pickle` can go."""
        at = {node: index for index, node in enumerate(in_order(self))}
        return _rebuilt, ([(type(x), x.data, [at[y] for y in x.operands]) for x in at],)

    def ball(self, at: Setting, engine: Engine, *operands: Any) -> Any:
        """Its value, from those of the operands. A few nodes have a complex one."""
        step = self.step(at, engine)
        assert step, f"{type(self).__name__} has no value"
        return engine.result(step)

    def step(self, at: Setting, engine: Engine, *operands: Step[Ball]) -> Step[Ball] | None:
        """Its ball as a step, if it may run beside others."""
        return None

    def enclosure(self) -> Any:
        """A wide ball that holds the value, where even a few bits take long."""

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(0.05, at.bits)

    def rates(self, at: Setting) -> list[float | None]:
        """The digits that a term gains, for each series of its own."""
        return []

    def spelled_out(self) -> "Node":
        """Its value in nodes that can be written, for one that has its own way to it."""
        return self

    def __add__(self, other: Operand) -> "Node":
        return linear([(1, self), (1, number(other))])

    def __sub__(self, other: Operand) -> "Node":
        return linear([(1, self), (-1, number(other))])

    def __neg__(self) -> "Node":
        return linear([(-1, self)])

    def __mul__(self, other: Operand) -> "Node":
        return product(self, number(other))

    def __truediv__(self, other: Operand) -> "Node":
        return quotient(self, number(other))

    def __pow__(self, n: int) -> "Node":
        return whole_power(self, n)

    def __radd__(self, other: Rational) -> "Node":
        return number(other) + self

    def __rsub__(self, other: Rational) -> "Node":
        return number(other) - self

    def __rmul__(self, other: Rational) -> "Node":
        return number(other) * self

    def __rtruediv__(self, other: Rational) -> "Node":
        return number(other) / self


_NODES: "WeakValueDictionary[object, Any]" = WeakValueDictionary()


def _rebuilt(steps: list[tuple[type[Node], Any, list[int]]]) -> Node:
    nodes: list[Node] = []
    for kind, data, operands in steps:
        nodes.append(kind(*(nodes[index] for index in operands), data=data))
    return nodes[-1]


def in_order(*roots: Node, known: Container[Node] = ()) -> list[Node]:
    """All that the roots need and that is not `known`, each once and after its operands."""
    order: dict[Node, None] = {}
    path = [(root, False) for root in reversed(roots)]
    while path:
        node, is_ready = path.pop()
        if is_ready:
            order[node] = None
        elif node not in order and node not in known:
            path += [(node, True), *((x, False) for x in reversed(node.operands))]
    return list(order)


def arithmetic_workload(products: float, bits: int) -> Workload:
    """Even a short product takes some microseconds in ball arithmetic."""
    return products_workload(products, bits) + Workload(costs.BALL_PRODUCT * products)


class Number(Node):
    """The rational `data`."""

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return Ball.rational(self.data, at.bits)


class Symbol(Node):
    """The text `data`, which stands for a number in a formula that is only written."""


class Sum(Node):
    """Σ c·operand, with the rational coefficients c in `data`."""

    phase = ""

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return _combination(self.data, at.bits, *operands)

    def step(self, at: Setting, engine: Engine, *operands: Step[Ball]) -> Step[Ball] | None:
        if len(operands) == 1:
            return None
        label = " and ".join(map(str, self.data)) + " times"
        return derived(label, partial(_combination, self.data, at.bits), *operands)

    def workload(self, at: Setting) -> Workload:
        return Workload()


def _combination(coefficients: tuple[mpq, ...], bits: int, *terms: Ball) -> Ball:
    total = ZERO
    for coefficient, x in zip(coefficients, terms, strict=True):
        total = total.add(x.scaled(coefficient, bits), bits)
    return total


class Times(Node):
    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return operands[0].mul(operands[1], at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(1, at.bits)


class Quotient(Node):
    noun = "quotient"

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        if operands[1].is_zero():
            raise InputError("this divides by zero")
        return divide(operands[0], operands[1], at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(DIVISION_PRODUCTS, at.bits)


class Power(Node):
    """x^data, for a whole exponent of at least 2."""

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return operands[0].power(self.data, at.bits)

    def workload(self, at: Setting) -> Workload:
        return arithmetic_workload(1.5 * (self.data.bit_length() - 1), at.bits)


class Shift(Node):
    """x·2^data"""

    def ball(self, at: Setting, engine: Engine, *operands: Ball) -> Ball:
        return operands[0].shifted(self.data)


def number(value: Operand) -> Node:
    return value if isinstance(value, Node) else Number(data=mpq(value))


UNIT = number(1)


def exact(node: Node) -> mpq | None:
    return node.data if isinstance(node, Number) else None


def _is_short(*factors: Rational, times: int = 1) -> bool:
    """Whether their product is quick to work out."""
    bits = sum(x.numerator.bit_length() + x.denominator.bit_length() for x in factors)
    return bits * times < MOST_EXACT_BITS


def factored(node: Node) -> tuple[mpq, Node]:
    """A short rational and a node whose product it is."""
    if isinstance(node, Number) and _is_short(node.data):
        return node.data, UNIT
    if isinstance(node, Sum) and len(node.data) == 1 and _is_short(*node.data):
        return node.data[0], node.operands[0]
    return mpq(1), node


def linear(terms: Iterable[tuple[Rational, Node]]) -> Node:
    """Σ coefficient·node"""
    given, found = list(terms), list[tuple[mpq, Node]]()
    positions: dict[Node, int] = {}
    for coefficient, node in given:
        for c, x in _terms(mpq(coefficient), node, opens_sums=len(given) > 1):
            if x in positions and _is_short(before := found[positions[x]][0], c):
                found[positions[x]] = before + c, x
            else:
                positions[x] = len(found)
                found.append((c, x))
    found = [(c, x) for c, x in found if c]
    if not found:
        return number(0)
    if len(found) == 1 and (found[0][1] is UNIT or found[0][0] == 1):
        return number(found[0][0]) if found[0][1] is UNIT else found[0][1]
    return Sum(*(x for _, x in found), data=tuple(c for c, _ in found))


def _terms(coefficient: mpq, node: Node, opens_sums: bool) -> list[tuple[mpq, Node]]:
    factor, rest = factored(node)
    if not _is_short(coefficient, factor):
        return [(coefficient, node)]
    factor *= coefficient
    is_sum = opens_sums and isinstance(rest, Sum) and len(rest.data) <= _MOST_MERGED_TERMS
    if is_sum and all(_is_short(factor, c) for c in rest.data):
        return [(factor * c, x) for c, x in zip(rest.data, rest.operands, strict=True)]
    return [(factor, rest)]


def product(a: Node, b: Node) -> Node:
    (c, x), (d, y) = factored(a), factored(b)
    if not _is_short(c, d):
        return Times(a, b)
    return linear([(c * d, x if y is UNIT else y if x is UNIT else Times(x, y))])


def quotient(a: Node, b: Node) -> Node:
    if exact(b) == 0:
        raise InputError("this divides by zero")
    (c, x), (d, y) = factored(a), factored(b)
    if not c or not _is_short(c, d):
        return Quotient(a, b)
    if x is y and not x.may_be_zero:
        return number(c / d)
    return linear([(c / d, x if y is UNIT else Quotient(x, y))])


def whole_power(x: Node, n: int) -> Node:
    check_exponent(n)
    if n < 0:
        return quotient(UNIT, whole_power(x, -n))
    if n <= 1:
        return x if n else UNIT
    if (value := exact(x)) in (-1, 0, 1):
        return x if n % 2 else x * x
    if value is not None and _is_short(value, times=n):
        return number(value**n)
    return Power(x, data=n)


def shift(x: Node, n: int) -> Node:
    check_exponent(n)
    if (value := exact(x)) is not None and _is_short(value) and abs(n) < MOST_EXACT_BITS:
        return number(value * mpq(2) ** n)
    return Shift(x, data=n) if n else x


def check_exponent(n: int) -> None:
    if abs(n) > MAX_EXPONENT:
        raise InputError(f"an exponent is past the limit of {MAX_EXPONENT:.0e}")


def too_large() -> InputError:
    return InputError(f"the size of this is past the limit of 2^±{MAX_EXPONENT:.0e}")
