"""`catalan formula`"""

import click

from catalancli.cli import options
from catalancli.cli.streams import emit, emit_json


def formula_options(command: options.F) -> options.F:
    """The arguments of `select_statement`."""
    n = click.option(
        "--n",
        type=options.COUNT,
        metavar="N",
        help="Member N of Bradley's family for G, up to 1,000.  [default: 1]",
    )
    chi = click.option(
        "--chi", metavar="Q.N", help="6 or 8 for Examples 4 and 5, or a real character's label."
    )
    kronecker = click.option(
        "--kronecker", type=int, metavar="D", help="L(2,χ) for the symbol (D/·), D ≥ −5,000."
    )
    return n(chi(kronecker(command)))


@click.command("formula")
@formula_options
@options.format_option("text", "latex", "json", "python", "gp")
@options.always_quiet_option
def command(*, n: int | None, chi: str | None, kronecker: int | None, layout: str) -> None:
    """Derive and print a formula of the paper's kind.

    It is π times the logarithm of a product of tangents, plus a series over an integer
    sequence. In Bradley's family, larger n is slower; the minimal polynomial of the unit
    is given up to n = 30. A positive D, up to 1,000,000, has a closed form instead.

    The python (mpmath) and gp (PARI/GP) formats are scripts that print 40 digits.

    \b
    Examples:
      catalan formula --n 2
      catalan formula --chi 8 --format latex > chi8.tex
      catalan formula --kronecker -7 --format gp | gp -q
      catalan formula --n 200 --format json
    """
    from catalancli.paper.statement import select_statement
    from catalancli.paper.typesetting import exposition, fields, latex, plain_text, scripts

    statement = select_statement(n, chi, kronecker)
    if layout == "json":
        emit_json(fields.json_fields(statement))
    elif layout in ("python", "gp"):
        emit([scripts.script(statement, layout)])
    elif layout == "latex":
        emit([latex.render(exposition.explain(statement))])
    else:
        emit([plain_text.render(exposition.explain(statement))])
