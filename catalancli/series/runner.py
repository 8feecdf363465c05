"""Running chunks on an executor, in order, with only a few results in memory."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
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
    """Where finished chunks are kept. Several threads may call it at once."""

    def recut(self, chunks: list[Chunk]) -> list[Chunk]:
        """The plan of a series, cut anew so that what is stored of it can be loaded."""

    def load(self, chunk: Chunk) -> Block | None: ...

    def save(self, batch: Batch, blocks: Sequence[Block]) -> None: ...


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
    may be changed while chunks run.
    """

    def __init__(
        self,
        executor: "Executor | None" = None,
        window: int = 1,
        store: Store | None = None,
        memory: float = math.inf,
    ) -> None:
        self.executor, self.window, self.store, self.memory = executor, window, store, memory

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
        if not self.executor:
            return lambda: self._saved(batch, evaluate_batch(batch))
        future = self.executor.submit(evaluate_batch, batch)
        if self.store:
            from catalancli.series.threads import followed_by

            # A batch is saved when it finishes, which may be long before its turn.
            future = followed_by(future, partial(self._saved, batch))

        def wait() -> list[Block]:
            with cores.waiting():
                return future.result()

        return wait

    def _saved(self, batch: Batch, blocks: list[Block]) -> list[Block]:
        if self.store:
            self.store.save(batch, tuple(blocks))
        return blocks


def _block_bytes(chunk: Chunk) -> int:
    return (chunk.series.sequence.order + 2) * chunk.bits() // 8


def _drained(blocks: list[Block]) -> Iterator[Block]:
    """Hand the blocks over one by one, keeping no reference that would pin their memory."""
    blocks.reverse()
    while blocks:
        yield blocks.pop()
