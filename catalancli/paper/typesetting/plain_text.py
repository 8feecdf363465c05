"""A note as Unicode text in 80 columns."""

import re
import textwrap
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalancli.paper.typesetting.document import LINE_BREAK, Display, Heading, Passage

WIDTH = 80
_FIRST_INDENT, _LATER_INDENT = 4, 8
_UNBREAKABLE = "\N{NO-BREAK SPACE}"

_SYMBOLS = {
    "-": "−",
    r"\,": " ",
    r"\approx": "≈",
    r"\biggl": "",
    r"\biggr": "",
    r"\cdot": "·",
    r"\cdots": "⋯",
    r"\chi": "χ",
    r"\cos": "cos",
    r"\cot": "cot",
    r"\exp": "exp",
    r"\Gamma": "Γ",
    r"\sigma": "σ",
    r"\infty": "∞",
    r"\ldots": "…",
    r"\left": "",
    r"\log": "log",
    r"\pi": "π",
    r"\psi": "ψ",
    "'": "′",
    r"\right": "",
    r"\sin": "sin",
    r"\tan": "tan",
    r"\theta": "θ",
    r"\zeta": "ζ",
}
_OPERATORS = {r"\sum": "Σ", r"\prod": "Π", r"\int": "∫"}
_SCRIPTS = {
    "^": str.maketrans("0123456789+−jkn", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ʲᵏⁿ"),
    "_": str.maketrans("0123456789−", "₀₁₂₃₄₅₆₇₈₉₋"),
}


class _Box(NamedTuple):
    """Three rows of text. The main one is in the middle."""

    above: str
    main: str
    below: str


def _stacked(above: str, main: str, below: str) -> _Box:
    width = max(map(len, (above, main, below)))
    return _Box(*(f"{row:^{width}}" for row in (above, main, below)))


def _flat(text: str) -> _Box:
    return _stacked("", text, "")


def _group(tokens: deque[str]) -> _Box:
    """Everything up to the closing brace, side by side."""
    boxes = [_flat("")]
    while tokens and (token := tokens.popleft()) != "}":
        boxes.append(_atom(token, tokens))
    return _Box(*map("".join, zip(*boxes, strict=True)))


def _atom(token: str, tokens: deque[str]) -> _Box:
    def argument() -> str:
        return _atom(tokens.popleft(), tokens).main

    def limit(mark: str) -> str:
        return argument() if tokens[0] == mark and tokens.popleft() else ""

    if token in _OPERATORS:
        below, above = limit("_"), limit("^")
        return _stacked(above, _OPERATORS[token], below)
    match token:
        case "{":
            return _group(tokens)
        case "^" | "_":
            return _flat(argument().translate(_SCRIPTS[token]))
        case r"\dfrac":
            above, below = argument(), argument()
            return _stacked(above, "─" * max(len(above), len(below)), below)
        case r"\frac":
            return _flat(f"{argument()}/{argument()}")
        case r"\binom":
            return _flat(f"C({argument()},{argument()})")
        case r"\sqrt":
            radicand = argument()
            return _flat(f"√{radicand}" if radicand.isalnum() else f"√({radicand})")
        case r"\text":
            return _flat(argument())
    return _flat(_SYMBOLS[token] if token[0] in "\\-'" else token)


def _box(mathematics: str) -> _Box:
    return _group(deque(re.findall(r"\\[A-Za-z]+|\\?.", mathematics)))


def width_of(mathematics: str) -> int:
    return len(_box(mathematics).main)


def broken_into_lines(display: Display) -> Iterator[str]:
    """The mathematics of each line. LaTeX, whose type is narrower, breaks there too."""
    pieces = iter(display.pieces)
    line, indent = next(pieces), _FIRST_INDENT
    for piece in pieces:
        if piece != LINE_BREAK and indent + width_of(f"{line} {piece}") <= WIDTH:
            line += f" {piece}"
        else:
            yield line
            line, indent = next(pieces) if piece == LINE_BREAK else piece, _LATER_INDENT
    yield line


def _display(display: Display) -> str:
    rows = (
        " " * (_LATER_INDENT if number else _FIRST_INDENT) + row.rstrip()
        for number, line in enumerate(broken_into_lines(display))
        for row in _box(line)
        if row.strip()
    )
    return "\n".join(rows)


def _prose(text: str) -> str:
    def inline(match: re.Match[str]) -> str:
        return (_box(match[1]).main if match[1] else match[0]).replace(" ", _UNBREAKABLE)

    words = re.sub(r"\$(.+?)\$|`.+?`", inline, text)
    return textwrap.fill(words, WIDTH, break_on_hyphens=False).replace(_UNBREAKABLE, " ")


def render(blocks: Sequence[Passage]) -> str:
    parts: list[str] = []
    for block in blocks:
        text = _display(block) if isinstance(block, Display) else _prose(block.text)
        if isinstance(block, Heading):
            text += "\n" + ("─" if parts else "═") * min(len(text), WIDTH)
        parts.append(text)
    return "\n\n".join(parts) + "\n"
