"""Checking y-cruncher's compressed digits: one block, or a folder of them."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeVar

from catalancli.arithmetic.radix import Numeral
from catalancli.digits.ycd import YcdHeader, read_header, read_places
from catalancli.errors import InputError
from catalancli.expressions.reading import blaming
from catalancli.verification.comparison import Finding, Mismatch, wrong_place
from catalancli.verification.verdict import Compute, Verdict, real_part_verdict

T = TypeVar("T")


class YcdBlock(NamedTuple):
    header: YcdHeader
    places: str


def read_block(stream: BinaryIO) -> YcdBlock:
    header = read_header(stream)
    return YcdBlock(header, read_places(stream, header))


def in_each_block(folder: Path, read: Callable[[BinaryIO], T]) -> dict[str, T]:
    """What `read` gives for each .ycd file, by the file's name."""
    found = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() == ".ycd":
            with blaming(repr(path.name)), path.open("rb") as stream:
                found[path.name] = read(stream)
    if not found:
        raise InputError("it is a directory without .ycd files; name a file")
    return found


def read_folder(folder: Path) -> list[YcdBlock]:
    """The blocks in order, which must leave no gap."""
    named = list(in_each_block(folder, read_block).items())
    named.sort(key=lambda pair: pair[1].header.skipped)
    for (name, (header, _)), (next_name, (following, _)) in pairwise(named):
        end = header.skipped + header.places
        if following.base != header.base or following.skipped < end:
            raise InputError(f"{name!r} and {next_name!r} are not blocks of one number")
        if following.skipped > end:
            raise InputError(f"no block holds the places {end + 1:,} to {following.skipped:,}")
    return [block for _, block in named]


def check_blocks(blocks: list[YcdBlock], compute: Compute) -> Verdict:
    first, last = blocks[0].header, blocks[-1].header
    end = last.skipped + last.places
    proved = compute(max(end, *(len(block.header.first_digits) for block in blocks)), first.base)
    value = proved.numerals[0]
    found = [_wrong_header(block.header, value) for block in blocks]
    found += (wrong_place(places, value.places, header.skipped) for header, places in blocks)
    mismatch = min(filter(None, found), key=lambda wrong: wrong.place, default=None)
    return real_part_verdict(Finding(first.skipped, end, mismatch), proved)


def _wrong_header(header: YcdHeader, value: Numeral) -> Mismatch | None:
    """Only the header holds the sign and the whole part."""
    whole, places = header.first_digits.split(".")
    if f"{whole}." != value.head():
        return Mismatch(1, f"{whole[:20]}.", value.head(), header.first_digits_line)
    return wrong_place(places, value.places, 0, header.first_digits_line)
