"""`catalancli.sequence`"""

import math
from collections.abc import Iterator
from itertools import count as endless

from catalancli.api import arguments
from catalancli.api.arguments import Whole
from catalancli.api.value_kinds import named_value
from catalancli.errors import CannotRunError, InputError, option
from catalancli.jobs.machine import available_memory, default_threads
from catalancli.jobs.refusals import MAX_PRECISION
from catalancli.paper.statements.acceleration import Acceleration, ClosedForm
from catalancli.paper.statements.selection import papers_statement
from catalancli.spelling import spell_bytes, spell_count

# The peak of memory, in multiples of all the coordinates of y^start.
_PEAK_COPIES = 24


def sequence(
    n: Whole | None = None,
    *,
    chi: str | int | None = None,
    kronecker: Whole | None = None,
    count: Whole | None = 10,
    start: Whole = 0,
) -> Iterator[int]:
    """The integer sequence in the series of one of Bradley's formulas.

    For G that is F_n(k) = Σ (2 cos(2πj/(2n+1)))^k over j = 1…n. For a character it is the
    A(k) that `formula` shows.

    Args:
        n: the member of Bradley's family for G, up to 1,000. With no choice at all, 1.
        chi: 6 or 8 for the paper's characters, or the Conrey label of an odd real one.
        kronecker: a negative discriminant.
        count: how many values, or None for no end.
        start: the first k. It is reached in logarithmically many steps.

    >>> list(sequence(n=2, count=5))
    [2, -1, 3, -4, 7]
    >>> next(sequence(kronecker=-7, start=5))
    637
    """
    turns = endless() if count is None else range(arguments.count("count", count, 1))
    first = arguments.count("start", start)
    statement = papers_statement(named_value(chi=chi, kronecker=kronecker), arguments.member(n))
    if isinstance(statement, ClosedForm):
        raise InputError(
            f"the character with the discriminant {statement.discriminant} is even, so it has a "
            "closed form and no sequence; choose one with a negative discriminant"
        )
    _refuse_if_too_large(statement, first, default_threads())
    values = statement.sequence.values(first)
    return (int(value) for _, value in zip(turns, values, strict=False))


def _refuse_if_too_large(statement: Acceleration, start: int, threads: int) -> None:
    formula = statement.formula
    # The formula's growth spans two steps of F_n, and one step of A.
    bits = start * math.log2(formula.growth) / (2 if statement.option == "n" else 1)
    memory, limit = _PEAK_COPIES * formula.order * bits / 8, available_memory(threads)
    size = f"a value at that index has about {spell_count(int(bits * math.log10(2)))} digits"
    if memory > limit.size:
        raise CannotRunError(
            f"{size} and needs {spell_bytes(memory)} of memory, but {limit.source} leaves "
            f"{spell_bytes(limit.size)}; choose a smaller {option('start')}"
        )
    if formula.order * bits > MAX_PRECISION:
        raise CannotRunError(
            f"{size}, too many for GMP's integers; choose a smaller {option('start')}"
        )
