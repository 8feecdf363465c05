"""`catalan relations`"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import click

from catalancli.api.output import as_json
from catalancli.api.relations import (
    MAX_DENOMINATOR,
    MAX_FULL_RANGE_DENOMINATOR,
    Relations,
    relations,
)
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.options import option
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import emit, emit_json

_WIDTH = 80

_KEY = """
M(m, r) = m Σ_{j=0..n} T(j/m + r) − m Σ_{j=1..n} T(j/m − r) − T(mr), with
m = 2n + 1, is zero by Theorem 4. After T(r) = T(1/2 − r), which is Theorem 3,
each proof adds up to the left side of its relation minus the right side.
"""


@click.command("relations", cls=Command, short_help="Find and prove relations among values of T.")
@click.argument("bound", metavar="[B]", required=False)
@option(
    "Options",
    "--max-denominator",
    metavar="B",
    help=f"The largest denominator of r, from 2 to {MAX_DENOMINATOR}.  [default: 20]",
)
@option(
    "Options",
    "--full-range",
    is_flag=True,
    help=f"Take r up to 1/2, as the paper does; B is then at most {MAX_FULL_RANGE_DENOMINATOR}.",
)
@option("Options", "--reflections", is_flag=True, help="Also list the trivial T(r) = T(1/2 − r).")
@options.format("text", "json", section="Options")
@options.quiet("Options")
def command(*, bound: str | None, format: str, quiet: bool, **others: Any) -> None:
    """Find and prove the integer relations among values of T.

    T(r) is the integral of log tan θ from 0 to rπ. Lattice reduction finds a basis of the
    relations for 0 < r ≤ 1/4. Each is confirmed at twice the precision, and then proved from
    Theorems 3 and 4 of Bradley's paper. Denominators up to 40 take seconds, and the largest
    take minutes.

    \b
    Examples:
      catalan relations
      catalan relations --full-range --reflections
      catalan relations --max-denominator 40 --format json
    """
    others["max_denominator"] = options.either(bound, others["max_denominator"], "the denominator")
    found = relations(**options.given(**others), progress=Terminal(quiet))
    if format == "json":
        emit_json({key: entry for key, entry in as_json(found).items() if entry is not None})
    else:
        emit(_text(found, others["full_range"]))


def _text(found: Relations, full_range: bool) -> Iterator[str]:
    count, values = len(found.relations), found.values
    yield f"{count or 'No'} independent relation{'s' * (count != 1)} "
    yield f"among {values} value{'s' * (values != 1)} of T(r): "
    yield f"0 < r {'< 1/2' if full_range else '≤ 1/4'}, denominator ≤ {found.max_denominator}\n"
    yield f"Searched at {found.search_digits:,} digits"
    yield f", confirmed at {found.confirmed_digits:,}.\n" if count else ".\n"
    for number, relation in enumerate(found.relations, 1):
        left = _sum((c, f"T({r})") for r, c in relation.terms.items() if c > 0)
        first, *right = _sum((-c, f"T({r})") for r, c in relation.terms.items() if c < 0)
        yield "\n" + _wrapped(f"{number:>2}.", [*left, f"= {first}", *right])
        if relation.proof is None:
            yield "    numerical only: no proof from Theorems 3 and 4 was found\n"
        else:
            steps = ((step.weight, f"M({step.m}, {step.r})") for step in relation.proof)
            yield _wrapped("    proof:", _sum(steps))
    if any(relation.proof for relation in found.relations):
        yield _KEY
    if found.reflections:
        yield "\nReflections, by Theorem 3:\n"
        yield from (f"    T({r}) = {f'T({s})' if s else 0}\n" for r, s in found.reflections)


def _sum(terms: Iterable[tuple[int | Fraction, str]]) -> list[str]:
    """The summands, each with its sign."""
    words: list[str] = []
    for factor, name in terms:
        sign = ("− " if factor < 0 else "+ ") if words else "−" * (factor < 0)
        words.append(sign + (name if abs(factor) == 1 else f"{abs(factor)} {name}"))
    return words or ["0"]


def _wrapped(head: str, words: Iterable[str]) -> str:
    lines = [head]
    for word in words:
        if len(lines[-1]) + 1 + len(word) > _WIDTH:
            lines.append(" " * (len(head) + 2))
        lines[-1] += f" {word}"
    return "\n".join(lines) + "\n"
