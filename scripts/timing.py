"""Which programs of the benchmark run side by side, and how often."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

from peers import Program, is_ours
from processes import Run, run_alone
from rows import Row
from turns import LEAST_SECONDS_FOR_TURNS, Lap, in_alternation, in_turns, ratios, summary

# Slow programs run in the first round only. Turns even out the drift, so they need less time.
_MOST_SECONDS_TO_REPEAT = 70
_MOST_SECONDS_TO_REPEAT_IN_TURNS = 30
_MOST_SECONDS_TO_ALTERNATE = 2
_LEAST_ESTIMATE_TO_TRUST = 2


class Heat(NamedTuple):
    """Programs that run side by side, with their expected seconds if they take turns."""

    programs: list[Program]
    expected: dict[Program, float]
    laps: list[Lap]


@cache
def _expected_seconds(program: Program) -> float:
    """By `--dry-run`, which is too rough for short jobs. Those get a trial run."""
    if is_ours(program):
        command = [*program.command, "--dry-run", "--format", "json"]
        environment = {**os.environ, **dict(program.environment)}
        stated = subprocess.run(command, env=environment, capture_output=True, check=False)
        seconds = 0 if stated.returncode else json.loads(stated.stdout)["seconds"]
        if seconds > _LEAST_ESTIMATE_TO_TRUST:
            return seconds
    return run_alone(program).seconds


def _place(program: Program, heats: Sequence[Heat]) -> int | None:
    return next((i for i, heat in enumerate(heats) if program in heat.programs), None)


def _pair_up(row: Row, heats: list[Heat]) -> None:
    """Rows of the same program share a heat, so that it runs once for all of them."""
    expected = {program: _expected_seconds(program) for program in (row.ours, row.peer)}
    long = min(expected.values()) > LEAST_SECONDS_FOR_TURNS
    if not long and max(expected.values()) > _MOST_SECONDS_TO_ALTERNATE:
        return  # too unlike for either method
    fitting = (heat for heat in heats if heat.programs[0] == row.ours)
    heat = next((heat for heat in fitting if bool(heat.expected) == long), None)
    if not heat:
        heats.append(heat := Heat([row.ours], {}, []))
    heat.programs.append(row.peer)
    if long:
        heat.expected.update(expected)


def _add_baseline(row: Row, heats: list[Heat]) -> None:
    """It joins a heat that has our program, which thus needs no further run."""
    heat = next((heat for heat in heats if row.ours in heat.programs), None)
    if not heat:
        heats.append(heat := Heat([row.ours], {}, []))
    seconds = _expected_seconds(row.ours)
    if heat.expected or (len(heat.programs) == 1 and seconds > LEAST_SECONDS_FOR_TURNS):
        heat.expected.update({row.ours: seconds, row.peer: seconds})
    heat.programs.append(row.peer)


def plan(rows: Sequence[Row]) -> list[Heat]:
    heats: list[Heat] = []
    ordinary = [row for row in rows if not row.against_baseline]
    for row in ordinary:
        if not row.against_a_peer:
            _pair_up(row, heats)
    # The rest run whole, right after what they are compared with.
    for row in ordinary:
        for program, other in ((row.ours, row.peer), (row.peer, row.ours)):
            if _place(program, heats) is None:
                beside = _place(other, heats)
                heats.insert(len(heats) if beside is None else beside + 1, Heat([program], {}, []))
    for row in rows:
        if row.against_baseline:
            _add_baseline(row, heats)
    return heats


class Timings:
    """The runs that some rows need. Each program's last output stays in a file."""

    def __init__(self, rows: Sequence[Row], folder: Path) -> None:
        self._heats = plan(rows)
        programs = dict.fromkeys(program for heat in self._heats for program in heat.programs)
        self.outputs = {program: folder / str(i) for i, program in enumerate(programs)}

    def run_a_round(self) -> None:
        for programs, expected, laps in self._heats:
            limit = _MOST_SECONDS_TO_REPEAT_IN_TURNS if expected else _MOST_SECONDS_TO_REPEAT
            if laps and max(run.seconds for run in laps[0].values()) > limit:
                continue
            if expected:
                laps.append(in_turns(expected, self.outputs))
                expected.update({program: run.seconds for program, run in laps[-1].items()})
            else:
                laps += in_alternation(programs, self.outputs)
            for program, run in laps[-1].items():
                method = " (in turns)" * bool(expected)
                print(f"{run.seconds:8.3f} s  {program.name}{method}", file=sys.stderr)

    def compare(self, row: Row) -> tuple[Run, Run, float]:
        """Our figures, theirs, and their time over ours: from their common heat, if any."""
        for heat in self._heats:
            if paired := ratios(heat.laps, row.ours, row.peer):
                return summary(heat.laps, row.ours), summary(heat.laps, row.peer), median(paired)
        # Otherwise from the first heat of each, since the plan puts those side by side.
        mine, theirs = (
            next(summary(heat.laps, program) for heat in self._heats if program in heat.programs)
            for program in (row.ours, row.peer)
        )
        return mine, theirs, theirs.seconds / mine.seconds
