"""The JSON that this program writes."""

import json
import re
from typing import Any

from catalancli.errors import InputError, option
from catalancli.verification.reading.claims import Claim, TableClaim, WrittenNumber, strict_number
from catalancli.verification.reading.tables import row_claim, table_column

_OURS = re.compile(
    rb'[\[\s]*+\{\s*+"(?:value|imaginary|digits|base|backend|modulus|discriminants)"'
)
_NUMBER = re.compile(r'"(?:value|real)"\s*+:')


def read_json(data: bytes, base: int) -> list[Claim] | TableClaim | None:
    """One object, a list of them, or one a line. None for any other text."""
    if not _OURS.match(data):
        return None
    text = data.decode()
    try:
        listed = re.sub(r"\}(\s*\n\s*)\{", r"},\1{", text)
        found = json.loads(f"[{listed}]", parse_float=str, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        cause = f"line {error.lineno}" if isinstance(error, json.JSONDecodeError) else error
        raise InputError(f"the JSON is cut off or damaged ({cause}); get the whole file") from None
    objects = found[0] if len(found) == 1 and isinstance(found[0], list) else found
    if not all(isinstance(x, dict) and x.keys() & {"method", "rows"} for x in objects):
        return None
    at, line, lines = 0, 1, []
    for key in _NUMBER.finditer(text):
        lines.append(line := line + text.count("\n", at, at := key.start()))
    try:
        if "rows" in objects[0] and len(objects) == 1:
            return _table(objects[0], lines, base)
        return [_value(fields, line, base) for fields, line in zip(objects, lines, strict=True)]
    except (KeyError, TypeError, AttributeError, IndexError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("the JSON has keys or types that this program does not write") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        raise ValueError("a key stands twice")
    return fields


def _value(fields: dict[str, Any], line: int, base: int) -> Claim:
    stated, places = fields.get("base", base), fields.get("digits") or fields["position"]
    if (stated := 16 if "position" in fields else stated) != base:
        raise InputError(f"the file says that it is in base {stated}; add {option('base', stated)}")

    def part(text: str) -> WrittenNumber:
        number = strict_number(text, base, line)
        held = len(number.digits) - (text.lstrip("-").index(".") if "." in text else 0)
        if "." not in text and held <= places:
            return WrittenNumber(number.digits, number.line_of, skipped=places - held)
        if held != places:
            raise InputError(f"line {line}: the JSON says {places:,} digits but holds {held:,}")
        return number

    return Claim(*(part(fields[key]) for key in ("value", "imaginary") if key in fields))


def _table(fields: dict[str, Any], lines: list[int], base: int) -> TableClaim:
    rows = [{name: str(cell) for name, cell in row.items()} for row in fields["rows"]]
    column, base = table_column(rows[0] if rows else ["label"]), int(fields.get("base", base))
    if not (2 <= base <= 36 and isinstance(fields.get("expression", ""), str)):
        raise ValueError
    claims = [row_claim(*pair, base) for pair in zip(rows, lines, strict=True)]
    return TableClaim(column, claims, fields.get("expression"), base)
