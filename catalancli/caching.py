"""A `cached_property` that is safe across a fork.

Python 3.11's holds a lock while it computes, which the child of a fork could wait on for ever.
"""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property:
        def __init__(self, function: Callable[[Any], object]) -> None:
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> object:
            if instance is None:
                return self
            return vars(instance).setdefault(self._function.__name__, self._function(instance))
