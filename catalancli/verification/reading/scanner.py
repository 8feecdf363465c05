"""One number in free text: its digits, where they end, and its exponent."""

import re

from catalancli.arithmetic.radix import ALPHABET
from catalancli.verification.reading.breaks import interruption
from catalancli.verification.reading.claims import WrittenNumber
from catalancli.verification.reading.rows import digits_of, read_positions, spelled

LONG = 10  # so many digits in a row are no year, page or count
_MACHINE_DIGITS, _MOST_SURPLUS = 15, 40

_LINE_END = rb"(?: *?(?: : ++\d++|\( *+\d++\)|\[ *+\d++\]))?+ *+\\?+ *+\n"
_OPENS_LINE = re.compile(rb"(?:\A|[\n=:]) *-?\Z")
_GLUED_BEFORE = re.compile(rb"[\d.]([A-Za-z])\Z")
_LETTER_BEFORE = re.compile(rb"(?:[\d.,][ ,\n]*+|(?=.\Z))([A-Za-z])[ ,\n\d]*+\Z")
_BREAK = rb"(?:\\\n[ >]*+)?+"
_PRECISION = re.compile(
    rb"~(`(?:~`)?+)(~[1-9](?:~\d){0,11}+)?+(~\.(?!\.)(?:~\d)*+)?+".replace(b"~", _BREAK)
)
# Unsigned, an exponent is short: `e` before many digits is a stray letter.
_POWER = rb"(?: ?\.\.\.)?+(?: ?[eED](?=[-+]|\d\d?\b)|\*\^| ?[*x] ?10\^)([-+]?\d{1,6}+)(?!\d)"
_EXPONENT = re.compile(_BREAK + _POWER)
_ENDING = re.compile(_POWER + rb"|\.\.\.|[`\]]|[^\w\n]{0,20}\n| *(?:[(\[]|\+/-|\*?[Iij]\b)")
# A short row that stands apart: past bc's last line, or past a blank one.
_LOOSE_ROW = re.compile(rb"\\\n[^\\\n]+(\n[\d\n ]{1,9})\Z|(\n *\n[\n ]*\d[\d\n ]{0,8})\Z")
_LIST_TAG = rb"%[TU] A\d{6}"


