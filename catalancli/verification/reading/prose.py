"""The claims of free text: numbers with their signs, balls, bounds, and complex numbers."""

import re
from collections.abc import Iterator

from catalancli.errors import InputError
from catalancli.verification.reading.breaks import fault_at, interruption, is_resumed, next_text
from catalancli.verification.reading.claims import Claim, WrittenNumber, line_at
from catalancli.verification.reading.scanner import LONG, Scanner

_BLANK = rb"(?:[ \t\n~$]|\\[,;! \n]|\\\\|&(?![a-z])|(?<=\n)>)"
_I = rb"(?:(?:%?[Iij]|im|\\imath)(?![A-Za-z])|\\\w{4,6}\{i\}|\xe2\x85\x88)"
_TIMES = rb"(?:\*|\xc2\xb7|\xc3\x97|\\cdot|\\times)"
_DOTS = rb"(?:%s*+\.\.\.)?+%s*+" % (_BLANK, _BLANK)
_UNIT = re.compile(
    rb"(?:%s(?:%s%s*+)|(?: ?\.\.\.)?+(?: ?|\\,| *+\\\n))%s(?! [a-z])" % (_DOTS, _TIMES, _BLANK, _I)
)
_PLUS_OR_MINUS = re.compile(rb"%s(?:\+ ?/ ?-|\+-|\xc2\xb1|\\pm)%s*+" % (_DOTS, _BLANK))
_OPERAND = re.compile(rb"%s*+([-+]?)" % _BLANK)
_COMMA, _CLOSING = re.compile(_DOTS + rb"(?:[,;\t]|\.\.)"), re.compile(_DOTS + rb"[\])]")
# What leads up to a number, once each run of blanks is one space.
_LEAD = re.compile(
    rb"(?P<before>[^ ]?) ?(?:(?<!-)(?P<sign>[-+])|(?<![^ ])(?=%s ?%s))"
    rb"(?P<blank> ?)(?:\\[a-z]++(?=\{\Z))?[({]? ?(?P<unit>%s ?%s? ?[({]? ?)?\Z"
    % (_I, _TIMES, _I, _TIMES)
)
_WHOLE_PART = re.compile(rb" ?[-+] ?\d{1,9}+(?:e-?\d{1,4}+)?+[ *]?%s(?! [a-z])" % _I)
_RELATIVE = re.compile(rb"[1-9]\d*+ [a-z]|[\d.]++ ?%")  # 1 ulp, or 0.1%
_IMAGINARY_PART = re.compile(rb"(?i)\bim(?:ag\w*+)?+\b.{0,12}\d|, *+-?0\.? *+[)\]]")
_LESS = rb"%s*+(?:<=?|\xe2\x89\xa4|\\l(?:t|eq?)\b)%s*+" % (_BLANK, _BLANK)
_BETWEEN_BOUNDS = re.compile(rb"(?:\.\.\.)?+%s[^<\n]{1,40}?%s-?" % (_LESS, _LESS))
MAY_BE_BOUNDS = "these may be bounds and no digits of the value; if so, write [lower, upper]"
_SEQUEL_BYTES = 1024
_NEARBY_BYTES = 80
_QUOTIENTS = re.compile(rb"-?\d++\n(?=(?:\d++\n){0,40}?\d\n\d\d++\n\d)(?:\d{1,7}+\n){4,40}")


