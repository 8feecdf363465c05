"""From the text of a formula file, or the same tree in JSON, to items that know their line."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from catalancli.errors import InputError

MAX_BYTES = 1_000_000
MAX_NESTING = 100
MAX_INTEGER_DIGITS = 1000

_TOKEN = re.compile(
    r"""(?P<blank>[\s,\ufeff]++|//[^\n]*+)|(?P<text>"(?:[^"\\\n]|\\.)*+")"""
    r"|(?P<word>[^\s,{}\[\]:\"/]++)|(?P<mark>.)"
)
_WORDS = {"true": True, "false": False, "null": None}


class Item(NamedTuple):
    value: "int | str | bool | list[Item] | dict[str, Item] | None"
    line: int

    def fault(self, message: str) -> InputError:
        return InputError(f"line {self.line}: {message}")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int

    def fault(self, expected: str) -> InputError:
        found = repr(self.text[:30]) if self.text else "the end of the file"
        if self.text == '"':
            found = "a string that does not end on its line"
        return InputError(f"line {self.line}: expected {expected}, but found {found}")


def parse(text: str) -> Item:
    tokens = _tokens(text)
    top = _item(next(tokens), tokens, 0)
    if (rest := next(tokens)).text:
        raise rest.fault("the end of the file")
    return top


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        if match.lastgroup == "blank":
            line += match[0].count("\n")
        else:
            yield _Token(str(match.lastgroup), match[0], line)
    while True:
        yield _Token("mark", "", line - text.endswith("\n"))


def _item(token: _Token, tokens: Iterator[_Token], depth: int) -> Item:
    if depth > MAX_NESTING:
        raise InputError(f"line {token.line}: the nesting is past the limit of {MAX_NESTING}")
    if token.text == "[":
        items = []
        while (first := next(tokens)).text != "]":
            items.append(_item(first, tokens, depth + 1))
        return Item(items, token.line)
    if token.text == "{":
        return Item(_fields(tokens, depth), token.line)
    if token.kind == "text":
        return Item(_unquoted(token.text), token.line)
    if token.text in _WORDS:
        return Item(_WORDS[token.text], token.line)
    if not re.fullmatch(r"[-+−]?[0-9]+", token.text):
        raise token.fault("an integer, a quoted string, a list or an object")
    if len(token.text) > MAX_INTEGER_DIGITS:
        raise InputError(
            f"line {token.line}: an integer is past the limit of {MAX_INTEGER_DIGITS:,} digits"
        )
    return Item(int(token.text.replace("−", "-")), token.line)


def _fields(tokens: Iterator[_Token], depth: int) -> dict[str, Item]:
    fields: dict[str, Item] = {}
    while (token := next(tokens)).text != "}":
        if token.kind == "mark":
            raise token.fault("a key or '}'")
        key = _unquoted(token.text) if token.kind == "text" else token.text
        if key in fields:
            raise InputError(f"line {token.line}: the key {key[:30]!r} is given twice")
        if (colon := next(tokens)).text != ":":
            raise colon.fault(f"':' after {key[:30]!r}")
        fields[key] = _item(next(tokens), tokens, depth + 1)
    return fields


def _unquoted(text: str) -> str:
    """JSON's escapes include the format's own two. Any other backslash stands for itself."""
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        return re.sub(r'\\(["\\])', r"\1", text[1:-1])
