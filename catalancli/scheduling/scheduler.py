"""The one place that decides what runs where (docs/architecture.md, "What runs where")."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from functools import partial
from heapq import heappop, heappush
from itertools import count, islice
from queue import SimpleQueue
from typing import Any, Protocol, TypeVar

from catalancli.scheduling.cores import Cancelled, Cores, stop_if_cancelled
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.step import Kind, Outcome, Span, Step, in_order, outcome_of

T = TypeVar("T")

# Shorter work is over before a thread has woken, or before another process has started.
_LEAST_THREADED_SECONDS, _LEAST_SHARED_SECONDS = 0.01, 0.7
# A longer item spends its time in the kernel, where threads share it better than processes.
_MOST_ITEM_SECONDS = 1.0
_MOST_UNSAVED_SECONDS = 60.0
# Cutting so many series into chunks costs a cluster more than its idle workers do.
_MANY_ITEMS = 16
# Items are cut into about so many groups, of a length between these.
_GROUPS, _LEAST_GROUP_SECONDS, _MOST_GROUP_SECONDS = 48, 0.15, 20.0
_MOST_STREAMED_SECONDS, _MOST_GROUP_ITEMS = 0.5, 1 << 15
_RESULT_SHARE = 1 / 6  # of a step's memory: three integers, beside their inputs and transforms
_AHEAD = 3  # roots for each place, so that a slow one holds up no others


class Store(Protocol):
    """Where finished steps are kept. Several threads may call it at once."""

    def spans(self, name: str) -> set[Span]:
        """The ranges that an earlier run stored under this name."""

    def load(self, step: Step[T]) -> T | None: ...

    def save(self, step: Step[T], result: Callable[[], T], needless: Sequence[Step[Any]]) -> None:
        """Keep the step's result. Once it is safe, remove those of the `needless` steps."""

    def knows_only_chunks(self) -> bool:
        """Whether it holds work of a release that stored nothing else."""


class Executor(Protocol):
    @property
    def places(self) -> int:
        """How many steps keep it busy. That may change while they run."""

    def start(
        self,
        call: Callable[..., Any],
        inputs: Sequence[Any],
        rank: int,
        ended: Callable[[Outcome], None],
    ) -> None:
        """A lower rank is more urgent. `ended` may be called on any thread."""


class Remote:
    """A result that stays on a worker for as long as this object lives."""

    def __init__(self, fetch: Callable[[Any], Any], handle: object) -> None:
        self.fetch, self.handle = partial(fetch, handle), handle


def _fetched(result: Any) -> Any:
    return result.fetch() if isinstance(result, Remote) else result


