"""`table --verify`: comparing the rows for a modulus with a second, independent table."""

from collections.abc import Iterator
from functools import partial

from catalancli import costs
from catalancli.arithmetic.ball import ZERO, Ball
from catalancli.arithmetic.radix import plus_half_a_place
from catalancli.digits.tables import TableRow
from catalancli.jobs.proving import Request, retrying
from catalancli.jobs.table import TableJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.dirichlet.character_table import CharacterTable
from catalancli.verification.comparison import numeral_of
from catalancli.verification.residues import RESIDUE_PRODUCTS, residue_of_ball, residue_of_digits
from catalancli.verification.second_basics import SecondBasics
from catalancli.verification.second_run import CheckMeter, disagreement


class VerifiedTableJob(TableJob):
    """A table that gives its rows only if the other method proves every digit too."""

    second: CharacterTable

    def __init__(self, modulus: int, request: Request, workplace: Workplace) -> None:
        super().__init__(modulus, request, workplace)
        self.second = next(table for table in self.tables if table is not self.table)

    def workload_at(self, precision: int) -> Workload:
        first = super().workload_at(precision)
        return first + (self.second.workload(precision) + self._comparing()).holding(
            first.memory / 2
        )

    def _comparing(self) -> Workload:
        each = products_workload(RESIDUE_PRODUCTS, self.request.bits()) + Workload(costs.ROW_CHECK)
        return each * (2 * self.table.size)

    def work(self, scheduler: Scheduler) -> Iterator[list[TableRow]]:
        (rows,) = super().work(scheduler)
        admit = self.admitting(self.second.name, self.workload_at)
        engine = Engine(scheduler, CheckMeter(self.meter), SecondBasics())
        attempt = partial(self._first_wrong_row, {row.label: row for row in rows}, engine)
        if label := retrying(attempt, self.precision, self.request, admit):
            methods = f"methods {self.table.name} and {self.second.name}"
            raise disagreement(f"in row {label}, {methods} disagree", self.workplace)
        yield rows

    def _first_wrong_row(
        self, rows: dict[str, TableRow], engine: Engine, precision: int
    ) -> str | None:
        characters, points, error, bits = self.second.evaluate(precision, engine)
        with engine.meter.phase("digits", self._comparing().seconds):
            for point, traits in zip(points, characters, strict=True):
                stop_if_cancelled()
                real, imaginary = (Ball(mid, error, -bits) for mid in point)
                for number, part in ((traits.number, imaginary), (traits.conjugate, -imaginary)):
                    row = rows[f"{self.table.q}.{number}"]
                    parts = (row.real, real), (row.imaginary, part if row.order > 2 else ZERO)
                    if not all(self._agrees(text, ball) for text, ball in parts):
                        return row.label
        return None

    def _agrees(self, text: str, ball: Ball) -> bool:
        places, base, nearest = self.request
        target = plus_half_a_place(ball, places, base) if nearest else ball
        return residue_of_ball(target, places, base) == residue_of_digits(numeral_of(text), base)
