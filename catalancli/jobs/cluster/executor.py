"""The executor that runs chunks on a Dask cluster, and notices when the cluster is no use.

Dask's own executor would wait for ever on a cluster without workers. This one drives an
asynchronous client, on a thread that an interrupted process need not wait for.
"""

import asyncio
import pickle
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Executor, Future
from contextlib import suppress
from functools import partial
from itertools import count
from threading import Thread
from typing import Any, ParamSpec, TypeVar

from catalancli.arithmetic.cores import Cancelled
from catalancli.errors import CannotRunError, option
from catalancli.jobs.cluster import dask_client
from catalancli.jobs.cluster.worker import task
from catalancli.series.threads import interruptible_result
from catalancli.version import __version__

P = ParamSpec("P")
T = TypeVar("T")

PATIENCE_SECONDS = 8.0
"""How long the scheduler may be silent, or have no workers, while work waits for it."""

_TICK_SECONDS = 0.25
_CHECK_SECONDS = 3.0


class ClusterExecutor(Executor):
    """Waits for a worker before it returns.

    `resize` hears how many calls would keep the workers busy, as they come and go.
    `abort` hears of any failure, and the futures of a failed executor end at `shutdown`.
    """

    def __init__(
        self, address: str, resize: Callable[[int], None], abort: Callable[[BaseException], None]
    ) -> None:
        self._dask = dask_client.import_dask()
        dask_client.check_address(address)
        self._address, self._resize, self._abort = address, resize, abort
        self._client: Any = None
        self._workers = 0
        self._silent_ticks = 0
        self._order = count()
        self._unfinished: set[Future[Any]] = set()
        self._coroutines: set[asyncio.Task[None]] = set()
        self._ready: Future[None] = Future()
        self._closing: Future[None] = Future()
        self._thread = Thread(target=self._serve, daemon=True)
        self._thread.start()
        try:
            interruptible_result(self._ready)
        except BaseException:
            self.shutdown()
            raise

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        if self._closing.done():
            raise Cancelled
        packed = task(partial(fn, *args, **kwargs))
        self._loop.call_soon_threadsafe(self._spawn, partial(self._call, packed, future))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Unfinished calls are always dropped, and the wait is always short."""
        if not self._closing.done():
            self._closing.set_result(None)
        for future in self._unfinished.copy():
            future.cancel()
        if wait:
            self._thread.join(dask_client.CLOSE_SECONDS)

    def _serve(self) -> None:
        with dask_client.logs_of_this_thread_muted():
            asyncio.run(self._until_shutdown())

    async def _until_shutdown(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._loop.set_exception_handler(lambda loop, context: None)
        self._spawn(self._start)
        await asyncio.wrap_future(self._closing)
        for running in self._coroutines:
            running.cancel()
        await dask_client.close(self._client)

    def _spawn(self, coroutine: Callable[[], Coroutine[Any, Any, None]]) -> None:
        def ended(running: asyncio.Task[None]) -> None:
            self._coroutines.discard(running)
            if not running.cancelled() and (error := running.exception()):
                (self._abort if self._ready.done() else self._ready.set_exception)(error)

        self._coroutines.add(running := asyncio.create_task(coroutine()))
        running.add_done_callback(ended)

    async def _start(self) -> None:
        self._client = await dask_client.connect(self._address)
        self._spawn(self._count_workers)
        self._spawn(self._watch)
        while not self._workers:
            await asyncio.sleep(0.01)
        await self._check_workers()
        self._ready.set_result(None)

    async def _count_workers(self) -> None:
        while True:
            with suppress(Exception):  # `_watch` notices the silence
                threads = await self._client.nthreads()
                # A scheduler that was restarted answers too, but knows nothing of our calls.
                if not self._client.scheduler_comm.closed():
                    self._workers, self._silent_ticks = len(threads), 0
                    # One call more for each worker hides the time in transit.
                    self._resize(max(2, sum(threads.values()) + len(threads)))
            await asyncio.sleep(2 * _TICK_SECONDS)

    async def _watch(self) -> None:
        # Counting ticks rather than seconds excuses the time that this process was held up.
        patience, deserted_ticks = PATIENCE_SECONDS / _TICK_SECONDS, 0
        while True:
            await asyncio.sleep(_TICK_SECONDS)
            self._silent_ticks += 1
            deserted_ticks = 0 if self._workers else deserted_ticks + 1
            if self._ready.done() and not self._unfinished:
                continue
            if self._silent_ticks >= patience:
                raise self._lost()
            if deserted_ticks >= patience:
                raise CannotRunError(
                    f"the Dask scheduler at {self._address} has no workers; "
                    f"start some with `dask worker {self._address}`"
                )

    def _lost(self) -> CannotRunError:
        return CannotRunError(
            f"lost the Dask scheduler at {self._address}; start it again and repeat the "
            f"job, with {option('checkpoint')} to keep finished work"
        )

    async def _check_workers(self) -> None:
        """Name a worker that cannot help. One too busy to answer is checked by its tasks."""
        try:
            asking = self._client.run(pickle.loads, task(None), on_error="return")
            answers = await asyncio.wait_for(asking, _CHECK_SECONDS)
        except OSError:
            return
        for worker, answer in answers.items():
            if isinstance(answer, Exception) and not isinstance(answer, OSError):
                raise _unfit(f"the worker at {worker}", answer)

    async def _call(self, packed: bytes, future: Future[Any]) -> None:
        try:
            remote = self._client.submit(
                pickle.loads,
                packed,
                key=f"catalan-{self._client.id}-{(position := next(self._order))}",
                priority=-position,
            )
            result = await remote
        except self._dask.KilledWorker as error:
            raise CannotRunError(
                "one worker after another died on the same chunk, perhaps for lack of memory; "
                "raise their --memory-limit, or lower their --nthreads"
            ) from error
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise self._lost() from error
            await self._check_workers()
            if isinstance(error, ImportError):
                raise _unfit("a worker", error) from error
            raise CannotRunError(
                f"a chunk failed on a worker ({dask_client.in_one_line(error)}); see its log"
            ) from error
        remote.release()
        # Unpacking and the future's callbacks may be slow, and the loop must keep listening.
        await asyncio.to_thread(lambda: future.set_result(pickle.loads(result)))


def _unfit(worker: str, error: Exception) -> CannotRunError:
    return CannotRunError(
        f"{worker} cannot run catalancli {__version__} ({dask_client.in_one_line(error)}); "
        "install that version on every worker, and restart them"
    )
