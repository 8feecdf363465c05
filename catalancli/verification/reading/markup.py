"""Taking away the markup between digits: that of HTML, LaTeX, source code and tables.

Every line end stays, so lines keep their numbers. No rule removes a digit that a reader of the page
would see. A tab is the border of a cell. Every repeat is possessive or bounded, for linear time.
"""

import html
import re
from collections.abc import Callable

from catalancli.verification.reading.cells import settle_borders
from catalancli.verification.reading.source import plain_characters

_Rule = tuple[bytes, bytes, bytes | Callable[[re.Match[bytes]], bytes]]
"""The characters without one of which it need not be tried, a pattern, and its replacement."""

_INLINE = b"b big code em font i kbd mark mn mo mrow mspace mstyle mtext nobr s samp span".split()
_TAGS = dict.fromkeys([*_INLINE, *b"strong tt u var wbr".split()], b"") | {
    b"br": b" ",
    b"sup": b"^",
}
_JOINT = (
    rb"\\[,;:!>/-]|\\ (?! *+\n)|\\\\(?:\[[^\]\n]{1,12}+\])?+|\{\}|~|\\[rn](?![A-Za-z])"
    rb"|\\(?:hspace|mspace|phantom)\*?\{[^{}]{0,20}+\}|\{\{(?:thinsp|hairsp|nbsp|wbr|zwsp)\}\}"
    rb"|\\(?:allowbreak|linebreak|newline|q?quad|thinspace|enspace|nonumber|notag)(?![A-Za-z])"
    rb"|[&%](?= *+\n)|(?<=[\n.]) *+&|(?<=\\\\) *+&"  # continued lines, and aligned rows
    rb"""|(?<=\\n)",[ \n]*+"|["'][ \t\n+\\&/]*+["']"""  # a literal split over strings
)
_TIMES = rb"(?:\\[,;])?(?:\\times|\\cdot|\xc3\x97|\xc2\xb7|\*)"
_COMMENT_ROW = rb"(?<=[\d.])( *+\n) *+[*#/%;!-]++ *+(?=\d)"
_SUFFIX = rb"(?:_?[fF](?:32|64|128)|_[A-Za-z]\w{0,9}+|[LfFdDQMm])\b(?![ \n\\]*+\d)"


def _line_ends(match: re.Match[bytes]) -> bytes:
    return b"\n" * match[0].count(b"\n")


def _tag(tag: re.Match[bytes]) -> bytes:
    name = (tag[2] or b"span").lower()
    blank = b" " if tag[1] and name == b"sup" else _TAGS.get(name, b"\t")
    return tag[0] if re.search(rb"\.\d{10}", tag[0]) else blank + _line_ends(tag)


def _character(code: re.Match[bytes]) -> bytes:
    text = html.unescape(f"&#x{code[1].decode()};" if code[1] else code[0].decode())
    return plain_characters(re.sub(r"[\x00-\x1f\x85\u2028\u2029]", " ", text).encode())


def _joint(match: re.Match[bytes]) -> bytes:
    return match[0] if match[0].isspace() or not match[1] else _line_ends(match) or b" "


def _comment(lines: re.Match[bytes]) -> bytes:
    goes_on = re.search(_COMMENT_ROW + rb"(?:\d ?){10}", lines[0])
    return re.sub(_COMMENT_ROW, rb"\1", lines[0]) if goes_on else lines[0]


def _unparted(match: re.Match[bytes]) -> bytes:
    return match[1].translate(None, b"_',")


_RULES: list[_Rule] = [
    (b"<", rb"<!--[^<>]*+>|<(/?)(?:\w++:)?+([A-Za-z][\w-]*+)(?:[ \t\n][^<>]*+)?+/?>", _tag),
    (b"&\\", rb"&(?:[A-Za-z]\w{1,30}+|#\w{1,7}+);|\\u([0-9a-fA-F]{4})", _character),
    (b"\\", rb"\\[lc]?dots(?![A-Za-z])", b"..."),
    (b"{", rb"\{([.,])\}", rb"\1"),
    (b"^*", _TIMES + rb"(?: |\\[,;])?\{?10\}? ?(?:\^|\*\*)[{(]?([-+]?\d++)[})]?", rb"*10^\1"),
    (b"^", rb"(?:\\pm|\xc2\xb1) ?10\^\{?(-\d++)\}?", rb"+/- 1e\1"),
    (b"?", rb"(\.\d++)\?(?=e-?\d|\*I| [-+] )", rb"\1"),  # Sage
    (b"'{", rb"(?:mpi\('|Interval\[\{)([-\d.e]++)'?, '?([-\d.e]++)(?:'\)|\}\])", rb"[\1, \2]"),
    (b"*#/%;!", rb"(?m)^ *+/?(\*|#|//|%|;|!|--).*+\n(?: *+\1.*+\n)++", _comment),
    (b"\\{~&%\"'", rb"(?<=[\d.])(?![ \n]*+[\d:])(?:%s|[ \n])++(?=(\d)?)" % _JOINT, _joint),
    (b"\"'", rb"""["'](?<=\d.) *+[,;](?:([ \n]*+)["'])?+(?=\d)""", b"\t\\1"),
    (b"_", rb"(\.\d{7,}+)_(?=(?:4|8|10|16)\b)", b"\\1\t\t"),  # the kinds of Fortran
    (b"_'", rb"(\.\d++(?:[_']\d++)++)", _unparted),
    (b",", rb"(?m)((?: : ++|[(\[] *+)\d{1,3}+(?:,\d{3})++[)\]]? *+$)", _unparted),  # positions
    (b",", rb"(?m)^( *+\d{1,3}+(?:,\d{3})++: )", _unparted),
]
# In higher bases these letters are digits.
_DECIMAL_RULES: list[_Rule] = [
    (b"bdqDQ", rb"(\.\d++)[bdqDQ](?=[-+]\d|00?\b|00?_)", rb"\1e"),
    (b"_LfFdDQMm", rb"(\.\d++(?:[eE][-+]?\d++)?+|\n\d++(?=_))%s" % _SUFFIX, rb"\1"),
]
_HEXADECIMAL_RULE: _Rule = (b"xX", rb"\b0[xX]([0-9a-fA-F_']++)[uUlLn]{0,3}+", _unparted)


def without_markup(text: bytes, base: int) -> bytes:
    rules = _RULES + _DECIMAL_RULES * (base <= 10) + [_HEXADECIMAL_RULE] * (base == 16)
    for signs, pattern, replacement in rules:
        if any(sign in text for sign in signs):
            text = re.sub(pattern, replacement, text)
    return settle_borders(text)
