"""Run jobs on a real Dask cluster of two workers on loopback, beside local runs and the simulation.

Run it on an idle machine.
"""

import argparse
import hashlib
import resource
import subprocess
import sys
import time
from typing import NamedTuple

from distributed import LocalCluster
from simulate_cluster import conversion_seconds, measure, replay

JOBS = ["2e7", "1e7 --n 1", "3e6 --kronecker -23"]

# The program, counting all that it reads from its sockets.
_CLIENT = """
import atexit, socket, sys
received, usual = 0, socket.socket.recv_into
def counting(*arguments):
    global received
    received += (size := usual(*arguments))
    return size
socket.socket.recv_into = counting
atexit.register(lambda: print(received, file=sys.stderr))
from catalancli.__main__ import main
main()
"""


class Run(NamedTuple):
    seconds: float
    cpu: float
    received: int
    places: int
    checksum: bytes


def run(line: str) -> Run:
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-c", _CLIENT, "compute", *line.split()]
    done = subprocess.run(command, capture_output=True, check=True)
    seconds, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    checksum = hashlib.sha256(done.stdout).digest()
    return Run(seconds, cpu, int(done.stderr), len(done.stdout), checksum)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=JOBS, help="such as '1e7 --n 1'")
    print("| Job | Client's CPU time | Received | Local | Two workers | Simulated |")
    print("|---|---|---|---|---|---|")
    for line in parser.parse_args().jobs:
        local = run(line)
        with LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster:
            there = f"--scheduler {cluster.scheduler_address}"
            run(f"1e5 --kronecker -23 {there}")  # the workers import the program
            start_up, helped = run(f"50 {there}").seconds, run(f"{line} {there}")
        if helped.checksum != local.checksum:
            sys.exit(f"{line}: the cluster's digits differ")
        steps, balls = measure(line, 2)
        simulated = start_up + replay(steps, 2) + conversion_seconds(line, balls)
        print(
            f"| `{line}` | {helped.cpu:.3g} s, {helped.cpu / local.cpu:.1%} of a local run's "
            f"| {helped.received / helped.places:.2f} bytes a digit "
            f"| {local.seconds:.3g} s | {helped.seconds:.3g} s | {simulated:.3g} s |",
            flush=True,
        )


if __name__ == "__main__":
    main()
