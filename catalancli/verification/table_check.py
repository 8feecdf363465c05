"""Checking each row of a table against its own label."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from math import gcd
from typing import NamedTuple

from catalancli.arithmetic.radix import Numeral
from catalancli.characters.character import parse_label
from catalancli.characters.factoring import totient
from catalancli.digits.lines import Line
from catalancli.errors import InputError, option
from catalancli.expressions.reading import blaming
from catalancli.jobs.line_table import LineTableJob
from catalancli.jobs.proving import Request
from catalancli.jobs.table import TableJob
from catalancli.jobs.workplace import Workplace
from catalancli.values.typed.typed_value import has_an_x
from catalancli.verification.comparison import Finding, Mismatch, compare_places, numeral_of
from catalancli.verification.reading.claims import RowClaim, TableClaim, WrittenNumber
from catalancli.verification.subject import Subject, truncated_if_possible
from catalancli.verification.verdict import Verdict

_ROUNDING_PLACES = 40
_DOUBLE_DIGITS = 15  # a spreadsheet keeps so many
_ROWS_A_VALUE = 50  # a whole table takes about as long as a fiftieth of its rows, one by one
_HINT = f"for a table of an expression, give it with {option('expr')}"


class _TrueRow(NamedTuple):
    traits: dict[str, str]
    parts: list[Numeral]


def check_table(table: TableClaim, base: int, subject: Subject) -> Verdict:
    if not table.rows:
        raise InputError("the table has no rows")
    if is_template := bool(subject.expression and has_an_x(subject.expression)):
        if table.column == "label":
            raise InputError(f"a table of characters takes no {option('expr')} with an x")
        table = table._replace(expression=subject.expression)
    numbers = [number for row in table.rows for number in row.claim if number]
    is_short = base == 10 and all(len(x.digits.strip("0")) <= _DOUBLE_DIGITS for x in numbers)
    if is_short and table.column == "label" and not any(x.key.endswith("0") for x in table.rows):
        table = table._replace(rows=list(_with_lost_zeros(table.rows)))
    places = max(1, *(number.places() for number in numbers)) + _ROUNDING_PLACES
    truth = truncated_if_possible(partial(_true_rows, table, subject.workplace), places, base)
    verdict = _check_rows(table, truth, base, is_short)
    if verdict.wrong_row is None and subject.is_named and not is_template:
        own = subject.compute(places, base).numerals
        if not any(list(own) == row.parts[: len(own)] for row in truth.values()):
            raise InputError(f"all rows of the table are right, but none is {subject.value}")
    return verdict


def _check_rows(
    table: TableClaim, truth: dict[str, _TrueRow], base: int, is_short: bool
) -> Verdict:
    """`is_short` says that no number has more digits than a spreadsheet keeps."""
    rows, real_parts, rounded = table.rows, list[Finding](), False
    for row in rows:
        for part, finding in _check_row(row, truth[row.key], base, is_short):
            if wrong := finding.mismatch:
                if wrong.place <= 2 and row.may_lack_a_zero:
                    raise InputError(
                        f"line {wrong.line}: a spreadsheet may have saved {row.key}0 as "
                        f"{row.key}; keep the labels as text"
                    )
                needs_a_hint = row is rows[0] and table.column != "label" and not table.expression
                findings = [finding._replace(mismatch=None)] * part + [finding]
                is_complex = bool(row.claim.imaginary)
                return Verdict(findings, is_complex, [_HINT] * needs_a_hint, len(rows), row.key)
            real_parts += [finding] * (part == 0)
            rounded |= finding.rounded
    shortest = min(real_parts, key=lambda finding: finding.last)
    return Verdict([shortest._replace(rounded=rounded)], False, [], len(rows))


def _check_row(
    row: RowClaim, true: _TrueRow, base: int, is_short: bool
) -> Iterator[tuple[int, Finding]]:
    """Each finding with the index of its part. A wrong trait counts against the real one."""
    real = row.claim.number
    line = real.line_of(0)
    for index, (number, value) in enumerate(zip(row.claim, true.parts, strict=True)):
        if not number:
            if not value.is_zero():
                raise InputError(f"line {line}: {row.key} is complex, and has no imaginary part")
            continue
        finding = compare_places(number, value, base)
        if not (finding.last or finding.mismatch or value.places.strip("0") == ""):
            raise InputError(f"line {line}: the row has no places to check")
        if finding.mismatch and is_short and _is_its_double(number, value):
            finding = finding._replace(mismatch=None, rounded=True)
        yield index, finding
    for name, found in row.traits.items():
        if found != (expected := true.traits.get(name)):
            wrong = Mismatch(1, found, expected or "none", line, f"the {name}")
            yield 0, Finding(0, real.places(), wrong)


def _is_its_double(number: WrittenNumber, value: Numeral) -> bool:
    """Whether it is the value as a spreadsheet rounds it: to binary, and back to 15 digits."""
    written = f"{'-' * bool(number.negative)}0.{number.digits}e{number.point}"
    return float(written) == float(f"{float(str(value)):.{_DOUBLE_DIGITS}g}")


def _with_lost_zeros(rows: list[RowClaim]) -> Iterator[RowClaim]:
    """A spreadsheet takes the label 11.10 for a number, and saves it as a second 11.1."""
    seen = set[str]()
    for row in rows:
        key = row.key
        while key in seen and _is_a_label(key + "0"):
            key += "0"
        seen.add(key)
        yield row._replace(key=key, may_lack_a_zero=_is_a_label(key + "0"))


def _is_a_label(text: str) -> bool:
    found = re.fullmatch(r"([0-9]{1,15})\.([0-9]{1,15})", text)
    q, n = map(int, found.groups()) if found else (0, 0)
    return n < q and gcd(q, n) == 1


def _true_rows(table: TableClaim, workplace: Workplace, request: Request) -> dict[str, _TrueRow]:
    """What each row should hold, by its key."""
    truth: dict[str, _TrueRow] = {}
    for modulus in _well_filled_moduli(table.rows) if table.column == "label" else ():
        for x in TableJob(modulus, request, workplace).run():
            traits = _traits(x.conductor, x.order, x.parity == "odd")
            truth[x.label] = _TrueRow(traits, [numeral_of(x.real), numeral_of(x.imaginary)])
    rest = {row.key: row.claim.number.line_of(0) for row in table.rows if row.key not in truth}
    lines = [Line(index, line, 0, key) for index, (key, line) in enumerate(rest.items())]
    for line in lines if table.column == "label" else ():
        with blaming(f"line {line.number}"):
            chi = parse_label(line.text + ".0" * line.text.isdigit())  # not the paper's 4, 6 or 8
        truth[line.text] = _TrueRow(_traits(chi.conductor, chi.order, chi.odd), [])
    if lines:
        expression = table.expression or (None if table.column == "input" else "L(x)")
        with LineTableJob("", lines, expression, request, workplace).results() as found:
            for y in found:
                parts = [numeral_of(y.real), numeral_of(y.imaginary or "0." + "0" * request.places)]
                truth[y.input] = truth.get(y.input, _TrueRow({}, []))._replace(parts=parts)
    return truth


def _well_filled_moduli(rows: list[RowClaim]) -> Iterator[int]:
    """The moduli with so many rows that their whole table is the faster way."""
    for text, count in Counter(row.key.partition(".")[0] for row in rows).items():
        if re.fullmatch(r"[1-9][0-9]{0,8}", text) and count * _ROWS_A_VALUE > totient(int(text)):
            yield int(text)


def _traits(conductor: int, order: int, is_odd: bool) -> dict[str, str]:
    return {"conductor": str(conductor), "order": str(order), "parity": "odd" if is_odd else "even"}
