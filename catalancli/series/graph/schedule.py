"""Running a graph: which step starts next, and when a result is dropped from memory and disk."""

from collections import Counter, defaultdict
from contextlib import ExitStack
from functools import partial
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any, TypeVar

from catalancli.arithmetic import cores
from catalancli.series.graph.runner import Runner, fetched
from catalancli.series.graph.step import Kind, Step, in_order
from catalancli.series.meter import Meter

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

# Shorter work is over before threads would help.
_LEAST_THREADED_SECONDS = 0.01


def result_of(root: Step[T], runner: Runner, meter: Meter) -> T:
    schedule = _Schedule(root, runner, meter)
    seconds = sum(step.seconds for step in schedule.order)
    if runner.cluster or (runner.executor and seconds > _LEAST_THREADED_SECONDS):
        with cores.waiting():
            return fetched(schedule.side_by_side())
    return schedule.one_by_one()


class _Schedule:
    """Steps start in the order of the graph, so that their results are soon used up."""

    def __init__(self, root: Step[Any], runner: Runner, meter: Meter) -> None:
        self.root, self.runner, self.meter = root, runner, meter
        self.order = in_order(root, runner.has_stored)
        self.stored = set(filter(runner.has_stored, self.order))
        if self.stored:
            skipped = set(in_order(root, lambda step: False)).difference(self.order)
            meter.advance(sum(step.seconds for step in skipped))
        self.results: dict[Step[Any], Any] = {}
        self.unstarted_users = Counter(x for step in self.order for x in self._inputs(step))
        self.unsaved_users = self.unstarted_users.copy()

    def _inputs(self, step: Step[Any]) -> tuple[Step[Any], ...]:
        return () if step in self.stored else step.inputs

    def _take_inputs(self, step: Step[Any]) -> list[Any]:
        taken = [self.results[other] for other in self._inputs(step)]
        for other in self._inputs(step):
            self.unstarted_users[other] -= 1
            if not self.unstarted_users[other]:
                del self.results[other]
        return taken

    def _loaded(self, step: Step[Any]) -> Any:
        """If its file has gone since the start, the step is done again."""
        found = self.runner.store.load(step) if self.runner.store else None
        return result_of(step, Runner(), Meter()) if found is None else found

    def _keep(self, step: Step[Any], result: Any) -> None:
        self.results[step] = result
        if self.runner.store and step.name and step not in self.stored:
            self.runner.store.save(step, partial(fetched, result), self._needless_after(step))

    def _needless_after(self, saved: Step[Any]) -> list[Step[Any]]:
        """A step without a name has no file, and stands for its own inputs."""
        self.unsaved_users.subtract(saved.inputs)
        unused = [x for x in dict.fromkeys(saved.inputs) if not self.unsaved_users[x]]
        return [y for x in unused for y in ([x] if x.name else self._needless_after(x))]

    def one_by_one(self) -> Any:
        for step in self.order:
            cores.stop_if_cancelled()
            call = partial(self._loaded, step) if step in self.stored else step.call
            with self.meter.phase(step.phase, step.seconds):
                self._keep(step, call(*self._take_inputs(step)))
        return self.results.pop(self.root)

    def side_by_side(self) -> Any:
        from queue import SimpleQueue

        position = {step: i for i, step in enumerate(self.order)}
        users, missing = defaultdict(list), {}
        ready: dict[Kind, list[int]] = {kind: [] for kind in Kind}
        for step in self.order:
            missing[step] = len(self._inputs(step))
            for other in self._inputs(step):
                users[other].append(step)
            if not missing[step]:
                heappush(ready[step.kind], position[step])

        # A chunk or a task counts against its window until its result is taken.
        counted: dict[Kind, set[Step[Any]]] = {kind: set() for kind in Kind}
        running: dict[Step[Any], ExitStack] = {}
        finished: SimpleQueue[tuple[Step[Any], Future[Any]]] = SimpleQueue()

        def start(step: Step[Any]) -> None:
            counted[step.kind].add(step)
            for other in self._inputs(step):
                counted[other.kind].discard(other)
            running[step] = ExitStack()
            running[step].enter_context(self.meter.phase(step.phase, step.seconds))
            self._submit(step).add_done_callback(lambda future: finished.put((step, future)))

        while self.root not in self.results:
            for kind in (Kind.OTHER, Kind.CHUNK, Kind.TASK):
                window = self.runner.task_window if kind is Kind.TASK else self.runner.window
                while ready[kind] and len(counted[kind]) < window:
                    start(self.order[heappop(ready[kind])])
            if not running:
                start(self.order[heappop(min(filter(None, ready.values())))])
            step, future = finished.get()
            running.pop(step).close()
            counted[Kind.OTHER].discard(step)
            if isinstance(future.exception(), ArithmeticError):
                # The job will try again, and needs those cores and their memory.
                while running:
                    running.pop(finished.get()[0]).close()
            self._keep(step, future.result())
            del future
            for user in users[step]:
                missing[user] -= 1
                if not missing[user]:
                    heappush(ready[user.kind], position[user])
        return self.results.pop(self.root)

    def _submit(self, step: Step[Any]) -> "Future[Any]":
        runner = self.runner
        if runner.cluster and step not in self.stored:
            return runner.cluster.start(step.call, self._take_inputs(step))
        assert runner.executor
        if step in self.stored:
            return runner.executor.submit(self._loaded, step)
        helpers = runner.task_executor if step.kind is Kind.TASK else None
        return (helpers or runner.executor).submit(step.call, *self._take_inputs(step))
