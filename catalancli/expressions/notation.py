"""A formula as a few equations, in a notation that every format is made from.

The notation is Python's. Besides the usual functions it has `pi`, `I`, `oo`, `Im`, `conj`,
`binomial`, `bernoulli`, `sigma`, `agm`, `Cl2`, the incomplete `Gamma`, the character `chi`, and
these, where `k` stands for any index:

    Sum(term, k, first, last)    Prod(factor, k, first, last)    Integral(f, t, lower, upper)
    Series(u, v, k, first)       the sum over k ≥ first of u(k) · Π_{first≤j<k} v(j)
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from catalancli.errors import InputError
from catalancli.expressions.angles import AnyClausen, OfPoint
from catalancli.expressions.functions import PI, Component, InverseRoot
from catalancli.expressions.sums import PowerFunction, PowerSum, SeriesSum
from catalancli.expressions.tree import (
    UNIT,
    Node,
    Number,
    Operand,
    Power,
    Quotient,
    Setting,
    Shift,
    Sum,
    Symbol,
    Times,
    in_order,
    linear,
    number,
)
from catalancli.series.polynomials import Product, over_linear
from catalancli.series.series import Series

if TYPE_CHECKING:
    from catalancli.characters.character import Character

MAX_WRITTEN_DIGITS, MAX_WRITTEN_NODES = 1000, 400

_CLAUSEN_REMARK = (
    r"Clausen's function $\text{Cl}_{2}$ is found by the bit-burst algorithm: from Taylor series "
    "at points that come ever closer to its argument, each with several times the bits of the last."
)

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LONGEST_OPERAND = 36  # a longer one gets a name, since a line cannot break within it


class Definition(NamedTuple):
    left: str  # a name, or a call such as "P(k)"
    right: str
    integral: str | None = None
    """The function as an integral for scripts, where its series is too slow to add up."""


class Recipe(NamedTuple):
    """The value equals `result`. What a definition uses comes after it."""

    result: str
    definitions: Sequence[Definition] = ()
    slowest_rate: float | None = None
    """The digits that a term of its slowest series gains."""

    remark: str = ""
    character: "Character | None" = None
    """Whose primitive character `chi` is."""

    lost_digits: int = 0
    """The digits that may cancel before the value's first."""

    data: Mapping[str, object] = {}
    """Further keys for JSON."""

    parts: Mapping[str, Any] = {}
    """The values for which some of its names stand, each with its formula and recipe."""


def symbols(names: str) -> list[Node]:
    return [Symbol(data=name) for name in names.split()]


def polynomial_in(k: Node, coefficients: Sequence[Operand]) -> Node:
    terms = [number(c) * k**degree for degree, c in enumerate(coefficients)]
    return linear((1, term) for term in reversed(terms))


def factors_in(k: Node, constant: Operand, factors: Iterable[tuple[Operand, Operand]]) -> Node:
    """constant · Π (slope·k + offset)"""
    powers = Counter(slope * k + offset for slope, offset in factors)
    return reduce(Node.__mul__, (x**n for x, n in powers.items()), number(constant))


def written(node: Node) -> str:
    """The tree as one expression without definitions, as a tree with symbols must be."""
    return _Writer(names_parts=False).text(node)


def recipe_of(tree: Node, names: Mapping[Node, str] | None = None) -> Recipe:
    """The tree as equations. Some nodes may have `names` that are defined elsewhere."""
    order = in_order(tree, known=names or ())
    if len(order) > MAX_WRITTEN_NODES:
        raise InputError(f"a formula is written out up to the limit of {MAX_WRITTEN_NODES} steps")
    writer = _Writer(names_parts=True, names=names)
    rates = [rate for node in order for rate in node.rates(Setting(0, 0)) if rate is not None]
    remark = _CLAUSEN_REMARK * any(isinstance(node, AnyClausen) for node in order)
    return Recipe(writer.text(tree), writer.definitions[::-1], min(rates, default=None), remark)


def compact_series(series: Series, power: Node = UNIT) -> str:
    """The series as text, with `power` in term k, and with P/Q and R/Q in lowest terms."""
    assert isinstance(series.q, Product) and isinstance(series.r, Product)
    k, (q_constant, q), (r_constant, r) = Symbol(data="k"), series.q, series.r
    p, below = series.p, list[tuple[int, int]]()
    for factor in q:
        reduced = over_linear(p, *factor)
        p, below = (reduced, below) if reduced else (p, [*below, factor])
    term = power * polynomial_in(k, p) / factors_in(k, q_constant, below)
    above, under = (list((Counter(a) - Counter(b)).elements()) for a, b in ((r, q), (q, r)))
    ratio = factors_in(k, r_constant, above) / factors_in(k, q_constant, under)
    if isinstance(ratio, Number) and not series.start:
        sign = UNIT if ratio is UNIT else Symbol(data=f"({ratio.data})**k")
        return f"Sum({written(sign * term)}, k, 0, oo)"
    return f"Series({written(term)}, {written(ratio)}, k, {series.start})"


class _Text(NamedTuple):
    text: str
    binding: int


def _rational(value: mpq) -> _Text:
    if max(abs(value.numerator), value.denominator) >= 10**MAX_WRITTEN_DIGITS:
        raise InputError(
            f"a number is written out up to the limit of {MAX_WRITTEN_DIGITS:,} digits"
        )
    return _Text(str(value), _SUM if value < 0 else _ATOM if value.denominator == 1 else _PRODUCT)


