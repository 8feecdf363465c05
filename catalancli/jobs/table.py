"""L(2,χ) for every character of a modulus to so many places."""

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import Literal

from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.characters.character import ConreyCharacter
from catalancli.characters.factoring import check_modulus
from catalancli.digits.tables import TableRow
from catalancli.jobs.proving import GUARD_BITS, Request, conversion_workload, retrying, spell
from catalancli.jobs.refusals import refuse_if_hopeless
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.meter import Meter
from catalancli.series.runner import Runner
from catalancli.series.workload import Workload
from catalancli.values.dirichlet.character_table import CharacterTable, quickest_table

MAX_TABLE_MODULUS = 10**7
"""A table is held in memory, and at this size takes gigabytes at any precision."""

_ROW_SECONDS = 4e-5
_ROW_BYTES = 1000


class TableJob:
    """Building a job checks its arguments, and does no work."""

    def __init__(self, modulus: int, places: int, workplace: Workplace) -> None:
        check_modulus(modulus, MAX_TABLE_MODULUS)
        self.request, self.workplace, self.meter = Request(places), workplace, Meter()
        self.precision = self.request.bits() + GUARD_BITS
        if workplace.checkpoint is None and workplace.scheduler is None:
            self.table = quickest_table(modulus, self.request.bits())
        else:
            self.table = CharacterTable(modulus)  # only series can be stored or shipped

    def result(self) -> AbstractContextManager[list[TableRow]]:
        """The rows in the order of their labels."""
        self._admit(self.precision)
        identity = f"the table modulo {self.table.q} to {self.request.places} places"
        return self.workplace.result_of(self._work, self.meter, identity)

    def _admit(self, precision: int) -> None:
        """Refuse an attempt at this precision, or expect it."""
        size = self.table.size
        rows = (conversion_workload(self.request) + Workload(_ROW_SECONDS)) * size
        held = size * (3 * self.request.places + _ROW_BYTES)
        workload = self.table.workload(precision) + rows.holding(held)
        refuse_if_hopeless(self.table.name, workload, precision, self.workplace.threads)
        self.meter.expected += workload.seconds

    def _work(self, runner: Runner) -> list[TableRow]:
        attempt = partial(self._rows, Engine(runner, self.meter))
        return retrying(attempt, self.precision, self.request, self._admit)

    def _rows(self, engine: Engine, precision: int) -> list[TableRow]:
        table, rows = self.table, {}
        for number, parts in table.evaluate(precision, engine).items():
            stop_if_cancelled()
            real, imag = (spell(part, self.request) for part in parts)
            chi = ConreyCharacter(table.q, number)
            parity: Literal["even", "odd"] = "odd" if chi.odd else "even"
            label = f"{table.q}.{number}"
            rows[number] = TableRow(label, chi.conductor, chi.order, parity, str(real), str(imag))
            if (other := table.conjugate(number)) != number:
                # Truncating toward zero gives −x the digits of x.
                negated = str(replace(imag, negative=not imag.negative))
                rows[other] = replace(rows[number], label=f"{table.q}.{other}", imaginary=negated)
        return [rows[number] for number in sorted(rows)]
