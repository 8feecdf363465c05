"""`catalancli.table`"""

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.output import Output, check_output, write_output
from catalancli.digits.tables import TABLE_FORMATS, TableRow, table_text
from catalancli.jobs.table import TableJob
from catalancli.spelling import parse_count

__all__ = ["TableRow", "table"]


def table(
    modulus: Whole,
    digits: Whole = 50,
    *,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "text",
    progress: Progress = None,
) -> list[TableRow]:
    """Proved places of L(2,χ) = Σ χ(n)/n² for every Dirichlet character χ of a modulus.

    The rows come in the order of their Conrey labels.

    Args:
        modulus: the modulus of the characters.
        digits: the places after the point, truncated toward zero.
        threads: the cores to use. By default, all that this process may use.
        checkpoint: a folder in which to keep finished work, and from which to resume.
        scheduler: the address of a Dask scheduler whose workers should help.
        output: also write the table to this path, whole or not at all, or to this text stream.
        format: how to write it: "text", "csv" or "json".
        progress: a function that is called now and then with the share done, from 0 to 1.

    >>> for row in table(4, digits=10):
    ...     print(row.label, row.parity, row.real)
    4.1 even 1.2337005501
    4.3 odd 0.9159655941
    """
    q, places = arguments.integer("modulus", modulus, parse_count), arguments.request(digits).places
    job = TableJob(q, places, arguments.workplace(threads, checkpoint, scheduler, progress))
    arguments.choice("format", format, TABLE_FORMATS)
    check_output(output, 0)
    with job.result() as rows:
        write_output(output, table_text(rows, q, places, format, getattr(output, "columns", None)))
        return rows
