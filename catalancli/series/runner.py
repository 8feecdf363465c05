"""Running chunks on an executor, in order, with only a few results in memory."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Protocol, TypeVar

from catalancli.arithmetic import cores
from catalancli.series.plan import Chunk
from catalancli.series.splitting import Block
from catalancli.series.tasks import Task

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

Batch = tuple[Chunk, ...]

# Small chunks travel together, or the executor's overhead would outweigh them.
_BATCH_BITS = 1 << 19

# Shorter work is over before other processes have started.
_LEAST_SHARED_SECONDS = 0.7


class Store(Protocol):
    """Where finished chunks are kept. Several threads may call it at once."""

    def recut(self, chunks: list[Chunk]) -> list[Chunk]:
        """The plan of a series, cut anew so that what is stored of it can be loaded."""

    def load(self, chunk: Chunk) -> Block | None: ...

    def save(self, batch: Batch, blocks: Sequence[Block]) -> None: ...

    def knows_only_chunks(self) -> bool:
        """Whether it holds work of a release that had no tasks."""

    def task_ranges(self, name: str) -> dict[int, int]:
        """The stop of each stored task of this name, by its start."""

    def load_task(self, task: Task[T]) -> T | None: ...

    def save_task(self, task: Task[T], result: T) -> T:
        """Returns the result."""


def evaluate_batch(batch: Batch) -> list[Block]:
    return [chunk.evaluate() for chunk in batch]


def batches(chunks: Iterable[Chunk]) -> Iterator[Batch]:
    batch: list[Chunk] = []
    bits = 0
    for chunk in chunks:
        batch.append(chunk)
        bits += chunk.bits()
        if bits >= _BATCH_BITS:
            yield tuple(batch)
            batch, bits = [], 0
    if batch:
        yield tuple(batch)


class Runner:
    """Keeps up to `window` batches on the executor. Without one, the caller does the work.

    Fewer are started if their blocks would take more than `memory` bytes. The window
    may be changed while chunks run. Tasks are bound by the interpreter, so they go to
    `task_executor`: other processes, or the same cluster.
    """

    def __init__(
        self,
        executor: "Executor | None" = None,
        window: int = 1,
        store: Store | None = None,
        memory: float = math.inf,
    ) -> None:
        self.executor, self.window, self.store, self.memory = executor, window, store, memory
        self.task_executor: Executor | None = None
        self.task_window = 1

    def wants_tasks(self, seconds: float) -> bool:
        """Whether work of this length is better cut into tasks than done in place."""
        if self.store:
            return not self.store.knows_only_chunks()
        is_cluster = self.task_executor is self.executor
        return self.task_executor is not None and (is_cluster or seconds > _LEAST_SHARED_SECONDS)

    def task_ranges(self, name: str, count: int, size: int) -> Iterator[tuple[int, int]]:
        """Cut `count` items into ranges of about this size, around those that are stored."""
        stored = self.store.task_ranges(name) if self.store else {}
        ahead, start = sorted(stored, reverse=True), 0
        while start < count:
            while ahead and ahead[-1] <= start:
                ahead.pop()
            stop = stored.get(start) or min(start + size, count, *ahead[-1:])
            yield start, stop
            start = stop

    def run_tasks(self, tasks: Iterable[Task[T]]) -> Iterator[tuple[Task[T], T]]:
        """Each task with its result, in order."""
        started: deque[tuple[Task[T], Callable[[], T]]] = deque()
        for task in tasks:
            started.append((task, self._start_task(task)))
            while len(started) >= self.task_window:
                first, wait = started.popleft()
                yield first, wait()
        for task, wait in started:
            yield task, wait()

    def _start_task(self, task: Task[T]) -> Callable[[], T]:
        if not self.store:
            return _begin(self.task_executor, task.call, None)
        if (stored := self.store.load_task(task)) is not None:
            return lambda: stored
        return _begin(self.task_executor, task.call, partial(self.store.save_task, task))

    def recut(self, chunks: list[Chunk]) -> list[Chunk]:
        """The chunks to run in place of a plan, so that no stored work is repeated."""
        return self.store.recut(chunks) if self.store else chunks

    def run(self, chunks: Iterable[Chunk]) -> Iterator[Block]:
        started: deque[Callable[[], list[Block]]] = deque()
        sizes: deque[int] = deque()
        for batch in batches(chunks):
            sizes.append(sum(map(_block_bytes, batch)))
            finished: list[Block] = []
            while started and (len(started) >= self.window or sum(sizes) > self.memory):
                yield from _drained(finished)
                finished = started.popleft()()
                sizes.popleft()
            started.append(self._start(batch))
            yield from _drained(finished)
        while started:
            yield from _drained(started.popleft()())

    def _start(self, batch: Batch) -> Callable[[], list[Block]]:
        """Start a batch, and return the call that waits for its blocks."""
        if not self.store:
            return self._evaluate(batch)
        loaded = [self.store.load(chunk) for chunk in batch]
        missing = tuple(chunk for chunk, block in zip(batch, loaded, strict=True) if not block)
        wait = self._evaluate(missing) if missing else list

        def merged() -> list[Block]:
            computed = _drained(wait())
            return [block or next(computed) for block in loaded]

        return merged

    def _evaluate(self, batch: Batch) -> Callable[[], list[Block]]:
        save = partial(self._saved, batch) if self.store else None
        return _begin(self.executor, partial(evaluate_batch, batch), save)

    def _saved(self, batch: Batch, blocks: list[Block]) -> list[Block]:
        if self.store:
            self.store.save(batch, tuple(blocks))
        return blocks


def _begin(
    executor: "Executor | None", call: Callable[[], T], save: Callable[[T], T] | None
) -> Callable[[], T]:
    """Start a call if there is an executor, and return the call that waits for its result."""
    if not executor:
        return (lambda: save(call())) if save else call
    future = executor.submit(call)
    if save:
        from catalancli.series.threads import followed_by

        # Work is saved when it finishes, which may be long before its turn.
        future = followed_by(future, save)

    def wait() -> T:
        with cores.waiting():
            return future.result()

    return wait


def _block_bytes(chunk: Chunk) -> int:
    return (chunk.series.sequence.order + 2) * chunk.bits() // 8


def _drained(blocks: list[Block]) -> Iterator[Block]:
    """Hand the blocks over one by one, keeping no reference that would pin their memory."""
    blocks.reverse()
    while blocks:
        yield blocks.pop()
