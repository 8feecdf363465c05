"""Importing gmpy2 without `importlib.metadata`, which is a quarter of a short run's time.

gmpy2 loads that module, with `email` and `zipfile`, only to read its own version. Standing in for
it is for a program to do, before it has any thread, and not for a library.
"""

import os
import sys
from contextlib import suppress
from types import ModuleType

_METADATA = "importlib.metadata"


def _installed_version(name: str) -> str:
    """A package's version, from the name of the folder that pip puts beside it."""
    site = os.path.dirname(sys.modules[name].__path__[0])
    (folder,) = (x for x in os.listdir(site) if x.startswith(f"{name}-") and "dist-info" in x)
    return folder.removeprefix(f"{name}-").removesuffix(".dist-info")


def import_gmpy2() -> None:
    """Import gmpy2 with the stand-in. If that fails, the next import is an ordinary one."""
    if _METADATA in sys.modules:
        return
    sys.modules[_METADATA] = stand_in = ModuleType(_METADATA)
    vars(stand_in)["version"] = _installed_version
    try:
        with suppress(Exception):
            import gmpy2  # noqa: F401
    finally:
        del sys.modules[_METADATA]
