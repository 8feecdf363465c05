"""What a formula asks for sums and for π."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, tee
from typing import TypeVar

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.cores import both
from catalancli.arithmetic.logarithm import log_over_pi
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.series.folding import Fold
from catalancli.series.meter import Meter
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN
from catalancli.series.plan import plan
from catalancli.series.polynomials import Product
from catalancli.series.runner import Runner
from catalancli.series.series import Series
from catalancli.series.tasks import Task
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    Workload,
    chunk_seconds,
    products_workload,
    series_workload,
)

S = TypeVar("S")
T = TypeVar("T")

FORK_PRECISION = 1 << 17
"""From this precision on, independent steps are worth a thread each."""

_PI_PRODUCTS = 5

# log 2 = 2·atanh(1/3) = (2/3) Σ 1/((2k+1)·9^k)
_LOG_2 = Series(p=(6,), q=Product(9, ((2, 1),)), r=Product(1, ((2, 1),)))

# Work is cut into about so many tasks, of a length between these.
_TASKS, _LEAST_TASK_SECONDS, _MOST_TASK_SECONDS = 48, 0.15, 20.0
_MOST_STREAMED_SECONDS = 0.5
# A longer item spends its time in the kernel, where threads share it better than processes.
_MOST_ITEM_SECONDS = 1.0


class Engine:
    """`Engine()` works on the calling thread; a job hands it a runner and a meter.

    Here `precision` is absolute: a sum comes with a radius near 2^−precision. In the
    `second_run` of a verification, each step takes another way or other numbers than in the
    first (docs/verification.md, "What the two runs share").
    """

    def __init__(
        self, runner: Runner | None = None, meter: Meter | None = None, second_run: bool = False
    ) -> None:
        self.runner = runner or Runner()
        self.meter = meter or Meter()
        self.second_run = second_run

    def sum(self, series: Series, precision: int, phase: str = "series") -> Ball:
        (total,) = self.sums([series], precision, phase)
        return total

    def sums(self, many: Iterable[Series], precision: int, phase: str = "series") -> Iterator[Ball]:
        """The sum of each series in turn, while the chunks of the next ones already run."""
        plans = (plan(series.simplified(), precision) for series in many)
        to_run, to_fold = tee(map(self.runner.recut, plans))
        blocks = self.runner.run(chunk for chunks in to_run for chunk in chunks)
        division = products_workload(DIVISION_PRODUCTS, precision).seconds
        for chunks in to_fold:
            with self.meter.phase(phase, division):
                fold = Fold(chunks[0].series, chunks[0].stop, len(chunks), precision)
                for chunk in chunks:
                    fold.prepend(chunk, next(blocks))
                    self.meter.advance(chunk_seconds(chunk))
                total = fold.total()
                del fold
            yield total

    def pi(self, precision: int) -> Ball:
        coefficient, radicand, first, series = RAMANUJAN if self.second_run else CHUDNOVSKY
        bits = precision + 16
        total, root = both(
            partial(self.sum, series, bits, "pi"),
            partial(sqrt, Ball.exact(radicand), bits),
            fork=precision > FORK_PRECISION,
        )
        with self.meter.phase("pi", products_workload(_PI_PRODUCTS, precision).seconds):
            total = total.scaled(series.r.at(0), bits).add(Ball.exact(first), bits)
            return divide(root.scaled(coefficient, bits), total, bits)

    def log_over_pi(self, x: Ball, precision: int) -> Ball:
        """log(x)/π. In a second run, as (log(2^j·x²) − j·log 2)/2π with 2^j·x² past 2."""
        if not self.second_run:
            return log_over_pi(x, precision)
        j = max(1, 6 - 2 * x.magnitude())
        bits = precision + j.bit_length() + 8
        twos = divide(self.sum(_LOG_2, bits, "logarithm"), self.pi(bits), bits).scaled(j, bits)
        return log_over_pi(x.mul(x, bits).shifted(j), bits).sub(twos, bits).shifted(-1)

    def spread(
        self,
        name: str,
        function: Callable[[Iterable[S], "Engine"], T],
        items: Iterable[S],
        count: int,
        seconds: float,
        *,
        threaded: bool = False,
        streamed: bool = False,
    ) -> Iterator[T]:
        """`function` of each of some groups of the items, in order, wherever that is quickest.

        All `count` items take `seconds` on one core. `function` must be picklable, and books
        its work on the meter of the engine that it gets. `name` is that of a `Task`. A `threaded`
        function can use several cores for one long item. Unless the results are to be
        `streamed`, there may be a single group.
        """
        each, items = seconds / max(1, count), iter(items)
        in_place = not self.runner.wants_tasks(seconds) or (threaded and each > _MOST_ITEM_SECONDS)
        if in_place and not streamed:
            yield function(items, self)
            return
        length = min(seconds / _TASKS, _MOST_STREAMED_SECONDS if streamed else _MOST_TASK_SECONDS)
        size = max(1, int(max(length, _LEAST_TASK_SECONDS) / max(each, 1e-9)))
        name += ", second run" * self.second_run
        groups = (
            (start, stop, list(islice(items, stop - start)))
            for start, stop in self.runner.task_ranges(name, count, size)
        )
        if in_place:
            yield from (function(group, self) for _, _, group in groups)
            return
        tasks = (
            Task(name, start, stop, partial(_on_its_own, function, group, self.second_run))
            for start, stop, group in groups
        )
        for task, result in self.runner.run_tasks(tasks):
            self.meter.advance(each * (task.stop - task.start))
            yield result


def _on_its_own(function: Callable[[list[S], Engine], T], group: list[S], second_run: bool) -> T:
    return function(group, Engine(second_run=second_run))


def pi_workload(precision: int) -> Workload:
    summing = series_workload(CHUDNOVSKY.series, precision)
    # A method's terms are those of its own series.
    return Workload(summing.seconds, summing.memory) + products_workload(_PI_PRODUCTS, precision)
