"""From the text of an expression to its syntax, without any meaning yet.

sum     = product {(+ | -) product}        power = atom [(^ | **) signed]
product = signed {(* | /) signed}          atom  = number | name | name(sum, …) | (sum)
signed  = {+ | -} power
"""

import re
from typing import NamedTuple

from catalancli.errors import InputError

MAX_LENGTH, MAX_DEPTH, MAX_TOKENS = 200_000, 60, 10_000

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    r"|(?P<name>[^\W\d²³][^\W²³]*)|(?P<mark>\*\*|\S)"
)
# Text that is copied from a paper has these.
_MARKS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_HINTS = {
    "[": "; functions take round brackets",
    ",": "; numbers have a decimal point, and no commas",
    "²": "; write a power with ^",
    "³": "; write a power with ^",
    "√": "; write it as sqrt(…)",
}


class Syntax(NamedTuple):
    """`kind` is "number", "name", "call", or an operator.

    The items of a chain of sums or products come in pairs: an operator, and its operand.
    """

    kind: str
    text: str
    place: str  # such as "column 3"
    items: tuple["Syntax", ...] = ()

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")


def parse(text: str, of: str = "") -> Syntax:
    """`of` follows the column in an error, where there are two texts."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the expression is past the limit of {MAX_LENGTH:,} characters")
    parser = _Parser(_tokens(text, of))
    whole = parser.sum(0)
    parser.expect("end", "an operator")
    return whole


def without_blanks(text: str) -> str:
    """The text without blanks, and with plain operators."""
    return "".join(token.text for token in _tokens(text))


def _tokens(text: str, of: str = "") -> list[Syntax]:
    tokens = []
    for match in _TOKEN.finditer(text):
        word = _MARKS.get(match[0], match[0]).replace("−", "-")
        kind = word if match.lastgroup == "mark" else str(match.lastgroup)
        tokens.append(Syntax(kind, word, f"column {match.start() + 1}{of}"))
    return [*tokens, Syntax("end", "", f"column {len(text.rstrip()) + 1}{of}")]


class _Parser:
    def __init__(self, tokens: list[Syntax]) -> None:
        self._coming = tokens[::-1]
        self._count = 0

    def _take(self, *kinds: str) -> Syntax | None:
        if self._coming[-1].kind not in kinds:
            return None
        self._count += 1
        if self._count > MAX_TOKENS:
            raise self._coming[-1].fault(
                f"the expression is past the limit of {MAX_TOKENS:,} parts"
            )
        return self._coming.pop()

    def expect(self, kind: str, words: str) -> None:
        if not self._take(kind):
            raise self._unexpected(words, after_a_value=True)

    def _unexpected(self, words: str, after_a_value: bool = False) -> InputError:
        token = self._coming[-1]
        hint = _HINTS.get(token.kind, "")
        if after_a_value and token.kind in ("name", "("):
            hint = "; write a product with *"
        found = repr(token.text[:30]) if token.text else "the end"
        return token.fault(f"expected {words}, but found {found}{hint}")

    def sum(self, depth: int) -> Syntax:
        items = [self._product(depth)]
        while operator := self._take("+", "-"):
            items += operator, self._product(depth)
        return _chain("+", items)

    def _product(self, depth: int) -> Syntax:
        items = [self._signed(depth)]
        while operator := self._take("*", "/"):
            items += operator, self._signed(depth)
        return _chain("*", items)

    def _signed(self, depth: int) -> Syntax:
        first, is_negative = self._coming[-1], False
        if depth > MAX_DEPTH:
            raise first.fault(f"the nesting is past the limit of {MAX_DEPTH}")
        while sign := self._take("+", "-"):
            is_negative ^= sign.kind == "-"
        x = self._atom(depth)
        if operator := self._take("^"):
            x = operator._replace(items=(x, self._signed(depth + 1)))
        return Syntax("+", "", first.place, (first._replace(kind="-"), x)) if is_negative else x

    def _atom(self, depth: int) -> Syntax:
        if self._take("("):
            inside = self.sum(depth + 1)
            self.expect(")", "an operator or ')'")
            return inside
        if not (token := self._take("number", "name")):
            raise self._unexpected("a number, a name or '('")
        if token.kind == "number" or not self._take("("):
            return token
        arguments = [self.sum(depth + 1)]
        while self._take(","):
            arguments.append(self.sum(depth + 1))
        self.expect(")", "an operator, ',' or ')'")
        return token._replace(kind="call", items=tuple(arguments))


def _chain(kind: str, items: list[Syntax]) -> Syntax:
    first = items[0]
    if len(items) == 1:
        return first
    return Syntax(kind, "", first.place, (Syntax(kind, kind, first.place), *items))
