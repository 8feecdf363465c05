"""What a formula asks for sums and for π, and where it says which of its items are independent."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partial, reduce
from itertools import islice
from typing import Any, TypeVar

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.limbs import to_limbs
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.scheduler import Scheduler
from catalancli.scheduling.step import Kind, Step, derived, digest
from catalancli.scheduling.workload import Workload
from catalancli.series.pi import CHUDNOVSKY, RAMANUJAN, PiSeries
from catalancli.series.series import Series
from catalancli.series.summing import summing
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload, series_workload

S = TypeVar("S")
T = TypeVar("T")

Builder = Callable[[list[S], "Engine"], Step[T]]
"""Gives the step for a group of items. It must be picklable."""

LONG_BITS = 1 << 17
"""Past this precision the kernel takes most of the time, and π is too dear to compute twice."""

_ROOT_PRODUCTS = 2
_MOST_ITEMS_IN_A_GRAPH = 20_000  # a graph holds all its items at once


class Engine:
    """`Engine()` works on the calling thread; a job hands it a scheduler and a meter.

    Here `precision` is absolute: a sum comes with a radius near 2^−precision. In the
    `second_run` of a verification, each step takes another way or other numbers than in the
    first (docs/verification.md, "What the two runs share").
    """

    def __init__(
        self,
        scheduler: Scheduler | None = None,
        meter: Meter | None = None,
        second_run: bool = False,
    ) -> None:
        self.scheduler = scheduler or Scheduler()
        self.meter = meter or Meter()
        self.second_run = second_run
        self._whole_series = False
        self._shared: dict[object, Step[Any]] = {}

    def result(self, step: Step[T]) -> T:
        """Run the step, and all those that it needs."""
        return next(self.results([step]))

    def results(self, steps: Iterable[Step[T]]) -> Iterator[T]:
        return self.scheduler.results(steps, self.meter)

    def name(self, words: str) -> str:
        """For a step that is not named after its inputs."""
        return words + ", second run" * self.second_run if words and self.scheduler.store else ""

    def has_begun(self, name: str) -> bool:
        """Whether an earlier run stored a step of this name."""
        return bool(self.scheduler.stored_spans(self.name(name)))

    def given(self, x: Ball) -> Step[Ball]:
        """A ball as the input of other steps."""
        words = self.scheduler.store and f"the ball {digest(to_limbs(x.mid))}"
        name = self.name(f"{words}, {x.mid < 0}, {x.rad:x}, {x.exp}")
        return Step(partial(Ball, x.mid, x.rad, x.exp), name=name)

    def shared(self, build: Callable[..., Step[T]], *arguments: object) -> Step[T]:
        """One step, `build(self, *arguments)`, for all who ask for it."""
        if (key := (build, arguments)) not in self._shared:
            self._shared[key] = build(self, *arguments)
        return self._shared[key]

    def sum_step(self, series: Series, precision: int, phase: str = "series") -> Step[Ball]:
        return summing(series, precision, phase, self.scheduler, self._whole_series)

    def sum(self, series: Series, precision: int, phase: str = "series") -> Ball:
        return self.result(self.sum_step(series, precision, phase))

    def root_step(self, radicand: int, precision: int, phase: str) -> Step[Ball]:
        return Step(
            partial(sqrt, Ball.exact(radicand), precision),
            name=self.name(f"the square root of {radicand}, {precision} bits"),
            phase=phase,
            work=products_workload(_ROOT_PRODUCTS, precision),
        )

    def pi_step(self, precision: int) -> Step[Ball]:
        way, bits = RAMANUJAN if self.second_run else CHUDNOVSKY, precision + 16
        return derived(
            "pi",
            partial(_pi, way, bits),
            summing(way.series, bits, "pi", self.scheduler, whole=False),
            self.root_step(way.radicand, bits, "pi"),
            phase="pi",
            work=products_workload(DIVISION_PRODUCTS, precision),
        )

    def pi(self, precision: int) -> Ball:
        return self.result(self.pi_step(precision))

    def parts(
        self,
        name: str,
        build: Builder[S, T],
        items: Iterable[S],
        count: int,
        seconds: float,
        bits: int,
        streamed: bool = False,
    ) -> Iterable[Step[T]]:
        """A step of this name for each of some groups of `count` independent items.

        All of them take `seconds` on one core, on numbers of about so many bits. If their results
        are `streamed` to a reader, the groups are short.
        """
        fits, scheduler = count <= _MOST_ITEMS_IN_A_GRAPH, self.scheduler
        as_tasks = scheduler.wants_tasks(seconds) and not (fits and bits > LONG_BITS)
        engine = copy(self)
        engine._whole_series = scheduler.keeps_whole(count, seconds)

        def part(start: int, stop: int, group: list[S]) -> Step[T]:
            if as_tasks:
                call = partial(_on_its_own, build, group, self.second_run)
                step = Step(call, kind=Kind.TASK, work=Workload(seconds * len(group) / count))
            else:
                # Only the steps of one graph can share an input.
                engine._shared = self._shared if fits else {}
                step = build(group, engine)
            step.name, step.start, step.stop = self.name(name), start, stop
            return step

        items, spans = iter(items), scheduler.spans(self.name(name), count, seconds, streamed)
        steps = (part(start, stop, list(islice(items, stop - start))) for start, stop in spans)
        return list(steps) if fits else steps

    def total(self, parts: Iterable[Step[T]], add: Callable[[T, T], T]) -> Step[T]:
        """The sum of some `parts`. Each total so far is stored as one longer part."""
        if not isinstance(parts, list):
            return Step(partial(_itself, reduce(add, self.results(parts))))
        return reduce(lambda a, b: Step(add, a, b, name=b.name, span=(0, b.stop)), parts)

    def each(
        self,
        name: str,
        function: Callable[[Iterable[S], "Engine"], T],
        items: Iterable[S],
        count: int,
        seconds: float,
        streamed: bool = False,
    ) -> Iterator[T]:
        """The results of `parts` that a picklable function computes in Python, in order.

        It books its work on the meter of the engine that it gets.
        """
        if not self.scheduler.wants_tasks(seconds):
            return iter([function(items, self)])
        parts = self.parts(name, partial(_one_step, function), items, count, seconds, 0, streamed)
        return self.results(iter(parts))


def _on_its_own(build: Builder[S, T], group: list[S], second_run: bool) -> T:
    engine = Engine(second_run=second_run)
    return engine.result(build(group, engine))


def _one_step(function: Callable[[list[S], Engine], T], group: list[S], engine: Engine) -> Step[T]:
    return Step(partial(function, group, engine))


def _itself(x: T) -> T:
    return x


def _pi(way: PiSeries, bits: int, total: Ball, root: Ball) -> Ball:
    total = total.scaled(way.series.r.at(0), bits).add(Ball.exact(way.first), bits)
    return divide(root.scaled(way.coefficient, bits), total, bits)


def pi_workload(precision: int) -> Workload:
    summing = series_workload(CHUDNOVSKY.series, precision).uncounted()
    return summing + products_workload(_ROOT_PRODUCTS + DIVISION_PRODUCTS, precision)
