"""`catalan table`"""

from typing import Any

import click

from catalancli.api.table import estimate_table, table
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, RUNNING, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import destination
from catalancli.digits.tables import TABLE_FORMATS

_WHICH = "Characters"


@click.command("table", cls=Command, short_help="Print L(2,χ) for many characters at once.")
@click.argument("q", metavar="[Q]", required=False)
@option(_WHICH, "--modulus", metavar="Q", help="Every character modulo Q.")
@option(
    _WHICH,
    "--discriminants",
    metavar="A..B",
    help="The Kronecker symbol (D/·) of each fundamental discriminant A ≤ D ≤ B.",
)
@options.digits(OUTPUT)
@options.format(*TABLE_FORMATS)
@options.output
@options.verify(RUNNING)
@options.workplace
@options.dry_run
@options.quiet()
def command(
    *,
    q: str | None,
    modulus: str | None,
    output: str | None,
    dry_run: bool,
    quiet: bool,
    **others: Any,
) -> None:
    """Print L(2,χ) = Σ χ(n)/n² for every Dirichlet character χ modulo Q, or for a range of
    discriminants.

    The places are proved, and truncated toward zero. For a modulus, a row also holds the
    Conrey label, the conductor, the order and the parity.

    \b
    Examples:
      catalan table 7 --digits 15
      catalan table 101 --digits 1000 --format csv -o table.csv
      catalan table --discriminants -1000..-3 --digits 30
    """
    target = destination(output)
    keywords = options.given(modulus=options.either(q, modulus, "the modulus"), **others)
    if dry_run:
        from catalancli.cli.estimates import print_estimate

        print_estimate(estimate_table(**keywords, output=target), others["format"])
        return
    # Rows that stream to the screen show their own progress, and a bar would tear them.
    streaming = others["discriminants"] is not None and getattr(target, "columns", None)
    terminal = Terminal(quiet, bar=not streaming)
    table(**keywords, output=target, progress=terminal)
    if others["verify"]:
        terminal.note("verified: two independent formulas agree on every row")
