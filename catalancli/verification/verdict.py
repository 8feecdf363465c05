"""What every check of a file is given, and what it gives back."""

from collections.abc import Callable
from typing import NamedTuple

from catalancli.jobs.proving import Proved
from catalancli.verification.comparison import Finding

Compute = Callable[[int, int], Proved]
"""Gives the value to so many places, in that base."""

NO_IMAGINARY_PART = "the value is complex, and the file holds no imaginary part"


class Verdict(NamedTuple):
    findings: list[Finding]
    """For each part that the file holds, its first wrong number or else its longest."""

    is_complex: bool
    notes: list[str]
    rows: int | None = None
    """How many a table has."""

    wrong_row: str | None = None


def real_part_verdict(finding: Finding, proved: Proved, *notes: str) -> Verdict:
    """The verdict on a format that holds one number, and so no imaginary part."""
    is_complex = len(proved.numerals) > 1
    return Verdict([finding], is_complex, [*notes, *[NO_IMAGINARY_PART] * is_complex])
