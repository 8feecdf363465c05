"""Time whole processes beside the peers, and check that the digits agree.

A second table estimates the busy cores of larger machines. Missed targets follow on standard
error. Run it on an idle machine. `--only` picks rows by their job and peer, such as
"G, 10^7 places python-flint" or "G, 10^7 places on 16 cores".
"""

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from agreement import agree
from busy_cores import busy_table
from chart import draw_chart
from gil import held_seconds
from parallelism import obstacle
from peers import baseline
from processes import Run, exit_on_signals
from rows import (
    BUSY_ROWS,
    G7,
    MOST_GIL_PERCENT,
    ON_ONE_THREAD,
    ROWS,
    Row,
    baseline_rows,
    compute,
    rows_for_flint,
)
from tables import Table
from timing import Timings

from catalancli.arithmetic.backend import VARIANTS


def figures(run: Run) -> str:
    return f"{run.seconds:.3g} s, {run.memory / 1e6:,.0f} MB"


def time_table(rows: Sequence[Row], timings: Timings) -> Table:
    table = Table("Job", "Ours", "Against", "Theirs", "Ratio")
    for row in rows:
        if row.same_value and not agree(timings.outputs[row.ours], timings.outputs[row.peer]):
            sys.exit(f"{row.job}: the digits differ from those of {row.peer.name}")
        mine, theirs, speedup = timings.compare(row)
        ratio, unit = (1 / speedup, "times as long") if row.at_most else (speedup, "times as fast")
        table.add(row.job, figures(mine), row.opponent, figures(theirs), f"{ratio:.3g} {unit}")
        table.hold(f"{row.job}, against {row.opponent}", ratio, unit, row.at_least, row.at_most)
        table.hold(row.job, mine.memory / 1e6, "MB", at_most=row.most_megabytes)
        if (row.ours, row.peer) == (G7, ON_ONE_THREAD):
            job, held = "G, 10^7, GIL held", held_seconds(ON_ONE_THREAD, compute("50"))
            percent = 100 * held / theirs.seconds
            table.add(job, f"{held:.2g} s", row.opponent, figures(theirs), f"{percent:.1f}% of it")
            table.hold(job, percent, "percent", at_most=MOST_GIL_PERCENT)
    return table


def runnable(rows: list[Row]) -> list[Row]:
    if not shutil.which("gp") and any(row.peer.name == "PARI/GP" for row in rows):
        print("PARI/GP is not installed, so its rows are left out.", file=sys.stderr)
        rows = [row for row in rows if row.peer.name != "PARI/GP"]
    return [row for row in rows if "avx2" in VARIANTS or "AVX2" not in row.job]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="runs of each program (default 3)")
    parser.add_argument("--only", default="", metavar="REGEX", help="rows to run")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the times there")
    parser.add_argument("--baseline", metavar="COMMIT", help="add rows against that commit")
    parser.add_argument(
        "--flint", type=Path, metavar="LIBRARY", help="add rows against that libflint.so"
    )
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be positive")
    exit_on_signals()
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(ROWS)
        if options.flint:
            rows += rows_for_flint(options.flint.resolve(strict=True))
        if options.baseline:
            rows += baseline_rows(options.baseline, baseline(options.baseline, Path(scratch)))
        rows = runnable([row for row in rows if re.search(options.only, row.label)])
        busy_rows = [row for row in BUSY_ROWS if re.search(options.only, row.label)]
        if not rows and not busy_rows:
            parser.error("--only leaves no row")
        if busy_rows and (reason := obstacle()):
            print(f"The table of busy cores is left out: {reason}.", file=sys.stderr)
            busy_rows = []
        timings = Timings(rows, Path(scratch))
        for _ in range(options.rounds):
            timings.run_a_round()
        busy = busy_table(busy_rows)
        # Only now are the digits read: a child's peak memory starts from that of this process.
        times = time_table(rows, timings)
    if rows:
        print(times, end="\n\n")
    if busy_rows:
        print("Busy cores of larger machines, an estimate from samples on one core:\n")
        print(busy, end="\n\n")
    sys.stdout.flush()
    for miss in times.misses + busy.misses:
        print(f"MISSED  {miss}", file=sys.stderr)
    if options.chart:
        draw_chart(rows, timings, options.chart)


if __name__ == "__main__":
    main()
