"""L(2,χ) for every character of a modulus to so many places."""

from dataclasses import dataclass, replace
from typing import Literal

from catalancli.arithmetic.cores import stop_if_cancelled
from catalancli.characters.character import ConreyCharacter
from catalancli.characters.factoring import check_modulus
from catalancli.jobs.proving import Request, conversion_workload, first_precision, prove
from catalancli.jobs.refusals import check_arguments, refuse_if_hopeless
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


@dataclass(frozen=True, slots=True)
class TableRow:
    """A character by its Conrey label, and the proved digits of both parts of L(2,χ)."""

    label: str
    conductor: int
    order: int
    parity: Literal["even", "odd"]
    real: str
    imaginary: str

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imaginary))


class TableJob:
    """Building a job checks its arguments, and does no work."""

    def __init__(self, modulus: int, places: int, workplace: Workplace) -> None:
        check_modulus(modulus, MAX_TABLE_MODULUS)
        self.request, self.workplace, self.meter = Request(places), workplace, Meter()
        check_arguments(self.request, workplace.threads)
        if workplace.checkpoint is None and workplace.scheduler is None:
            self.formula = quickest_table(modulus, self.request.bits())
        else:
            self.formula = CharacterTable(modulus)  # only series can be stored or shipped

    def run(self) -> list[TableRow]:
        """The rows in the order of their labels."""
        seconds = self._admit(first_precision(self.formula, self.request))
        identity = f"the table modulo {self.formula.q} to {self.request.places} places"
        return self.workplace.run(self._rows, seconds, identity=identity)

    def _admit(self, precision: int) -> float:
        """Refuse an attempt at this precision, or expect it and return its seconds."""
        size = self.formula.size
        rows = (conversion_workload(self.request) + Workload(_ROW_SECONDS)) * size
        held = size * (3 * self.request.places + _ROW_BYTES)
        workload = self.formula.workload(precision) + rows.holding(held)
        refuse_if_hopeless(self.formula.name, workload, precision, self.workplace.threads)
        self.meter.expected += workload.seconds
        return workload.seconds

    def _rows(self, runner: Runner) -> list[TableRow]:
        def before_retry(precision: int) -> None:
            self._admit(precision)

        table, rows = self.formula, {}
        parts = prove(table, self.request, Engine(runner, self.meter), before_retry).expansions
        for number, real, imag in zip(table.numbers(), parts[::2], parts[1::2], strict=True):
            stop_if_cancelled()
            chi = ConreyCharacter(table.q, number)
            parity: Literal["even", "odd"] = "odd" if chi.odd else "even"
            label = f"{table.q}.{number}"
            rows[number] = TableRow(label, chi.conductor, chi.order, parity, str(real), str(imag))
            if (other := table.conjugate(number)) != number:
                # Truncating toward zero gives −x the digits of x.
                negated = str(replace(imag, negative=not imag.negative))
                rows[other] = replace(rows[number], label=f"{table.q}.{other}", imaginary=negated)
        return [rows[number] for number in sorted(rows)]