def read_prose(text: bytes, base: int, is_complex: bool) -> Iterator[Claim]:
    """Each number begins a claim. A later number may still find a flaw in an earlier one."""
    if _QUOTIENTS.match(text):
        raise InputError("the file holds a column of integers, and no digits of one number")
    if is_complex and (halves := _halves(text, base)):
        yield halves
        return
    previous = owner = None
    for number in _Reader(text, base, is_complex).numbers():
        if number.point is not None and len(number.digits) > 2:
            owner = number
        elif owner and number.skipped is None and len(number.digits) >= 2 * LONG:
            later = number.flaw or interruption(text, next_text(text, owner.end), base)
            owner.flaw = owner.flaw or later
        if previous:
            gap = text[previous.end : number.start]
            if number.skipped and not re.search(rb"[A-Za-z]{3}|\.\.\.|\n *+\n", gap):
                number.flaw = interruption(text, previous.end, base)  # no tail, but a broken number
            if _BETWEEN_BOUNDS.fullmatch(gap[:_NEARBY_BYTES]):  # lower < G < upper
                previous.if_wrong = number.if_wrong = fault_at(text, previous.start, MAY_BE_BOUNDS)
            if previous.imaginary > number.imaginary and gap.strip(b" ") in (b"+", b"-"):
                yield Claim(number, previous)  # Maxima's b*%i+a
            yield Claim(previous, number if _are_parts(gap, number, is_complex) else None)
        previous = number
    if previous:
        yield Claim(previous)


def bounds_around(number: WrittenNumber, text: bytes, base: int) -> WrittenNumber | None:
    """The pair (a, b), {a, b} or ]a, b[ in which the number stands, read as bounds.

    Such a pair may as well be two numbers, and `read_prose` takes it for that.
    """
    start = max(text.rfind(bracket, 0, number.start) for bracket in b"({]")
    pair = _Reader(text, base, False).pair(start) if start >= 0 else None
    return pair if pair and pair.end > number.start else None


def refuse_an_unread_imaginary_part(text: bytes) -> None:
    """For a text whose claims have none, though the value is complex."""
    if unread := _IMAGINARY_PART.search(text):
        line = line_at(text, unread.start())
        raise InputError(
            f"line {line} seems to hold an imaginary part; write it after the real one"
        )


def _are_parts(gap: bytes, second: WrittenNumber, is_complex: bool) -> bool:
    """Whether `second` may be an imaginary part. No word but its name may stand in the gap."""
    if not (is_complex or (second.imaginary and re.search(rb"[-+]", gap))):
        return False
    return bool(re.search(rb"(?i)\bim", gap)) or not re.search(rb"(?<![\\A-Za-z])[A-Za-z]{3}", gap)


