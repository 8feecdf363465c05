"""`catalancli.table` and `catalancli.estimate_table`"""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import TypeAlias, overload

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.estimate import Estimate, estimated, refuse_if_hopeless
from catalancli.api.output import Output, write_output
from catalancli.digits.tables import (
    TABLE_FORMATS,
    DiscriminantRow,
    TableRow,
    discriminant_text,
    table_text,
)
from catalancli.errors import InputError, option
from catalancli.jobs.discriminant_table import DiscriminantTableJob
from catalancli.jobs.table import TableJob
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import parse_count

__all__ = ["DiscriminantRow", "TableRow", "estimate_table", "table"]

Discriminants: TypeAlias = str | range | Sequence[Whole]


@overload
def table(
    modulus: Whole,
    digits: Whole = 50,
    *,
    discriminants: None = None,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
    progress: Progress = None,
) -> list[TableRow]: ...


@overload
def table(
    modulus: None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
    progress: Progress = None,
) -> Iterator[DiscriminantRow]: ...


def table(
    modulus: Whole | None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants | None = None,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
    progress: Progress = None,
) -> list[TableRow] | Iterator[DiscriminantRow]:
    """Proved places of L(2,χ) = Σ χ(n)/n² for many Dirichlet characters χ.

    For a modulus it returns a list of `TableRow`, in the order of their Conrey labels. For
    discriminants it returns an iterator of `DiscriminantRow`, which computes them as it goes.
    With `output` those go there instead, and the iterator is empty.

    Args:
        modulus: take every character of this modulus.
        digits: the places after the point, truncated toward zero.
        discriminants: take the Kronecker symbol (D/·) of each fundamental discriminant
            A ≤ D ≤ B, in rising order. Give (A, B), "A..B" or a range.
        verify: compute again by an independent formula, and give rows only if both agree.
        threads: the cores to use. By default, all that this process may use.
        checkpoint: a folder in which to keep finished work, and from which to resume.
        scheduler: the address of a Dask scheduler whose workers should help.
        output: write the table to this path, whole or not at all, or to this text stream.
        format: how to write it: "text", "csv" or "json".
        progress: a function that is called now and then with the share done, from 0 to 1.

    >>> for row in table(4, digits=10):
    ...     print(row.label, row.parity, row.real)
    4.1 even 1.2337005501
    4.3 odd 0.9159655941
    >>> [row.discriminant for row in table(discriminants=(-12, -1), digits=10)]
    [-11, -8, -7, -4, -3]
    """
    workplace = arguments.workplace(threads, checkpoint, scheduler, progress)
    job = _job(modulus, digits, discriminants, verify, workplace)
    refuse_if_hopeless(job, output, _least_size(job, format))
    places = job.request.places
    if isinstance(job, TableJob):
        with job.result() as rows:
            if output is not None:
                columns = getattr(output, "columns", None)
                write_output(output, table_text(rows, job.table.q, places, format, columns))
            return rows
    if output is None:
        return _lazily(job.results())
    with job.results() as stream:
        write_output(output, discriminant_text(stream, job.span, places, format), by_line=True)
    return iter(())


def estimate_table(
    modulus: Whole | None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants | None = None,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
) -> Estimate:
    """The method, time and memory that `table` would take with the same arguments.

    >>> estimate_table(100003, digits=30).method
    'euler-maclaurin'
    """
    job = _job(
        modulus, digits, discriminants, verify, arguments.workplace(threads, checkpoint, scheduler)
    )
    return estimated(job, output, _least_size(job, format))


def _job(
    modulus: Whole | None,
    digits: Whole,
    discriminants: Discriminants | None,
    verify: bool,
    workplace: Workplace,
) -> TableJob | DiscriminantTableJob:
    places, kinds = arguments.request(digits).places, (ValueJob, TableJob)
    if verify:
        from catalancli.verification.second_run import VerifiedJob
        from catalancli.verification.second_table import VerifiedTableJob

        kinds = VerifiedJob, VerifiedTableJob
    if modulus is not None and discriminants is None:
        return kinds[1](arguments.integer("modulus", modulus, parse_count), places, workplace)
    if modulus is None and discriminants is not None:
        return DiscriminantTableJob(_span(discriminants), places, workplace, kinds[0])
    raise InputError(
        f"give either {option('modulus')} or {option('discriminants')}, such as "
        f"{option('modulus', 5)} or {option('discriminants', '-100..-3')}"
    )


def _span(given: Discriminants) -> range:
    if isinstance(given, range) and given.step == 1:
        return given
    ends = given.split("..") if isinstance(given, str) else given
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        example = option("discriminants", "-100..-3")
        raise InputError(f"{given!r} is not a range of discriminants; write it like {example}")
    first, last = (arguments.integer("discriminants", end) for end in ends)
    return range(first, last + 1)


def _least_size(job: TableJob | DiscriminantTableJob, layout: str) -> int:
    """It checks the format too."""
    arguments.choice("format", layout, TABLE_FORMATS)
    numbers = 2 * job.table.size if isinstance(job, TableJob) else len(job.span) // 4
    return numbers * job.request.places


def _lazily(
    running: AbstractContextManager[Iterator[DiscriminantRow]],
) -> Iterator[DiscriminantRow]:
    with running as rows:
        yield from rows
