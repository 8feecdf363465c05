"""L(2,χ) for every character of a modulus to so many places."""

from collections.abc import Iterator, Sequence
from functools import partial

from gmpy2 import mpz

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.radix import decimal_texts
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import Cells, Parity, TableRow, in_base, table_rows
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request, conversion_workload, retrying, spell
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.values.dirichlet.character_table import CharacterTable, tabulations

MAX_TABLE_MODULUS = 10**7
"""A table is held in memory, and at this size takes gigabytes at any precision."""

# With so many bits to spare for each row, one table in a million needs a second attempt.
GUARD_BITS = 24


class TableJob(Job[list[TableRow]]):
    """Finds all rows as one result, in the order of their labels."""

    second: CharacterTable | None = None

    def __init__(self, modulus: int, request: Request, workplace: Workplace) -> None:
        check_modulus(modulus, MAX_TABLE_MODULUS)
        super().__init__(request, workplace)
        self.precision = self.request.bits() + GUARD_BITS + modulus.bit_length()
        self.tables = sorted(
            map(CharacterTable, tabulations(modulus)),
            key=lambda table: table.workload(self.precision).seconds,
        )
        begun = (table for table in self.tables if workplace.has_stored(self.identity(table)))
        self.table = next(begun, self.tables[0])

    def __str__(self) -> str:
        return f"L(2,χ) for the {self.table.size:,} characters modulo {self.table.q:,}"

    def ways(self) -> list[tuple[str, str]]:
        return [(way.name, way.tabulation.source) for way in (self.table, self.second) if way]

    def identity(self, table: CharacterTable | None = None) -> str:
        table = table or self.table
        method = f" by {table.name}" * (table.name != "trigamma")
        return f"the table modulo {table.q}{method} to {self.request.of_a_table()}"

    def workload_at(self, precision: int) -> Workload:
        size = self.table.size
        rows = (conversion_workload(self.request) + Workload(costs.ROW)) * size
        held = size * (2 * self.request.places + costs.ROW_BYTES)
        return self.table.workload(precision) + rows.holding(held)

    def work(self, scheduler: Scheduler) -> Iterator[list[TableRow]]:
        attempt = partial(self._rows, Engine(scheduler, self.meter))
        admit = self.admitting(self.table.name, self.workload_at)
        yield retrying(attempt, self.precision, self.request, admit)

    def _rows(self, engine: Engine, precision: int) -> list[TableRow]:
        traits, points, error, bits = self.table.evaluate(precision, engine)
        q, texts = self.table.q, partial(_texts, self.request, error, bits)
        base = self.request.base
        with engine.meter.phase("digits", self.table.size * costs.ROW):
            reals = texts([x for x, _ in points])
            # No precision would decide the digits of a real character's imaginary part.
            pairs = zip(points, traits, strict=True)
            complex_ones = [y for (_, y), character in pairs if character.order > 2]
            imaginaries, zero = iter(texts(complex_ones)), "0." + "0" * self.request.places
            del points, pairs, complex_ones
            rows: list[Cells | None] = [None] * (q + 1)
            for real, (number, conjugate, conductor, order, odd) in zip(reals, traits, strict=True):
                imag = negated = zero
                if order > 2:
                    # Truncating and rounding both give −x the digits of x.
                    imag = next(imaginaries)
                    negated = imag[1:] if imag[0] == "-" else "-" + imag
                if base != 10:
                    real, imag, negated = (in_base(x, base) for x in (real, imag, negated))
                parity: Parity = "odd" if odd else "even"
                rows[number] = f"{q}.{number}", conductor, order, parity, real, imag
                rows[conjugate] = f"{q}.{conjugate}", conductor, order, parity, real, negated
            return table_rows(filter(None, rows))


def _texts(request: Request, error: int | mpz, bits: int, mids: Sequence[mpz]) -> list[str]:
    if request == Request(request.places):
        return decimal_texts(mids, error, bits, request.places)
    return [str(spell(Ball(mid, error, -bits), request)) for mid in mids]
