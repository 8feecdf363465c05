"""What crosses to a Dask worker, and what runs there.

Dask sees only bytes, and a function that unpickles them. So the scheduler needs no copy of this
program, and a worker checks its version before it opens anything that depends on the version.
"""

import copyreg
import io
import pickle
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from gmpy2 import mpz

from catalancli.arithmetic import backend
from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.scheduling.cores import Cores
from catalancli.scheduling.step import digest
from catalancli.version import __version__

_running: set[object] = set()


@cache
def fingerprint() -> str:
    """The version, and a hash of the source, since two commits may share a version."""
    sources = digest(b"\0".join(_sources(files("catalancli"))))
    return f"{__version__}+{sources[:12]}"


def _sources(folder: Traversable) -> Iterator[bytes]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.startswith("."):
            continue  # an editor's lock or copy
        if entry.is_dir():
            yield from _sources(entry)
        elif entry.name.endswith(".py"):
            yield entry.read_bytes().replace(b"\r\n", b"\n")


class _Call:
    """Unpickling this calls `perform`."""

    def __init__(self, call: bytes | None) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return perform, (fingerprint(), self._call)


def task(call: Callable[..., object] | None) -> bytes:
    """What `pickle.loads` turns into the call on a worker. None only checks the version."""
    return pickle.dumps(_Call(None if call is None else packed(call)))


def perform(version: str, call: bytes | None) -> Callable[..., bytes] | None:
    """A pickled call as a function from a list of pickled inputs to the pickled result.

    Releases recognise each other by this: keep its module, name, arguments and error.
    """
    if version != fingerprint():
        raise ImportError(f"it has catalancli {fingerprint()}")
    return None if call is None else partial(_run, call)


def _run(call: bytes, inputs: list[bytes]) -> bytes:
    from distributed import get_worker

    # Dask has malloc return every freed page at once, which would cost a step a third more time.
    backend.tune_malloc()
    _running.add(token := object())
    try:
        with _cores(get_worker().state.nthreads).working():
            return packed(pickle.loads(call)(*map(pickle.loads, inputs)))
    finally:
        _running.remove(token)
        # Dask counts what the kernel keeps against the worker's limit, and would pause it.
        if not _running:
            backend.release_memory()


@cache
def _cores(count: int) -> Cores:
    """All steps on a worker share these, so a lone one uses all the cores."""
    return backend.new_cores(count)


def packed(value: object) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=5)
    # gmpy2's own pickles are made byte by byte, with the GIL held.
    pickler.dispatch_table = {**copyreg.dispatch_table, mpz: _reduce_integer}
    pickler.dump(value)
    return stream.getvalue()


def _reduce_integer(number: mpz) -> tuple[Any, ...]:
    return from_limbs, (pickle.PickleBuffer(to_limbs(number)), number < 0)
