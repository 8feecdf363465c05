"""`catalancli.table`"""

import os

from catalancli.jobs.table import TableJob, TableRow
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import as_count

__all__ = ["TableRow", "table"]


def table(
    modulus: int | str,
    digits: int | str = 50,
    *,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> list[TableRow]:
    """Proved places of L(2,χ) for every character of a modulus, in the order of their labels.

    The arguments are the options of `catalan table`.

    >>> for row in table(4, digits=10):
    ...     print(row.label, row.parity, row.real)
    4.1 even 1.2337005501
    4.3 odd 0.9159655941
    """
    workplace = Workplace.from_arguments(threads, checkpoint, scheduler)
    return TableJob(as_count(modulus), as_count(digits), workplace).run()
