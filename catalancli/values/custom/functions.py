"""What each function of a formula file means. docs/formula-files.md lists them."""

from collections import ChainMap
from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import reduce

from gmpy2 import mpq

from catalancli.series.polynomials import Polynomial, Product
from catalancli.series.series import Series
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.custom.given_series import MAX_DEGREE, given_series
from catalancli.values.custom.program import Operation, Program
from catalancli.values.custom.syntax import Item

MAX_POWER_OF_TWO = 3000
"""For each step of a binary series."""

_UNSUPPORTED = ("Gamma", "EulerGamma")
# These keys hand over a constant that is already computed. Equal steps are shared anyway.
_HINTS = ("Pi", "Log2")
_SERIES_KEYS = ("CoefficientP", "CoefficientQ", "CoefficientD", "PolynomialP", "PolynomialQ")

# T. Amdeberhan and D. Zeilberger (1997): 2ζ(3) = Σ (−1)^(k−1) (205k² − 160k + 32)/(k⁵ C(2k,k)⁵)
_TWICE_ZETA_3 = Series((32, -160, 205), Product(32, ((2, -1),) * 5), Product(-1, ((1, 0),) * 5), 1)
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
            raise entry.fault(f"unknown key {key[:30]!r}{_hint(key, [*required, *optional])}")
    if missing := [key for key in required if key not in item.value]:
        raise item.fault(f"the key {missing[0]} is missing")
    return item.value


def _hint(name: str, names: Collection[str]) -> str:
    return "".join(f"; did you mean {near!r}?" for near in get_close_matches(name[:30], names, 1))


def _polynomial(item: Item) -> Polynomial:
    if len(_list(item)) > MAX_DEGREE + 1:
        raise item.fault(f"the degree is past the limit of {MAX_DEGREE}")
    return tuple(map(_integer, _list(item)))


def _is_inverted(given: dict[str, Item]) -> bool:
    if "Power" in given and _integer(given["Power"]) not in (1, -1):
        raise given["Power"].fault("Power can be 1 or -1 here")
    return "Power" in given and given["Power"].value == -1


