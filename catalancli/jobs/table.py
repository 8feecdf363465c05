"""L(2,χ) for every character of a modulus to so many places."""

from contextlib import AbstractContextManager
from functools import partial

from catalancli.arithmetic.radix import decimal_texts
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import Cells, Parity, TableRow, table_rows
from catalancli.jobs.proving import Request, conversion_workload, retrying
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.graph.runner import Runner
from catalancli.series.meter import Meter
from catalancli.series.workload import Workload
from catalancli.values.dirichlet.character_table import CharacterTable, tabulations

MAX_TABLE_MODULUS = 10**7
"""A table is held in memory, and at this size takes gigabytes at any precision."""

# With so many bits to spare for each row, one table in a million needs a second attempt.
GUARD_BITS = 24

_ROW_SECONDS = 3e-6
_ROW_BYTES = 600


class TableJob:
    """Building a job checks its arguments, and does no work."""

    second: CharacterTable | None = None

    def __init__(self, modulus: int, places: int, workplace: Workplace) -> None:
        check_modulus(modulus, MAX_TABLE_MODULUS)
        self.request, self.workplace, self.meter = Request(places), workplace, Meter()
        self.precision = self.request.bits() + GUARD_BITS + modulus.bit_length()
        self.tables = sorted(
            map(CharacterTable, tabulations(modulus)),
            key=lambda table: table.workload(self.precision).seconds,
        )
        begun = (table for table in self.tables if workplace.has_stored(self._identity(table)))
        self.table = next(begun, self.tables[0])

    def _identity(self, table: CharacterTable) -> str:
        method = f" by {table.name}" * (table.name != "trigamma")
        return f"the table modulo {table.q}{method} to {self.request.places} places"

    def workload_at(self, precision: int) -> Workload:
        size = self.table.size
        rows = (conversion_workload(self.request) + Workload(_ROW_SECONDS)) * size
        held = size * (2 * self.request.places + _ROW_BYTES)
        return self.table.workload(precision) + rows.holding(held)

    @property
    def workload(self) -> Workload:
        return self.workload_at(self.precision)

    def refuse_if_hopeless(self) -> None:
        refuse_if_hopeless(self.table.name, self.workload, self.precision, self.workplace)

    def result(self) -> AbstractContextManager[list[TableRow]]:
        """The rows in the order of their labels."""
        self.refuse_if_hopeless()
        self.meter.expected = self.workload.seconds
        return self.workplace.result_of(self.work, self.meter, self._identity(self.table))

    def admit(self, precision: int) -> None:
        """Take on another attempt at a higher precision, or refuse it."""
        workload = self.workload_at(precision)
        refuse_if_hopeless(self.table.name, workload, precision, self.workplace)
        self.meter.expected += workload.seconds

    def work(self, runner: Runner) -> list[TableRow]:
        attempt = partial(self._rows, Engine(runner, self.meter))
        return retrying(attempt, self.precision, self.request, self.admit)

    def _rows(self, engine: Engine, precision: int) -> list[TableRow]:
        traits, points, error, bits = self.table.evaluate(precision, engine)
        q, places = self.table.q, self.request.places
        with engine.meter.phase("digits", self.table.size * _ROW_SECONDS):
            reals = decimal_texts([x for x, _ in points], error, bits, places)
            # No precision would decide the digits of a real character's imaginary part.
            pairs = zip(points, traits, strict=True)
            complex_ones = [y for (_, y), character in pairs if character.order > 2]
            imaginaries, zero = (
                iter(decimal_texts(complex_ones, error, bits, places)),
                "0." + "0" * places,
            )
            del points, pairs, complex_ones
            rows: list[Cells | None] = [None] * (q + 1)
            for real, (number, conjugate, conductor, order, odd) in zip(reals, traits, strict=True):
                imag = negated = zero
                if order > 2:
                    # Truncating toward zero gives −x the digits of x.
                    imag = next(imaginaries)
                    negated = imag[1:] if imag[0] == "-" else "-" + imag
                parity: Parity = "odd" if odd else "even"
                rows[number] = f"{q}.{number}", conductor, order, parity, real, imag
                rows[conjugate] = f"{q}.{conjugate}", conductor, order, parity, real, negated
            return table_rows(filter(None, rows))
