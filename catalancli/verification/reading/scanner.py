"""One number in free text: its digits, where they end, and its exponent.

Every repeat in the patterns is possessive or bounded, so the time is linear in the text.
"""

import re
from collections.abc import Callable

from catalancli.arithmetic.radix import ALPHABET
from catalancli.verification.reading.breaks import fault_at, interruption
from catalancli.verification.reading.claims import Fault, WrittenNumber, blocks_of_lines, line_at

LONG = 10
"""So many digits in a row are no year, page or count."""

_POSITION = rb" : ++\d++|\( *+\d++\)|\[ *+\d++\]"
_LABEL = rb"\d++: ++"
_LINE_END = rb"(?: *?(?:%s))?+ *+\\?+ *+\n" % _POSITION
_NOT_DIGITS = re.compile(rb"(?:%s) *+$|^[ >]*+%s" % (_POSITION, _LABEL), re.MULTILINE)
_POSITIONED = re.compile(
    rb"(?m)^[ >]*+(\d{1,18}+): | : ++(\d{1,18}+) *+$|[(\[] *+(\d{1,18}+)[)\]] *+$"
)

_OPENS_LINE = re.compile(rb"(?:\A|[\n=:]) *-?\Z")
_BRIEF = re.compile(rb"\d\d?(?= *\n)")
_GLUED_BEFORE = re.compile(rb"[\d.]([A-Za-z])\Z")
_LETTER_BEFORE = re.compile(rb"(?:[\d.,][ ,\n]*+|(?=.\Z))([A-Za-z])[ ,\n\d]*+\Z")
_REMARK = re.compile(rb"\.\.\.|`|[^\w\n]{0,20}\n|\]| *(?:[(\[]|\+/-|\*?[Iij]\b)")

_BREAK = rb"(?:\\\n[ >]*+)?+"
_PRECISION = re.compile(
    rb"~(`(?:~`)?+)(~[1-9](?:~\d){0,11}+)?+(~\.(?!\.)(?:~\d)*+)?+".replace(b"~", _BREAK)
)
# Unsigned, an exponent is short: `e` before many digits is a stray letter.
_EXPONENT = re.compile(
    rb"%s(?:(?: ?\.\.\.)?+ ?[eED](?=[-+]|\d\d?\b)|\*\^|(?: ?\.\.\.)?+ ?(?:\*|x|\xc3\x97) ?10\^)"
    % _BREAK
    + rb"([-+]?\d{1,6}+)(?!\d)"
)
_MACHINE_DIGITS, _MOST_SURPLUS = 15, 40

# A short row that stands apart after the digits: past a blank line, or past bc's last line.
_AFTER_BLANK = re.compile(rb"\n *\n[\n ]*\d[\d\n ]{0,8}\Z")
_AFTER_LAST_LINE = re.compile(rb"\\\n[^\\\n]+(\n[\d\n ]{1,9})\Z")
_LIST_TAG = re.compile(rb"%[TU] A\d{6}")


