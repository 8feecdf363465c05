"""`catalan methods`"""

import sys
import textwrap
from collections.abc import Iterator
from typing import Any

import click

from catalancli.api.methods import Methods, methods
from catalancli.api.output import as_json
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import OUTPUT, option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import emit, emit_json, terminal_width
from catalancli.spelling import spell_count

_LARGEST_JSON_COUNT = 2**53
_LONGEST_NAME = 36
_LEAST_SOURCE_WIDTH = 16


@click.command("methods", cls=Command, short_help="Compare the formulas for a value.")
@click.argument("words", metavar="[N] [EXPR]", nargs=-1)
@options.values
@options.digits(OUTPUT, "Estimate for so many places", 10_000)
@option(OUTPUT, "--plot", is_flag=True, help="Draw the digits that so many terms get right.")
@options.format("text", "json")
@options.quiet(OUTPUT)
def command(*, words: tuple[str, ...], format: str, quiet: bool, **others: Any) -> None:
    """List the methods for a value, with their convergence and cost.

    Each name can follow --method in `catalan compute` and `catalan formula`. The terms are
    those of all of a method's series together. The cost is its estimated time, as a multiple
    of that of auto.

    \b
    Examples:
      catalan methods --plot
      catalan methods --kronecker -7 --digits 1M
      catalan methods --logtan 1/7 --format json
    """
    options.places_and_expression(words, others)
    found = methods(**options.given(**others), progress=Terminal(quiet))
    if format == "json":
        emit_json(_fields(found))
        return
    emit(_table(found))
    if any(method.convergence for method in found.methods):
        from catalancli.cli.plot import chart

        emit(
            ["\n", *chart({way.name: way.convergence or [] for way in found.methods if way.terms})]
        )
    elif others["plot"]:
        emit(["\nNo method sums a series, so there is nothing to plot.\n"])


def _fields(found: Methods) -> dict[str, object]:
    fields = as_json(found)
    for row in fields["methods"]:
        if row["terms"] > _LARGEST_JSON_COUNT:
            row["terms"] = None
        if (points := row.pop("convergence")) is not None:
            row["convergence"] = [[terms, round(digits, 2)] for terms, digits in points]
    return fields


def _table(found: Methods) -> Iterator[str]:
    name = found.name
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
    yield f"{name} to {spell_count(found.digits)} place{'s' * (found.digits > 1)}; "
    yield f"auto is {found.auto}\n\n"
    cells = [("method", "digits/term", "terms", "cost", "source")]
    for way in found.methods:
        rate, cost = _rate(way.digits_per_term, way.terms), _cost(way.relative_cost)
        cells.append((way.name, rate, spell_count(way.terms), cost, way.source))
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for name, *figures, source in cells:
        aligned = [figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False)]
        head = "  ".join([name.ljust(widths[0]), *aligned, ""])
        room = max(_LEAST_SOURCE_WIDTH, (terminal_width(sys.stdout) or sys.maxsize) - len(head))
        yield head + f"\n{' ' * len(head)}".join(textwrap.wrap(source, room)) + "\n"


def _rate(digits_per_term: float | None, terms: int) -> str:
    if digits_per_term is None:
        return "varies" if terms else "no series"
    return f"{digits_per_term:,.0f}" if digits_per_term >= 100 else f"{digits_per_term:.3g}"


def _cost(cost: float | None) -> str:
    if cost is None:
        return "too slow"
    return f"{cost:.1f}" if cost < 100 else spell_count(round(cost))
