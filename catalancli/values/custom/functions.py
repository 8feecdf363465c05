"""What each function of a formula file means. docs/formula-files.md lists them."""

from collections import ChainMap
from collections.abc import Callable, Collection
from functools import partial, reduce

from gmpy2 import mpq

from catalancli.errors import InputError
from catalancli.expressions.functions import PI, agm, exp, log, power, root, sqrt
from catalancli.expressions.reading import Reader
from catalancli.expressions.tree import (
    UNIT,
    Node,
    linear,
    number,
    product,
    quotient,
    shift,
    whole_power,
)
from catalancli.series.polynomials import Polynomial
from catalancli.spelling import nearest_hint
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.custom.given_series import MAX_DEGREE, given_sum, summed
from catalancli.values.custom.syntax import Item
from catalancli.values.zeta import AMDEBERHAN

MAX_POWER_OF_TWO = 3000
"""For each step of a binary series."""

_UNSUPPORTED = ("Gamma", "EulerGamma")
# These keys hand over a constant that is already computed. Equal steps are shared anyway.
_HINTS = ("Pi", "Log2")
_SERIES_KEYS = ("CoefficientP", "CoefficientQ", "CoefficientD", "PolynomialP", "PolynomialQ")

# log 2 = 18 arcoth 26 − 2 arcoth 4801 + 8 arcoth 8749
_LOG_2 = ((18, 26), (-2, 4801), (8, 8749))


def _integer(item: Item) -> int:
    if type(item.value) is not int:
        raise item.fault("expected an integer")
    return item.value


def _list(item: Item, length: int | None = None) -> list[Item]:
    if not isinstance(item.value, list) or length not in (None, len(item.value)):
        raise item.fault(f"expected a list of {length} items" if length else "expected a list")
    return item.value


def fields(
    item: Item, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Item]:
    """A misspelt key would change the value without a word, so none is passed over."""
    if not isinstance(item.value, dict):
        raise item.fault("expected an object in braces")
    for key, entry in item.value.items():
        if key not in required and key not in optional:
            raise entry.fault(
                f"unknown key {key[:30]!r}{nearest_hint(key, [*required, *optional])}"
            )
    if missing := [key for key in required if key not in item.value]:
        raise item.fault(f"the key {missing[0]} is missing")
    return item.value


def _polynomial(item: Item) -> Polynomial:
    if len(_list(item)) > MAX_DEGREE + 1:
        raise item.fault(f"the degree is past the limit of {MAX_DEGREE}")
    return tuple(map(_integer, _list(item)))


def _exponent(given: dict[str, Item]) -> int:
    if "Power" in given and _integer(given["Power"]) not in (1, -1):
        raise given["Power"].fault("Power can be 1 or -1 here")
    return _integer(given["Power"]) if "Power" in given else 1


def _arcoth(x: int) -> Node:
    if abs(x) < 2:
        raise InputError(f"ArcCoth needs an x beyond ±1, not {x}")
    return given_sum((x,), (-x * x, 2 * x * x), (-1, 2))


Call = Callable[[], Node]
"""A function whose operands are read already. Its own faults have no line yet."""

_CONSTANTS: dict[str, Call] = {
    "Pi": lambda: PI,
    "E": lambda: 1 + given_sum((1,), (0, 1), (1,)),
    "Catalan": lambda: PILEHROOD.coefficient * summed(PILEHROOD.series),
    "Zeta3": lambda: AMDEBERHAN.coefficient * summed(AMDEBERHAN.series),
    "Log2": lambda: linear((c, _arcoth(x)) for c, x in _LOG_2),
    "GoldenRatio": lambda: (1 + sqrt(5)) / 2,
    "Lemniscate": lambda: 2 * PI / agm(UNIT, sqrt(2)),
}