class Scanner:
    def __init__(self, text: bytes, base: int) -> None:
        self.text, self.base = text, base
        # An 8 among octal digits is a wrong digit, not a stray character.
        letters = ALPHABET[10:base]
        digit = f"[0-9{letters}{letters.upper()}]".encode()

        def pattern(source: bytes) -> re.Pattern[bytes]:
            return re.compile(source.replace(b"@", digit))

        row = rb"@++(?: ++@++)*+"
        gap = rb"%s[ \n>]*+(?:%s)?+" % (_LINE_END, _LABEL)
        attached = rb"(?:\d{0,3}+\.@)"
        self.opener = pattern(rb"\[|@++|(?<!\.)\.(?=@)")
        self._head = pattern(rb"(\d*+)(?:\.|(?<=\d),(?!%s))(?=@)" % attached)
        self._detached = pattern(rb"(\d{1,3}+)[.,](?:%s| ++)(?=@)(?!\d{1,3}+[.,]\d)" % gap)
        self._row = pattern(rb"@++")
        self._long = pattern(rb"(?:@ *+){%d}" % LONG)
        self._whole_row = pattern(row + _LINE_END)
        self._rows = pattern(rb"%s(?:%s%s(?=%s))*+" % (row, gap, row, _LINE_END))
        self._next_row = pattern(rb"(%s)(%s)" % (gap, row))
        self.stray = pattern(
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

    def number(self, at: int, is_due: bool = False) -> WrittenNumber | None:
        """The one that begins here. Unless one `is_due`, a few digits without a point are none."""
        text, head = self.text, self._head_at(at, is_due)
        if not is_due and self._list_start.match(text, at):
            return self._listed(at)
        if is_due and not head:
            if not (row := self._row.match(text, at)):
                return None
            number = _spelled(text, at, at, row.end(), _digits)
            number.point = len(number.digits)
        elif head or self._long.match(text, at) or self._stands_alone(at):
            number = self._written(at, head)
        else:
            return None
        self._read_ending(number)
        return number

    def _before(self, at: int) -> bytes:
        return self.text[max(0, at - 40) : at]

    def _listed(self, at: int) -> WrittenNumber:
        """The OEIS's `9, 1, 5, 9`."""
        terms = self._list.match(self.text, at)
        assert terms
        number = _spelled(self.text, at, at, terms.end(), _terms)
        stray = self._list_stray.match(self.text, terms.end())
        number.flaw = interruption(self.text, stray.end(), self.base) if stray else self._cut_at(at)
        return number

    def _cut_at(self, at: int, letter: re.Pattern[bytes] = _LETTER_BEFORE) -> Fault | None:
        """For a letter that parts a number from the digits before it."""
        found = letter.search(self.text, max(0, at - 40), at)
        return interruption(self.text, found.start(1), self.base) if found else None

    def _head_at(self, at: int, is_due: bool = False) -> re.Match[bytes] | None:
        """The whole part and the point."""
        if head := self._head.match(self.text, at):
            return head
        head = self._detached.match(self.text, at)
        # Otherwise it is a number that ends a sentence.
        is_opening = head and (head[0].startswith(b"0.") or _OPENS_LINE.search(self._before(at)))
        return head if is_opening and not is_due else None

    def _written(self, at: int, head: re.Match[bytes] | None) -> WrittenNumber:
        text, before, first = self.text, self._before(at), head.end() if head else at
        # A release number that ends a line of prose is not continued by the digits below it.
        brief = head and not _OPENS_LINE.search(before) and _BRIEF.match(text, first)
        end = brief.end() if brief else self._end_of_digits(first)
        number = _spelled(text, at, first, end, _digits, head[1].decode().lower() if head else "")
        number.point = len(head[1]) if head else None
        number.flaw = self._cut_at(at, _GLUED_BEFORE if head else _LETTER_BEFORE)
        _read_positions(text, number, first)
        return number

    def _read_ending(self, number: WrittenNumber) -> None:
        """An exponent, and Mathematica's `p for p significant digits or ``a for a places."""
        text, significant = self.text, len(number.digits.lstrip("0"))
        mark = _PRECISION.match(text, number.end)
        # A machine number has at most 17 digits. After more, a bare mark closes a quotation.
        if mark := mark if mark and (mark[2] or significant <= _MACHINE_DIGITS + 2) else None:
            number.end = mark.end()
        if number.point is not None and (exponent := _EXPONENT.match(text, number.end)):
            number.point, number.end = number.point + int(exponent[1]), exponent.end()
        if not mark:
            return
        ticks, figure, fraction = (part.translate(None, b" \n\\>") for part in mark.groups(b""))
        before = len(number.digits) - significant if len(ticks) == 1 else number.point or 0
        kept = before + int(figure or _MACHINE_DIGITS)
        # Without the point that Mathematica writes after it, the mark may be a stray character.
        is_odd = figure and abs(len(number.digits) - kept) > min(_MOST_SURPLUS, 2 * int(figure))
        goes_on = re.match(rb"\s+\d+(?![.\d])", text[number.end : number.end + 80])
        if kept < 1 or (not fraction and (is_odd or goes_on)):
            number.flaw = interruption(text, mark.start(1), self.base)
        number.digits = number.digits[: max(1, kept)]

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
        ending = _EXPONENT.match(text, end) or _REMARK.match(text, end)
        return bool(self._long.match(text, start) or (ending and gap.count(b"\n") == 1))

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
        # With a point for one of its digits, a group has the width of the one before it.
        whole, *_ = text[word : word + 100].split()
        is_a_group = b" " in earlier and len(whole) == len(earlier.split()[-1])
        begins_number = end - word <= 3 and self._head.match(text, word) and not is_a_group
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


def _spelled(
    text: bytes, start: int, first: int, end: int, clean: Callable[[bytes], bytes], whole: str = ""
) -> WrittenNumber:
    """`clean` takes the digits out of the lines from `first` to `end`."""

    def line_of(index: int) -> int:
        index -= len(whole)
        line = line_at(text, start if index < 0 else first)
        for block in blocks_of_lines(text, first, end if index >= 0 else first):
            is_in_it = index < len(clean(block))
            for rows in block.splitlines(keepends=True) if is_in_it else [block]:
                if (index := index - len(clean(rows))) < 0:
                    return line
                line += rows.count(b"\n")
        return line

    places = "".join(clean(block).decode() for block in blocks_of_lines(text, first, end))
    return WrittenNumber(whole + places, line_of, start=start, end=end)


def _read_positions(text: bytes, number: WrittenNumber, first: int) -> None:
    """Positions beside the rows must fit them. Those of digits without a point place a tail."""
    start = max(0, first - 30)
    stop = text.find(b"\n", number.end, number.end + 100) + 1 or number.end
    skips: dict[int, int] = {}  # the places before the digits, by a position that says so
    count, at, rows, has_colon = 0, first, 0, False
    for found in _POSITIONED.finditer(text, start, stop):
        if found.end() < first and b"\n" in text[found.end() : first]:
            continue
        count += len(text[at : max(at, found.start())].translate(None, b" \n\\>"))
        at, label, rows = max(at, found.end()), int(found[found.lastindex or 0]), rows + 1
        has_colon |= bool(found[2])
        # One before a row counts from 0 or from 1, unless it is the number of the line.
        if not found[1] or label != rows:
            skip = label - count
            skips.setdefault(skip - (bool(found[1]) and skip % 10 == 1), found.start())
    if number.point is None and skips and (rows > 1 or has_colon):
        number.skipped = max(0, next(iter(skips)))
    if rows > 1 and (odd := skips.keys() - {number.skipped or 0, number.point}):
        cause = "the position does not fit the digits before it"
        number.if_right = fault_at(text, min(map(skips.__getitem__, odd)), cause)
    upper, *lower = (x.split() for x in text[first : min(number.end, first + 500)].split(b"\n"))
    count, edges = len(b"".join(upper)), [*upper[1:][-1:], *(lower or [[]])[0][:-1][:1]]
    labels = {b"%d" % n for x in edges for n in (2, count, count + 1, count - len(x))}
    if lower and not rows and labels.intersection(edges):
        cause = "a position or a line number seems to stand among the digits; remove those"
        number.if_wrong = fault_at(text, first, cause)
