"""An identity as data, and its verdict."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from flint import arb, ctx

from catalancli.errors import CannotRunError
from catalancli.paper.identities.sides import Sides

Cases = Iterable[tuple[Any, Any]]
"""Left and right sides: two `arb` balls, or two exact things."""

Status = Literal["holds", "false", "erratum"]

_ATTEMPTS = 4
_SPARE_BITS = 24
_SLOW_SPARE_BITS = 2


class Identity(NamedTuple):
    source: str
    statement: str
    cases: Callable[[Sides], Cases]
    most_digits: int | None = None
    slow: bool = False  # whether every further bit multiplies the work
    misprinted: bool = False


@dataclass(frozen=True)
class IdentityCheck:
    """How an identity fared.

    Attributes:
        source: its place in the paper. Numbers in brackets are equations.
        statement: what it says.
        status: "holds", "false", or "erratum" for a known misprint.
        digits: the places to which the sides were compared, or None if exactly.
        cases: how many instances were checked.
        difference: the left side minus the right, where they differ.
    """

    source: str
    statement: str
    status: Status
    digits: int | None
    cases: int
    difference: str | None = None


def check(
    identity: Identity, digits: int, sides_at: Callable[[int], Sides] = Sides
) -> IdentityCheck:
    """Prove that the sides differ, or that they are within 10^−digits of each other."""
    digits = min(digits, identity.most_digits or digits)
    spare = _SLOW_SPARE_BITS if identity.slow else _SPARE_BITS
    bits = math.ceil(digits * math.log2(10)) + spare
    for attempt in range(_ATTEMPTS):
        precision = bits + attempt * spare
        with ctx.workprec(precision + 64):
            cases = list(identity.cases(sides_at(precision)))
            gaps = [left - right for left, right in cases if isinstance(left, arb)]
            checked = digits if gaps else None
            if difference := _first_difference(cases):
                status: Status = "erratum" if identity.misprinted else "false"
                return IdentityCheck(
                    identity.source, identity.statement, status, checked, len(cases), difference
                )
            if all(abs(gap) < arb(10) ** -digits for gap in gaps):
                return IdentityCheck(
                    identity.source, identity.statement, "holds", checked, len(cases)
                )
    raise CannotRunError(
        f"the sides of {identity.source} stay too vague to compare; please report it"
    )


def _first_difference(cases: Cases) -> str | None:
    for left, right in cases:
        # Two balls are unequal only if they provably are.
        if left != right:
            return (
                (left - right).str(5, radius=False) if isinstance(left, arb) else str(left - right)
            )
    return None
