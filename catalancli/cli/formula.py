"""`catalan formula`"""

from typing import Any

import click

from catalancli.api.formula import FORMATS, formula
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.streams import emit


@click.command("formula", cls=Command, short_help="Write out the formula behind a method.")
@click.argument("word", metavar="[N | EXPR]", required=False)
@options.values
@options.method("A name from `catalan methods`, or auto.  [default: the paper's kind of formula]")
@options.member
@options.format(*FORMATS)
@options.always_quiet
def command(*, word: str | None, **keywords: Any) -> None:
    """Write out the formula behind a method, with its reference.

    Without --method it derives a formula of the kind in Bradley's paper: π times the
    logarithm of a product of tangents, plus a series over an integer sequence. N is --n.

    The formats python (for mpmath) and gp (for PARI/GP) are scripts that print 40 digits.
    cfg is a formula file for y-cruncher, or for `catalan compute --formula`.

    \b
    Examples:
      catalan formula --method pilehrood
      catalan formula --n 2
      catalan formula --chi 8 --format latex > chi8.tex
      catalan formula --kronecker -7 --format gp | gp -q
    """
    keyword, what = ("n", "--n") if word and options.is_count(word) else ("expr", "the expression")
    keywords[keyword] = options.either(word, keywords[keyword], what)
    emit([str(formula(**keywords)), "\n"])
