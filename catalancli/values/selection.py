"""From the user's arguments to a value and its formula.

The modules for values other than G load on demand, to keep the start-up short.
"""

from gmpy2 import mpq

from catalancli.errors import CannotRunError, InputError, option
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.formula import Formula, Value

MAX_N = 1000
"""The last member of Bradley's family that is considered at all."""


def select_value(
    chi: str | None = None,
    kronecker: int | None = None,
    logtan: mpq | None = None,
    clausen: mpq | None = None,
    formula: str | None = None,
) -> Value:
    """G, or the value that one of the arguments names. `formula` is a file's name."""
    arguments = {
        "chi": chi,
        "kronecker": kronecker,
        "logtan": logtan,
        "clausen": clausen,
        "formula": formula,
    }
    given = [option(name) for name, argument in arguments.items() if argument is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each name a value; choose one")
    if chi is not None or kronecker is not None:
        from catalancli.characters.character import KroneckerSymbol, parse_label
        from catalancli.values.dirichlet.l_value import l_value

        return l_value(parse_label(str(chi)) if kronecker is None else KroneckerSymbol(kronecker))
    if logtan is not None:
        from catalancli.values.clausen.log_tangent import LogTangent

        return LogTangent(logtan)
    if clausen is not None:
        from catalancli.values.clausen.clausen import Clausen

        return Clausen(clausen)
    if formula is not None:
        from catalancli.values.custom.file_value import read_formula_file

        return read_formula_file(formula)
    return CatalanConstant()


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
