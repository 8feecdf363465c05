"""`catalan table`"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from catalancli.cli import options
from catalancli.cli.progress import notifier, showing_progress
from catalancli.cli.streams import emit
from catalancli.jobs.workplace import Workplace

if TYPE_CHECKING:
    from catalancli.jobs.table import TableRow

_COLUMNS = ("label", "conductor", "order", "parity", "real", "imaginary")


@click.command("table")
@click.option(
    "--modulus", type=options.COUNT, required=True, metavar="Q", help="The characters' modulus."
)
@options.digits_option()
@options.format_option("text", "csv", "json")
@options.workplace_options
@options.quiet_option
def command(
    *,
    modulus: int,
    digits: int,
    layout: str,
    threads: int,
    checkpoint: str | None,
    scheduler: str | None,
    quiet: bool,
) -> None:
    """Print L(2,χ) for every character modulo Q.

    A row holds the Conrey label, the conductor, the order, the parity, and the proved
    places of the real and the imaginary part, truncated toward zero. The characters share
    their series, so a table costs little more than one odd character.

    \b
    Examples:
      catalan table --modulus 7 --digits 20
      catalan table --modulus 101 --digits 1000 --format csv > table.csv
    """
    from catalancli.jobs.table import TableJob

    workplace = Workplace(threads, checkpoint, scheduler, notifier(quiet))
    job = TableJob(modulus, digits, workplace)
    with workplace.delivering():
        with showing_progress(job.meter, quiet):
            rows = job.run()
        if layout == "json":
            emit(_json(rows, modulus, digits))
        else:
            emit(_csv(rows) if layout == "csv" else _text(rows))


def _cells(row: "TableRow") -> list[str]:
    return [str(getattr(row, column)) for column in _COLUMNS]


def _csv(rows: Sequence["TableRow"]) -> Iterator[str]:
    yield ",".join(_COLUMNS) + "\n"
    for row in rows:
        yield ",".join(_cells(row)) + "\n"


def _json(rows: Sequence["TableRow"], modulus: int, digits: int) -> Iterator[str]:
    """One object, written a row at a time to spare memory."""
    import json

    yield f'{{"modulus": {modulus}, "digits": {digits}, "rows": ['
    for index, row in enumerate(rows):
        yield ", " * bool(index) + json.dumps({key: getattr(row, key) for key in _COLUMNS})
    yield "]}\n"


def _text(rows: Sequence["TableRow"]) -> Iterator[str]:
    widths = [
        max(len(column), *(len(str(getattr(row, column))) for row in rows)) for column in _COLUMNS
    ]

    def line(cells: Sequence[str]) -> str:
        *first, last = cells
        padded = [
            format(cell, f"{align}{width}")
            for cell, align, width in zip(first, "<>><<", widths, strict=False)
        ]
        # A blank stands where a minus sign would, so that the points line up.
        return "  ".join(padded) + "  " + (last if last.startswith("-") else f" {last}") + "\n"

    yield line(_COLUMNS)
    for row in rows:
        yield line(_cells(row))
