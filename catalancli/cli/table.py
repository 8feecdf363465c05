"""`catalan table`"""

from typing import Any

import click

from catalancli.api.table import table
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import destination
from catalancli.digits.tables import TABLE_FORMATS


@click.command("table", cls=Command, short_help="Print L(2,χ) for every character of a modulus.")
@click.argument("q", metavar="[Q]", required=False)
@option("Characters", "--modulus", metavar="Q", help="Every character modulo Q.")
@options.digits(OUTPUT)
@options.format(*TABLE_FORMATS)
@options.workplace
@options.quiet()
def command(*, q: str | None, modulus: str | None, quiet: bool, **others: Any) -> None:
    """Print L(2,χ) = Σ χ(n)/n² for every Dirichlet character χ modulo Q.

    A row holds the Conrey label, the conductor, the order, the parity, and the proved
    places of the real and the imaginary part, truncated toward zero.

    \b
    Examples:
      catalan table 7 --digits 15
      catalan table 101 --digits 1000 --format csv > table.csv
    """
    if (modulus := options.either(q, modulus, "the modulus")) is None:
        raise click.UsageError("name the modulus, as in `catalan table 5` or `--modulus 5`.")
    table(modulus, **options.given(**others), output=destination(None), progress=Terminal(quiet))
