"""A few hexadecimal places of G at any position, in constant memory."""

import time
from collections.abc import Iterator
from functools import partial
from itertools import tee

from catalancli import costs
from catalancli.arithmetic import backend
from catalancli.arithmetic.quotients import Quotients, low_bits
from catalancli.errors import CannotRunError
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request, retrying
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Kind, Step
from catalancli.scheduling.workload import Workload
from catalancli.values.catalan.extraction import NAME, SOURCE, Window

MAX_POSITION = 10**13
"""Up to here the moduli are in the kernel's range: docs/proofs/extraction.md, "The limit"."""

# With so many bits beyond those of the radius, one position in millions needs a second attempt.
SPARE_BITS = 24

# A step takes this share of what is left for each core, so all cores end together. Its length
# stays between what repays the scheduling, here or on a cluster, and what a crash may lose.
_STEP_SHARE = 1 / 6
_LEAST_SECONDS, _LEAST_CLUSTER_SECONDS, _MOST_SECONDS = 0.02, 0.2, 10.0
_SECONDS_BETWEEN_SAVES = 1.0
_CHECKPOINT_BYTES = 8192  # a total, and the next one

# What the kernel does for one n beside its powers, in squares: a product, and a division.
_PRODUCT_SQUARES, _DIVISION_SQUARES = 1.5, 2.5
_FREE_EXPONENT_BITS = 6  # a power starts from so many


class ExtractionJob(Job[str]):
    """Finds the `count` places of G that end at `position`, for 1 ≤ count ≤ position."""

    def __init__(self, position: int, count: int, workplace: Workplace) -> None:
        if position > MAX_POSITION:
            raise CannotRunError(
                f"extraction is proved exact only up to place {MAX_POSITION:,}; "
                "ask for an earlier one"
            )
        super().__init__(Request(count, 16), workplace)
        self.position, self.count = position, count
        self.precision = 4 * count + self._window(4 * count).radius.bit_length() + SPARE_BITS

    def __str__(self) -> str:
        return f"G, hexadecimal places {self.position - self.count + 1:,} to {self.position:,}"

    def ways(self) -> list[tuple[str, str]]:
        return [(NAME, SOURCE)]

    def identity(self) -> str:
        return f"{self.count} hexadecimal places of G that end at place {self.position}"

    def is_for_the_kernel(self) -> bool:
        return True

    def _window(self, precision: int) -> Window:
        return Window(4 * (self.position - self.count) + precision, precision)

    def workload_at(self, precision: int) -> Workload:
        window = self._window(precision)
        seconds = sum(map(_seconds, window.sums))
        return Workload(seconds, terms=window.terms, disk=_CHECKPOINT_BYTES).independent()

    def work(self, scheduler: Scheduler) -> Iterator[str]:
        attempt = partial(self._places, scheduler)
        yield retrying(
            attempt, self.precision, self.request, self.admitting(NAME, self.workload_at)
        )

    def _places(self, scheduler: Scheduler, precision: int) -> str:
        """Steps are made as cores need them, and a checkpoint holds only their total so far."""
        window, store = self._window(precision), scheduler.store
        name = f"{window.bits} bits of G up to bit {window.end}"
        saved = Step(int, name=name, span=max(scheduler.stored_spans(name), default=(0, 0)))
        if not store or (total := store.load(saved)) is None:
            total, saved.stop = 0, 0
        steps, started = tee(self._steps(window, saved.stop, scheduler))
        count, saved_at = sum(len(x.numbers) for x in window.sums), time.monotonic()
        for part, step in zip(scheduler.results(started, self.meter), steps, strict=True):
            total += part
            is_due = step.stop == count or time.monotonic() - saved_at >= _SECONDS_BETWEEN_SAVES
            if store and is_due:
                earlier, saved = saved, Step(int, name=name, span=(0, step.stop))
                store.save(saved, partial(int, total), [earlier])
                saved_at = time.monotonic()
        return window.places(int(total), self.count)

    def _steps(self, window: Window, done: int, scheduler: Scheduler) -> Iterator[Step[int]]:
        """The steps for all n of the sums but the first `done`. A step's span counts those n."""
        left, first = sum(map(_seconds, window.sums)), 0
        kind = Kind.TASK if not backend.variant() and scheduler.wants_tasks(left) else Kind.OTHER
        least = _LEAST_CLUSTER_SECONDS if scheduler.cluster else _LEAST_SECONDS
        for terms in window.sums:
            size = len(terms.numbers)
            start, each = min(max(done - first, 0), size), _seconds(terms) / size
            self.meter.advance(start * each)
            left -= start * each
            while start < size:
                cores = scheduler.cluster.places if scheduler.cluster else scheduler.threads
                length = min(max(_STEP_SHARE * left / cores, least), _MOST_SECONDS)
                stop = min(start + 1 + int(length / each), size)
                call = partial(low_bits, terms.cut(start, stop), window.bits)
                span, work = (first + start, first + stop), Workload((stop - start) * each)
                yield Step(call, span=span, kind=kind, phase="series", work=work)
                start, left = stop, left - work.seconds
            first += size


def _seconds(terms: Quotients) -> float:
    multiples = terms.weights
    power = max(1, terms.exponent.bit_length() - 1 - _FREE_EXPONENT_BITS)
    if backend.variant():
        products = max(multiples) - min(multiples)
        squares = min(2, len(multiples)) * power + _PRODUCT_SQUARES * products
        squares += _DIVISION_SQUARES * len(multiples)
    else:
        squares = costs.PLAIN_EXTRACTION * len(multiples) * (power + _DIVISION_SQUARES)
    return costs.EXTRACTION_SQUARE * squares * len(terms.numbers)