class Scheduler:
    """Starts steps on executors. Without any, the calling thread does them in their order.

    Running steps and waiting results stay within `memory`, except that one step can always run.
    `helpers` are other processes of this machine, and `workers` counts those or the cluster's.
    """

    def __init__(
        self, cores: Cores | None = None, store: Store | None = None, memory: float = math.inf
    ) -> None:
        self.cores, self.store, self.memory = cores, store, memory
        self.helpers: Executor | None = None
        self.cluster: Executor | None = None
        self.workers = 1

    @property
    def threads(self) -> int:
        return self.cores.threads if self.cores else 1

    def stored_spans(self, name: str) -> set[Span]:
        return self.store.spans(name) if self.store and name else set()

    def wants_tasks(self, seconds: float) -> bool:
        """Whether so much work in Python is better cut into tasks than done in place."""
        if self.store:
            return not self.store.knows_only_chunks()
        return bool(self.cluster or (self.helpers and seconds > _LEAST_SHARED_SECONDS))

    def keeps_whole(self, items: int, seconds: float) -> bool:
        """Whether items that could be cut into steps are better off as tasks."""
        each = seconds / max(1, items)
        loses_much = self.store is not None and each > _MOST_UNSAVED_SECONDS
        suits = each <= _MOST_ITEM_SECONDS or (self.cluster is not None and not loses_much)
        return suits and items >= min(2 * self.workers, _MANY_ITEMS) and self.wants_tasks(seconds)

    def spans(self, name: str, items: int, seconds: float, streamed: bool) -> Iterator[Span]:
        """Cut items that take so long in all into groups, around those that are stored."""
        groups = max(_GROUPS, _AHEAD * max(self.threads, self.workers))
        longest = _MOST_STREAMED_SECONDS if streamed else _MOST_GROUP_SECONDS
        length = max(min(seconds / groups, longest), _LEAST_GROUP_SECONDS)
        size = max(1, int(min(length * items / max(seconds, 1e-9), _MOST_GROUP_ITEMS)))
        stored = dict(sorted(self.stored_spans(name)))
        ahead, start = sorted(stored, reverse=True), 0
        while start < items:
            while ahead and ahead[-1] <= start:
                ahead.pop()
            stop = stored.get(start) or min(start + size, items, *ahead[-1:])
            yield start, stop
            start = stop

    def results(self, roots: Iterable[Step[T]], meter: Meter) -> Iterator[T]:
        """The roots' results, in order. A list's may share inputs; others are read as needed."""
        run, owed = _Run(self, meter), deque[Step[T]]()
        unread = iter(roots)
        while True:
            places = self.cluster.places if self.cluster else self.threads
            ahead = len(roots) if isinstance(roots, list) else 1 + _AHEAD * (places - 1)
            new = list(islice(unread, max(0, ahead - len(owed))))
            run.add(new)
            owed += new
            if not owed:
                return
            yield _fetched(run.result_of(owed.popleft()))


