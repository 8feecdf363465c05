"""`catalan identities`"""

from collections import Counter
from collections.abc import Iterator

import click

from catalancli.api.identities import Identities, identities
from catalancli.api.output import as_json
from catalancli.cli import options
from catalancli.cli.help import Command
from catalancli.cli.progress import Terminal
from catalancli.cli.streams import emit, emit_json
from catalancli.errors import CheckFailedError


@click.command("identities", cls=Command, short_help="Check every identity of Bradley's paper.")
@options.digits("Options", "Places to compare")
@options.format("text", "json", section="Options")
@options.quiet("Options")
def command(*, digits: str | None, format: str, quiet: bool) -> None:
    """Check every identity of Bradley's paper.

    The two sides are evaluated independently, to at most 10,000 places, and to fewer where
    one converges slowly. T(r) is the integral of log tan θ from 0 to rπ. Numbers in brackets
    are the paper's equations, of which (20) is misprinted. The exit code is 1 if any other
    identity is false.

    \b
    Examples:
      catalan identities
      catalan identities --digits 1000 --format json
    """
    found = identities(**options.given(digits=digits), progress=Terminal(quiet))
    if format == "json":
        emit_json(as_json(found))
    else:
        emit(_text(found))
    if failed := [check.source for check in found.identities if check.status == "false"]:
        raise CheckFailedError(f"the two sides differ in {', '.join(dict.fromkeys(failed))}")


def _line(result: str, digits: str, source: str, statement: str) -> str:
    return f"{result:<7} {digits:>6}  {source:<11} {statement}\n"


def _text(found: Identities) -> Iterator[str]:
    yield _line("result", "digits", "paper", "identity")
    for check in found.identities:
        shown = "exact" if check.digits is None else f"{check.digits:,}"
        yield _line(check.status.replace("false", "FALSE"), shown, check.source, check.statement)
        if check.difference:
            known = "a known misprint: " if check.status == "erratum" else ""
            yield _line("", "", "", f"{known}left − right = {check.difference}")
    counts = Counter(check.status for check in found.identities)
    yield f"\n{counts['holds']} hold, {counts['false']} false, {counts['erratum']} known erratum\n"
