"""How much of a run's work holds the GIL, by the samples of py-spy."""

import subprocess
import sys
import tempfile
from pathlib import Path

from peers import Program

_SAMPLES_A_SECOND = 500


def _samples(program: Program) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        stacks = Path(scratch, "stacks")
        spy = [str(Path(sys.executable).with_name("py-spy")), "record", "--nonblocking", "--gil"]
        spy += ["--rate", str(_SAMPLES_A_SECOND), "--format", "raw", "--output", str(stacks)]
        # py-spy may report a failure because its program has ended. The file shows what it saw.
        subprocess.run([*spy, "--", *program.command], capture_output=True, check=False)
        return sum(int(line.rpartition(" ")[2]) for line in stacks.read_text().splitlines())


def held_seconds(program: Program, start_up: Program) -> float:
    """Beyond those of start-up. The program should leave a core free for the sampling."""
    return (_samples(program) - _samples(start_up)) / _SAMPLES_A_SECOND