class _Run:
    """The steps of some roots, from when they are known until their results are used up."""

    def __init__(self, scheduler: Scheduler, meter: Meter) -> None:
        self.scheduler, self.meter = scheduler, meter
        self.ranks: dict[Step[Any], int] = {}
        self.stored: set[Step[Any]] = set()
        self.results: dict[Step[Any], Any] = {}
        self.users: dict[Step[Any], list[Step[Any]]] = defaultdict(list)
        self.missing_inputs: dict[Step[Any], int] = {}
        self.unstarted_users, self.unsaved_users = Counter[Step[Any]](), Counter[Step[Any]]()
        self.ready: dict[Executor | None, list[tuple[bool, int, Step[Any]]]] = defaultdict(list)
        self.running: dict[Step[Any], ExitStack] = {}
        self.busy = Counter[Executor | None]()
        self.ended: SimpleQueue[tuple[Step[Any], Executor | None, Outcome]] = SimpleQueue()
        self.order, self.seconds, self.memory = count(), 0.0, 0.0

    def _inputs(self, step: Step[Any]) -> tuple[Step[Any], ...]:
        return () if step in self.stored else step.inputs

    def _is_stored(self, step: Step[Any]) -> bool:
        return (step.start, step.stop) in self.scheduler.stored_spans(step.name)

    def add(self, roots: Sequence[Step[Any]]) -> None:
        steps: dict[Step[Any], None] = {}
        for root in roots:
            steps.update(dict.fromkeys(in_order(root, self._is_stored, steps)))
        self.stored.update(stored := list(filter(self._is_stored, steps)))
        skipped = {x for step in stored for x in in_order(step, lambda _: False, steps)}
        self.meter.advance(sum(step.work.seconds for step in skipped.difference(steps)))
        self.seconds += sum(step.work.seconds for step in steps)
        self.unstarted_users.update(roots)
        for step in self._critical_first(list(steps)):
            self.ranks[step], inputs = next(self.order), self._inputs(step)
            self.missing_inputs[step] = len(inputs)
            self.unstarted_users.update(inputs)
            self.unsaved_users.update(inputs if self.scheduler.store else ())
            for other in inputs:
                self.users[other].append(step)
            if not inputs:
                self._make_ready(step)

    def _critical_first(self, steps: list[Step[Any]]) -> list[Step[Any]]:
        """Paths that outlast a core's share of all the work go first, the longest before the rest.

        The others keep the order of the graph, in which results are soon used up.
        """
        after = defaultdict[Step[Any], float](float)
        for step in reversed(steps):
            after[step] += step.work.seconds
            for other in self._inputs(step):
                after[other] = max(after[other], after[step])
        share = self.seconds / max(self.scheduler.threads, self.scheduler.workers)
        return sorted(steps, key=lambda step: -max(after[step], share))

    def _make_ready(self, step: Step[Any]) -> None:
        scheduler, executor = self.scheduler, None
        if scheduler.cluster or (scheduler.threads > 1 and self.seconds > _LEAST_THREADED_SECONDS):
            helpers = scheduler.helpers if step.kind is Kind.TASK else None
            elsewhere = None if step in self.stored else scheduler.cluster or helpers
            executor = elsewhere or scheduler.cores
        # A step with inputs frees their memory, so it goes before any that has none.
        heappush(self.ready[executor], (not self._inputs(step), self.ranks[step], step))

    def result_of(self, root: Step[Any]) -> Any:
        cores = self.scheduler.cores
        with cores.waiting() if cores and any(self.ready) else nullcontext():
            try:
                while root not in self.results:
                    stop_if_cancelled()
                    self._start_what_fits()
                    self._finish(*self.ended.get())
            except (ArithmeticError, Cancelled):
                # Another attempt, or the next job, needs the cores and memory of the other steps.
                while self.running:
                    self.running.pop(self.ended.get()[0]).close()
                raise
            if any(self.ready):
                self._start_what_fits()
        return self._take(root)

    def _start_what_fits(self) -> None:
        for executor, ready in self.ready.items():
            while ready and self.busy[executor] < (executor.places if executor else 1):
                step = ready[0][2]
                if self.running and self.memory + step.work.step_memory > self.scheduler.memory:
                    break
                self._start(heappop(ready)[2], executor)

    def _start(self, step: Step[Any], executor: Executor | None) -> None:
        self.memory += step.work.step_memory
        self.busy[executor] += 1
        self.running[step] = ExitStack()
        self.running[step].enter_context(self.meter.phase(step.phase, step.work.seconds))
        call = partial(self._loaded, step) if step in self.stored else step.call
        inputs = list(map(self._take, self._inputs(step)))

        def ended(outcome: Outcome) -> None:
            self.ended.put((step, executor, outcome))

        # A step with inputs is ahead of all that have none, as it was among the ready ones.
        rank = 0 if inputs else 1 + self.ranks[step]
        if not executor:
            ended(outcome_of(call, *inputs))
        elif (starting := outcome_of(executor.start, call, inputs, rank, ended)).error:
            ended(starting)

    def _take(self, step: Step[Any]) -> Any:
        self.unstarted_users[step] -= 1
        if self.unstarted_users[step]:
            return self.results[step]
        self.memory -= _RESULT_SHARE * step.work.step_memory
        del self.unstarted_users[step], self.ranks[step], self.missing_inputs[step]
        return self.results.pop(step)

    def _loaded(self, step: Step[Any]) -> Any:
        """The stored result. If its file has gone since the start, the step is done again."""
        found = self.scheduler.store.load(step) if self.scheduler.store else None
        return next(Scheduler().results([step], Meter())) if found is None else found

    def _finish(self, step: Step[Any], executor: Executor | None, outcome: Outcome) -> None:
        self.running.pop(step).close()
        self.busy[executor] -= 1
        self.memory -= (1 - _RESULT_SHARE) * step.work.step_memory
        self.results[step] = result = outcome.result()
        if (store := self.scheduler.store) and step.name and step not in self.stored:
            store.save(step, partial(_fetched, result), self._needless_after(step))
        for user in self.users.pop(step, ()):
            self.missing_inputs[user] -= 1
            if not self.missing_inputs[user]:
                self._make_ready(user)

    def _needless_after(self, saved: Step[Any]) -> list[Step[Any]]:
        """A step without a name has no file, and stands for its own inputs."""
        self.unsaved_users.subtract(saved.inputs)
        unused = [x for x in dict.fromkeys(saved.inputs) if not self.unsaved_users[x]]
        return [y for x in unused for y in ([x] if x.name else self._needless_after(x))]