class Translator(Reader):
    """Builds the tree for the items of a formula file."""

    def __init__(self) -> None:
        super().__init__()
        self._variables: ChainMap[str, tuple[Node, dict[Node, None]]] = ChainMap()
        of = self.expression
        self._functions: dict[str, Callable[[Item], Call]] = {
            "SeriesHypergeometric": self._hypergeometric,
            "SeriesHyperdescent": self._hyperdescent,
            "SeriesBinaryBBP": self._binary,
            "LinearCombination": self._combination,
            "Multiply": lambda x: partial(reduce, product, list(map(of, _list(x))), UNIT),
            "Divide": lambda x: partial(quotient, *map(of, _list(x, 2))),
            "Shift": lambda x: partial(shift, of(_list(x, 2)[0]), _integer(_list(x)[1])),
            "InvNthRoot": lambda x: partial(root, of(_list(x, 2)[1]), -_integer(_list(x)[0])),
            "Power": self._power,
            "Integer": lambda x: partial(number, of(x)),
            "Square": lambda x: partial(whole_power, of(x), 2),
            "Reciprocal": lambda x: partial(whole_power, of(x), -1),
            "Sqrt": lambda x: partial(root, of(x), 2),
            "Invsqrt": lambda x: partial(root, of(x), -2),
            "Log": lambda x: partial(log, self._argument(x)),
            "Log-AGM": lambda x: partial(log, of(fields(x, ("Argument",), _HINTS)["Argument"])),
            "Exp": lambda x: partial(exp, self._argument(x)),
            "AGM": self._agm,
            "ArcCoth": self._given_arcoth,
            "Scope": self._scope,
        }

    def expression(self, item: Item) -> Node:
        if isinstance(item.value, str):
            if item.value not in self._variables:
                name = item.value[:30]
                raise item.fault(f"unknown variable {name!r}{nearest_hint(name, self._variables)}")
            node, partial_nodes = self._variables[item.value]
            self.partial |= partial_nodes
            return node
        if type(item.value) is int:
            return number(item.value)
        if not isinstance(item.value, dict) or len(item.value) != 1:
            raise item.fault("expected an integer, a variable, or an object with one function")
        ((name, argument),) = item.value.items()
        return self.built(f"line {argument.line}", self._call(name, argument))

    def _call(self, name: str, argument: Item) -> Call:
        if name in self._functions:
            return self._functions[name](argument)
        if name in _CONSTANTS:
            exponent = _exponent(fields(argument, (), ("Power", "Algorithm", *_HINTS)))
            return lambda: _CONSTANTS[name]() ** exponent
        if name in _UNSUPPORTED:
            raise argument.fault(f"the function {name} is not supported")
        known = [*self._functions, *_CONSTANTS]
        raise argument.fault(f"unknown function {name[:30]!r}{nearest_hint(name, known)}")

    def _finished(self, given: dict[str, Item], total: Call) -> Call:
        """((CoefficientP·total + CoefficientQ)/CoefficientD)^Power"""
        p, q, d = (_integer(given[f"Coefficient{letter}"]) for letter in "PQD")
        if not d:
            raise given["CoefficientD"].fault("this divides by zero")
        exponent = _exponent(given)
        return lambda: (mpq(p, d) * total() + mpq(q, d)) ** exponent

    def _hypergeometric(self, item: Item) -> Call:
        given = fields(item, (*_SERIES_KEYS, "PolynomialR"), ("Power",))
        p, q, r = (_polynomial(given[f"Polynomial{letter}"]) for letter in "PQR")
        return self._finished(given, partial(given_sum, p, q, r))

    def _hyperdescent(self, item: Item) -> Call:
        given = fields(item, _SERIES_KEYS, ("Power",))
        p, q = (_polynomial(given[f"Polynomial{letter}"]) for letter in "PQ")
        return self._finished(given, partial(given_sum, p, q, (1,)))

    def _binary(self, item: Item) -> Call:
        """Q(k) cancels against the R of the next term, which leaves the power of two."""
        given = fields(item, (*_SERIES_KEYS, "PowerCoef", "PowerShift"), ("Power", "Alternating"))
        p, q = (_polynomial(given[f"Polynomial{letter}"]) for letter in "PQ")
        step, alternating = _integer(given["PowerCoef"]), given.get("Alternating", Item(False, 0))
        if abs(step) > MAX_POWER_OF_TWO:
            raise given["PowerCoef"].fault(f"PowerCoef is past the limit of {MAX_POWER_OF_TWO:,}")
        if str(alternating.value).lower() not in ("true", "false"):
            raise alternating.fault('Alternating can be "true" or "false"')
        sign = -1 if str(alternating.value).lower() == "true" else 1
        below, above = max(0, -step), max(0, step)
        polynomials = p, tuple(c << below for c in q), tuple(sign * c << above for c in q)
        twos = _integer(given["PowerShift"]) + above
        return self._finished(given, lambda: sign * shift(given_sum(*polynomials), twos))

    def _combination(self, item: Item) -> Call:
        pairs = (_list(pair, 2) for pair in _list(item))
        return partial(linear, [(_integer(c), self.expression(x)) for c, x in pairs])

    def _power(self, item: Item) -> Call:
        if isinstance(item.value, dict):
            given = fields(item, ("Base", "Exponent"), _HINTS)
            operands = [given["Base"], given["Exponent"]]
        else:
            operands = _list(item, 2)
        return partial(power, *map(self.expression, operands))

    def _argument(self, item: Item) -> Node:
        if isinstance(item.value, dict) and "x" in item.value:
            item = fields(item, ("x",), _HINTS)["x"]
        return self.expression(item)

    def _agm(self, item: Item) -> Call:
        operands = _list(item, 2) if isinstance(item.value, list) else [Item(1, item.line), item]
        return partial(agm, *map(self.expression, operands))

    def _given_arcoth(self, item: Item) -> Call:
        if not isinstance(item.value, dict):
            return partial(_arcoth, _integer(item))
        given = fields(item, ("x",), ("Coefficient",))
        factor = _integer(given["Coefficient"]) if "Coefficient" in given else 1
        x = _integer(given["x"])
        return lambda: factor * _arcoth(x)

    def _scope(self, item: Item) -> Call:
        """A variable that is never used need not be defined."""
        given = fields(item, ("Formula",), ("Locals",))
        local, outer = given.get("Locals", Item([], item.line)), self.partial
        self._variables = self._variables.new_child()
        for group in local.value if isinstance(local.value, list) else [local]:
            if not isinstance(group.value, dict):
                raise group.fault("expected {name : expression}")
            for name, definition in group.value.items():
                self.partial = {}
                self._variables[name] = self.expression(definition), self.partial
        self.partial = outer
        result = self.expression(given["Formula"])
        self._variables = self._variables.parents
        return partial(number, result)
