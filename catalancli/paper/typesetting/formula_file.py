"""A formula in the format of y-cruncher's formula files, where that can express it."""

import json
from collections.abc import Iterable, Iterator
from functools import singledispatch
from math import lcm, prod
from typing import Any, TypeAlias

from gmpy2 import mpq

from catalancli.errors import InputError
from catalancli.series.engine import Engine
from catalancli.series.polynomials import Product, shifted
from catalancli.series.recurrence import geometric
from catalancli.series.series import Series
from catalancli.values.bradley import BradleyFormula, damped
from catalancli.values.clausen.expansions import ExactZero, PowerFormula
from catalancli.values.clausen.log_tangent import WHOLE_RATIOS, SinePowers
from catalancli.values.clausen.sine_sums import ByClasses
from catalancli.values.dirichlet.closed_forms import RealEvenFormula
from catalancli.values.dirichlet.euler_factors import Induced, real_euler_factors
from catalancli.values.dirichlet.primitive import AllResidues, OddFormula
from catalancli.values.formula import Formula, SeriesFormula
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.reflection import Argument, series_for

Tree: TypeAlias = Any
"""Integers, strings, lists and dictionaries, as in the file."""

_PI: Tree = {"Pi": {}}
_MOST_RESIDUES = 200
_MOST_SIZE = 10**6
_WIDTH = 100


def formula_file(name: str, formula: Formula, reference: str) -> str:
    names = {"NameShort": name, "NameLong": name}
    names |= {"AlgorithmShort": formula.name, "AlgorithmLong": formula.source}
    lines = _lines("", {**names, "Formula": _tree(formula)}, "")
    return "\n".join([f"// {reference}", *lines])


def _cannot(why: str) -> InputError:
    return InputError(f"a formula file cannot express {why}; choose another method or format")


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
        raise _cannot("an integer past 64 bits, which this formula has")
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
        raise _cannot("a series with a recurrence")
    if series.slow_tail:
        raise _cannot("a series whose terms shrink only like a power of k")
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
    """cos(π·angle). The format has no cosine, but cos(aπ/3) = ₂F₁(a, −a; 1/2; 1/4)."""
    angle = min(angle % 2, -angle % 2)
    if angle > mpq(1, 2):
        return _combined([(-1, _cos(1 - angle))])
    if (12 * angle) in (0, 2, 3, 4, 6):
        square = {0: 4, 2: 3, 3: 2, 4: 1, 6: 0}[int(12 * angle)]
        return {"Shift": [{"Sqrt": square}, -1]}
    a, d = map(int, (3 * angle).as_integer_ratio())
    q, r = Product(2 * d * d, ((1, 1), (2, 1))), Product(1, ((d, a), (d, -a)))
    return _series(mpq(1), Series(q.expanded(), q, r))


def _sin(angle: mpq) -> Tree:
    return _cos(mpq(1, 2) - angle)


def _log_tan(angle: mpq) -> Tree:
    return {"Log": {"Divide": [_sin(angle), _cos(angle)]}}


@singledispatch
def _tree(formula: Formula) -> Tree:
    raise _cannot(f"the method {formula.name}")


@_tree.register
def _one_series(formula: SeriesFormula) -> Tree:
    return _series(formula.coefficient, formula.series)


@_tree.register
def _zero(formula: ExactZero) -> Tree:
    return 0


@_tree.register
def _induced(formula: Induced) -> Tree:
    primitive = _tree(formula.primitive)
    return _combined([(prod(real_euler_factors(formula.character)), primitive)])


@_tree.register
def _bradley(formula: BradleyFormula) -> Tree:
    if formula.order > 1:
        raise _cannot("a series with a recurrence")
    series = _series(formula.series_coefficient, damped(formula.sequence()))
    logarithm = _combined((power, _log_tan(angle)) for angle, power in formula.tangents())
    factors = [_PI, logarithm] + [{"Sqrt": formula.radicand}] * (formula.radicand > 1)
    return _combined([(1, series), (formula.log_coefficient, {"Multiply": factors})])


@_tree.register
def _theorem_2(formula: PowerFormula) -> Tree:
    expansion = formula.pieces[0][1]
    if not (isinstance(expansion, SinePowers) and (ratio := WHOLE_RATIOS.get(expansion.angle))):
        raise _cannot("a power series at an irrational point")
    series = {"Multiply": [{"Sqrt": ratio}, _series(mpq(1), damped(geometric(1, ratio)))]}
    logarithm = {"Multiply": [_PI, _log_tan(expansion.angle)]}
    return _combined([(expansion.angle, logarithm), (mpq(-1, 4), series)])


@_tree.register
def _closed_form(formula: RealEvenFormula) -> Tree:
    if formula.q > _MOST_SIZE and formula.name == "bernoulli":
        raise InputError("this sum is too long to write out; choose the method siegel")
    factor = formula.bernoulli_number(Engine()) / formula.q
    return _combined([(factor, {"Multiply": [{"Square": _PI}, {"Invsqrt": formula.q}]})])


def _check(count: int, is_real: bool = True) -> None:
    if not is_real:
        raise _cannot("a complex value")
    if count > _MOST_RESIDUES:
        raise InputError(
            f"a formula file is written for up to the limit of {_MOST_RESIDUES} residues"
        )


@_tree.register
def _all_residues(formula: AllResidues) -> Tree:
    chi, q = formula.character, formula.q
    _check(formula.units, chi.is_real())
    return _combined((mpq((-1) ** k, q * q), _series(*series_for(a, q))) for a, k in chi.values())


def _odd_part(argument: Argument, q: int) -> Tree:
    """As in values/trigamma/reflection.py."""
    series = _series(*series_for(argument, q))
    a, b = argument if isinstance(argument, Pair) else (argument, 0)
    if a + b == q:
        return series

    def cosecant(residue: int) -> Tree:
        return {"Divide": [1, 3]} if residue == q else {"Power": [_sin(mpq(residue, q)), -2]}

    cosecants = _combined([(1, cosecant(a)), *([(-1, cosecant(b))] if b else [])])
    return _combined([(2, series), (-1, {"Multiply": [{"Square": _PI}, cosecants]})])


@_tree.register
def _odd(formula: OddFormula) -> Tree:
    q = formula.q
    _check(formula.units // 2, formula.character.is_real())
    return _combined((mpq((-1) ** k, q * q), _odd_part(x, q)) for x, k in formula.weighted())


@_tree.register
def _by_classes(formula: ByClasses) -> Tree:
    q, terms = formula.period, []
    _check(len(formula.classes))
    for x in formula.arguments():
        sine = _sin(mpq(2 * formula.turn(x.a if isinstance(x, Pair) else x), q))
        terms.append((mpq(1, q * q), {"Multiply": [sine, _odd_part(x, q)]}))
    return _combined(terms)
