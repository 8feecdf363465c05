"""`catalancli.compute`"""

import os

from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request
from catalancli.jobs.result import Result
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import as_count
from catalancli.values.selection import RationalLike, select_value


def compute(
    digits: int | str = 50,
    *,
    chi: str | int | None = None,
    kronecker: int | None = None,
    logtan: RationalLike | None = None,
    clausen: RationalLike | None = None,
    method: str = "auto",
    n: int | None = None,
    base: int = 10,
    round: bool = False,
    verify: bool = False,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Proved places of Catalan's constant, or of the value that one keyword names.

    The arguments are the options of `catalan compute`. With `verify`, a disagreement
    between the two formulas raises `CheckFailedError`.

    >>> print(compute(20))
    0.91596559417721901505
    >>> compute(10, chi=8).value
    '1.0647341710'
    >>> compute(1000, verify=True).verified_by
    'zuniga'
    """
    request = Request(as_count(digits), as_count(base), round)
    workplace = Workplace.from_arguments(threads, checkpoint, scheduler)
    value = select_value(chi, kronecker, logtan, clausen)
    member = None if n is None else as_count(n)
    return Job(value, request, workplace, method=method, n=member, verify=verify).run()
