"""The benchmark's second table: how many cores of a larger machine a job would keep busy."""

import sys
from collections.abc import Sequence
from functools import cache

from parallelism import Estimate, estimate
from peers import ours
from rows import BusyRow, compute
from tables import Table


def busy_table(rows: Sequence[BusyRow]) -> Table:
    table = Table(
        "Job", "Cores", "Estimated busy cores", "CPU time over one thread's", "Peak bytes a digit"
    )
    for row in rows:
        # The single thread is sampled too, since the short slices cost CPU time.
        many, one = (_sampled(row.places, row.options, threads) for threads in (row.cores, 1))
        work, memory = many.cpu_seconds / one.cpu_seconds, many.memory / float(row.places)
        table.add(row.job, str(row.cores), f"{many.busy_cores:.1f}", f"{work:.2f}", f"{memory:.1f}")
        table.hold(row.label, many.busy_cores, "busy cores", at_least=row.at_least)
        table.hold(row.label, work, "times one thread's CPU time", at_most=row.most_work)
        table.hold(row.label, memory, "bytes a digit", at_most=row.most_bytes_a_digit)
    return table


@cache
def _sampled(places: str, options: str | None, threads: int) -> Estimate:
    program = (
        ours(f"extract {places}", threads) if options is None else compute(places, options, threads)
    )
    found = estimate(program, threads)
    print(f"{found.cpu_seconds:8.3f} s  {program.name} (on one core)", file=sys.stderr)
    return found
