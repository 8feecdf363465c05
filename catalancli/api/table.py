"""`catalancli.table` and `catalancli.estimate_table`"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeAlias, TypedDict, Unpack, overload

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.estimate import Estimate, estimated, refuse_if_hopeless
from catalancli.api.output import Output, write_output
from catalancli.api.value_kinds import expression_text
from catalancli.digits.lines import Line, listed_lines
from catalancli.digits.tables import (
    TABLE_FORMATS,
    DiscriminantRow,
    Head,
    InputRow,
    TableRow,
    discriminant_text,
    input_text,
    table_text,
)
from catalancli.errors import InputError, option
from catalancli.jobs.discriminant_table import DiscriminantTableJob
from catalancli.jobs.line_table import LineTableJob
from catalancli.jobs.proving import Request
from catalancli.jobs.table import TableJob
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import parse_count, printable
from catalancli.text_files import decoded

__all__ = ["DiscriminantRow", "InputRow", "TableRow", "estimate_table", "table"]

Discriminants: TypeAlias = str | range | Sequence[Whole]
Lines: TypeAlias = FileName | Iterable[object]
AnyTableJob: TypeAlias = TableJob | DiscriminantTableJob | LineTableJob


class _Keywords(TypedDict, total=False):
    base: Whole
    round: bool
    verify: bool
    threads: Whole | None
    checkpoint: FileName | None
    scheduler: str | None
    output: Output
    format: str
    progress: Progress


@overload
def table(modulus: Whole, digits: Whole = 50, **others: Unpack[_Keywords]) -> list[TableRow]: ...


@overload
def table(
    modulus: None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants,
    expr: str | None = None,
    **others: Unpack[_Keywords],
) -> Iterator[DiscriminantRow]: ...


@overload
def table(
    modulus: None = None,
    digits: Whole = 50,
    *,
    each: Lines,
    expr: str | None = None,
    **others: Unpack[_Keywords],
) -> Iterator[InputRow]: ...


def table(
    modulus: Whole | None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants | None = None,
    each: Lines | None = None,
    expr: str | None = None,
    base: Whole = 10,
    round: bool = False,
    verify: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
    progress: Progress = None,
) -> list[TableRow] | Iterator[DiscriminantRow] | Iterator[InputRow]:
    """Proved places of L(2,χ) = Σ χ(n)/n² for many Dirichlet characters χ, or of many expressions.

    For a modulus it returns a list of `TableRow`, in the order of their Conrey labels. For
    discriminants it returns an iterator of `DiscriminantRow`, and for `each` one of `InputRow`.
    These compute their rows as they go. With `output` the rows go there instead, and the iterator
    is empty.

    Args:
        modulus: take every character of this modulus.
        digits: the places after the point.
        discriminants: take the Kronecker symbol (D/·) of each fundamental discriminant from A to
            B, rising or falling. Give (A, B), "A..B" or a range.
        each: take the expression on each line of this file, or in each item of this list.
        expr: take this expression instead, with each discriminant or line for its x.
        base: the base of the digits, from 2 to 36.
        round: round the last place to nearest, instead of truncating toward zero.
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
    >>> [row.real for row in table(each=[-3, -4], expr="dL(x)", digits=10)]
    ['0.3230659472', '0.5831218080']
    """
    workplace = arguments.workplace(threads, checkpoint, scheduler, progress)
    request = arguments.request(digits, base, round)
    job = _job(modulus, discriminants, each, expr, request, verify, workplace)
    refuse_if_hopeless(job, output, _least_size(job, format))
    unusual = {"expression": expr, "base": request.base != 10 and request.base, "rounded": round}
    head: Head = {"digits": request.places, **{key: x for key, x in unusual.items() if x}}
    if isinstance(job, TableJob):
        with job.result() as rows:
            if output is not None:
                head, columns = {"modulus": job.table.q, **head}, getattr(output, "columns", None)
                write_output(output, table_text(rows, head, format, columns))
            return rows
    if isinstance(job, DiscriminantTableJob) and not job.samples:
        first, last = job.ends
        workplace.observer.note(
            f"note: there is no fundamental discriminant from {first} to {last}"
        )
    if output is None:
        return _lazily(job.results())
    with job.results() as stream:
        write_output(output, _streamed_text(job, stream, head, format), by_line=True)
    return iter(())


def _streamed_text(
    job: DiscriminantTableJob | LineTableJob, rows: Iterator[Any], head: Head, layout: str
) -> Iterator[str]:
    if isinstance(job, DiscriminantTableJob):
        return discriminant_text(rows, job.ends, {"discriminants": job.ends, **head}, layout)
    zero = "0." + "0" * job.request.places if job.is_complex else None
    return input_text(rows, (line.text for line in job.items), zero, head, layout)


def estimate_table(
    modulus: Whole | None = None,
    digits: Whole = 50,
    *,
    discriminants: Discriminants | None = None,
    each: Lines | None = None,
    expr: str | None = None,
    base: Whole = 10,
    round: bool = False,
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
    workplace = arguments.workplace(threads, checkpoint, scheduler)
    request = arguments.request(digits, base, round)
    job = _job(modulus, discriminants, each, expr, request, verify, workplace)
    return estimated(job, output, _least_size(job, format))


def _job(
    modulus: Whole | None,
    discriminants: Discriminants | None,
    each: Lines | None,
    expr: str | None,
    request: Request,
    verify: bool,
    workplace: Workplace,
) -> AnyTableJob:
    if [modulus, discriminants, each].count(None) != 2:
        raise InputError(
            f"give either {option('modulus')} or {option('discriminants')} or {option('each')}, "
            f"such as {option('modulus', 5)} or {option('discriminants', '-100..-3')}"
        )
    kinds, expr = (ValueJob, TableJob), None if expr is None else expression_text(expr)
    if verify:
        from catalancli.verification.second_run import VerifiedJob
        from catalancli.verification.second_table import VerifiedTableJob

        kinds = VerifiedJob, VerifiedTableJob
    if each is not None:
        return LineTableJob(*_lines(each), expr, request, workplace, kinds[0])
    if discriminants is not None:
        return DiscriminantTableJob(_span(discriminants), expr, request, workplace, kinds[0])
    if expr is not None:
        raise InputError(f"{option('expr')} needs {option('discriminants')} or {option('each')}")
    assert modulus is not None
    return kinds[1](arguments.integer("modulus", modulus, parse_count), request, workplace)


def _lines(given: Lines) -> tuple[str, list[Line]]:
    """The name of the list, if it has one, and its lines."""
    is_path = isinstance(given, str | bytes | os.PathLike)
    if is_path or hasattr(given, "read"):
        with arguments.opened("each", given) as (name, stream):  # type: ignore[arg-type]
            data = stream.read()
            text = data if isinstance(data, str) else decoded(data)
        name, lines = printable(name), listed_lines(re.split(r"\r\n?|\n", text))
    elif isinstance(given, Iterable):
        name, lines = "", listed_lines(map(_as_a_line, given))
    else:
        raise InputError(f"{option('each')} takes a path or a list, not {given!r}")
    if not lines:
        raise InputError(f"{name or 'the list'} has no line to compute, only blanks and comments")
    return name, lines


def _as_a_line(item: object) -> str:
    if isinstance(item, float):
        raise InputError(f"{option('each')} holds {item!r}, which is not exact; give a string")
    return str(item)


def _span(given: Discriminants) -> range:
    if isinstance(given, range) and abs(given.step) == 1:
        return given
    ends = given.split("..") if isinstance(given, str) else given
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        example = option("discriminants", "-100..-3")
        raise InputError(f"{given!r} is not a range of discriminants; write it like {example}")
    first, last = (arguments.integer("discriminants", end) for end in ends)
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def _least_size(job: AnyTableJob, layout: str) -> int:
    """The bytes that the table takes at the least, once its format is checked."""
    arguments.choice("format", layout, TABLE_FORMATS)
    if isinstance(job, TableJob):
        return 2 * job.table.size * job.request.places
    return len(job.items) // (1 if isinstance(job, LineTableJob) else 4) * job.request.places


def _lazily(running: AbstractContextManager[Iterator[Any]]) -> Iterator[Any]:
    with running as rows:
        yield from rows
