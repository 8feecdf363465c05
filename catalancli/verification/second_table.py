"""`table --verify`: holding the rows for a modulus against a second, independent table."""

from collections.abc import Iterator
from functools import partial

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.radix import Numeral
from catalancli.digits.tables import TableRow
from catalancli.jobs.proving import retrying
from catalancli.jobs.table import TableJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.workload import products_workload
from catalancli.values.dirichlet.character_table import CharacterTable
from catalancli.verification.residues import RESIDUE_PRODUCTS, residue_of_ball, residue_of_digits
from catalancli.verification.second_basics import SecondBasics
from catalancli.verification.second_run import CheckMeter, disagreement


class VerifiedTableJob(TableJob):
    second: CharacterTable

    def __init__(self, modulus: int, places: int, workplace: Workplace) -> None:
        super().__init__(modulus, places, workplace)
        self.second = next(table for table in self.tables if table is not self.table)

    def workload_at(self, precision: int) -> Workload:
        first = super().workload_at(precision)
        return first + (self.second.workload(precision) + self._comparing()).holding(
            first.memory / 2
        )

    def _comparing(self) -> Workload:
        each = products_workload(RESIDUE_PRODUCTS, self.request.bits()) + Workload(costs.ROW_CHECK)
        return each * self.table.size

    def work(self, scheduler: Scheduler) -> Iterator[list[TableRow]]:
        (rows,) = super().work(scheduler)
        admit = self.admitting(self.second.name, self.workload_at)
        engine = Engine(scheduler, CheckMeter(self.meter), SecondBasics())
        attempt = partial(self._first_difference, {row.label: row for row in rows}, engine)
        if label := retrying(attempt, self.precision, self.request, admit):
            methods = f"methods {self.table.name} and {self.second.name}"
            raise disagreement(f"in row {label}, {methods} disagree", self.workplace)
        yield rows

    def _first_difference(
        self, rows: dict[str, TableRow], engine: Engine, precision: int
    ) -> str | None:
        characters, points, error, bits = self.second.evaluate(precision, engine)
        with engine.meter.phase("digits", self._comparing().seconds):
            for point, traits in zip(points, characters, strict=True):
                stop_if_cancelled()
                row = rows[f"{self.table.q}.{traits.number}"]
                for text, mid in zip(
                    (row.real, row.imaginary)[: 1 + (row.order > 2)], point, strict=False
                ):
                    number = Numeral(text[0] == "-", *text.lstrip("-").split("."))
                    second = residue_of_ball(Ball(mid, error, -bits), self.request.places, 10)
                    if second != residue_of_digits(number, 10):
                        return row.label
        return None
