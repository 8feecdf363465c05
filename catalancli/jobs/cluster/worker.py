"""What crosses to a Dask worker, and what runs there.

Dask sees only `pickle.loads` and bytes. So the scheduler needs no copy of this program,
and a worker checks its version before it opens anything that depends on the version.
"""

import copyreg
import io
import pickle
from collections.abc import Callable
from functools import cache
from typing import Any

from gmpy2 import mpz

from catalancli.arithmetic.cores import Cores
from catalancli.arithmetic.limbs import from_limbs, to_limbs
from catalancli.version import __version__


class _Call:
    """Unpickling this calls `perform`."""

    def __init__(self, packed: bytes | None) -> None:
        self._packed = packed

    def __reduce__(self) -> tuple[Any, ...]:
        return perform, (__version__, self._packed)


def task(call: Callable[[], object] | None) -> bytes:
    """The argument with which `pickle.loads` makes the call, or only checks the version."""
    return pickle.dumps(_Call(None if call is None else _packed(call)))


def perform(version: str, packed: bytes | None) -> bytes | None:
    """The pickled result of a pickled call.

    Releases recognise each other by this: keep its module, name, arguments and error.
    """
    if version != __version__:
        raise ImportError(f"it has catalancli {__version__}")
    if packed is None:
        return None
    from distributed import get_worker

    with _cores(get_worker().state.nthreads).working():
        return _packed(pickle.loads(packed)())


@cache
def _cores(count: int) -> Cores:
    """All tasks of a worker share these, so a lone task forks onto the idle ones."""
    return Cores(count)


def _packed(value: object) -> bytes:
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=5)
    # gmpy2's own pickles are made byte by byte, with the GIL held.
    pickler.dispatch_table = {**copyreg.dispatch_table, mpz: _reduce_integer}
    pickler.dump(value)
    return stream.getvalue()


def _reduce_integer(number: mpz) -> tuple[Any, ...]:
    return from_limbs, (pickle.PickleBuffer(to_limbs(number)), number < 0)
