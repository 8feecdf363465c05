"""ψ′(a/q)/q² for every unit a modulo q, in fixed point: the input of a table of L-values.

Proofs: docs/proofs/l-values.md, "The table".
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from math import comb, gcd, log2

from gmpy2 import mpq, mpz

from catalancli import costs
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.cosecants import Cosecants
from catalancli.characters.factoring import totient
from catalancli.scheduling.cores import stop_if_cancelled
from catalancli.scheduling.step import Step
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.polynomials import continued
from catalancli.values.trigamma.euler_maclaurin import summed_trigammas, summing_workload
from catalancli.values.trigamma.pairing import Pair
from catalancli.values.trigamma.reflection import (
    Argument,
    mirrored_workload,
    series_terms,
    sine_terms,
)
from catalancli.values.trigamma.residue_sums import working_bits

Entries = tuple[list[int], list[mpz], mpz]
"""Some residues, their values, and the sum of the errors of those."""


class Tabulation(ABC):
    name: str
    source: str

    def __init__(self, q: int) -> None:
        self.q, self.size = q, totient(q)

    @abstractmethod
    def workload(self, precision: int) -> Workload: ...

    @abstractmethod
    def _groups(self, precision: int, bits: int, engine: Engine) -> Iterable[Entries]: ...

    def values(self, precision: int, bits: int, engine: Engine) -> tuple[dict[int, mpz], mpz]:
        """ψ′(a/q)/q² by a in units of 2^−bits, and their errors' sum, near 2^−precision."""
        values: dict[int, mpz] = {}
        error = mpz(0)
        for residues, numbers, group_error in self._groups(precision, bits, engine):
            values.update(zip(map(int, residues), numbers, strict=True))
            error += group_error
        return values, error

    def _task_name(self, precision: int, bits: int) -> str:
        return f"{self.name} modulo {self.q}, {precision} of {bits} bits"