class Scanner:
    def __init__(self, text: bytes, base: int) -> None:
        self.text, self.base = text, base
        letters = ALPHABET[10:base]  # an 8 among octal digits is a wrong digit, and no stray

        def pattern(source: bytes) -> re.Pattern[bytes]:
            return re.compile(source.replace(b"@", f"[0-9{letters}{letters.upper()}]".encode()))

        row, attached = rb"@++(?: ++@++)*+", rb"(?:\d{0,3}+\.@)"
        gap = rb"%s[ \n>]*+(?:\d++: ++)?+" % _LINE_END
        self.opener = pattern(rb"\[|@++|(?<!\.)\.(?=@)")
        self._head = pattern(rb"(@*+)(?:\.|(?<=\d),(?!%s))(?=@)" % attached)
        whole = rb"\d{1,3}+(?=[.,])|(?<![^\n-])@++(?=\.\n)"
        self._detached = pattern(rb"(%s)[.,](?:%s| ++)(?=@)(?!\d{1,3}+[.,]\d)" % (whole, gap))
        self._word, self._long = pattern(rb"@++"), pattern(rb"(?:@ *+){%d}" % LONG)
        self._whole_row = pattern(row + _LINE_END)
        whole_rows = rb"%s(?:%s%s(?=%s))*+" % (row, gap, row, _LINE_END)
        self._rows = pattern(whole_rows + rb"(?=(%s)(%s)|)" % (gap, row))
        self.stray = pattern(
            rb"[\dA-Za-z]|[\xc3-\xdf\xe3-\xf4]|_++@|"
            rb"(?![(\[]\d{1,3}[)\]]|[*/]\d{1,2}\b(?![ \n]*+\d))[^ \t\n\w]{1,4}+(?!%s)@" % attached
        )
        term = (rb"(?:3[0-5]|[12]?\d)" if letters else rb"\d") + rb"(?!\w|\.\d)"
        comma = rb" *+,[ \n]*+(?:%s ++)?+" % _LIST_TAG
        start = rb"(?=%s(?:%s%s){2})" % (term, comma, term)
        further = rb"(?:(?:%s|[ \n]++(?=\d\d?,))%s)*+" % (comma, term)
        self._list = re.compile(start + term + further)
        # Mathematica's RealDigits closes the list, and adds an exponent.
        stray = rb"(?!\}, ?-?\d++\})(?:%s)?+(?=[^ \n]{0,3} ?,[ \n]*+\d\b)|, ?(?=\w\b)" % comma
        self._list_stray = re.compile(stray)

    def number(self, at: int, is_due: bool = False) -> WrittenNumber | None:
        """The number at this offset. Unless one `is_due`, a few digits without a point are none."""
        text, before = self.text, self.text[max(0, at - 80) : at]
        head = self._head.match(text, at) if is_due else self._head_at(at)
        is_alone = not before.rpartition(b"\n")[2].strip(b' "') and self._whole_row.match(text, at)
        if is_due and not head and (word := self._word.match(text, at)):
            number = spelled(text, at, word.end(), digits_of)
            number.point = len(number.digits)
        elif not is_due and (terms := self._list.match(text, at)):  # the OEIS's `9, 1, 5, 9`
            number, head = spelled(text, at, terms.end(), _terms), None
            if stray := self._list_stray.match(text, terms.end()):
                number.flaw = interruption(text, stray.end(), self.base)
        elif head or is_alone or self._long.match(text, at):
            first = head.end() if head else at
            # A release number that ends a line of prose is not continued by the digits below it.
            is_in_prose = head and not _OPENS_LINE.search(before)
            brief = is_in_prose and re.match(rb"(\d\d?) *\n", text[first : first + 9])
            end = first + len(brief[1]) if brief else self._end(first)
            number = spelled(text, at, end, digits_of)
            number.point = len(head[1]) if head else None
            read_positions(text, number, first)
        else:
            return None
        if letter := (_GLUED_BEFORE if head else _LETTER_BEFORE).search(text, max(0, at - 40), at):
            number.flaw = interruption(text, letter.start(1), self.base)
        self._read_ending(number)
        return number

    def _head_at(self, at: int) -> re.Match[bytes] | None:
        """The whole part and the point. One that stands apart may also end a sentence."""
        apart = self._detached.match(self.text, at)
        opens = apart and (apart[1] == b"0" or _OPENS_LINE.search(self.text[max(0, at - 40) : at]))
        return self._head.match(self.text, at) or (apart if opens else None)

    def _read_ending(self, number: WrittenNumber) -> None:
        """An exponent, and Mathematica's `p for p significant digits or ``a for a places."""
        text, significant = self.text, len(number.digits.lstrip("0"))
        mark = _PRECISION.match(text, number.end)
        # A machine number has at most 17 digits. After more, a bare mark closes a quotation.
        if mark := mark if mark and (mark[2] or significant <= _MACHINE_DIGITS + 2) else None:
            number.end = mark.end()
        if number.point is not None and (exponent := _EXPONENT.match(text, number.end)):
            number.point, number.end = number.point + int(exponent[1]), exponent.end()
        if mark:
            ticks, figure, fraction = (x.translate(None, b" \n\\>") for x in mark.groups(b""))
            before = len(number.digits) - significant if len(ticks) == 1 else number.point or 0
            kept = before + int(figure or _MACHINE_DIGITS)
            # Without the point that Mathematica writes after it, the mark may be a stray character.
            is_odd = figure and abs(len(number.digits) - kept) > min(_MOST_SURPLUS, 2 * int(figure))
            goes_on = re.match(rb"\s+\d+(?![.\d])", text[number.end : number.end + 80])
            if kept < 1 or (not fraction and (is_odd or goes_on)):
                number.flaw = interruption(text, mark.start(1), self.base)
            number.digits = number.digits[: max(1, kept)]

    def _end(self, start: int) -> int:
        """Where the digits end: after all whole rows, but for a year or a page number below."""
        text, rows = self.text, self._rows.match(self.text, start)
        assert rows
        if rows[2] and self._continues(rows[1], *rows.span(2)):
            return self._without_loose_word(start, rows.end(2))
        if loose := _LOOSE_ROW.search(text, max(start, rows.end() - 200), rows.end()):
            above = text[max(start, loose.start() - 2000) : loose.start()].splitlines()
            widths = [len(row) for row in map(digits_of, above) if row]
            if loose[1] or len(widths) == 1 or widths[-1:] < widths[-2:-1]:
                return loose.start(loose.lastindex or 0)
        return self._without_loose_word(start, rows.end())

    def _continues(self, gap: bytes, start: int, end: int) -> bool:
        """Whether digits that open a line of other text are the number's last."""
        begins_another = (head := self._head_at(start)) and len(head[1]) < LONG
        is_last = gap.count(b"\n") == 1 and _ENDING.match(self.text, end)
        is_more = is_last or self._long.match(self.text, start)
        return b"\\" in gap or bool(is_more and not begins_another)

    def _without_loose_word(self, start: int, end: int) -> int:
        """Leave out what begins another number, or a remark such as `50 places`."""
        text, near = self.text, max(start, end - 110)
        if not (last := re.search(rb"(?<!\w)(\w++) ++(\w{1,9})\Z", text[near:end])):
            return end
        word, is_grouped = near + last.start(2), b" " in last.string[: last.start()]
        # With a point for one of its digits, a group has the width of the one before it.
        is_a_group = is_grouped and len(text[word : word + 100].split()[0]) == len(last[1])
        begins_number = end - word <= 3 and self._head.match(text, word) and not is_a_group
        has_a_noun = re.match(rb" [A-Za-z]{2}", text[end : end + 3])
        is_count = has_a_noun and not is_grouped and len(last[1]) > LONG
        is_loose = begins_number or is_count or text[word : end + 1].isalpha()
        return near + last.end(1) if is_loose else end


def _terms(rows: bytes) -> bytes:
    rows = re.sub(_LIST_TAG, b"", rows)
    return digits_of(re.sub(rb"\d\d", lambda term: ALPHABET[int(term[0])].encode(), rows))
