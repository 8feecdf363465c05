"""The executor that runs steps on a Dask cluster, and notices when the cluster is no use.

Dask's own executor would wait for ever on a cluster without workers. This one drives an
asynchronous client, on a thread that an interrupted process need not wait for.
"""

import asyncio
import operator
import pickle
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import asynccontextmanager, suppress
from functools import reduce
from itertools import count
from threading import Thread
from typing import Any, TypeVar

from catalancli.errors import CannotRunError, CatalanError, option
from catalancli.jobs.cluster import dask_client
from catalancli.jobs.cluster.worker import fingerprint, packed, task
from catalancli.jobs.cluster.workers import Worker, described
from catalancli.scheduling.cores import Cancelled
from catalancli.scheduling.scheduler import Remote
from catalancli.scheduling.step import Outcome, outcome_of
from catalancli.spelling import spell_bytes

T = TypeVar("T")

PATIENCE_SECONDS = 8.0
"""How long the scheduler may be silent, or have no workers, while work waits for it."""

_TICK_SECONDS = 0.25
_CHECK_SECONDS = 3.0
_SCATTER_ATTEMPTS = 4


class ClusterExecutor:
    """Waits for a worker before it returns.

    `resize` hears of the workers, as they come and go.
    `abort` hears of any failure, and the futures of a failed executor end at `shutdown`.
    """

    def __init__(
        self,
        address: str,
        resize: Callable[[list[Worker]], None],
        abort: Callable[[BaseException], None],
    ) -> None:
        self._dask = dask_client.import_dask()
        dask_client.check_address(address)
        self._address, self._resize, self._abort = address, resize, abort
        self._client: Any = None
        self._workers: list[Worker] = []
        self._stalled: Worker | None = None
        self._silent_ticks, self._has_scattered = 0, False
        self._order = count()
        self._unfinished: set[Future[Any]] = set()
        self._coroutines: set[asyncio.Task[None]] = set()
        self._scatters: set[asyncio.Task[Any]] = set()
        self._ready: Future[None] = Future()
        self._closing: Future[None] = Future()
        self._thread = Thread(target=self._serve, daemon=True)
        self._thread.start()
        try:
            # In short steps: a signal that another thread receives does not wake this one.
            while not wait([self._ready], timeout=0.1).done:
                pass
            self._ready.result()
        except BaseException:
            self.shutdown()
            raise

    @property
    def places(self) -> int:
        """One step more for each worker hides the time in transit."""
        return max(2, sum(worker.threads + 1 for worker in self._workers))

    def start(
        self,
        call: Callable[..., Any],
        inputs: Sequence[Any],
        rank: int,
        ended: Callable[[Outcome], None],
    ) -> None:
        """The result stays on its worker, and `Remote` inputs go from worker to worker."""
        sent = [x.handle if isinstance(x, Remote) else packed(x) for x in inputs]
        running = self._later(self._run, task(call), sent)
        running.add_done_callback(lambda future: ended(outcome_of(future.result)))

    def fetch(self, held: Any) -> Any:
        return self._later(self._fetch, held).result()

    def _later(self, coroutine: Callable[..., Awaitable[T]], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        if self._closing.done():
            raise Cancelled

        async def settle() -> None:
            try:
                future.set_result(await coroutine(*arguments))
            except ArithmeticError as error:
                future.set_exception(error)  # the job may try again at a higher precision

        self._loop.call_soon_threadsafe(self._spawn, settle)
        return future

    def shutdown(self) -> None:
        """Unfinished calls are always dropped, and the wait is always short."""
        if not self._closing.done():
            self._closing.set_result(None)
        for future in self._unfinished.copy():
            future.cancel()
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
        if self._scatters:
            # The scheduler would keep for ever what arrives for a client that has left.
            await asyncio.wait(self._scatters, timeout=PATIENCE_SECONDS)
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
                workers = described(await self._client.scheduler.identity(n_workers=-1))
                self._stalled = await self._holding_up(workers)
                # A scheduler that was restarted answers too, but knows nothing of our calls.
                if not self._client.scheduler_comm.closed():
                    self._workers, self._silent_ticks = workers, 0
                    self._resize(workers)
            await asyncio.sleep(2 * _TICK_SECONDS)

    async def _holding_up(self, workers: list[Worker]) -> Worker | None:
        """A stalled worker for which the job waits."""
        stalled = [worker for worker in workers if worker.is_stalled]
        if stalled and len(stalled) < len(workers):
            assigned = await self._client.processing([worker.address for worker in stalled])
            keys = {address: " ".join(map(str, tasks)) for address, tasks in assigned.items()}
            stalled = [x for x in stalled if self._client.id in keys.get(x.address, "")]
        return next(iter(stalled), None)

    async def _watch(self) -> None:
        # Counting ticks rather than seconds excuses the time that this process was held up.
        patience, deserted_ticks, stalled_ticks = PATIENCE_SECONDS / _TICK_SECONDS, 0, 0
        while True:
            await asyncio.sleep(_TICK_SECONDS)
            self._silent_ticks += 1
            deserted_ticks = 0 if self._workers else deserted_ticks + 1
            stalled_ticks = stalled_ticks + 1 if self._stalled else 0
            if self._ready.done() and not self._unfinished:
                continue
            if self._silent_ticks >= patience:
                raise self._lost()
            if deserted_ticks >= patience:
                raise CannotRunError(
                    f"the Dask scheduler at {self._address} has no workers; "
                    f"start some with `dask worker {self._address}`"
                )
            if self._stalled and stalled_ticks >= patience:
                raise CannotRunError(
                    f"Dask has paused the worker at {self._stalled.address}, which is near its "
                    f"memory limit of {spell_bytes(self._stalled.memory_limit)}; raise its "
                    "--memory-limit, or lower its --nthreads"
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

    async def _run(self, call: bytes, inputs: list[Any]) -> Remote:
        """At Dask's default priority, so all clients take turns. Our scheduler orders our steps."""
        key = f"catalan-{self._client.id}-{next(self._order)}"
        async with self._explaining():
            first, *others = await self._without_bulk([call, *inputs], key)
            # This is pickle.loads(first)(others), in names that every version of Python has.
            steps = [first, others]
            future = self._client.submit(reduce, operator.call, steps, pickle.loads, key=key)
            with self._client.as_current():
                await self._dask.wait([future])
            if future.status != "finished":
                await future
        return Remote(self.fetch, future)

    async def _without_bulk(self, items: list[Any], key: str) -> list[Any]:
        """Long bytes go to a worker beforehand, and their futures take their places."""
        most = dask_client.most_bytes_in_a_graph() / len(items)
        return [
            await self._scattered(f"{key}-input-{index}", item)
            if isinstance(item, bytes) and len(item) > most
            else item
            for index, item in enumerate(items)
        ]

    async def _scattered(self, name: str, item: bytes) -> Any:
        """The wait for a worker is here, since the scheduler's own would outlast this client."""
        self._has_scattered = True
        for _ in range(_SCATTER_ATTEMPTS):
            while not await self._client.scheduler.ncores_running():
                await asyncio.sleep(_TICK_SECONDS)
            sending = self._client.scatter({name: item}, direct=False, timeout=0)
            self._scatters.add(sending := asyncio.ensure_future(sending))
            sending.add_done_callback(self._scatters.discard)
            # If the worker leaves meanwhile, the scheduler hangs up, or misses its address.
            with suppress(OSError, KeyError):
                return (await asyncio.shield(sending))[name]
            await asyncio.sleep(_TICK_SECONDS)
        raise CannotRunError(
            "one worker after another was lost while it received a long input, perhaps for "
            "lack of memory; raise their --memory-limit"
        )

    async def _fetch(self, held: Any) -> Any:
        async with self._explaining():
            result = await held
        # Unpacking may be slow, and the loop must keep listening.
        return await asyncio.to_thread(pickle.loads, result)

    @asynccontextmanager
    async def _explaining(self) -> AsyncIterator[None]:
        try:
            yield
        except self._dask.KilledWorker as error:
            raise CannotRunError(
                "one worker after another died on the same step, perhaps for lack of memory; "
                "raise their --memory-limit, or lower their --nthreads"
            ) from error
        except (ArithmeticError, CatalanError):
            raise
        except Exception as error:
            is_connected = self._client.status == "running"
            if isinstance(error, CancelledError) and is_connected and self._has_scattered:
                raise CannotRunError(
                    "a worker was lost with a long input that only it had; repeat the job, "
                    f"with {option('checkpoint')} to keep finished work"
                ) from error
            if isinstance(error, CancelledError | OSError) or not is_connected:
                raise self._lost() from error
            await self._check_workers()
            if isinstance(error, ImportError):
                raise _unfit("a worker", error) from error
            raise CannotRunError(
                f"a step failed on a worker ({dask_client.in_one_line(error)}); see its log"
            ) from error


def _unfit(worker: str, error: Exception) -> CannotRunError:
    return CannotRunError(
        f"{worker} cannot run catalancli {fingerprint()} ({dask_client.in_one_line(error)}); "
        "install this very version on every worker, and restart them"
    )
