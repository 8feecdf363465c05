"""`catalan table`"""

from typing import Any

import click

from catalancli.api.table import estimate_table, table
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, RUNNING, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import destination, source
from catalancli.digits.tables import TABLE_FORMATS

_WHICH = "Rows"


@click.command("table", cls=Command, short_help="Print many L-values or expressions at once.")
@click.argument("q", metavar="[Q | A..B]", required=False)
@option(_WHICH, "--modulus", metavar="Q", help="Every character modulo Q.")
@option(
    _WHICH,
    "--discriminants",
    metavar="A..B",
    help="The Kronecker symbol (D/·) of each fundamental discriminant from A to B.",
)
@option(
    _WHICH,
    "--each",
    type=options.FILE,
    metavar="FILE",
    help="The expression on each line of FILE, or of standard input for -.",
)
@options.value("expr", _WHICH, "This expression, with each discriminant or line for its x.")
@options.digits(OUTPUT)
@options.rounding
@options.base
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
    each: str | None,
    output: str | None,
    dry_run: bool,
    quiet: bool,
    **others: Any,
) -> None:
    """Print L(2,χ) = Σ χ(n)/n² for every Dirichlet character χ modulo Q or for a range of
    discriminants, or print a value for each line of a list.

    The places are proved, and truncated toward zero. For a modulus, a row also holds the
    Conrey label, the conductor, the order and the parity.

    \b
    Examples:
      catalan table 7 --digits 15
      catalan table 101 --digits 1000 --format csv -o table.csv
      catalan table --discriminants -1000..-3 --digits 30
      catalan table --discriminants -3..-100 -e 'bianchi(x)'
      seq 6 | catalan table --each - -e 'Cl2(x)' --format csv
    """
    target = destination(output)
    if q and ".." in q:
        others["discriminants"] = options.either(q, others["discriminants"], "the range")
    elif q and q.startswith(("-", "−")):
        raise click.UsageError(f"{q} is not a modulus; for discriminants, give a range: {q}..-3.")
    else:
        modulus = options.either(q, modulus, "the modulus")
    keywords = options.given(modulus=modulus, each=each and source(each), **others)
    if dry_run:
        from catalancli.cli.estimates import print_estimate

        print_estimate(estimate_table(**keywords, output=target), others["format"])
        return
    # Rows that stream to the screen show their own progress, and a bar would tear them.
    streaming = modulus is None and getattr(target, "columns", None)
    terminal = Terminal(quiet, bar=not streaming)
    terminal.advise_on_a_suffix(output, others["format"], TABLE_FORMATS)
    table(**keywords, output=target, progress=terminal)
    if others["verify"]:
        terminal.note("verified: two independent formulas agree on every row")
