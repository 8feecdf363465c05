"""Who runs the steps of a job, and who keeps their results."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from catalancli.arithmetic import cores
from catalancli.series.graph.step import Span, Step

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")

# Shorter work is over before other processes have started.
_LEAST_SHARED_SECONDS = 0.7


class Store(Protocol):
    """Where finished steps are kept. Several threads may call it at once."""

    def spans(self, name: str) -> set[Span]:
        """The ranges that an earlier run stored under this name."""

    def load(self, step: Step[T]) -> T | None: ...

    def save(self, step: Step[T], result: Callable[[], T], needless: Sequence[Step[Any]]) -> None:
        """Once the result is safe, those of the `needless` steps are removed."""

    def knows_only_chunks(self) -> bool:
        """Whether it holds work of a release that stored nothing else."""


class Remote(ABC):
    """A result that stays on a worker for as long as this object lives."""

    @abstractmethod
    def fetch(self) -> Any: ...


def fetched(result: Any) -> Any:
    return result.fetch() if isinstance(result, Remote) else result


class Cluster(Protocol):
    def start(self, call: Callable[..., Any], inputs: Sequence[Any]) -> "Future[Remote]":
        """Those of the inputs that are `Remote` go from worker to worker."""


class Runner:
    """Keeps up to `window` chunks on the executor or the cluster. Without either, the caller works.

    Tasks go to `task_executor`, which has so many `workers`: other processes, or the same
    cluster. The numbers may change while steps run.
    """

    def __init__(self, store: Store | None = None) -> None:
        self.store = store
        self.executor: Executor | None = None
        self.task_executor: Executor | None = None
        self.cluster: Cluster | None = None
        self.window = self.task_window = self.workers = 1

    def has_stored(self, step: Step[Any]) -> bool:
        return (step.start, step.stop) in self.stored_spans(step.name)

    def stored_spans(self, name: str) -> set[Span]:
        return self.store.spans(name) if self.store and name else set()

    def wants_tasks(self, seconds: float) -> bool:
        """Whether work of this length is better cut into tasks than done in place."""
        if self.store:
            return not self.store.knows_only_chunks()
        return bool(self.cluster or (self.task_executor and seconds > _LEAST_SHARED_SECONDS))

    def task_ranges(self, name: str, count: int, size: int) -> Iterator[Span]:
        """Cut `count` items into ranges of about this size, around those that are stored."""
        stored = dict(sorted(self.stored_spans(name)))
        ahead, start = sorted(stored, reverse=True), 0
        while start < count:
            while ahead and ahead[-1] <= start:
                ahead.pop()
            stop = stored.get(start) or min(start + size, count, *ahead[-1:])
            yield start, stop
            start = stop

    def stream(self, tasks: Iterable[Step[T]]) -> Iterator[tuple[Step[T], T]]:
        """Any number of tasks without inputs, each with its result, in order."""
        started: deque[tuple[Step[T], Callable[[], T]]] = deque()
        for task in tasks:
            started.append((task, self._start(task)))
            while len(started) >= self.task_window:
                first, wait = started.popleft()
                yield first, wait()
        for task, wait in started:
            yield task, wait()

    def _start(self, task: Step[T]) -> Callable[[], T]:
        """Returns the call that waits for the result."""
        if self.store and (stored := self.store.load(task)) is not None:
            return lambda: stored
        future = self.task_executor.submit(task.call) if self.task_executor else None

        def wait() -> T:
            if future:
                with cores.waiting():
                    result = future.result()
            else:
                result = task.call()
            if self.store:
                self.store.save(task, lambda: result, ())
            return result

        return wait