class BySeries(Tabulation):
    """A series for each a < q/2: the paired one with y = 1, or else that for ψ′ alone."""

    def __init__(self, q: int, *, paired: bool) -> None:
        super().__init__(q)
        self.paired, self.name = paired, "pairs" if paired else "trigamma"
        self.source = "ψ′ less ψ′(1), after Dougall" if paired else "ψ′ at each a/q below 1/2"

    def _argument(self, a: int) -> Argument:
        return Pair(a, self.q) if self.paired else a

    def workload(self, precision: int) -> Workload:
        return mirrored_workload({self._argument(1): self.size // 2}, self.q, precision)

    def _groups(self, precision: int, bits: int, engine: Engine) -> Iterable[Entries]:
        q, name = self.q, self._task_name(precision, bits)
        lower = (a for a in range(1, (q + 1) // 2) if gcd(a, q) == 1)
        build = partial(self._group_step, precision, bits)
        seconds = self.workload(precision).seconds
        return engine.results(engine.groups(name, build, lower, self.size // 2, seconds, bits))

    def _group_step(
        self, precision: int, bits: int, lower: list[int], engine: Engine
    ) -> Step[Entries]:
        q, full = self.q, working_bits(self.q, precision)
        arguments = list(map(self._argument, lower))
        values = series_terms(q, precision, arguments, engine)
        sines = sine_terms(q, full, arguments, engine)
        call = partial(self._entries, lower, bits, full, values.call, sines.call)
        pi = engine.shared(Engine.pi_step, full)
        return Step(call, pi, *sines.inputs, *values.inputs, phase="sines", work=sines.work)

    def _entries(
        self,
        lower: list[int],
        bits: int,
        full: int,
        values: Callable[..., Iterable[Ball]],
        sines: Callable[..., Iterable[Ball]],
        pi: Ball,
        cosecant: Cosecants,
        *sums: Ball,
    ) -> Entries:
        q, square = self.q, pi.mul(pi, full)
        at_one = square.scaled(mpq(int(self.paired), 6), full)
        residues: list[int] = []
        balls: list[Ball] = []
        for a, value, both in zip(lower, values(*sums), sines(cosecant), strict=True):
            residues += a, q - a
            pair = value, both.mul(square, full).sub(value, full)
            balls += (x.add(at_one, bits).scaled(mpq(1, q * q), bits).in_units(-bits) for x in pair)
        return residues, [ball.mid for ball in balls], sum(ball.rad for ball in balls)


class BySumming(Tabulation):
    """Euler–Maclaurin summation at the first residues of a row, and differences for the rest.

    The `doubled` kind takes ψ′(x) = (ψ′(x/2) + ψ′((x+1)/2))/4, and rows half as long.
    """

    def __init__(self, q: int, *, doubled: bool) -> None:
        super().__init__(q)
        self.doubled, self.name = doubled, "duplication" if doubled else "euler-maclaurin"
        self.source = "Euler–Maclaurin summation" + ", at halves" * doubled

    def _plans(self, precision: int) -> list[tuple[Workload, int, int]]:
        """The quickest first: its workload, the length of a row, and its nodes."""
        q, plans = self.q, []
        direct = summing_workload(self.size, q, precision) * (1 + self.doubled)
        for length in (1 << j for j in range(4, q.bit_length() - 3)):
            nodes = int((precision + 16 - log2(q)) / log2(q / length)) + 2
            if 2 * nodes < length:
                bits = precision + int(nodes * log2(6 * length / nodes))
                summing = summing_workload(nodes * (q // length + 1), q, bits) * (1 + self.doubled)
                steps = q * (nodes + 6) * (costs.DIFFERENCE + bits * costs.DIFFERENCE_BIT)
                plans.append(
                    (summing + Workload(steps).independent(), length >> self.doubled, nodes)
                )
        return sorted([(direct, 256, 256), *plans], key=lambda plan: plan[0].seconds)

    def workload(self, precision: int) -> Workload:
        return self._plans(precision)[0][0]

    def _groups(self, precision: int, bits: int, engine: Engine) -> Iterable[Entries]:
        task = self._task_name(precision, bits)
        plans = {f"{task}, {plan[2]} of {plan[1]}": plan for plan in self._plans(precision)}
        # A run that was begun under other estimates goes on with its own plan.
        name = next(filter(engine.has_begun, plans), next(iter(plans)))
        workload, length, nodes = plans[name]
        starts, seconds = range(1, self.q, length), workload.seconds
        rows = partial(self._rows, length, nodes, bits, seconds / len(starts))
        with engine.meter.phase("trigamma"):
            yield from engine.each(name, rows, starts, len(starts), seconds)

    def _rows(
        self,
        length: int,
        nodes: int,
        bits: int,
        share: float,
        starts: Iterable[int],
        engine: Engine,
    ) -> Entries:
        """The smooth part ψ′(1 + a/q)/q² by its polynomial through the nodes, plus 1/a²."""
        q, one, direct = self.q, mpz(1) << bits, nodes == length
        growth = 1 if direct else sum(comb(length, j) << j for j in range(nodes))
        spare = growth.bit_length()
        cut = 0 if direct else 2 * (nodes + 1) * length**nodes * one // q ** (nodes + 2) + 1
        residues: list[int] = []
        values: list[mpz] = []
        error = mpz(0)
        for start in starts:
            stop_if_cancelled()
            row = range(start, min(start + length, q))
            units = row if self.size == q - 1 else [a for a in row if gcd(a, q) == 1]
            balls = self._smooth(units if direct else range(start, start + nodes), bits + spare)
            smooth = [ball.mid for ball in balls]
            if not direct:
                whole_row = continued(smooth, len(row))
                smooth = whole_row if units is row else [whole_row[a - start] for a in units]
            residues += units
            values += [(x >> spare) + one // (a * a) for a, x in zip(units, smooth, strict=True)]
            error += len(units) * (max((ball.rad for ball in balls), default=0) + cut + 2)
            engine.meter.advance(share)
        return residues, values, error

    def _smooth(self, residues: Iterable[int], bits: int) -> list[Ball]:
        q = self.q
        precision = max(8, bits - 2 * q.bit_length() + 2)
        balls: Iterable[Ball]
        if self.doubled:
            halves = (a + shift for a in residues for shift in (q, 2 * q))
            found = summed_trigammas(halves, 2 * q, precision)
            balls = (a.add(b, bits).shifted(-2) for a, b in zip(found, found, strict=True))
        else:
            balls = summed_trigammas((a + q for a in residues), q, precision)
        return [ball.scaled(mpq(1, q * q), bits).in_units(-bits) for ball in balls]
