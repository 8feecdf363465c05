"""`catalan sequence`"""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from catalancli.cli import options
from catalancli.cli.formula import formula_options
from catalancli.cli.streams import emit
from catalancli.errors import CannotRunError, InputError
from catalancli.jobs.machine import available_memory, default_threads
from catalancli.jobs.refusals import MAX_PRECISION
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import spell_bytes, spell_count

if TYPE_CHECKING:
    from catalancli.paper.statement import Acceleration

# The peak of memory, in multiples of all the coordinates of y^start.
_PEAK_COPIES = 24


@click.command("sequence")
@formula_options
@click.option(
    "--count", type=options.COUNT, default=10, show_default=True, metavar="K", help="How many."
)
@click.option(
    "--start", type=options.COUNT, default=0, show_default=True, metavar="S", help="First index."
)
@options.format_option("plain", "bfile", "json")
@options.always_quiet_option
def command(
    *, n: int | None, chi: str | None, kronecker: int | None, count: int, start: int, layout: str
) -> None:
    """Print the integer sequence behind a formula, exactly.

    That is F_n(k) for --n, and A(k) for --chi and --kronecker: see `catalan formula`.
    The values come one a line, and --start takes logarithmically many steps.

    \b
    Examples:
      catalan sequence --n 3 --count 20
      catalan sequence --n 2 --start 1e6 --count 1
      catalan sequence --kronecker -7 --count 1000 --format bfile
    """
    from catalancli.digits.integers import decimal
    from catalancli.paper.statement import ClosedForm, select_statement

    if count < 1:
        raise InputError(f"--count must be at least 1, not {count}")
    statement = select_statement(n, chi, kronecker)
    if isinstance(statement, ClosedForm):
        raise InputError(
            "an even character has a closed form and no sequence; see catalan formula "
            f"--kronecker {statement.discriminant}, or give a negative discriminant"
        )
    threads = default_threads()
    _refuse_if_too_large(statement, start, threads)
    values = map(decimal, statement.sequence.values(start))
    rows = zip(range(start, start + count), values, strict=False)
    Workplace(threads).run(lambda _: emit(_pieces(rows, start, layout)), math.inf)


def _refuse_if_too_large(statement: "Acceleration", start: int, threads: int) -> None:
    formula = statement.formula
    # The formula's growth spans two steps of F_n, and one step of A.
    bits = start * math.log2(formula.growth) / (2 if statement.option == "n" else 1)
    memory, limit = _PEAK_COPIES * formula.order * bits / 8, available_memory(threads)
    size = f"a value at that index has about {spell_count(int(bits * math.log10(2)))} digits"
    if memory > limit.size:
        raise CannotRunError(
            f"{size} and needs {spell_bytes(memory)} of memory, but {limit.source} leaves "
            f"{spell_bytes(limit.size)}; choose a smaller --start"
        )
    if formula.order * bits > MAX_PRECISION:
        raise CannotRunError(f"{size}, too many for GMP's integers; choose a smaller --start")


def _pieces(rows: Iterable[tuple[int, str]], start: int, layout: str) -> Iterator[str]:
    if layout == "json":
        yield f'{{"start": {start}, "values": ['
        yield from (f'{", " * (index > start)}"{value}"' for index, value in rows)
        yield "]}\n"
    elif layout == "bfile":
        yield from (f"{index} {value}\n" for index, value in rows)
    else:
        yield from (f"{value}\n" for _, value in rows)
