"""Reaching a Dask scheduler, with one clear error in place of Dask's logs and tracebacks."""

import asyncio
import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from catalancli.errors import CannotRunError, InputError, option

CONNECT_SECONDS = 4.0
CLOSE_SECONDS = 0.3
_MOST_GRAPH_BYTES = 1 << 20


def import_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise CannotRunError(
            f"{option('scheduler')} needs Dask ({error}); install the extra: "
            "pip install 'catalancli[cluster]'"
        ) from error
    return distributed


def check_address(address: str) -> None:
    from distributed.comm.addressing import get_address_host_port

    try:
        host, port = get_address_host_port(address)
    except (ValueError, TypeError, NotImplementedError):
        host, port = "", 0
    if not host or not 0 < port < 1 << 16:
        raise InputError(f"{address!r} is no scheduler's address; write it like tcp://HOST:8786")


async def connect(address: str) -> Any:
    """An asynchronous `distributed.Client`."""
    dask, client = import_dask(), None

    class DeafClient(dask.Client):  # type: ignore[misc, name-defined]
        def subscribe_topic(self, topic: str, handler: object) -> None:
            """Dask's own client repeats whatever anyone's task prints, or warns of."""

    try:
        with _ignoring(dask.versions.VersionMismatchWarning):
            client = DeafClient(
                address, asynchronous=True, set_as_default=False, timeout=CONNECT_SECONDS
            )
            return await asyncio.wait_for(client, 1.25 * CONNECT_SECONDS)
    except BaseException as error:
        await close(client)
        if not isinstance(error, Exception):
            raise
        raise CannotRunError(
            f"cannot reach a Dask scheduler at {address} ({_why_unreachable(error)}); "
            "check the address, and that `dask scheduler` runs there"
        ) from error


@contextmanager
def _ignoring(category: type[Warning]) -> Iterator[None]:
    """`catch_warnings` would undo what other threads do to the filters meanwhile."""
    filters: Any = warnings.filters
    filters.insert(0, ours := ("ignore", None, category, None, 0))
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(ours)


def most_bytes_in_a_graph() -> int:
    """The scheduler keeps a graph while any result depends on it. Dask warns of a large one."""
    import dask
    from dask.utils import parse_bytes

    warned = parse_bytes(dask.config.get("distributed.admin.large-graph-warning-threshold"))
    return min(warned // 2, _MOST_GRAPH_BYTES)


async def close(client: Any) -> None:
    if client is not None:
        with suppress(Exception):
            await client.close(timeout=CLOSE_SECONDS)


def _why_unreachable(error: BaseException) -> str:
    cause: BaseException | None = error
    while cause:
        # Tornado wraps what the system said.
        real = getattr(cause, "real_error", cause)
        if isinstance(real, OSError) and real.strerror:
            return real.strerror
        cause = cause.__cause__ or cause.__context__
    return "no answer" if isinstance(error, OSError) else in_one_line(error)


def in_one_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0][:200] or type(error).__name__


@contextmanager
def logs_of_this_thread_muted() -> Iterator[None]:
    """Whatever else the process does with Dask keeps its logs."""
    thread = threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    loggers = [logging.root, *logging.root.manager.loggerDict.values()]
    handlers = {handler for logger in loggers for handler in getattr(logger, "handlers", ())}
    handlers |= {logging.lastResort} - {None}
    for handler in handlers:
        handler.addFilter(from_elsewhere)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(from_elsewhere)
