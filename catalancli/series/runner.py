"""Running chunks on an executor, in order, with only a few results in memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Protocol

from catalancli.arithmetic import cores
from catalancli.series.plan import Chunk
from catalancli.series.splitting import Block

if TYPE_CHECKING:
    from concurrent.futures import Executor

Batch = tuple[Chunk, ...]

# Small chunks travel together, or the executor's overhead would outweigh them.
_BATCH_BITS = 1 << 19


class Store(Protocol):
    """Where finished batches are kept. Several threads may call it at once."""

    def load(self, batch: Batch) -> list[Block] | None: ...

    def save(self, batch: Batch, blocks: list[Block]) -> None: ...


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
    """Keeps up to `window` batches on the executor. Without one, the caller does the work."""

    def __init__(
        self, executor: "Executor | None" = None, window: int = 1, store: Store | None = None
    ) -> None:
        self.executor, self.window, self.store = executor, window, store

    def run(self, chunks: Iterable[Chunk]) -> Iterator[Block]:
        started: deque[Callable[[], list[Block]]] = deque()
        for batch in batches(chunks):
            finished = started.popleft()() if len(started) == self.window else []
            started.append(self._start(batch))
            yield from _drained(finished)
        while started:
            yield from _drained(started.popleft()())

    def _start(self, batch: Batch) -> Callable[[], list[Block]]:
        """Start a batch, and return the call that waits for its blocks."""
        if self.store and (saved := self.store.load(batch)) is not None:
            return lambda: saved
        future = self.executor.submit(evaluate_batch, batch) if self.executor else None

        def finish() -> list[Block]:
            if future:
                with cores.waiting():
                    blocks = future.result()
            else:
                blocks = evaluate_batch(batch)
            if self.store:
                self.store.save(batch, blocks)
            return blocks

        return finish


def _drained(blocks: list[Block]) -> Iterator[Block]:
    """Hand the blocks over one by one, keeping no reference that would pin their memory."""
    blocks.reverse()
    while blocks:
        yield blocks.pop()
