"""Imports that open each module's file once, for Windows, where opening a file is slow.

Python opens a module or its folder four times, mostly to learn what the folder's listing says
anyway. Changing that is for a program to do, and not for a library.
"""

import os
import sys
from functools import cache, partial
from importlib import machinery, util
from types import ModuleType


@cache
def _entries_by_stem(folder: str) -> dict[str, list[os.DirEntry[str]]]:
    found: dict[str, list[os.DirEntry[str]]] = {}
    with os.scandir(folder) as entries:
        for entry in entries:
            found.setdefault(entry.name.partition(".")[0], []).append(entry)
    return found


class _Loader(machinery.SourceFileLoader):
    entry: os.DirEntry[str]

    def path_stats(self, path: str) -> dict[str, float]:
        facts = self.entry.stat()
        return {"mtime": facts.st_mtime, "size": facts.st_size}

    def get_data(self, path: str) -> bytes:
        file = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        try:
            return b"".join(iter(partial(os.read, file, 1 << 16), b""))
        finally:
            os.close(file)


class _Finder(machinery.FileFinder):
    """Finds plain modules and packages. All else is left to Python's own finder."""

    def find_spec(
        self, fullname: str, target: ModuleType | None = None
    ) -> machinery.ModuleSpec | None:
        stem = fullname.rpartition(".")[2]
        try:
            if not (entries := _entries_by_stem(self.path).get(stem)):
                return None
            if [entry.name for entry in entries] == [stem]:
                stem, entries = "__init__", _entries_by_stem(entries[0].path).get("__init__", [])
        except OSError:
            entries = []
        if [entry.name for entry in entries] != [f"{stem}.py"] or not entries[0].is_file():
            return super().find_spec(fullname, target)
        loader = _Loader(fullname, entries[0].path)
        loader.entry = entries[0]
        return util.spec_from_file_location(fullname, loader.path, loader=loader)

    def invalidate_caches(self) -> None:
        _entries_by_stem.cache_clear()
        super().invalidate_caches()


def install() -> None:
    hook = _Finder.path_hook(
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    sys.path_hooks.insert(0, hook)
    for folder, finder in list(sys.path_importer_cache.items()):
        if type(finder) is machinery.FileFinder:
            del sys.path_importer_cache[folder]
