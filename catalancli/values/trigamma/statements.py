"""The sums of `odd_sums.py`, written out for readers and as trees for formula files."""

from collections.abc import Iterable

from gmpy2 import mpq

from catalancli.errors import InputError
from catalancli.expressions.angles import sin
from catalancli.expressions.functions import PI
from catalancli.expressions.notation import Definition, Recipe, symbols, written
from catalancli.expressions.sums import series_sum
from catalancli.expressions.tree import Node, linear, number
from catalancli.values.trigamma.paired import PAIRED_DIGITS_PER_TERM, paired_definitions
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.reflection import Argument, is_its_own_mirror, series_for
from catalancli.values.trigamma.series import DIGITS_PER_TERM, trigamma_definitions

_MOST_RESIDUES = 200


def check_residues(count: int) -> None:
    if count > _MOST_RESIDUES:
        raise InputError(f"this sum is written out up to the limit of {_MOST_RESIDUES} residues")


def value_tree(argument: Argument, q: int) -> Node:
    factor, series = series_for(argument, q)
    return factor * series_sum(series)


def odd_part_tree(argument: Argument, q: int) -> Node:
    """The argument's value, less that of its mirror image."""
    if is_its_own_mirror(argument, q):
        return value_tree(argument, q)
    ends = argument if isinstance(argument, Pair) else (argument,)
    cosecants = (number(mpq(1, 3)) if a == q else sin(mpq(a, q) * PI) ** -2 for a in ends)
    return _odd_part(value_tree(argument, q), *cosecants)


def _odd_part(value: Node, *cosecants: Node) -> Node:
    return 2 * value - PI**2 * linear(zip((1, -1), cosecants, strict=False))


def _defined(left: str, value: str, *cosecants: Node) -> Definition:
    return Definition(left, written(_odd_part(*symbols(value), *cosecants)).replace(",", ", "))


def single_recipe(total: str) -> Recipe:
    """The recipe of a total that is written with f(x) = ψ′(x) − ψ′(1 − x)."""
    (x,) = symbols("x")
    odd_part = _defined("f(x)", "trigamma(x)", sin(PI * x) ** -2)
    return Recipe(total, [odd_part, *trigamma_definitions()], DIGITS_PER_TERM)


def paired_recipe(weighted: Iterable[tuple[Pair, Node]], q: int) -> Recipe:
    """q⁻² Σ weight·(the odd part of its pair)"""
    at_x, at_y = (sin(PI * x) ** -2 for x in symbols("x y"))
    terms, kinds = [], {}
    for (a, b), weight in weighted:
        x, y = mpq(a, q), mpq(b, q)
        if b == q:
            kinds["g"] = _defined("g(x)", "D(x,1)", at_x, number(mpq(1, 3)))
        elif a + b != q:
            kinds["f"] = _defined("f(x, y)", "D(x,y)", at_x, at_y)
        (call,) = symbols(f"g({x})" if b == q else f"{'D' if a + b == q else 'f'}({x},{y})")
        terms.append((1, weight * call))
    total = Definition("S", written(linear(terms)).replace(",", ", "))
    return Recipe(
        f"S/{q}**2",
        [total, *kinds.values(), *paired_definitions()],
        PAIRED_DIGITS_PER_TERM,
        r"The series is $D(x, y) = \psi'(x) - \psi'(y)$.",
    )
