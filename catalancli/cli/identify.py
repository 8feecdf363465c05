"""`catalan identify`"""

import os
import shlex
from typing import Any

import click

from catalancli.api.identify import identify
from catalancli.api.output import as_json
from catalancli.cli import guesses, options
from catalancli.cli.help import Command
from catalancli.cli.options import option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import emit, emit_json, source
from catalancli.errors import CheckFailedError


@click.command("identify", cls=Command, short_help="Find an expression that has the given digits.")
@click.argument("words", metavar="NUMBER", nargs=-1)
@option("Options", "--with", "with_", metavar="EXPR", multiple=True, help="A further term to try.")
@option(
    "Options",
    "--max-discriminant",
    metavar="B",
    help="How far to look among the L-values.  [default: 1,000]",
)
@options.format("text", "json", section="Options")
@options.values_in("Instead of NUMBER")
@options.threads
@options.quiet()
def command(*, words: tuple[str, ...], format: str, quiet: bool, **others: Any) -> None:
    """Print the simplest expression that has the digits of NUMBER, or of standard input for -.

    From about ten digits on, it finds a rational times a square root, a power of π and an
    L(2,χ). With more, it finds sums of an L-value, π², and π times logarithms. It answers only
    if clearly more digits agree than chance explains, and else exits 1. A match is evidence,
    not a proof.

    \b
    Examples:
      catalan identify 2.029883212819307
      catalan identify -e 'Cl2(pi/4) + Cl2(3*pi/4)'
      echo 'zeta(3) + Catalan' | gp -q | catalan identify - --with 'zeta(3)'
    """
    if len(words) == 1 and os.path.isfile(words[0]) and not guesses.is_count(words[0]):
        raise click.UsageError(f"to read a file, use catalan identify - < {shlex.quote(words[0])}.")
    number = source(" ".join(words)) if words else None
    found = identify(number, **options.given(**others), progress=Terminal(quiet))
    if format == "json":
        emit_json(as_json(found))
    elif found:
        emit([f"{found}\n"])
    if not found:
        raise CheckFailedError(found._report)
