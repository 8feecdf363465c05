"""From the name of a method to a formula."""

from catalancli.errors import CannotRunError, InputError, option
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.formula import Formula, Value

MAX_N = 1000
"""The last member of Bradley's family that is considered at all."""


def select_formula(value: Value, method: str, n: int | None, precision: int) -> Formula:
    if n is not None:
        return _family_member(value, method, n)
    if method == "auto":
        return value.automatic(precision)
    formulas = {formula.name: formula for formula in value.formulas()}
    if method not in formulas:
        raise InputError(f"{value} has no method {method!r}; choose auto, {', '.join(formulas)}")
    return formulas[method]


def _family_member(value: Value, method: str, n: int) -> Formula:
    if not isinstance(value, CatalanConstant):
        raise InputError(f"{option('n')} picks a formula for G, not for {value}; choose one")
    if n < 1:
        raise InputError(f"Bradley's family starts at n = 1, and has no member {n}")
    if method not in ("auto", "bradley") and {"ramanujan": 1, "lucas": 2}.get(method) != n:
        raise InputError(
            f"{option('n', n)} and {option('method', method)} name different formulas; choose one"
        )
    if n > MAX_N:
        raise CannotRunError(
            f"{option('n')} picks a member of Bradley's family, and one past the limit of "
            f"{MAX_N:,} would never finish; for that many places, use {option('digits', n)}"
        )
    return FamilyMember(n, "bradley" if method == "auto" else method)
