"""A number as a file spells it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from catalancli.verification.reading.source import line_at

ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyz"

_BLOCK = 1 << 16


@dataclass(slots=True)
class WrittenNumber:
    digits: str
    """All that count, in lower case, without the point."""

    start: int
    end: int
    """With `start`, the offsets in the text."""

    line_of: Callable[[int], int]
    """The line of the digit with this index."""

    point: int | None = None
    """How many of the digits precede the point. An exponent may put it outside them."""

    negative: bool | None = None
    """None if the layout shows no sign."""

    skipped: int | None = None
    """The places before the first digit, where the file gives positions."""

    index: int | None = None
    """The index of the first digit in a b-file."""

    imaginary: bool = False
    """Whether the imaginary unit follows."""

    closed: bool = False
    """Whether the layout marks the end, so that no later text can be more of it."""

    flaw: int | None = None
    """The offset of something that interrupts the digits."""


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of text, and the function that takes the digits out of its lines."""

    text: bytes
    start: int
    end: int
    clean: Callable[[bytes], bytes]

    def digits(self) -> str:
        return "".join(
            self.clean(block).decode() for block in blocks_of_lines(self.text, self.start, self.end)
        )

    def line_of(self, index: int) -> int:
        line = line_at(self.text, self.start)
        for block in blocks_of_lines(self.text, self.start, self.end):
            if (count := len(self.clean(block))) <= index:
                index, line = index - count, line + block.count(b"\n")
                continue
            for row in block.splitlines(keepends=True):
                if (index := index - len(self.clean(row))) < 0:
                    return line
                line += 1
        return line


def blocks_of_lines(text: bytes, start: int, end: int) -> Iterator[bytes]:
    """A stretch of text in pieces that are cut at line ends."""
    while start < end:
        stop = text.find(b"\n", start + _BLOCK, end) + 1 or end
        yield text[start:stop]
        start = stop
