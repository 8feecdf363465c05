"""What a formula asks for sums, for π, and for running its steps."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TypeVar

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.limbs import to_limbs
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.series.graph.runner import Runner
from catalancli.series.graph.schedule import result_of
from catalancli.series.graph.step import Kind, Span, Step, derived, digest
from catalancli.series.meter import Meter
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN, PiSeries
from catalancli.series.series import Series
from catalancli.series.summing import summing
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    Workload,
    products_workload,
    series_workload,
)

S = TypeVar("S")
T = TypeVar("T")

FORK_PRECISION = 1 << 17
"""From this precision on, independent steps are worth a thread each."""

_ROOT_PRODUCTS = 2

# Cutting so many series into chunks costs a cluster more than its idle workers do.
_MANY_ITEMS = 16

# Work is cut into about so many tasks, of a length between these.
_TASKS, _LEAST_TASK_SECONDS, _MOST_TASK_SECONDS = 48, 0.15, 20.0
_MOST_STREAMED_SECONDS = 0.5
# A longer item spends its time in the kernel, where threads share it better than processes.
_MOST_ITEM_SECONDS = 1.0
_MOST_UNSAVED_SECONDS = 60.0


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

    def result(self, step: Step[T]) -> T:
        """Run the step, and all those that it needs."""
        return result_of(step, self.runner, self.meter)

    def name(self, words: str) -> str:
        """For a step that is not named after its inputs."""
        return words + ", second run" * self.second_run if self.runner.store else ""

    def given(self, x: Ball) -> Step[Ball]:
        """A ball as the input of other steps."""
        words = self.runner.store and f"the ball {digest(to_limbs(x.mid))}"
        name = self.name(f"{words}, {x.mid < 0}, {x.rad:x}, {x.exp}")
        return Step(partial(Ball, x.mid, x.rad, x.exp), name=name)

    def sum_step(
        self, series: Series, precision: int, phase: str = "series", *, as_task: bool = False
    ) -> Step[Ball]:
        return summing(series, precision, phase, self.runner, as_task)

    def sum(self, series: Series, precision: int, phase: str = "series") -> Ball:
        return self.result(self.sum_step(series, precision, phase))

    def root_step(self, radicand: int, precision: int, phase: str) -> Step[Ball]:
        return Step(
            partial(sqrt, Ball.exact(radicand), precision),
            name=self.name(f"the square root of {radicand}, {precision} bits"),
            phase=phase,
            seconds=products_workload(_ROOT_PRODUCTS, precision).seconds,
        )

    def pi_step(self, precision: int) -> Step[Ball]:
        way, bits = RAMANUJAN if self.second_run else CHUDNOVSKY, precision + 16
        return derived(
            "pi",
            partial(_pi, way, bits),
            self.sum_step(way.series, bits, "pi"),
            self.root_step(way.radicand, bits, "pi"),
            phase="pi",
            seconds=products_workload(DIVISION_PRODUCTS, precision).seconds,
        )

    def pi(self, precision: int) -> Ball:
        return self.result(self.pi_step(precision))

    def prefers_tasks(self, count: int, seconds: float) -> bool:
        """For so many items of so many seconds in all, each of which could use all the cores."""
        runner, each = self.runner, seconds / max(1, count)
        if not runner.wants_tasks(seconds):
            return False
        if each <= _MOST_ITEM_SECONDS:
            return True
        loses_much = runner.store is not None and each > _MOST_UNSAVED_SECONDS
        is_enough = count >= min(runner.workers, _MANY_ITEMS)
        return runner.cluster is not None and is_enough and not loses_much

    def keeps_whole(self, count: int, seconds: float) -> bool:
        """Whether each of some series should be one task. Few would leave workers idle."""
        is_enough = count >= min(2 * self.runner.workers, _MANY_ITEMS)
        return is_enough and self.prefers_tasks(count, seconds)

    def groups(
        self,
        name: str,
        items: Iterable[S],
        count: int,
        seconds: float,
        most_seconds: float = _MOST_TASK_SECONDS,
    ) -> Iterator[tuple[Span, list[S]]]:
        """The items for each of some steps of this name, with their range."""
        length, items = max(min(seconds / _TASKS, most_seconds), _LEAST_TASK_SECONDS), iter(items)
        size = max(1, int(length / max(seconds / max(1, count), 1e-9)))
        for start, stop in self.runner.task_ranges(name, count, size):
            yield (start, stop), list(islice(items, stop - start))

    def tasks(
        self,
        name: str,
        function: Callable[[Iterable[S], "Engine"], T],
        items: Iterable[S],
        count: int,
        seconds: float,
        most_seconds: float = _MOST_TASK_SECONDS,
    ) -> Iterator[Step[T]]:
        """The arguments are those of `spread`."""
        name = self.name(name)
        for span, group in self.groups(name, items, count, seconds, most_seconds):
            call = partial(_on_its_own, function, group, self.second_run)
            yield Step(
                call, name=name, span=span, kind=Kind.TASK, seconds=seconds * len(group) / count
            )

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
        its work on the meter of the engine that it gets. `name` is that of a `Step`. A `threaded`
        function can use several cores for one long item. Unless the results are to be
        `streamed`, there may be a single group.
        """
        most = _MOST_STREAMED_SECONDS if streamed else _MOST_TASK_SECONDS
        if self.prefers_tasks(count, seconds) if threaded else self.runner.wants_tasks(seconds):
            tasks = self.tasks(name, function, items, count, seconds, most)
            for task, result in self.runner.stream(tasks):
                self.meter.advance(task.seconds)
                yield result
        elif streamed:
            for _, group in self.groups("", items, count, seconds, most):
                yield function(group, self)
        else:
            yield function(items, self)


def _on_its_own(function: Callable[[list[S], Engine], T], group: list[S], second_run: bool) -> T:
    return function(group, Engine(second_run=second_run))


def _pi(way: PiSeries, bits: int, total: Ball, root: Ball) -> Ball:
    total = total.scaled(way.series.r.at(0), bits).add(Ball.exact(way.first), bits)
    return divide(root.scaled(way.coefficient, bits), total, bits)


def pi_workload(precision: int) -> Workload:
    summing = series_workload(CHUDNOVSKY.series, precision).uncounted()
    return summing + products_workload(_ROOT_PRODUCTS + DIVISION_PRODUCTS, precision)
