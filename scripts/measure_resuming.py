"""How much of its work a run with a checkpoint would repeat, if it were killed at the worst moment.

The CPU time between two events is shared evenly among the steps that run. A step's share is at
risk until its file is written. All work outside the steps stays at risk.
"""

import argparse
import tempfile
import time
from collections import Counter
from pathlib import Path
from threading import Lock
from typing import Any
from unittest.mock import patch

from catalancli.cli.main import run
from catalancli.jobs.checkpoints.checkpoint import Checkpoint
from catalancli.jobs.checkpoints.folder import Folder
from catalancli.scheduling.scheduler import _Run
from catalancli.scheduling.step import Step

JOBS = ["1e7", "1e7 --n 1"]


class Ledger:
    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, Lock()
        self.running: set[Step[Any]] = set()
        self.at_risk: Counter[Step[Any] | None] = Counter()
        self.began = self.last = time.process_time_ns()
        self.most_at_risk = self.most_bytes = 0

    def advance(self) -> None:
        spent, self.last = (now := time.process_time_ns()) - self.last, now
        for step in self.running or [None]:
            self.at_risk[step] += spent // max(1, len(self.running))
        self.most_at_risk = max(self.most_at_risk, self.at_risk.total())

    def note(self, step: Step[Any], event: str) -> None:
        with self.lock:
            self.advance()
            if event == "started":
                self.running.add(step)
            elif event == "finished":
                self.running.discard(step)
            else:
                del self.at_risk[step]


def watch(line: str, scratch: Path) -> Ledger:
    ledger, start, finish, write = (
        Ledger(scratch / "work"),
        _Run._start,
        _Run._finish,
        Checkpoint._write,
    )

    def starting(steps: _Run, step: Step[Any], *rest: Any) -> None:
        ledger.note(step, "started")
        start(steps, step, *rest)

    def finishing(steps: _Run, step: Step[Any], *rest: Any) -> None:
        ledger.note(step, "finished")
        finish(steps, step, *rest)

    def writing(checkpoint: Checkpoint, step: Step[Any], *rest: Any) -> None:
        write(checkpoint, step, *rest)
        ledger.note(step, "written")

    def adding(folder: Folder, *arguments: Any, **keywords: Any) -> Path:
        added = add(folder, *arguments, **keywords)
        size = sum(path.stat().st_size for path in folder.path.iterdir())
        ledger.most_bytes = max(ledger.most_bytes, size)
        return added

    add = Folder.add
    with (
        patch.object(Folder, "add", adding),
        patch.multiple(_Run, _start=starting, _finish=finishing),
        patch.object(Checkpoint, "_write", writing),
    ):
        files = ["--checkpoint", str(ledger.folder), "-o", str(scratch / "digits")]
        if run(["compute", *line.split(), *files]):
            raise SystemExit(f"{line} failed")
    ledger.advance()
    return ledger


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=JOBS, help="such as '1e7 --n 1'")
    print("| Job | Repeated at the most | Largest checkpoint |\n|---|---|---|")
    for line in parser.parse_args().jobs:
        with tempfile.TemporaryDirectory() as scratch:
            ledger = watch(line, Path(scratch))
        share = ledger.most_at_risk / (ledger.last - ledger.began)
        print(f"| `{line}` | {share:.1%} | {ledger.most_bytes / 1e6:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
