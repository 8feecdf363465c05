"""Finding the numbers in free text, and where each of them ends.

Every repeat in the patterns is possessive or bounded, and the scan never goes back past
the end of a number, so the time is linear in the text.
"""

import re
from collections.abc import Iterator
from functools import partial

from catalancli.verification.reading.endings import is_ending, read_ending
from catalancli.verification.reading.number import ALPHABET, Span, WrittenNumber
from catalancli.verification.reading.source import line_at

LONG = 10
"""So many digits in a row are no year, page or count."""

_POSITION = rb" : ++\d++|\( *+\d++\)|\[ *+\d++\]"
_LABEL = rb"\d++: ++"
_LINE_END = rb"(?: *?(?:%s))?+ *+\\?+ *+\n" % _POSITION
_NOT_DIGITS = re.compile(rb"(?:%s) *+$|^[ >]*+%s" % (_POSITION, _LABEL), re.MULTILINE)
_FIRST_POSITION = re.compile(rb"([^:\n]{1,200}) : ++(\d{1,18}) *+\n")

_SIGN = re.compile(rb"(= *)?(?<!-)-( ?)\Z")
_OPENS_LINE = re.compile(rb"(?:\A|[\n=:]) *-?\Z")
_BRIEF = re.compile(rb"\d\d?(?= *\n)")
_GLUED_BEFORE = re.compile(rb"[\d.][A-Za-z]\Z")
_REMARK = re.compile(rb"[^\w\n]{0,20}\n| *[(\[]")

# A short row that stands apart after the digits: past a blank line, or past bc's last line.
_AFTER_BLANK = re.compile(rb"\n *\n[\n ]*\d[\d\n ]{0,8}\Z")
_AFTER_LAST_LINE = re.compile(rb"\\\n[^\\\n]+(\n[\d\n ]{1,9})\Z")
_LIST_TAG = re.compile(rb"%[TU] A\d{6}")


