"""`catalancli.verify`"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import BinaryIO, Unpack

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value
from catalancli.arithmetic import backend
from catalancli.errors import InputError, for_python, option
from catalancli.spelling import printable
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.verification.comparison import Finding, Mismatch
from catalancli.verification.compressed_digits import check_blocks, read_folder
from catalancli.verification.file_check import check_file
from catalancli.verification.subject import Subject
from catalancli.verification.verdict import Verdict

_PARTS = ("real", "imaginary")
# A file that is wrong this early is more likely of something else than damaged.
_EARLY_PLACES = 3


@dataclass(frozen=True)
class Verification:
    """What a check of a file found. It is true if every claim is right, and `str()` words it.

    For a complex value the attributes describe the first wrong part, or else the shorter one.

    Attributes:
        places: how many places the file holds.
        first_mismatch: the first wrong place, counted from 1, or None.
        rounded: whether the last place is rounded up.
        first_place: the first place that the file holds.
        line, found, expected: where the mismatch is, what stands there, and what should.
        part: "real" or "imaginary", for a mismatch in a complex value.
        notes: whatever else is worth knowing, such as a missing sign.
        rows, row: for a table, how many rows it has, and the label of the first wrong one.
    """

    places: int
    first_mismatch: int | None
    rounded: bool
    first_place: int
    line: int | None
    found: str | None
    expected: str | None
    part: str | None
    notes: list[str]
    _report: str = field(repr=False, compare=False)
    rows: int | None = None
    row: str | None = None

    def __bool__(self) -> bool:
        return self.first_mismatch is None

    def __str__(self) -> str:
        return for_python(self._report)


@takes_a_value
def verify(
    path: FileName | BinaryIO,
    *,
    base: Whole = 10,
    spot: bool = False,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    progress: Progress = None,
    **value: Unpack[ValueKeywords],
) -> Verification:
    """Check the digits in a file against G, or against the value that one keyword names.

    The number may stand amid other text, in the layout of many programs. It may be a ball or a
    pair of bounds. Each row of a table is checked against its own label. The value is
    computed afresh. A wrong digit is a result, and raises nothing.

    Args:
        path: the file's name, a stream of its bytes, or the name of a folder of .ycd blocks.
        value: at most one keyword that names a value.
        base: the base of the file's digits, from 2 to 36.
        spot: check only the last 16 hexadecimal places of a file of G, by `extract`.
        threads: the cores to use. By default, all that this process may use.
        checkpoint: with `spot`, a folder in which to keep finished work, and from which to resume.
        scheduler: the address of a Dask scheduler whose workers should help.
        progress: a function that is called with the share done, from 0 to 1, of the few places
            that find the number, and then again of all the places.

    Raises:
        InputError: the file cannot be read, or holds no number that can be checked.

    >>> from io import BytesIO
    >>> verify(BytesIO(b"G = 0.91596 55941 77291")).first_mismatch
    14
    """
    workplace = arguments.workplace(threads, checkpoint, scheduler, progress)
    radix, expression = arguments.request(1, base).base, value.get("expr")
    given = [keyword for keyword, argument in value.items() if argument is not None]
    subject = Subject(partial(named_value, **value), expression, bool(given), workplace)
    # Bad arguments are named before anything is read.
    backend.variant()
    title = expression if given == ["expr"] and _is_a_template(expression) else str(subject.value)
    if checkpoint is not None and not spot:
        raise InputError(f"{option('checkpoint')} needs {option('spot', True)}")
    if spot and (radix not in (10, 16) or not isinstance(subject.value, CatalanConstant)):
        raise InputError(f"{option('spot', True)} checks only hexadecimal places of G")

    name = "" if hasattr(path, "read") else arguments.file_name("path", path)
    is_folder = bool(name) and Path(name).is_dir()
    with ExitStack() as stack:
        if is_folder:
            stack.enter_context(arguments.reading(name))
        source = Path(name) if is_folder else stack.enter_context(arguments.opened("path", path))[1]
        if spot:
            from catalancli.verification.spot_check import check_spot

            return _verification(check_spot(source, workplace), "G in base 16", spot=True)
        if isinstance(source, Path):
            return _verification(check_blocks(read_folder(source), subject.compute), str(title))
        return _verification(check_file(source, radix, subject), str(title))


def _is_a_template(expression: object) -> bool:
    from catalancli.values.typed.typed_value import has_an_x

    return isinstance(expression, str) and has_an_x(expression)


def _verification(verdict: Verdict, name: str, spot: bool = False) -> Verification:
    findings = verdict.findings
    finding = min(findings, key=lambda found: (0, 0) if found.mismatch else (1, found.last))
    wrong = finding.mismatch
    return Verification(
        places=finding.last - finding.skipped,
        first_mismatch=wrong.place if wrong else None,
        rounded=any(found.rounded for found in findings),
        first_place=finding.skipped + 1,
        line=wrong.line or None if wrong else None,
        found=wrong.found if wrong else None,
        expected=wrong.expected if wrong else None,
        part=_PARTS[findings.index(finding)] if wrong and verdict.is_complex else None,
        notes=list(map(for_python, verdict.notes)),
        _report="\n".join(_report(verdict, name, spot)),
        rows=verdict.rows,
        row=verdict.wrong_row,
    )


def _report(verdict: Verdict, value: str, spot: bool) -> Iterator[str]:
    """A line for a table or for each part of a number, and then the notes."""
    first = verdict.findings[0]
    if verdict.rows:
        yield _table_sentence(verdict, verdict.rows)
    else:
        for finding, part in zip(verdict.findings, _PARTS, strict=False):
            name = f"the {part} part of {value}" if verdict.is_complex else value
            yield _sentence(finding, name, spot)
    yield from (f"note: {note}" for note in verdict.notes)
    wrong = first.mismatch
    if wrong and not (wrong.about or verdict.rows or spot) and wrong.place <= _EARLY_PLACES:
        yield "note: for another value or base, give its option; bare digits must start at place 1"


def _table_sentence(verdict: Verdict, rows: int) -> str:
    finding = verdict.findings[-1]
    if wrong := finding.mismatch:
        name = f"row {printable(verdict.wrong_row or '')[:60]}"
        if verdict.is_complex and not wrong.about:
            name = f"the {_PARTS[len(verdict.findings) - 1]} part of {name}"
        return _sentence(finding, name, spot=False)
    count = "the row is" if rows == 1 else f"all {rows:,} rows are"
    places = f"{finding.last:,} place{'s' * (finding.last != 1)}"
    return f"{count} right, to {places}" + "; some last places are rounded up" * finding.rounded


def _sentence(finding: Finding, name: str, spot: bool) -> str:
    places = finding.last - finding.skipped
    if finding.mismatch:
        return _wrong_sentence(finding, finding.mismatch, name, spot)
    if finding.encloses:
        return f"the bounds hold {name}"
    if finding.skipped or spot:
        right = f"places {finding.skipped + 1:,} to {finding.last:,} of {name} are right"
        right += "; the file holds no earlier ones" * (not spot)
    else:
        right = f"1 place of {name} is" if places == 1 else f"all {places:,} places of {name} are"
        right += " right"
    return right + "; the last is rounded up" * finding.rounded


def _wrong_sentence(finding: Finding, wrong: Mismatch, name: str, spot: bool) -> str:
    if finding.encloses:
        where = f"{wrong.about} {name}, and differ from it at place {wrong.place:,}"
        return f"wrong on line {wrong.line}: the bounds lie {where}"
    what = f"found {wrong.found!r}, expected {wrong.expected!r} for {name}"
    if wrong.about:
        return f"wrong in {wrong.about}, line {wrong.line}: {what}"
    where = "before the point" if wrong.is_before_the_point() else f"at place {wrong.place:,}"
    where += f", line {wrong.line}" * bool(wrong.line)
    right, places = max(0, wrong.place - 1 - finding.skipped), finding.last - finding.skipped
    before = f" ({right:,} of {places:,} places come before it)"
    return f"wrong {where}: {what}" + before * (not spot)
