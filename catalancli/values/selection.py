"""From the user's options to a value and its formula.

The modules for values other than G load on demand, to keep the start-up short.
"""

from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq

from catalancli.errors import CannotRunError, InputError
from catalancli.spelling import parse_rational
from catalancli.values.catalan.bradley_family import FamilyMember
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.formula import Formula, Value, cheapest

RationalLike: TypeAlias = str | int | Fraction | Decimal | mpq

MAX_N = 1000
"""The last member of Bradley's family that is considered at all."""


def select_value(
    chi: str | int | None = None,
    kronecker: int | None = None,
    logtan: RationalLike | None = None,
    clausen: RationalLike | None = None,
) -> Value:
    options = {"--chi": chi, "--kronecker": kronecker, "--logtan": logtan, "--clausen": clausen}
    given = [name for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} each name a value; choose one")
    if chi is not None:
        from catalancli.values.dirichlet.l_value import from_label

        if not isinstance(chi, str | int):
            raise InputError(f"give the label as a string such as '5.2', not {chi!r}")
        return from_label(str(chi))
    if kronecker is not None:
        from catalancli.values.dirichlet.l_value import from_discriminant

        return from_discriminant(kronecker)
    if logtan is not None:
        from catalancli.values.clausen.log_tangent import LogTangent

        return LogTangent(_rational(logtan))
    if clausen is not None:
        from catalancli.values.clausen.clausen import Clausen

        return Clausen(_rational(clausen))
    return CatalanConstant()


def _rational(value: RationalLike) -> mpq:
    if isinstance(value, str | Decimal):
        return parse_rational(str(value))
    if not hasattr(value, "denominator"):
        raise InputError(f"{value!r} is not exact; give a string such as '1/12' or a Fraction")
    return mpq(value.numerator, value.denominator)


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
        raise InputError(f"--n picks a formula for G, not for {value}; leave it out")
    if n < 1:
        raise InputError(f"Bradley's family starts at n = 1, and has no member {n}")
    if method not in ("auto", "bradley") and {"ramanujan": 1, "lucas": 2}.get(method) != n:
        raise InputError(f"--n {n} and --method {method} name different formulas; choose one")
    if n > MAX_N:
        raise CannotRunError(
            f"past n = {MAX_N} each digit takes over 900,000 terms, and the job would never "
            "finish; larger n is slower, so choose a small one"
        )
    return FamilyMember(n, "bradley" if method == "auto" else method)


def independent_formula(value: Value, first: Formula, precision: int) -> Formula:
    """The cheapest formula that shares no series with `first`."""
    others = [formula for formula in value.formulas() if formula.family() != first.family()]
    if not others:
        raise CannotRunError(f"no second formula for {value} is independent of {first.name}")
    return cheapest(others, precision)