class Scanner:
    def __init__(self, text: bytes, base: int) -> None:
        self.text = text
        # An 8 among octal digits is a wrong digit, not a stray character.
        letters = ALPHABET[10:base]
        digit = f"[0-9{letters}{letters.upper()}]".encode()

        def pattern(source: bytes) -> re.Pattern[bytes]:
            return re.compile(source.replace(b"@", digit))

        row = rb"@++(?: ++@++)*+"
        gap = rb"%s[ \n>]*+(?:%s)?+" % (_LINE_END, _LABEL)
        attached = rb"(?:\d{0,3}+\.@)"
        self._token = pattern(rb"@++|(?<!\.)\.(?=@)")
        self._head = pattern(rb"(\d*+)(?:\.|(?<=\d),(?!%s))(?=@)" % attached)
        self._detached = pattern(rb"(\d{1,3}+)[.,](?:%s| ++)(?=@)(?!\d{1,3}+[.,]\d)" % gap)
        self._long = pattern(rb"(?:@ *+){%d}" % LONG)
        self._whole_row = pattern(row + _LINE_END)
        self._rows = pattern(rb"%s(?:%s%s(?=%s))*+" % (row, gap, row, _LINE_END))
        self._next_row = pattern(rb"(%s)(%s)" % (gap, row))
        self._stray = pattern(
            rb"[\dA-Za-z]|[\xc3-\xdf\xe3-\xf4]|(?![(\[]\d{1,3}[)\]]|[*/]\d{1,2}\b(?![ \n]*+\d))"
            rb"[^ \t\n\w]{1,4}+"
            rb"(?!%s)@|_++@" % attached
        )
        term = rb"(?:3[0-5]|[12]?\d)" if letters else rb"\d"
        term += rb"(?!\w|\.\d)"
        comma = rb" *+,[ \n]*+(?:%s ++)?+" % _LIST_TAG.pattern
        self._list_start = re.compile(rb"%s(?:%s%s){2}" % (term, comma, term))
        self._list = re.compile(rb"%s(?:(?:%s|[ \n]++(?=\d\d?,))%s)*+" % (term, comma, term))
        # Mathematica's RealDigits closes the list, and adds an exponent.
        self._list_stray = re.compile(
            rb"(?!\}, ?-?\d++\})(?:%s)?+(?=[^ \n]{0,3} ?,[ \n]*+\d\b)|, ?(?=\w\b)" % comma
        )

    def numbers(self, start: int = 0, stop: int | None = None) -> Iterator[WrittenNumber]:
        """The numbers that begin between the two offsets."""
        while token := self._token.search(self.text, start, stop or len(self.text)):
            number = self._listed(token.start()) or self._written(token.start())
            if number:
                yield number
            start = max(token.end(), number.end if number else 0)

    def _before(self, at: int) -> bytes:
        return self.text[max(0, at - 40) : at]

    def _listed(self, at: int) -> WrittenNumber | None:
        """The OEIS's `9, 1, 5, 9`."""
        if not (
            self._list_start.match(self.text, at) and (terms := self._list.match(self.text, at))
        ):
            return None
        span = Span(self.text, at, terms.end(), _terms)
        stray = self._list_stray.match(self.text, span.end)
        return WrittenNumber(span.digits(), at, span.end, span.line_of, flaw=stray and stray.end())

    def _head_at(self, at: int) -> re.Match[bytes] | None:
        """The whole part and the point."""
        if head := self._head.match(self.text, at):
            return head
        head = self._detached.match(self.text, at)
        # Otherwise it is a number that ends a sentence.
        if head and (head[0].startswith(b"0.") or _OPENS_LINE.search(self._before(at))):
            return head
        return None

    def _written(self, at: int) -> WrittenNumber | None:
        text, before, head = self.text, self._before(at), self._head_at(at)
        if not (head or self._long.match(text, at) or self._stands_alone(at)):
            return None
        first = head.end() if head else at
        # A release number that ends a line of prose is not continued by the digits below it.
        brief = head and not _OPENS_LINE.search(before) and _BRIEF.match(text, first)
        span = Span(text, first, brief.end() if brief else self._end_of_digits(first), _digits)
        whole = head[1].decode() if head else ""
        line_of = partial(_line_of, span, at, len(whole))
        number = WrittenNumber(
            whole + span.digits(), at, span.end, line_of, len(whole) if head else None
        )
        read_ending(text, number)
        if self._stray.match(text, number.end):
            number.flaw = number.end
        if sign := _SIGN.search(before):
            # A dash and a space may be punctuation, except in an equation or a sum.
            number.negative = True if number.imaginary or sign[1] or not sign[2] else None
        elif head:
            number.negative = False
        if not head and (row := _FIRST_POSITION.match(text, at)):
            number.skipped = int(row[2]) - len(_digits(row[1]))
        if _GLUED_BEFORE.search(before) or (not whole and before[-1:].isalpha()):
            number.flaw = at - 1
        return number

    def _stands_alone(self, at: int) -> bool:
        opens = not self.text[max(0, at - 80) : at].rpartition(b"\n")[2].strip(b' "')
        return opens and self._whole_row.match(self.text, at) is not None

    def _end_of_digits(self, start: int) -> int:
        rows = self._rows.match(self.text, start)
        assert rows
        end = rows.end()
        following = self._next_row.match(self.text, end)
        if following and self._continues(following):
            end = following.end()
        else:
            end = self._without_loose_row(start, end)
        return self._without_loose_word(start, end)

    def _continues(self, row: re.Match[bytes]) -> bool:
        """Whether digits that open a line of other text are the number's last."""
        text, gap, start, end = self.text, row[1], row.start(2), row.end()
        if b"\\" in gap:
            return True
        if (head := self._head_at(start)) and len(head[1]) < LONG:
            return False
        if self._long.match(text, start) or text.startswith((b"...", b"`"), end):
            return True
        ending = is_ending(text, end) or _REMARK.match(text, end) is not None
        return gap.count(b"\n") == 1 and ending

    def _without_loose_row(self, start: int, end: int) -> int:
        """Leave out a year or a page number below digits that have visibly ended."""
        near = max(start, end - 200)
        if loose := _AFTER_LAST_LINE.search(self.text, near, end):
            return loose.start(1)
        if loose := _AFTER_BLANK.search(self.text, near, end):
            above = self.text[max(start, loose.start() - 2000) : loose.start()]
            widths = [len(row) for row in map(_digits, above.splitlines()) if row]
            if len(widths) == 1 or (widths and widths[-1] < widths[-2]):
                return loose.start()
        return end

    def _without_loose_word(self, start: int, end: int) -> int:
        """Leave out what begins another number, or a remark such as `50 places`."""
        text = self.text
        word = text.rfind(b" ", max(start, end - LONG), end) + 1
        if not word or not text[word:end].isalnum():
            return end
        earlier = text[max(start, word - 100) : word].rstrip(b" ")
        if not earlier[-1:].isalnum():
            return end
        begins_number = end - word <= 3 and self._head.match(text, word)
        begins_word = text[word : end + 1].isalpha()
        is_count = earlier[-2 * LONG :].isalnum() and len(earlier) > LONG and b" " not in earlier
        if (
            begins_number
            or begins_word
            or (is_count and re.match(rb" [A-Za-z]{2}", text[end : end + 3]))
        ):
            return max(start, word - 100) + len(earlier)
        return end


def _digits(rows: bytes) -> bytes:
    if any(mark in rows for mark in (b":", b")", b"]")):
        rows = _NOT_DIGITS.sub(b"", rows)
    return rows.translate(None, b" \n\\>").lower()


def _terms(rows: bytes) -> bytes:
    rows = re.sub(rb"\d\d", lambda term: ALPHABET[int(term[0])].encode(), _LIST_TAG.sub(b"", rows))
    return rows.translate(None, b" \n,")


def _line_of(places: Span, start: int, whole_digits: int, index: int) -> int:
    if index < whole_digits:
        return line_at(places.text, start)
    return places.line_of(index - whole_digits)
