"""`catalan sequence`"""

from collections.abc import Iterable, Iterator
from typing import Any

import click
from gmpy2 import mpz

from catalancli.api import arguments
from catalancli.api.sequence import sequence
from catalancli.cli import guesses, options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, option
from catalancli.cli.streams import emit
from catalancli.digits.integers import decimal


@click.command("sequence", cls=Command, short_help="Print the integer sequence inside a formula.")
@click.argument("member", metavar="[N]", required=False)
@options.characters
@options.member
@option(OUTPUT, "--count", metavar="K", help="How many values.  [default: 10]")
@option(OUTPUT, "--start", default="0", metavar="S", help="The first index.  [default: 0]")
@options.format("plain", "bfile", "json")
@options.always_quiet
def command(*, member: str | None, start: str, format: str, **others: Any) -> None:
    """Print the integer sequence in the series of one of Bradley's formulas.

    That is F_n(k) for --n or N, and A(k) for --chi and --kronecker: `catalan formula` defines
    them. The values are exact, and come one a line.

    \b
    Examples:
      catalan sequence --n 3 --count 20
      catalan sequence --n 2 --start 1e6 --count 1
      catalan sequence --kronecker -7 --count 1000 --format bfile
    """
    guesses.check_for_a_character(member)
    others["n"] = options.either(member, others["n"], "--n")
    first = arguments.count("start", start)
    values = (decimal(mpz(value)) for value in sequence(**options.given(start=first, **others)))
    # On a thread of its own, a long product does not keep Ctrl-C waiting.
    text = _pieces(enumerate(values, first), first, format)
    arguments.workplace().run(lambda _: emit(text))


def _pieces(rows: Iterable[tuple[int, str]], start: int, layout: str) -> Iterator[str]:
    if layout == "json":
        yield f'{{"start": {start}, "values": ['
        yield from (f'{", " * (index > start)}"{value}"' for index, value in rows)
        yield "]}\n"
    elif layout == "bfile":
        yield from (f"{index} {value}\n" for index, value in rows)
    else:
        yield from (f"{value}\n" for _, value in rows)
