"""`catalan relations`"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import click
from gmpy2 import mpq

from catalancli.cli import options
from catalancli.cli.progress import showing_progress
from catalancli.cli.streams import emit, emit_json
from catalancli.errors import InputError
from catalancli.series.meter import Meter

if TYPE_CHECKING:
    from catalancli.paper.relations.search import Findings, Relation

MAX_DENOMINATOR = 50
MAX_FULL_RANGE_DENOMINATOR = 40
_WIDTH = 80

_KEY = """
M(m, r) = m Σ_{j=0..n} T(j/m + r) − m Σ_{j=1..n} T(j/m − r) − T(mr), with
m = 2n + 1, is zero by Theorem 4. After T(r) = T(1/2 − r), which is Theorem 3,
each proof adds up to the left side of its relation minus the right side.
"""


@click.command("relations")
@click.option(
    "--max-denominator",
    type=options.COUNT,
    default=20,
    show_default=True,
    metavar="B",
    help=f"The largest denominator of r, from 2 to {MAX_DENOMINATOR}.",
)
@click.option(
    "--full-range",
    is_flag=True,
    help=f"Take r up to 1/2 as the appendix does, for B up to {MAX_FULL_RANGE_DENOMINATOR}.",
)
@click.option("--reflections", is_flag=True, help="Also list the trivial T(r) = T(1/2 − r).")
@options.format_option("text", "json")
@options.quiet_option
def command(
    *, max_denominator: int, full_range: bool, reflections: bool, layout: str, quiet: bool
) -> None:
    """Find and prove the integer relations among values of T.

    Lattice reduction finds a basis of the relations among T(r) for 0 < r ≤ 1/4. Each is
    confirmed at twice the precision, and then proved from the paper's Theorems 3 and 4.
    Denominators up to 40 take seconds, and the largest take minutes.

    \b
    Examples:
      catalan relations
      catalan relations --full-range --reflections
      catalan relations --max-denominator 40 --format json
    """
    limit = MAX_FULL_RANGE_DENOMINATOR if full_range else MAX_DENOMINATOR
    if not 2 <= max_denominator <= limit:
        raise InputError(
            f"--max-denominator must be from 2 to the limit of {limit}"
            f"{' with --full-range' * full_range}, not {max_denominator}"
        )
    from catalancli.paper.relations import search

    among, meter = search.arguments(max_denominator, full_range), Meter()
    # Only short steps run in this process, so Ctrl-C needs no second thread.
    with showing_progress(meter, quiet):
        findings = search.find_relations(among, meter)
    trivial = search.reflections(max_denominator) if reflections else []
    if layout == "text":
        scope = f"0 < r {'< 1/2' if full_range else '≤ 1/4'}, denominator ≤ {max_denominator}"
        emit(_text(findings, len(among), scope, trivial))
        return
    fields: dict[str, object] = {
        "max_denominator": max_denominator,
        "values": len(among),
        "search_digits": findings.search_digits,
        "confirmed_digits": findings.confirmed_digits,
        "relations": [_fields(relation) for relation in findings.relations],
    }
    if reflections:
        fields["reflections"] = [[str(r), str(s)] for r, s in trivial]
    emit_json(fields)


def _fields(relation: "Relation") -> dict[str, object]:
    terms, proof = relation
    steps = [{"m": m, "r": str(r), "weight": str(weight)} for m, r, weight in proof or ()]
    return {"terms": {str(r): c for r, c in terms.items()}, "proof": steps or None}


def _text(
    findings: "Findings", values: int, scope: str, trivial: Sequence[tuple[mpq, mpq]]
) -> Iterator[str]:
    relations, search_digits, confirmed_digits = findings
    count = f"{len(relations) or 'No'} independent relation{'s' * (len(relations) != 1)}"
    yield f"{count} among {values} value{'s' * (values != 1)} of T(r): {scope}\n"
    yield f"Searched at {search_digits:,} digits"
    yield f", confirmed at {confirmed_digits:,}.\n" if relations else ".\n"
    for number, (terms, proof) in enumerate(relations, 1):
        left = _sum((c, f"T({r})") for r, c in terms.items() if c > 0)
        first, *right = _sum((-c, f"T({r})") for r, c in terms.items() if c < 0)
        yield "\n" + _wrapped(f"{number:>2}.", [*left, f"= {first}", *right])
        if proof is None:
            yield "    numerical only: no proof from Theorems 3 and 4 was found\n"
        else:
            yield _wrapped("    proof:", _sum((weight, f"M({m}, {r})") for m, r, weight in proof))
    if any(relation.proof for relation in relations):
        yield _KEY
    if trivial:
        yield "\nReflections, by Theorem 3:\n"
        yield from (f"    T({r}) = {f'T({s})' if s else 0}\n" for r, s in trivial)


def _sum(terms: Iterable[tuple[int | mpq, str]]) -> list[str]:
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
