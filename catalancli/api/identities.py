"""`catalancli.identities`"""

from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING

from catalancli.api import arguments
from catalancli.api.arguments import Progress, Whole
from catalancli.errors import InputError, option
from catalancli.scheduling.meter import Meter

if TYPE_CHECKING:
    from catalancli.paper.identities.checking import Identity, IdentityCheck
    from catalancli.paper.identities.sides import Sides

MAX_DIGITS = 10_000


@dataclass(frozen=True)
class Identities:
    """The checks of all identities. It is true if `ok` is.

    Attributes:
        digits: the places that were asked for.
        ok: whether all hold, apart from the paper's known misprint.
        identities: each check, with `source`, `statement`, `status`, `digits`, `cases` and
            `difference`.
    """

    digits: int
    ok: bool
    identities: "list[IdentityCheck]"

    def __bool__(self) -> bool:
        return self.ok


def identities(digits: Whole = 50, *, progress: Progress = None) -> Identities:
    """Check every identity of Bradley's paper, by evaluating its two sides independently.

    A false identity is a result, and raises nothing.

    Args:
        digits: the places to compare, at most 10,000. Slow series stop earlier.
        progress: a function that is called now and then with the share done, from 0 to 1.

    >>> [check.source for check in identities(5).identities if check.status != "holds"]
    ['(20)']
    """
    from catalancli.jobs.helper import apart

    places = arguments.count("digits", digits)
    if not 1 <= places <= MAX_DIGITS:
        raise InputError(f"{option('digits')} must be from 1 to the limit of {MAX_DIGITS:,} here")
    everything, checks = _everything(), []
    meter = Meter(0.02 * len(everything))
    # Within MAX_DIGITS every step is short, so Ctrl-C needs no second thread.
    with apart(only_among_threads=True) as caller, arguments.observer(progress).watching(meter):
        for index, identity in enumerate(everything):
            with meter.phase(identity.source, meter.expected / len(everything)):
                checks.append(caller(partial(_checked, index, places)))
    _sides.cache_clear()
    return Identities(places, all(found.status != "false" for found in checks), checks)


def _everything() -> "tuple[Identity, ...]":
    from catalancli.paper.identities import appendix, theorems

    return *theorems.THEOREMS, *appendix.APPENDIX


def _checked(index: int, places: int) -> "IdentityCheck":
    """An identity holds functions, so only its index can travel to another process."""
    from catalancli.paper.identities.checking import check

    return check(_everything()[index], places, _sides)


@cache
def _sides(precision: int) -> "Sides":
    from catalancli.paper.identities.sides import Sides

    return Sides(precision)
