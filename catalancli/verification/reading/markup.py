"""Taking away the markup between digits: that of HTML, LaTeX, source code and tables.

Every line end stays, so lines keep their numbers. No rule removes a digit that a reader of
the page would see. Every repeat is possessive or bounded, so the time is linear.
"""

import html
import re
from collections.abc import Callable

from catalancli.verification.reading.cells import BORDER, settle_borders
from catalancli.verification.reading.source import plain_characters

_TAG = re.compile(rb"<!--[^<>]*+>|<(/?)(?:\w++:)?+([A-Za-z][\w-]*+)(?:[ \t\n][^<>]*+)?+/?>")
_INLINE = frozenset(
    b"b big code em font i kbd mark mn mo mrow mspace mstyle mtext nobr s samp span "
    b"strong tt u var wbr".split()
)
_HOLDS_A_NUMBER = re.compile(rb"\.\d{10}")
_ENTITY = re.compile(rb"&(?:[A-Za-z]\w{1,30}+|#\d{1,7}+|#[xX][0-9a-fA-F]{1,6}+);|\\u[0-9a-fA-F]{4}")

_LATEX_SPACE = (
    rb"\\[,;:!>/-]|\\ (?! *+\n)|\\\\(?:\[[^\]\n]{1,12}+\])?+"
    rb"|\\(?:hspace|mspace|phantom)\*?\{[^{}]{0,20}+\}"
    rb"|\\(?:allowbreak|linebreak|newline|q?quad|thinspace|enspace|nonumber|notag)(?![A-Za-z])"
)
_JOINT = (
    rb"%s|\{\}|~|\{\{(?:thinsp|hairsp|nbsp|wbr|zwsp)\}\}" % _LATEX_SPACE
    + rb"|[&%](?= *+\n)|(?<=[\n.]) *+&|(?<=\\\\) *+&"  # continued lines, and aligned rows
    + rb"|\\[rn](?![A-Za-z])"
    + rb"""|(?<=\\n)",[ \n]*+"|["'][ \t\n+\\&/]*+["']"""  # a literal split over strings
)
_COMMENT = re.compile(rb"^ *+/?(\*|#|//|%|;|!|--).*+\n(?: *+\1.*+\n)++", re.MULTILINE)
_COMMENT_ROW = re.compile(rb"(?<=[\d.])( *+\n) *+[*#/%;!-]++ *+(?=\d)")
_LONG_COMMENT_ROW = re.compile(_COMMENT_ROW.pattern + rb"(?:\d ?){10}")
_KIND = re.compile(rb"(\.\d{7,}+)_(?=(?:4|8|10|16)\b)")
_SUFFIX = rb"(?:_?[fF](?:32|64|128)|_[A-Za-z]\w{0,9}+|[LfFdDQMm])\b(?![ \n\\]*+\d)"

Replacement = bytes | Callable[[re.Match[bytes]], bytes]


def _line_ends(match: re.Match[bytes]) -> bytes:
    return b"\n" * match[0].count(b"\n")


def _tag(tag: re.Match[bytes]) -> bytes:
    if _HOLDS_A_NUMBER.search(tag[0]):
        return tag[0]
    name = (tag[2] or b"span").lower()
    if name == b"sup":
        return (b" " if tag[1] else b"^") + _line_ends(tag)
    return (b"" if name in _INLINE else b" " if name == b"br" else BORDER) + _line_ends(tag)


def _character(code: re.Match[bytes]) -> bytes:
    name = code[0].decode()
    text = html.unescape(f"&#x{name[2:]};" if name[0] == "\\" else name)
    return re.sub(r"[\x00-\x1f\x85\u2028\u2029]", " ", text).encode()


def _joint(match: re.Match[bytes]) -> bytes:
    return match[0] if match[0].isspace() or not match[1] else _line_ends(match) or b" "


def _comment(block: re.Match[bytes]) -> bytes:
    return _COMMENT_ROW.sub(rb"\1", block[0]) if _LONG_COMMENT_ROW.search(block[0]) else block[0]


def _without(separators: bytes) -> Replacement:
    return lambda match: match[0].translate(None, separators)


def _bare_digits(literal: re.Match[bytes]) -> bytes:
    return literal[1].translate(None, b"_'")


def _rule(
    signs: bytes, pattern: bytes | re.Pattern[bytes], replacement: Replacement
) -> Callable[[bytes], bytes]:
    """It is tried only on a text that holds one of the `signs`, which spares most long files."""
    return lambda text: (
        re.sub(pattern, replacement, text) if any(sign in text for sign in signs) else text
    )


_CHARACTER_RULES = (_rule(b"<", _TAG, _tag), _rule(b"&\\", _ENTITY, _character))
_RULES = (
    _rule(b"\\", rb"\\[lc]?dots(?![A-Za-z])", b"..."),
    _rule(b"{", rb"\{([.,])\}", rb"\1"),
    _rule(b"^", rb"(?:\\times|\\cdot|\xc3\x97|\xc2\xb7) ?10\^\{?([-+]?\d++)\}?", rb"*10^\1"),
    _rule(b"*#/%;!", _COMMENT, _comment),
    _rule(
        b"\\{~&%\"'",
        rb"(?<=[\d.])(?![ \n]*+[\d:])(?:%s|[ \n])++(?=(\d)?)" % _JOINT,
        _joint,
    ),
    _rule(
        b"\"'", rb"""["'](?<=\d.) *+[,;](?:[ \n]*+["'])?+(?=\d)""", lambda m: BORDER + _line_ends(m)
    ),
    _rule(b"_", _KIND, rb"\1" + BORDER),
    _rule(b"_'", rb"\.\d++(?:[_']\d++)++", _without(b"_'")),
    _rule(b",", rb"(?m)(?: : ++|[(\[] *+)\d{1,3}+(?:,\d{3})++[)\]]? *+$", _without(b",")),
    _rule(b",", rb"(?m)^ *+\d{1,3}+(?:,\d{3})++: ", _without(b",")),
)
# In higher bases these letters are digits.
_DECIMAL_RULES = (
    _rule(b"bdqDQ", rb"(\.\d++)[bdqDQ](?=[-+]\d|00?\b|00?_)", rb"\1e"),
    _rule(b"_LfFdDQMm", rb"(\.\d++(?:[eE][-+]?\d++)?+|\n\d++(?=_))%s" % _SUFFIX, rb"\1"),
)
_HEXADECIMAL_RULES = (_rule(b"xX", rb"\b0[xX]([0-9a-fA-F_']++)[uUlLn]{0,3}+", _bare_digits),)


def without_markup(text: bytes, base: int) -> bytes:
    """Entities become characters, and the edge of a block becomes a border."""
    rules = (*_CHARACTER_RULES, plain_characters, *_RULES)
    for rule in rules + _DECIMAL_RULES * (base <= 10) + _HEXADECIMAL_RULES * (base == 16):
        text = rule(text)
    return settle_borders(text)
