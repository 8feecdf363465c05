"""`catalan verify`"""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

from catalancli.cli import options
from catalancli.cli.progress import showing_progress
from catalancli.cli.streams import emit, emit_json
from catalancli.errors import CheckFailedError, InputError
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request
from catalancli.jobs.result import Result
from catalancli.jobs.workplace import Workplace
from catalancli.values.selection import select_value

if TYPE_CHECKING:
    from catalancli.verification.file_check import Compute, Verdict
    from catalancli.verification.reading.comparison import Finding

_PARTS = ("real", "imaginary")
# A file that is wrong this early is more likely of something else than damaged.
_EARLY_PLACES = 3


@click.command("verify")
@click.argument("file")
@options.value_options
@options.base_option
@options.format_option("text", "json")
@options.threads_option
@options.quiet_option
def command(*, file: str, base: int, layout: str, threads: int, quiet: bool, **which: Any) -> None:
    """Check the digits in FILE, or in standard input for -.

    It finds the number amid other text, in the layouts of this program, y-cruncher, bc,
    Maple, PARI/GP, Mathematica and the OEIS, gzipped or not. A rounded last place is
    right. The exit code is 1 for a wrong digit, and 2 for a file that cannot be read.

    \b
    Examples:
      catalan verify catalan.txt
      catalan verify b006752.txt --format json
      catalan verify hex-digits.txt.gz --base 16
      echo 'lfun(-7, 2)' | gp -q | catalan verify - --kronecker -7
    """
    value, workplace = select_value(**which), Workplace(threads)

    def compute(places: int) -> Result:
        job = Job(value, Request(places, base), workplace)
        with showing_progress(job.meter, quiet):
            return job.run()

    # Bad options are refused before anything is read.
    Job(value, Request(1, base), workplace)
    verdict = _check(file, base, compute)
    if layout == "json":
        emit_json(_fields(verdict))
    else:
        emit(f"{line}\n" for line in _report(verdict, str(value)))
    if any(finding.mismatch for finding in verdict.findings):
        click.get_current_context().exit(CheckFailedError.exit_code)


def _check(file: str, base: int, compute: "Compute") -> "Verdict":
    from catalancli.verification.file_check import check_file

    name = "standard input" if file == "-" else file
    if file == "-" and sys.stdin is None:
        raise InputError("standard input is closed; name a file")
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
            return check_file(stream, base, compute)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _fields(verdict: "Verdict") -> dict[str, object]:
    """The keys describe the first part that is wrong, or else the shorter one."""
    findings = verdict.findings
    finding = min(findings, key=lambda found: (0, 0) if found.mismatch else (1, found.last))
    fields: dict[str, object] = {
        "places": finding.last - finding.skipped,
        "first_mismatch": finding.mismatch and finding.mismatch.place,
        "rounded": any(found.rounded for found in findings),
    }
    if finding.skipped:
        fields["first_place"] = finding.skipped + 1
    if wrong := finding.mismatch:
        fields |= {"line": wrong.line, "found": wrong.found, "expected": wrong.expected}
        if verdict.is_complex:
            fields["part"] = _PARTS[findings.index(finding)]
    if verdict.notes:
        fields["notes"] = verdict.notes
    return fields


def _report(verdict: "Verdict", value: str) -> Iterator[str]:
    for finding, part in zip(verdict.findings, _PARTS, strict=False):
        yield _sentence(finding, f"the {part} part of {value}" if verdict.is_complex else value)
    yield from (f"note: {note}" for note in verdict.notes)
    wrong = verdict.findings[0].mismatch
    if wrong and wrong.place <= _EARLY_PLACES:
        yield "note: for another value or base, give its option; bare digits must start at place 1"


def _sentence(finding: "Finding", name: str) -> str:
    places = finding.last - finding.skipped
    if wrong := finding.mismatch:
        where = "before the point" if wrong.found.endswith(".") else f"at place {wrong.place:,}"
        return (
            f"wrong {where}, line {wrong.line}: found {wrong.found!r}, expected "
            f"{wrong.expected!r} for {name} "
            f"({wrong.place - 1 - finding.skipped:,} of {places:,} places come before it)"
        )
    if finding.skipped:
        right = f"places {finding.skipped + 1:,} to {finding.last:,} of {name} are right"
        right += "; the file holds no earlier ones"
    else:
        right = f"1 place of {name} is" if places == 1 else f"all {places:,} places of {name} are"
        right += " right"
    return right + "; the last is rounded up" * finding.rounded
