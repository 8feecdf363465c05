"""Proved digits of Catalan's constant and of Dirichlet L(2,χ) values.

The names in `__all__` are the whole public API. The submodules may change.
"""

from catalancli.api import compute
from catalancli.errors import CannotRunError, CatalanError, CheckFailedError, InputError
from catalancli.jobs.result import Result
from catalancli.version import __version__

__all__ = [
    "CannotRunError",
    "CatalanError",
    "CheckFailedError",
    "InputError",
    "Result",
    "__version__",
    "compute",
]
