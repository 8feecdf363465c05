"""A row for each line of a user's list."""

from collections.abc import Sequence

from catalancli.digits.lines import Line
from catalancli.digits.tables import InputRow, in_base
from catalancli.expressions.reading import Reading
from catalancli.expressions.syntax import parse, without_blanks
from catalancli.jobs.proving import Request
from catalancli.jobs.row_table import LEAST_TO_SHARE, RowSource, RowTableJob
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.step import digest
from catalancli.values.typed.typed_value import read, read_template


class _Lines(RowSource[Line]):
    def __init__(self, name: str, expression: str | None, many: bool) -> None:
        self._name, self._many = name, many
        self._template = None if expression is None else read_template(expression)

    def place(self, item: Line) -> str:
        return f"{self._name}line {item.number}"

    def reading(self, item: Line) -> Reading:
        syntax = parse(" " * item.indent + item.text)
        if self._template:
            return read(self._template, syntax, many=self._many)
        return read(syntax, many=self._many)

    def label(self, item: Line) -> int:
        return item.position


class LineTableJob(RowTableJob[Line, InputRow]):
    """A line is an expression, or stands for the x of one. Errors begin with the list's name."""

    def __init__(
        self,
        name: str,
        lines: Sequence[Line],
        expression: str | None,
        request: Request,
        workplace: Workplace,
        kind: type[ValueJob] = ValueJob,
    ) -> None:
        self.expression = expression
        source = _Lines(name and f"{name}: ", expression, len(lines) >= LEAST_TO_SHARE // 3)
        super().__init__(lines, dict.fromkeys(lines, 1), source, request, workplace, kind)

    def __str__(self) -> str:
        count = len(self.items)
        return f"{self.expression or 'the value'} for {count:,} line{'s' * (count > 1)}"

    def identity(self) -> str:
        texts = (self.expression or "x", *(line.text for line in self.items))
        words = "\n".join(map(without_blanks, texts)).encode()
        return f"the table of the lines {digest(words)[:32]} to {self.request.of_a_table()}"

    def row(self, label: int, *parts: str) -> InputRow:
        digits = (in_base(part, self.request.base) for part in parts)
        return InputRow(self.items[label].text, *digits)
