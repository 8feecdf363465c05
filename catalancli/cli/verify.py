"""`catalan verify`"""

import os
import re
import sys
from typing import Any

import click

from catalancli.api.output import as_json
from catalancli.api.verify import verify
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import emit, emit_json, fitted, source
from catalancli.errors import CheckFailedError, for_the_shell

_ALWAYS = ("places", "first_mismatch", "rounded")


@click.command("verify", cls=Command, short_help="Check the digits in anyone's file.")
@click.argument("file", type=options.FILE, required=False, metavar="FILE")
@options.values
@option("Options", "--base", metavar="B", help="The base of the file's digits.  [default: 10]")
@options.format("text", "json", section="Options")
@option("Options", "--spot", is_flag=True, help="Check only the last 16 hexadecimal places of G.")
@options.workplace
@options.quiet()
def command(*, file: str | None, format: str, quiet: bool, **others: Any) -> None:
    """Check the digits in FILE, or in standard input if FILE is -.

    It finds the number amid other text, in the layouts of this program, y-cruncher, bc, Maple,
    PARI/GP, Mathematica and the OEIS, compressed or not. It also checks balls and bounds, each
    row of our tables, and y-cruncher's validation files and .ycd blocks, or a folder of those.
    A rounded last place is right. The exit code is 1 for a wrong claim, and 2 for a file that
    cannot be read in just one way. --checkpoint works only with --spot.

    \b
    Examples:
      catalan verify catalan.txt
      catalan verify hex-digits.txt.gz --base 16
      catalan verify hex-digits.txt --spot
      echo 'lfun(-7, 2)' | gp -q | catalan verify - --kronecker -7
    """
    if file is None:
        raise click.UsageError("name the FILE to check, or - for standard input.")
    if re.fullmatch(r"-?\d*\.\d+", file) and not os.path.lexists(file):
        raise click.UsageError("there is no such file; to check digits, pipe them to `verify -`.")
    found = verify(source(file), **options.given(**others), progress=Terminal(quiet))
    if format == "json":
        fields = as_json(found)
        if found.first_place == 1:
            del fields["first_place"]
        emit_json({key: entry for key, entry in fields.items() if entry or key in _ALWAYS})
    else:
        emit([fitted(for_the_shell(found._report), sys.stdout), "\n"])
    if not found:
        click.get_current_context().exit(CheckFailedError.exit_code)
