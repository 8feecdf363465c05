"""A formula in the format of y-cruncher's formula files, where that can express it."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from math import lcm
from typing import Any, TypeAlias

from gmpy2 import mpq

from catalancli.expressions.angles import HALF, Cos, OfPoint, RationalPoint, Sin
from catalancli.expressions.functions import Agm, Exp, InverseRoot, Log, Pi, SquareRoot
from catalancli.expressions.sums import PowerSum, SeriesSum
from catalancli.expressions.tree import Node, Number, Power, Quotient, Shift, Sum, Times, in_order
from catalancli.series.polynomials import Product, shifted
from catalancli.series.series import Series
from catalancli.values.formula import Formula, not_in_a_file

Tree: TypeAlias = Any
"""Integers, strings, lists and dictionaries, as in the file."""

_WIDTH = 100
_FUNCTIONS = {Times: "Multiply", Quotient: "Divide", SquareRoot: "Sqrt"}
_FUNCTIONS |= {Log: "Log", Exp: "Exp", Agm: "AGM"}
# A longer expression that is used again becomes a variable, and so does a deeper one.
_LONGEST_REPEATED, _DEEPEST = 60, 20


def formula_file(name: str, formula: Formula, reference: str) -> str:
    names = {"NameShort": name, "NameLong": name}
    names |= {"AlgorithmShort": formula.name, "AlgorithmLong": formula.source}
    lines = _lines("", {**names, "Formula": _Writer().scope(formula.tree())}, "")
    return "\n".join([*[f"// {reference}"] * bool(reference), *lines])


def _lines(head: str, tree: Tree, indent: str) -> Iterator[str]:
    if len(line := indent + head + _inline(tree)) <= _WIDTH or not _is_nested(tree):
        yield line
        return
    is_object = isinstance(tree, dict)
    yield indent + head + ("{" if is_object else "[")
    for key, entry in tree.items() if is_object else enumerate(tree):
        yield from _lines(f"{key} : " * is_object, entry, indent + "    ")
    yield indent + ("}" if is_object else "]")


def _is_nested(tree: Tree) -> bool:
    return isinstance(tree, dict) or (isinstance(tree, list) and any(map(_is_nested, tree)))


def _inline(tree: Tree) -> str:
    if isinstance(tree, dict):
        return "{" + " ".join(f"{key} : {_inline(entry)}" for key, entry in tree.items()) + "}"
    if isinstance(tree, list):
        return "[" + " ".join(map(_inline, tree)) + "]"
    if isinstance(tree, str):
        return json.dumps(tree, ensure_ascii=False)
    if abs(tree) >= 2**63:
        raise not_in_a_file("an integer past 64 bits, which this formula has")
    return str(tree)


def _combined(terms: Iterable[tuple[mpq | int, Tree]]) -> Tree:
    """Σ coefficient·tree, with rational coefficients."""
    terms = [(mpq(c), tree) for c, tree in terms if c]
    below = lcm(*(int(c.denominator) for c, _ in terms))
    total = {"LinearCombination": [[int(c * below), tree] for c, tree in terms]}
    if len(terms) == 1 and terms[0][0] * below == 1:
        total = terms[0][1]
    return total if below == 1 else {"Divide": [total, below]}


def _series(factor: mpq, series: Series) -> Tree:
    series = series.simplified()
    if series.sequence.order > 1:
        raise not_in_a_file("a series with a recurrence")
    if series.slow_tail:
        raise not_in_a_file("a series whose terms shrink only like a power of k")
    factor *= series.sequence.initial[0]
    polynomials = (series.p, series.q.expanded(), series.r.expanded())
    p, q, r = (list(shifted(polynomial, series.start - 1)) for polynomial in polynomials)
    return {
        "SeriesHypergeometric": {
            "CoefficientP": int(factor.numerator),
            "CoefficientQ": 0,
            "CoefficientD": int(factor.denominator),
            "PolynomialP": p,
            "PolynomialQ": q,
            "PolynomialR": r,
        }
    }


def _cos(angle: mpq) -> Tree:
    """cos(π·angle), for 0 < angle < 1/2, by cos(aπ/3) = ₂F₁(a, −a; 1/2; 1/4)."""
    if square := {2: 3, 3: 2, 4: 1}.get(12 * angle):
        return {"Shift": [{"Sqrt": square}, -1]}
    a, d = map(int, (3 * angle).as_integer_ratio())
    q, r = Product(2 * d * d, ((1, 1), (2, 1))), Product(1, ((d, a), (d, -a)))
    return _series(mpq(1), Series(q.expanded(), q, r))


class _Writer:
    def __init__(self) -> None:
        self._trees: dict[Node, Tree] = {}
        self._depths = Counter[Node]()
        self._variables: list[Tree] = []

    def scope(self, root: Node) -> Tree:
        tree = self._tree(root)
        return {"Scope": {"Locals": self._variables, "Formula": tree}} if self._variables else tree

    def _tree(self, root: Node) -> Tree:
        order = in_order(root, known=self._trees)
        uses = Counter(x for node in order for x in node.operands)
        for node in order:
            tree = self._new(node)
            depth = 1 + max((self._depths[x] for x in node.operands), default=0)
            if depth > _DEEPEST or (uses[node] > 1 and len(_inline(tree)) > _LONGEST_REPEATED):
                self._variables.append({(name := f"v{len(self._variables) + 1}"): tree})
                tree, depth = name, 0
            self._trees[node], self._depths[node] = tree, depth
        return self._trees[root]

    def _new(self, node: Node) -> Tree:
        if (plain := node.spelled_out()) is not node:
            return self._tree(plain)
        x, data = [self._trees[operand] for operand in node.operands], node.data
        match node:
            case Number():
                above, below = map(int, data.as_integer_ratio())
                return above if below == 1 else {"Divide": [above, below]}
            case Pi():
                return {"Pi": {}}
            case Sum() if len(x) == 1 and isinstance(only := node.operands[0], SeriesSum):
                return _series(data[0], only.series)
            case Sum():
                return _combined(zip(data, x, strict=True))
            case SeriesSum():
                return _series(mpq(1), node.series)
            case Power() | Shift():
                return {type(node).__name__: [*x, data]}
            case InverseRoot():
                return {"InvNthRoot": [data, *x]}
            case RationalPoint():
                return 0  # its users write their own series
            case OfPoint():
                r = node.operands[0].data
                cos, sin = _cos(r), _cos(HALF - r)
                return {Cos: cos, Sin: sin}.get(type(node), {"Divide": [sin, cos]})
            case PowerSum():
                raise not_in_a_file("a power series at an irrational point")
        if type(node) not in _FUNCTIONS:
            raise not_in_a_file(f"the function {node.name}" if node.name else "this function")
        return {_FUNCTIONS[type(node)]: x if len(x) > 1 else x[0]}
