"""From a value and a method to what `formula` and `sequence` print."""

from typing import NamedTuple, TypeAlias

from catalancli.characters.character import Character, KroneckerSymbol
from catalancli.errors import InputError, option, worded
from catalancli.expressions.notation import Recipe
from catalancli.paper.statements.acceleration import Acceleration, ClosedForm
from catalancli.series.engine import Engine
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import EXAMPLE_3
from catalancli.values.dirichlet.closed_forms import Bernoulli
from catalancli.values.dirichlet.discriminant_formula import DiscriminantFormula
from catalancli.values.dirichlet.euler_factors import Induced, real_euler_factors
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8, Example
from catalancli.values.formula import TYPICAL_PRECISION, Formula, Value
from catalancli.values.selection import MAX_N, select_formula

MAX_ODD_CONDUCTOR = 5000
MAX_EVEN_CONDUCTOR = 10**6


class MethodStatement(NamedTuple):
    value: Value
    formula: Formula
    recipe: Recipe

    def parts(self) -> dict[str, "MethodStatement"]:
        """The statements of the values for which names in the recipe stand."""
        return {name: MethodStatement(*part) for name, part in self.recipe.parts.items()}


Statement: TypeAlias = Acceleration | ClosedForm | MethodStatement


def select_statement(value: Value, method: str | None, n: int | None) -> Statement:
    """What to write out. Without a method, the paper's kind of formula if the value has one."""
    if method is None:
        if value.character:
            return papers_statement(value, n)
        method = "bradley" if "bradley" in (way.name for way in value.formulas()) else "auto"
    formula = _select(value, method, n)
    if isinstance(formula, FamilyMember):
        return Acceleration("n", formula.n, formula)
    primitive = formula.primitive if isinstance(formula, Induced) else formula
    if primitive is EXAMPLE_3 or isinstance(primitive, Example | DiscriminantFormula):
        return _for_character(value.character or KroneckerSymbol(-4))
    if isinstance(primitive, Bernoulli):
        return _for_character(primitive.character)
    return MethodStatement(value, formula, formula.recipe())


def evaluated_formula(statement: Statement) -> Formula:
    """One whose value is that of the statement."""
    if isinstance(statement, MethodStatement):
        return statement.formula
    if isinstance(statement, ClosedForm):
        chi = KroneckerSymbol(statement.discriminant)
        return Induced(Bernoulli(chi), chi)
    if statement.euler_factors:
        return Induced(statement.formula, KroneckerSymbol(statement.number))
    return statement.formula


def papers_statement(value: Value, n: int | None) -> Acceleration | ClosedForm:
    """For G, a member of the family. For G named by a discriminant, Example 3."""
    chi = value.character
    if chi and n is None and chi.paper_label != 4:
        return _for_character(chi)
    member = _select(value, "bradley", 1 if n is None else n)
    assert isinstance(member, FamilyMember)
    return Acceleration("n", member.n, member)


def _select(value: Value, method: str, n: int | None) -> Formula:
    if n is not None and n > MAX_N:
        raise InputError(f"{option('n')} is past the limit of {MAX_N:,}; choose a smaller n")
    return select_formula(value, method, n, TYPICAL_PRECISION)


def _for_character(chi: Character) -> Acceleration | ClosedForm:
    if chi.paper_label in (6, 8):
        return Acceleration("chi", chi.paper_label, CHI_6 if chi.paper_label == 6 else CHI_8)
    if not chi.is_real():
        raise InputError(
            f"{chi} is complex, and only real characters have a formula of the paper's kind; "
            f"for another kind, use {worded('catalan formula', 'formula()')} with "
            + option("method", "auto")
        )
    d, factors = chi.fundamental, real_euler_factors(chi)
    if not -MAX_ODD_CONDUCTOR <= d <= MAX_EVEN_CONDUCTOR:
        raise InputError(
            f"this formula is derived for fundamental discriminants from -{MAX_ODD_CONDUCTOR:,} "
            f"to {MAX_EVEN_CONDUCTOR:,}, and {d:,} is past that limit"
        )
    if chi.odd:
        return Acceleration("kronecker", chi.discriminant, DiscriminantFormula(d), factors)
    return ClosedForm(chi.discriminant, d, factors, Bernoulli(chi).bernoulli_number(Engine()))
