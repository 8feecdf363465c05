"""A job that keeps a checkpoint, and what its folder holds."""

from contextlib import suppress

from oracles import catalan_digits

from catalancli.jobs.checkpoints import chunk_file

PLACES = 20_000
JOB = f"compute --digits {PLACES} --checkpoint"


def files(folder):
    return sorted(folder.glob("*.chunks"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".lock"}


def entries(paths):
    """Those of the files that a live run has not yet removed."""
    found = []
    for path in paths:
        with suppress(FileNotFoundError), path.open("rb") as file:
            found += chunk_file.read_index(file).entries
    return found


def stored_terms(paths):
    """Merged terms go by the name of their series too."""
    return {
        (entry.name.removeprefix("terms of ")[:64], k)
        for entry in entries(paths)
        for k in range(entry.start, entry.stop)
    }


def right(outcome, places=PLACES):
    return (outcome.code, outcome.out) == (0, catalan_digits(places) + "\n")