def _halves(text: bytes, base: int) -> Claim | None:
    """The parts of a complex value without points: two equal rows, or two tails."""
    if b"." in text or (count := text.rstrip().count(b"\n") + 1) % 2:
        return None
    *_, lower = text.split(b"\n", count // 2)
    upper = text[: len(text) - len(lower)]
    numbers = [
        list(_Reader(x, base, True).numbers()) for x in (upper, b"\n" * (count // 2) + lower)
    ]
    if [len(x) for x in numbers] != [1, 1]:
        return None
    (real,), (imaginary,) = numbers
    is_even = (real.skipped, len(real.digits)) == (imaginary.skipped, len(imaginary.digits))
    real.sequel = b""
    return Claim(real, imaginary) if is_even and (count == 2 or real.skipped is not None) else None


class _Reader:
    """Reads each number with all that belongs to it."""

    def __init__(self, text: bytes, base: int, is_complex: bool) -> None:
        self.text, self.base, self.is_complex = text, base, is_complex
        self.scanner = Scanner(text, base)

    def numbers(self) -> Iterator[WrittenNumber]:
        text, at, last_end = self.text, 0, 0
        while token := self.scanner.opener.search(text, at):
            at = token.end()
            number = self._bracketed(at) if token[0] == b"[" else self.scanner.number(token.start())
            if not number and last_end and _WHOLE_PART.match(text, last_end, at + 20):
                number = self.scanner.number(token.start(), is_due=True)
            if not number:
                continue
            if not number.is_an_enclosure():
                self._read_radius(number)
            if unit := _UNIT.match(text, number.end):
                number.imaginary, number.end = True, unit.end()
            self._read_lead(number, text[last_end : number.start], last_end > 0)
            if stray := self.scanner.stray.match(text, number.end) or is_resumed(text, number.end):
                offset = next_text(text, number.end) if stray is True else number.end
                number.flaw = number.flaw or interruption(text, offset, self.base)
            if not number.is_an_enclosure():
                number.sequel = text[number.end : number.end + _SEQUEL_BYTES]
            at = last_end = max(at, number.end)
            yield number

    def pair(self, start: int) -> WrittenNumber | None:
        """Two numbers after the bracket at `start`, as a lower and an upper bound."""
        lower = self._operand(start + 1)
        if not (lower and (upper := self._next_in_list(lower))):
            return None
        lower.upper, lower.end = upper, upper.end
        self._read_lead(lower, self.text[max(0, start - _NEARBY_BYTES) : start], follows=False)
        return lower

    def _operand(self, at: int) -> WrittenNumber | None:
        """Any number that stands here, however short, with a sign that touches it."""
        lead = _OPERAND.match(self.text, at)
        if lead and (number := self.scanner.number(lead.end(), is_due=True)):
            number.negative = lead[1] == b"-"
            return number
        return None

    def _next_in_list(self, number: WrittenNumber) -> WrittenNumber | None:
        comma = _COMMA.match(self.text, number.end)
        return self._operand(comma.end()) if comma else None

    def _read_radius(self, number: WrittenNumber) -> None:
        mark = _PLUS_OR_MINUS.match(self.text, number.end)
        radius = self._operand(mark.end()) if mark and number.point is not None else None
        if radius and not radius.negative and not _RELATIVE.match(self.text, radius.start):
            number.radius, number.end = radius, radius.end
        elif mark:
            number.flaw = fault_at(self.text, mark.end(), "this is no midpoint with a radius")

    def _bracketed(self, at: int) -> WrittenNumber | None:
        """[x ± r], [± r] or [lower, upper]. Two unlike numbers that fall are only a list."""
        text = self.text
        zero = WrittenNumber("0", lambda index: line_at(text, at), 1, False, end=at)
        if not (first := zero if _PLUS_OR_MINUS.match(text, at) else self._operand(at)):
            return None
        self._read_radius(first)
        upper = None if first.radius else self._next_in_list(first)
        if upper and text.find(b".", at, upper.end) >= 0:
            low, high = (x.roughly(self.base) for x in (first, upper))
            if low <= high + abs(high) / 10:
                first.upper, first.end, first.flaw = upper, upper.end, first.flaw or upper.flaw
                few, many = sorted(len(x.digits.lstrip("0")) for x in (first, upper))
                if many > 7 and (high - low > abs(high) / 10 or (high < low and few < many - 4)):
                    first.flaw = fault_at(text, at, "these may be bounds or a list; cut one out")
        if not (first.is_an_enclosure() and (closing := _CLOSING.match(text, first.end))):
            return None
        first.start, first.end = at - 1, closing.end()
        return first

    def _read_lead(self, number: WrittenNumber, gap: bytes, follows: bool) -> None:
        """The sign, and a unit that comes first. A dash that may be punctuation is a flaw."""
        words = re.sub(_BLANK + b"++", b" ", gap)[-_NEARBY_BYTES:]
        lead = _LEAD.search(words)
        number.imaginary |= bool(lead and lead["unit"])
        is_minus = bool(lead and lead["sign"] == b"-")
        if lead and is_minus and lead["blank"] and not number.imaginary:
            is_a_part = self.is_complex and follows and not words[: lead.start("sign")].strip(b" .")
            is_clear = is_a_part or b"$" in gap[-9:] or (lead["before"] or b" ") in b"=([{,:\x88"
        else:
            rest = words[: lead.start("sign") if lead and lead["sign"] else None]
            dash = rb"-(?!-)|\\mp|\xb1" if self.is_complex else rb"""-[\w.]*+[(*'"]++\Z"""
            is_clear = not re.search(rb"(?<![-\w])" + dash, rest)
        if number.skipped and not re.search(rb"(?:\A|\n|\w:)[ >]*+\Z", gap[-_NEARBY_BYTES:]):
            number.flaw = interruption(self.text, number.start - 1, self.base)
        if not is_clear:
            cause = "the dash before the number may be no sign; put it right at the digits, or none"
            number.flaw = number.flaw or fault_at(self.text, number.start, cause)
        if number.negative is not None:
            number.negated = is_minus
        elif is_minus or number.point is not None:
            number.negative = is_minus
