"""An expression as a `Value`, whose two methods take each of its parts in different ways."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from catalancli.errors import InputError, option
from catalancli.expressions.angles import multiple_of_pi
from catalancli.expressions.evaluation import tree_workload
from catalancli.expressions.reading import Reading
from catalancli.expressions.syntax import Syntax, parse, without_blanks
from catalancli.expressions.tree import Node, Setting, in_order
from catalancli.expressions.trial import Trial
from catalancli.scheduling.step import digest
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.spelling import abridged
from catalancli.values.expression_formula import ExpressionFormula
from catalancli.values.formula import TYPICAL_PRECISION, Formula, Value
from catalancli.values.typed.named import Named
from catalancli.values.typed.sharing import CommonParts
from catalancli.values.typed.translation import ExpressionReader
from catalancli.values.typed.vocabulary import G

if TYPE_CHECKING:
    from catalancli.expressions.notation import Recipe

_LONGEST_NAME = 120


class TypedFormula(ExpressionFormula):
    # With those that the trial adds, one run in billions needs a second attempt.
    guard_bits = 16
    common = CommonParts()

    def _known(self, at: Setting, engine: Engine) -> Mapping[Node, Any]:
        return self.common.known([self.tree()], at, engine, self._trial.reading.places)

    def workload(self, precision: int) -> Workload:
        at = self.setting(precision)
        known = self.common.nodes if at.bits <= self.common.bits else ()
        return tree_workload([self.tree(), *self._trial.conditions], at, known)

    def recipe(self) -> "Recipe":
        named = [node for node in in_order(self.tree()) if isinstance(node, Named)]
        others = [node for node in named if node is not G]
        names: dict[Node, str] = {x: f"V{index}" for index, x in enumerate(others, 1)}
        names[G] = "G"
        parts = {names[node]: _statement(node.value) for node in named}
        return self._recipe(names)._replace(parts=parts)


def _statement(value: Value) -> tuple[Value, Formula, "Recipe"]:
    """The value, its fastest method that can be written out, and the recipe of that."""
    *ways, last = value.automatic(TYPICAL_PRECISION), *sorted(value.formulas(), key=_seconds)[:3]
    for formula in ways:
        try:
            return value, formula, formula.recipe()
        except InputError:
            continue
    return value, last, last.recipe()


def _seconds(formula: Formula) -> float:
    return formula.workload(TYPICAL_PRECISION).seconds


class TypedValue(Value):
    def __init__(self, text: str, reading: Reading) -> None:
        self._text, trial = text, Trial(reading)
        self._formulas = (
            TypedFormula("direct", "each part by its fastest method", trial),
            TypedFormula("twin", "each part by another method", trial, twin=True),
        )

    def share(self, common: CommonParts) -> None:
        for formula in self._formulas:
            formula.common = common

    def __str__(self) -> str:
        return abridged(self._text, _LONGEST_NAME)

    @property
    def key(self) -> str:
        """Blanks may change without costing a checkpoint."""
        text = without_blanks(self._text).replace("π", "pi")
        is_plain = text.isascii() and len(text) <= _LONGEST_NAME
        return text if is_plain else f"expression {digest(text.encode())[:32]}"

    def formulas(self) -> Sequence[TypedFormula]:
        return self._formulas

    def automatic(self, precision: int) -> TypedFormula:
        return self._formulas[0]


def read(syntax: Syntax, x: Syntax | None = None, *, many: bool = False) -> Reading:
    reader = ExpressionReader(x, many=many)
    return reader.reading(reader.node(syntax))


def value_of(text: str, reading: Reading) -> Value:
    """A value that stands alone is itself, with all its methods."""
    if isinstance(reading.tree, Named) and not reading.conditions:
        return reading.tree.value
    return TypedValue(text, reading)


def read_expression(text: str) -> Value:
    return value_of(text, read(parse(text)))


def has_an_x(text: str) -> bool:
    return "x" in map(str.lower, re.findall(r"[^\W\d]\w*", text))


def read_template(text: str) -> Syntax:
    """The expression of a table, which must have an x."""
    syntax = parse(text, f" of {option('expr')}")
    if not has_an_x(text):
        example = option("expr", "dL(x)")
        raise InputError(f"the expression of a table needs an x for each row, as in {example}")
    return syntax


def read_angle(text: str) -> mpq:
    """The r of an angle rπ that is written with its π, such as 2*Pi/3 or 2π/3."""
    tree, _, conditions = read(parse(re.sub(r"(?i)(?<=\d) *(?=pi|π)", "*", text)))
    if conditions or (r := multiple_of_pi(tree)) is None:
        raise InputError(
            f"{text!r} is no rational multiple of π; for any other angle, write an expression "
            f"such as {option('expr', 'Cl2(1)')}"
        )
    return r
