"""`catalancli.verify`"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Unpack

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value
from catalancli.arithmetic import backend
from catalancli.jobs.proving import Proved
from catalancli.jobs.value_job import ValueJob
from catalancli.verification.compressed_digits import check_blocks, read_folder
from catalancli.verification.file_check import check_file
from catalancli.verification.reading.comparison import Finding
from catalancli.verification.verdict import Verdict

_PARTS = ("real", "imaginary")
# A file that is wrong this early is more likely of something else than damaged.
_EARLY_PLACES = 3


@dataclass(frozen=True)
class Verification:
    """What a check of a file found. It is true if every place is right, and `str()` words it.

    For a complex value the attributes describe the first wrong part, or else the shorter one.

    Attributes:
        places: how many places the file holds.
        first_mismatch: the first wrong place, counted from 1, or None.
        rounded: whether the last place is rounded up.
        first_place: the first place that the file holds.
        line, found, expected: where the mismatch is, what stands there, and what should.
        part: "real" or "imaginary", for a mismatch in a complex value.
        notes: whatever else is worth knowing, such as a missing sign.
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

    def __bool__(self) -> bool:
        return self.first_mismatch is None

    def __str__(self) -> str:
        return self._report


@takes_a_value
def verify(
    path: FileName | BinaryIO,
    *,
    base: Whole = 10,
    threads: Whole | None = None,
    progress: Progress = None,
    **value: Unpack[ValueKeywords],
) -> Verification:
    """Check the digits in a file against G, or against the value that one keyword names.

    The number may stand amid other text, in the layout of many programs. The value is
    computed afresh. A wrong digit is a result, and raises nothing.

    Args:
        path: the file's name, a stream of its bytes, or the name of a folder of .ycd blocks.
        value: at most one keyword that names a value.
        base: the base of the file's digits, from 2 to 36.
        threads: the cores to use. By default, all that this process may use.
        progress: a function that is called with the share done, from 0 to 1, of the few places
            that find the number, and then again of all the places.

    Raises:
        InputError: the file cannot be read, or holds no number that can be checked.

    >>> from io import BytesIO
    >>> verify(BytesIO(b"G = 0.91596 55941 77291")).first_mismatch
    14
    """
    chosen = named_value(**value)
    request, workplace = arguments.request(1, base), arguments.workplace(threads, progress=progress)
    backend.variant()  # a bad CATALAN_BACKEND is named before anything is read

    def compute(places: int, base: int) -> Proved:
        return ValueJob(chosen, request._replace(places=places, base=base), workplace).run()

    name = "" if hasattr(path, "read") else arguments.file_name("path", path)
    if name and Path(name).is_dir():
        with arguments.reading(name):
            return _verification(check_blocks(read_folder(Path(name)), compute), str(chosen))
    with arguments.opened("path", path) as (_, stream):
        return _verification(check_file(stream, request.base, compute), str(chosen))


def _verification(verdict: Verdict, name: str) -> Verification:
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
        notes=verdict.notes,
        _report="\n".join(_report(verdict, name)),
    )


def _report(verdict: Verdict, value: str) -> Iterator[str]:
    for finding, part in zip(verdict.findings, _PARTS, strict=False):
        yield _sentence(finding, f"the {part} part of {value}" if verdict.is_complex else value)
    yield from (f"note: {note}" for note in verdict.notes)
    wrong = verdict.findings[0].mismatch
    if wrong and not wrong.label and wrong.place <= _EARLY_PLACES:
        yield "note: for another value or base, give its option; bare digits must start at place 1"


def _sentence(finding: Finding, name: str) -> str:
    places = finding.last - finding.skipped
    if wrong := finding.mismatch:
        where = "before the point" if wrong.found.endswith(".") else f"at place {wrong.place:,}"
        what = f"found {wrong.found!r}, expected {wrong.expected!r} for {name}"
        if wrong.label:
            return f"wrong in {wrong.label}, line {wrong.line}: {what}"
        where += f", line {wrong.line}" * bool(wrong.line)
        before = max(0, wrong.place - 1 - finding.skipped)
        return f"wrong {where}: {what} ({before:,} of {places:,} places come before it)"
    if finding.skipped:
        right = f"places {finding.skipped + 1:,} to {finding.last:,} of {name} are right"
        right += "; the file holds no earlier ones"
    else:
        right = f"1 place of {name} is" if places == 1 else f"all {places:,} places of {name} are"
        right += " right"
    return right + "; the last is rounded up" * finding.rounded
