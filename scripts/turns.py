"""Compare two command lines on a machine whose speed drifts.

    turns.py 'catalan compute 1e7 --threads 2' 'catalan compute 1e7 --threads 1'

Both are started, and run alone in turns of 0.3 to 1 s, shared out so that both span the same
period. A command's time is the sum of its turns. Commands of under a second run whole instead,
in alternation. Their output is dropped. This suits work for the processor only: a sleep or a wait
for the disk goes on while its command is paused.
"""

import argparse
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from peers import Program
from processes import Process, Run, exit_on_signals, run_alone

LEAST_SECONDS_FOR_TURNS = 1
_SHORTEST_TURN, _LONGEST_TURN = 0.3, 1.0
# Quick programs repeat within a round, because their times scatter the most.
_LEAST_SECONDS_A_ROUND = 2

Lap = dict[Program, Run]
"""One run of each of some programs, made under the same conditions."""


def in_turns(expected: Mapping[Program, float], outputs: Mapping[Program, Path]) -> Lap:
    """Only the proportions of the expected times matter."""
    least = min(expected.values())
    turn = {p: min(_LONGEST_TURN, _SHORTEST_TURN * time / least) for p, time in expected.items()}

    def progress(process: Process) -> float:
        """By the middle of its next turn. A program that is far shorter thus sits turns out."""
        return (process.seconds + turn[process.program] / 2) / expected[process.program]

    with ExitStack() as stack:
        processes = [stack.enter_context(Process(p, outputs.get(p))) for p in expected]
        while unfinished := [process for process in processes if not process.result]:
            behind = min(unfinished, key=progress)
            behind.run(turn[behind.program] if len(unfinished) > 1 else None)
    return {process.program: process.result for process in processes if process.result}


def in_alternation(programs: Sequence[Program], outputs: Mapping[Program, Path]) -> list[Lap]:
    laps, spent = [], 0.0
    while spent < _LEAST_SECONDS_A_ROUND * len(programs):
        laps.append({program: run_alone(program, outputs.get(program)) for program in programs})
        spent += sum(run.seconds for run in laps[-1].values())
    return laps


def summary(laps: Sequence[Lap], program: Program) -> Run:
    """The median times and the highest peak, over the laps that it took part in."""
    seconds, cpu, memory = zip(*(lap[program] for lap in laps if program in lap), strict=True)
    return Run(median(seconds), median(cpu), max(memory))


def ratios(laps: Sequence[Lap], first: Program, second: Program) -> list[float]:
    """The second's time over the first's, in each lap that has both."""
    return [lap[second].seconds / lap[first].seconds for lap in laps if {first, second} <= {*lap}]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("a", help="a command line for sh")
    parser.add_argument("b", help="another")
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="(default 3)")
    parser.add_argument(
        "--expect",
        type=float,
        default=1,
        metavar="RATIO",
        help="b's time over a's, to share out the first round (default 1); later ones use the last",
    )
    options = parser.parse_args()
    if options.rounds < 1 or not 0 < options.expect < float("inf"):
        parser.error("--rounds and --expect must be positive")
    exit_on_signals()
    a, b = (Program(name, ("sh", "-c", getattr(options, name))) for name in "ab")
    laps: list[Lap] = []
    expected, short = {a: 1.0, b: options.expect}, False
    for number in range(1, options.rounds + 1):
        if not short:
            found = [in_turns(expected, {})]
            short = min(run.seconds for run in found[0].values()) < LEAST_SECONDS_FOR_TURNS
        if short:
            found = in_alternation((a, b), {})
        laps += found
        expected = {program: summary(found, program).seconds for program in (a, b)}
        method = f"{len(found)} whole runs each" if short else "in turns"
        times = f"a {expected[a]:.3f} s, b {expected[b]:.3f} s"
        ratio = median(ratios(found, a, b))
        print(f"round {number}: {times}, b/a {ratio:.3f} ({method})", flush=True)
    for program in (a, b):
        seconds, cpu, memory = summary(laps, program)
        figures = f"{seconds:.3f} s, {cpu:.3f} s of CPU time, {memory / 1e6:,.0f} MB"
        print(f"{program.name}: {figures}  {program.command[-1]}")
    each = ratios(laps, a, b)
    print(f"b takes {median(each):.3f} times as long as a ({min(each):.3f} to {max(each):.3f})")


if __name__ == "__main__":
    main()
