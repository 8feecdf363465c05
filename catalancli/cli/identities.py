"""`catalan identities`"""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import click

from catalancli.cli import options
from catalancli.cli.streams import emit, emit_json
from catalancli.errors import CheckFailedError, InputError

if TYPE_CHECKING:
    from catalancli.paper.identities.checking import Verdict

MAX_DIGITS = 10_000


@click.command("identities")
@options.digits_option()
@options.format_option("text", "json")
@options.quiet_option
def command(*, digits: int, layout: str, quiet: bool) -> None:
    """Check every identity of the paper.

    The two sides are evaluated independently, to at most 10,000 digits, and to fewer where
    one converges slowly. Numbers in brackets are the paper's equations, of which (20) is
    misprinted. The exit code is 1 if any other identity is false.

    \b
    Examples:
      catalan identities
      catalan identities --digits 1000 --format json
    """
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"--digits must be from 1 to the limit of {MAX_DIGITS:,} for identities")
    verdicts = []
    if layout == "text":
        emit([_line("result", "digits", "paper", "identity")])
    for verdict in _verdicts(digits):
        verdicts.append(verdict)
        if layout == "text":
            emit(_rows(verdict))
    counts = Counter(verdict.status for verdict in verdicts)
    if layout == "text":
        holding, false, errata = counts["holds"], counts["false"], counts["erratum"]
        emit([f"\n{holding} hold, {false} false, {errata} known erratum\n"])
    else:
        rows = [_fields(verdict) for verdict in verdicts]
        emit_json({"digits": digits, "ok": not counts["false"], "identities": rows})
    if failed := [verdict.identity.source for verdict in verdicts if verdict.status == "false"]:
        raise CheckFailedError(f"the two sides differ in {', '.join(dict.fromkeys(failed))}")


def _verdicts(digits: int) -> "Iterator[Verdict]":
    from catalancli.paper.identities import appendix, theorems
    from catalancli.paper.identities.checking import check
    from catalancli.paper.identities.sides import Sides

    # Within MAX_DIGITS every step is short, so Ctrl-C needs no second thread.
    shared = cache(Sides)
    for identity in (*theorems.THEOREMS, *appendix.APPENDIX):
        yield check(identity, digits, shared)


def _line(result: str, digits: str, source: str, statement: str) -> str:
    return f"{result:<7} {digits:>6}  {source:<11} {statement}\n"


def _rows(verdict: "Verdict") -> Iterator[str]:
    identity, status, digits, _, difference = verdict
    shown = "exact" if digits is None else f"{digits:,}"
    result = status.upper() if status == "false" else status
    yield _line(result, shown, identity.source, identity.statement)
    if difference:
        known = "a known misprint: " if status == "erratum" else ""
        yield _line("", "", "", f"{known}left − right = {difference}")


def _fields(verdict: "Verdict") -> dict[str, object]:
    fields = verdict._asdict()
    identity = fields.pop("identity")
    return {"source": identity.source, "statement": identity.statement, **fields}