class Translator:
    """From items to the steps of a program. Each method returns the index of its result."""

    def __init__(self) -> None:
        self.program = program = Program()
        self._variables: ChainMap[str, int] = ChainMap()
        of = self.expression
        self._functions: dict[str, Callable[[Item], int]] = {
            "SeriesHypergeometric": self._hypergeometric,
            "SeriesHyperdescent": self._hyperdescent,
            "SeriesBinaryBBP": self._binary,
            "LinearCombination": self._combination,
            "Multiply": lambda x: reduce(
                program.product, list(map(of, _list(x))) or [program.number(1)]
            ),
            "Divide": lambda x: program.quotient(*map(of, _list(x, 2))),
            "Shift": lambda x: program.shift(of(_list(x, 2)[0]), _integer(_list(x)[1])),
            "InvNthRoot": lambda x: program.root(of(_list(x, 2)[1]), -_integer(_list(x)[0])),
            "Power": self._power,
            "Integer": of,
            "Square": lambda x: program.power(of(x), 2),
            "Reciprocal": lambda x: program.power(of(x), -1),
            "Sqrt": lambda x: program.root(of(x), 2),
            "Invsqrt": lambda x: program.root(of(x), -2),
            "Log": lambda x: program.log(self._argument(x)),
            "Exp": lambda x: program.exp(self._argument(x)),
            "AGM": self._agm,
            "ArcCoth": self._given_arcoth,
            "Scope": self._scope,
        }
        self._constants: dict[str, Callable[[], int]] = {
            "Pi": program.pi,
            "E": lambda: program.sum(
                [(1, program.number(1)), (1, self._series((1,), (0, 1), (1,)))]
            ),
            "Catalan": lambda: program.sum(
                [(PILEHROOD.coefficient, program.series(PILEHROOD.series))]
            ),
            "Zeta3": lambda: program.shift(program.series(_TWICE_ZETA_3), -1),
            "Log2": lambda: program.sum([(c, self._arcoth(x)) for c, x in _LOG_2]),
            "GoldenRatio": lambda: program.sum(
                [(mpq(1, 2), program.number(1)), (mpq(1, 2), program.root(program.number(5), 2))]
            ),
            "Lemniscate": self._lemniscate,
        }

    def expression(self, item: Item) -> int:
        if isinstance(item.value, str):
            if item.value not in self._variables:
                name = item.value[:30]
                raise item.fault(f"unknown variable {name!r}{_hint(name, self._variables)}")
            return self._variables[item.value]
        if type(item.value) is int:
            return self.program.number(item.value)
        if not isinstance(item.value, dict) or len(item.value) != 1:
            raise item.fault("expected an integer, a variable, or an object with one function")
        ((name, argument),) = item.value.items()
        outer, self.program.line = self.program.line, argument.line
        result = self._call(name, argument)
        self.program.line = outer
        return result

    def _call(self, name: str, argument: Item) -> int:
        if name in self._functions:
            return self._functions[name](argument)
        if name in self._constants:
            given = fields(argument, (), ("Power", "Algorithm", *_HINTS))
            return self.program.power(self._constants[name](), -1 if _is_inverted(given) else 1)
        if name in _UNSUPPORTED:
            raise argument.fault(f"the function {name} is not supported")
        known = [*self._functions, *self._constants]
        raise argument.fault(f"unknown function {name[:30]!r}{_hint(name, known)}")

    def _series(self, p: Polynomial, q: Polynomial, r: Polynomial) -> int:
        return self.program.series(given_series(p, q, r, self.program.line))

    def _finished(self, given: dict[str, Item], total: int) -> int:
        """((CoefficientP·total + CoefficientQ)/CoefficientD)^Power"""
        program = self.program
        p, q, d = (_integer(given[f"Coefficient{letter}"]) for letter in "PQD")
        if not d:
            raise given["CoefficientD"].fault("this divides by zero")
        value = program.sum([(mpq(p, d), total), (mpq(q, d), program.number(1))])
        return program.power(value, -1 if _is_inverted(given) else 1)

    def _hypergeometric(self, item: Item) -> int:
        given = fields(item, (*_SERIES_KEYS, "PolynomialR"), ("Power",))
        p, q, r = (_polynomial(given[f"Polynomial{letter}"]) for letter in "PQR")
        return self._finished(given, self._series(p, q, r))

    def _hyperdescent(self, item: Item) -> int:
        given = fields(item, _SERIES_KEYS, ("Power",))
        p, q = (_polynomial(given[f"Polynomial{letter}"]) for letter in "PQ")
        return self._finished(given, self._series(p, q, (1,)))

    def _binary(self, item: Item) -> int:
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
        total = self._series(p, tuple(c << below for c in q), tuple(sign * c << above for c in q))
        total = self.program.shift(total, _integer(given["PowerShift"]) + above)
        return self._finished(given, self.program.sum([(sign, total)]))

    def _combination(self, item: Item) -> int:
        pairs = (_list(pair, 2) for pair in _list(item))
        return self.program.sum([(_integer(c), self.expression(x)) for c, x in pairs])

    def _power(self, item: Item) -> int:
        program = self.program
        if isinstance(item.value, dict):
            given = fields(item, ("Base", "Exponent"), _HINTS)
            operands = [given["Base"], given["Exponent"]]
        else:
            operands = _list(item, 2)
        base, exponent = map(self.expression, operands)
        if (n := program.exact(exponent)) is not None and n.denominator == 1:
            return program.power(base, int(n))
        if program.exact(base) == 0 and n is not None and n > 0:
            return base
        return program.exp(program.product(program.log(base), exponent))

    def _argument(self, item: Item) -> int:
        if isinstance(item.value, dict) and "x" in item.value:
            item = fields(item, ("x",), _HINTS)["x"]
        return self.expression(item)

    def _agm(self, item: Item) -> int:
        operands = _list(item, 2) if isinstance(item.value, list) else [Item(1, item.line), item]
        return self.program.add(Operation.AGM, *map(self.expression, operands))

    def _lemniscate(self) -> int:
        program = self.program
        mean = program.add(Operation.AGM, program.number(1), program.root(program.number(2), 2))
        return program.shift(program.quotient(program.pi(), mean), 1)

    def _given_arcoth(self, item: Item) -> int:
        if not isinstance(item.value, dict):
            return self._arcoth(_integer(item))
        given = fields(item, ("x",), ("Coefficient",))
        coefficient = _integer(given["Coefficient"]) if "Coefficient" in given else 1
        return self.program.sum([(coefficient, self._arcoth(_integer(given["x"])))])

    def _arcoth(self, x: int) -> int:
        if abs(x) < 2:
            raise self.program.fault(f"ArcCoth needs an x beyond ±1, not {x}")
        return self._series((x,), (-x * x, 2 * x * x), (-1, 2))

    def _scope(self, item: Item) -> int:
        given = fields(item, ("Formula",), ("Locals",))
        local = given.get("Locals", Item([], item.line))
        self._variables = self._variables.new_child()
        for group in local.value if isinstance(local.value, list) else [local]:
            if not isinstance(group.value, dict):
                raise group.fault("expected {name : expression}")
            for name, definition in group.value.items():
                self._variables[name] = self.expression(definition)
        result = self.expression(given["Formula"])
        self._variables = self._variables.parents
        return result