class _Writer:
    def __init__(self, names_parts: bool, names: Mapping[Node, str] | None = None) -> None:
        self._names_parts = names_parts
        self._texts = {node: _Text(name, _ATOM) for node, name in (names or {}).items()}
        self._functions: dict[PowerFunction, str] = {}
        self._uses = Counter[str]()
        self.definitions: list[Definition] = []

    def text(self, node: Node) -> str:
        return self._set(node).text

    def _set(self, node: Node) -> _Text:
        for part in in_order(node, known=self._texts):
            if part not in self._texts:
                self._texts[part] = self._new(part)
        return self._texts[node]

    def _fresh(self, letter: str) -> str:
        """The letter, with a number from its second use on."""
        self._uses[letter] += 1
        return letter + str(self._uses[letter]) * (self._uses[letter] > 1)

    def _within(self, least: int, node: Node, may_break: bool = False) -> str:
        """The node's text, in brackets unless it binds at least so tightly."""
        text, binding = self._set(node)
        is_whole = not (may_break and binding >= least)
        is_long = len(text) > _LONGEST_OPERAND * (1 if is_whole else 4)
        if self._names_parts and is_long and not isinstance(node, Number):
            self.definitions.append(Definition(name := self._fresh("y"), text))
            text, binding = self._texts[node] = _Text(name, _ATOM)
        return text if binding >= least else f"({text})"

    def _call(self, name: str, *operands: Node) -> _Text:
        return _Text(f"{name}({', '.join(self._within(_SUM, x) for x in operands)})", _ATOM)

    def _new(self, node: Node) -> _Text:
        x = node.operands
        if (plain := node.spelled_out()) is not node:
            return self._set(plain)
        match node:
            case Number():
                return _rational(node.data)
            case Symbol():
                return _Text(node.data, _POWER if "**" in node.data else _ATOM)
            case Sum():
                return self._sum(zip(node.data, x, strict=True))
            case Times():
                return _Text("*".join(self._within(_PRODUCT, y, True) for y in x), _PRODUCT)
            case Quotient():
                above, below = self._within(_PRODUCT, x[0]), self._within(_POWER, x[1])
                return _Text(f"{above}/{below}", _PRODUCT)
            case Power():
                return _Text(f"{self._within(_ATOM, x[0])}**{node.data}", _POWER)
            case InverseRoot():
                return _Text(f"{self._within(_ATOM, x[0])}**(-1/{node.data})", _POWER)
            case Shift():
                size = abs(node.data)
                two = number(2**size) if size < 10 else Power(number(2), data=size)
                return self._set(two * x[0] if node.data > 0 else x[0] / two)
            case OfPoint():
                return self._call(node.name, node.angle())
            case AnyClausen():
                return self._call(node.name, x[0])
            case Component():
                return self._call("Im" if node.data else "Re", *x)
            case SeriesSum():
                return self._series(node.series)
            case PowerSum():
                return self._power_sum(node.data[0], x)
        return self._call(node.name, *x) if x and node.name else _Text(node.name, _ATOM)

    def _sum(self, terms: Iterable[tuple[mpq, Node]]) -> _Text:
        texts = ["-" * (c < 0) + self._multiple(abs(c), x) for c, x in terms]
        binding = _SUM if len(texts) > 1 or texts[0][0] == "-" else _PRODUCT
        return _Text(" + ".join(texts).replace("+ -", "- "), binding)

    def _multiple(self, c: mpq, x: Node) -> str:
        whole, (above, below) = _rational(c).text, c.as_integer_ratio()
        if x is UNIT:
            return whole
        if x is PI:
            return f"{above}*" * (above > 1) + "pi" + f"/{below}" * (below > 1)
        if isinstance(x, Times) and isinstance(x.operands[0], Quotient):
            first, second = x.operands
            return f"{self._multiple(c, first)}*{self._within(_PRODUCT, second, True)}"
        if isinstance(x, Quotient) and c != 1:
            top, bottom = x.operands
            return self._within(_PRODUCT, Quotient(above * top, below * bottom), True)
        return f"{whole}*" * (c != 1) + self._within(_PRODUCT, x, True)

    def _series(self, series: Series) -> _Text:
        series, k = series.simplified(), Symbol(data="k")
        p, q, r = (f"{self._fresh(letter)}(k)" for letter in "PQR")
        for left, f in ((r, series.r), (q, series.q)):
            right = factors_in(k, *f) if isinstance(f, Product) else polynomial_in(k, f.expanded())
            self.definitions.append(Definition(left, written(right)))
        self.definitions.append(Definition(p, written(polynomial_in(k, series.p))))
        # Whoever builds a recurrence defines its A.
        first = series.sequence.initial[0]
        weight = "A(k)*" if series.sequence.order > 1 else f"({first})*" * (first != 1)
        if series.end:
            term = f"Prod({r}/{q}, j, {series.start}, k - 1)".replace("(k)", "(j)")
            return _Text(f"Sum({p}/{q}*{term}, k, {series.start}, {series.end - 1})", _PRODUCT)
        return _Text(f"Series({weight}{p}/{q}, {r}/{q}, k, {series.start})", _PRODUCT)

    def _power_sum(self, function: PowerFunction, x: Sequence[Node]) -> _Text:
        if function not in self._functions:
            self._functions[function] = name = self._fresh("S")
            power = Symbol(data=f"x**({written(function.step * Symbol(data='k') + 1)})")
            right = compact_series(function.series, power)
            self.definitions.append(Definition(f"{name}(x)", right, function.integral))
        if len(x) == 1:
            return self._call(self._functions[function], *x)
        inside = self._call(self._functions[function], x[0] + Symbol(data="I") * x[1])
        return _Text(f"Im({inside.text})", _ATOM)
