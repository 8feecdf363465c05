"""L(2,χ), or an expression in x, for each fundamental discriminant of a range."""

from collections.abc import Iterator
from itertools import chain, islice

from catalancli.characters.discriminants import is_fundamental
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import DiscriminantRow, in_base
from catalancli.expressions.reading import Reading
from catalancli.expressions.syntax import parse, without_blanks
from catalancli.jobs.proving import Request
from catalancli.jobs.row_table import LEAST_TO_SHARE, RowSource, RowTableJob
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.values.typed.typed_value import read, read_template

_FUNDAMENTAL_SHARE = 0.304  # 3/π²
_SAMPLES = 8


class _Discriminants(RowSource[int]):
    def __init__(self, expression: str, many: bool) -> None:
        self._template, self._many = read_template(expression), many

    def place(self, item: int) -> str:
        return f"discriminant {item}"

    def reading(self, item: int) -> Reading | None:
        if not is_fundamental(item):
            return None
        return read(self._template, parse(str(item)), many=self._many)

    def label(self, item: int) -> int:
        return item


class DiscriminantTableJob(RowTableJob[int, DiscriminantRow]):
    """Finds a row for each fundamental discriminant of a span, which may rise or fall."""

    def __init__(
        self,
        span: range,
        expression: str | None,
        request: Request,
        workplace: Workplace,
        kind: type[ValueJob] = ValueJob,
    ) -> None:
        self.span, self.expression = span, expression
        self.ends = span.start, span.stop - span.step
        check_modulus(max(1, *map(abs, self.ends)))
        template = "L(x)" if expression is None else expression
        source = _Discriminants(template, len(span) >= LEAST_TO_SHARE)
        # At the ends, and at 1, an expression is most likely to be undefined.
        risky = (span, span[::-1], [1] * (1 in span)) if expression else ()
        checked = {d: 0.0 for x in risky for d in islice(filter(is_fundamental, x), 1)}
        samples = sorted((checked | dict(_samples(span))).items(), reverse=span.step < 0)
        super().__init__(span, dict(samples), source, request, workplace, kind)

    def __str__(self) -> str:
        what = self.expression or "L(2,χ)"
        return f"{what} for the discriminants from {self.ends[0]:,} to {self.ends[1]:,}"

    def identity(self) -> str:
        of = f" with {without_blanks(self.expression)!a}" if self.expression else ""
        ends = f"{self.ends[0]} to {self.ends[1]}"
        return f"the table of discriminants from {ends}{of} to {self.request.of_a_table()}"

    def row(self, label: int, *parts: str) -> DiscriminantRow:
        return DiscriminantRow(int(label), in_base(parts[0], self.request.base))


def _samples(span: range) -> Iterator[tuple[int, float]]:
    """Evenly spaced discriminants, and for how many rows each stands."""
    step = 1 if len(span) <= 4 * _SAMPLES else -(-len(span) // _SAMPLES)
    for start in range(0, len(span), step):
        part = span[start : start + step]
        if d := next(filter(is_fundamental, chain(part[len(part) // 2 :], part)), None):
            yield d, max(1, _FUNDAMENTAL_SHARE * len(part))
