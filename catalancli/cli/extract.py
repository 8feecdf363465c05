"""`catalan extract`"""

from typing import Any

import click

from catalancli.api.extract import FORMATS, MAX_COUNT, estimate_extraction, extract
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import destination


@click.command("extract", cls=Command, short_help="Print hexadecimal places of G at any position.")
@click.argument("position", metavar="P")
@option(OUTPUT, "--count", metavar="K", help=f"How many places, up to {MAX_COUNT}.  [default: 16]")
@options.format(*FORMATS)
@options.output
@options.workplace
@options.dry_run
@options.quiet()
def command(*, output: str | None, dry_run: bool, quiet: bool, **others: Any) -> None:
    """Print the K hexadecimal places of G that end at place P, without the earlier ones.

    They are proved, and are those of `catalan compute P --base 16 --tail K`. The memory does
    not grow with P, which can be up to 1e13.

    \b
    Examples:
      catalan extract 1M
      catalan extract 1e9 --count 32
      catalan extract 1e12 --dry-run
    """
    keywords = options.given(output=destination(output), **others)
    if dry_run:
        from catalancli.cli.estimates import print_estimate

        print_estimate(estimate_extraction(**keywords), others["format"])
    else:
        extract(**keywords, progress=Terminal(quiet))
