"""`catalan formula`"""

from typing import Any

import click

from catalancli.api.formula import FORMATS, formula
from catalancli.cli import guesses, options
from catalancli.cli.help import Command
from catalancli.cli.streams import emit


@click.command("formula", cls=Command, short_help="Write out the formula behind a method.")
@click.argument("word", metavar="[N | METHOD | EXPR]", required=False)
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
      catalan formula pilehrood
      catalan formula --n 2
      catalan formula --chi 8 --format latex > chi8.tex
      catalan formula --kronecker -7 --format gp | gp -q
    """
    guesses.check_for_a_character(word)
    guesses.check_for_a_file(word)
    if word and guesses.is_count(word):
        keywords["n"] = options.either(word, keywords["n"], "--n")
    elif word and word in options.method_names(keywords):
        keywords["method"] = options.either(word, keywords["method"], "the method")
    else:
        keywords["expr"] = options.either(word, keywords["expr"], "the expression")
    emit([str(formula(**keywords)), "\n"])
