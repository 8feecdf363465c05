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
from catalancli.series.basics.basics import Basics
from catalancli.series.pi import CHUDNOVSKY, PiSeries
from catalancli.series.series import Series
from catalancli.series.summing import sum_names, summing
from catalancli.series.workload import DIVISION_PRODUCTS, products_workload, series_workload

S = TypeVar("S")
T = TypeVar("T")

Builder = Callable[[list[S], "Engine"], Step[T]]
"""Gives the step for a group of items. It must be picklable."""

LONG_BITS = 1 << 17
"""Past this precision the kernel takes most of the time, and π is too dear to compute twice."""

_ROOT_PRODUCTS = 2
_PI_SPARE_BITS = 16
_MOST_ITEMS_IN_A_GRAPH = 20_000  # a graph holds all its items at once


class _KeptPi:
    def __init__(self, precision: int, pi: Ball | None) -> None:
        self.precision, self.pi = precision, pi


class Engine:
    """`Engine()` works on the calling thread; a job hands it a scheduler and a meter.

    Here `precision` is absolute: a sum comes with a radius near 2^−precision.
    """

    def __init__(
        self,
        scheduler: Scheduler | None = None,
        meter: Meter | None = None,
        basics: Basics | None = None,
    ) -> None:
        self.scheduler = scheduler or Scheduler()
        self.meter = meter or Meter()
        self.basics = basics or Basics()
        self._whole_series = False
        self._shared: dict[object, Step[Any]] = {}
        self._kept_pi: _KeptPi | None = None

    def keeping_pi(self, precision: int, pi: Ball | None = None) -> "Engine":
        """An engine that computes π once, to at least this precision, or that is handed it."""
        if self._kept_pi:
            return self
        engine = copy(self)
        engine._kept_pi, engine._shared = _KeptPi(precision, pi), {}
        return engine

    def result(self, step: Step[T]) -> T:
        """Run the step, and all those that it needs."""
        return next(self.results([step]))

    def results(self, steps: Iterable[Step[T]]) -> Iterator[T]:
        return self.scheduler.results(steps, self.meter)

    def name(self, words: str) -> str:
        """The name in a checkpoint of a step that is not named after its inputs."""
        return words + self.basics.suffix if words and self.scheduler.store else ""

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

    def has_begun_sum(self, series: Series, precision: int) -> bool:
        """Whether an earlier run stored more of it than chunks, which suit any precision."""
        return any(map(self.scheduler.stored_spans, sum_names(series.simplified(), precision)))

    def has_begun_pi(self, precision: int) -> bool:
        series, bits = self.basics.pi_series.series, precision + _PI_SPARE_BITS
        finished = self._pi_from(Step(Ball, name=sum_names(series, bits)[0]), bits)
        return self.has_begun_sum(series, bits) or bool(self.scheduler.stored_spans(finished.name))

    def pi_step(self, precision: int) -> Step[Ball]:
        if self._kept_pi:
            return Step(partial(_itself, self.pi(precision)))
        return self._new_pi(precision)

    def pi(self, precision: int) -> Ball:
        if not (kept := self._kept_pi):
            return self.result(self._new_pi(precision))
        if kept.pi is None or kept.precision < precision:
            kept.precision = max(kept.precision, precision)
            kept.pi = self.result(self._new_pi(kept.precision))
        return kept.pi.rounded(precision + _PI_SPARE_BITS)

    def _new_pi(self, precision: int) -> Step[Ball]:
        series, bits = self.basics.pi_series.series, precision + _PI_SPARE_BITS
        return self._pi_from(summing(series, bits, "pi", self.scheduler, whole=False), bits)

    def _pi_from(self, total: Step[Ball], bits: int) -> Step[Ball]:
        way, work = self.basics.pi_series, products_workload(DIVISION_PRODUCTS, bits)
        root = self.root_step(way.radicand, bits, "pi")
        return derived("pi", partial(_pi, way, bits), total, root, phase="pi", work=work)

    def groups(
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

        def step_for(start: int, stop: int, group: list[S]) -> Step[T]:
            if as_tasks:
                call = partial(_on_its_own, build, group, self.basics)
                step = Step(call, kind=Kind.TASK, work=Workload(seconds * len(group) / count))
            else:
                # Only the steps of one graph can share an input.
                engine._shared = self._shared if fits else {}
                step = build(group, engine)
            step.name, step.start, step.stop = self.name(name), start, stop
            return step

        items, spans = iter(items), scheduler.spans(self.name(name), count, seconds, streamed)
        steps = (step_for(start, stop, list(islice(items, stop - start))) for start, stop in spans)
        return list(steps) if fits else steps

    def total(self, groups: Iterable[Step[T]], add: Callable[[T, T], T]) -> Step[T]:
        """The sum over some `groups`. Each total so far is stored as one longer group."""
        if not isinstance(groups, list):
            return Step(partial(_itself, reduce(add, self.results(groups))))
        return reduce(lambda a, b: Step(add, a, b, name=b.name, span=(0, b.stop)), groups)

    def each(
        self,
        name: str,
        function: Callable[[Iterable[S], "Engine"], T],
        items: Iterable[S],
        count: int,
        seconds: float,
        streamed: bool = False,
    ) -> Iterator[T]:
        """The results of `groups` that a picklable function computes in Python, in order.

        It books its work on the meter of the engine that it gets.
        """
        if not self.scheduler.wants_tasks(seconds):
            return iter([function(items, self)])
        steps = self.groups(name, partial(_one_step, function), items, count, seconds, 0, streamed)
        return self.results(iter(steps))


def _on_its_own(build: Builder[S, T], group: list[S], basics: Basics) -> T:
    engine = Engine(basics=basics)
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
