"""Measure the steps of a job one by one, and replay them on clusters of several sizes.

Each simulated worker has one core of this machine, and a link of its own. The client keeps this
machine's threads for the conversion to digits. Run it on an idle machine.
"""

import argparse
import heapq
import pickle
import shlex
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from catalancli.api import arguments
from catalancli.api.value_kinds import named_value
from catalancli.arithmetic import backend
from catalancli.arithmetic.ball import Ball
from catalancli.jobs.cluster.worker import packed
from catalancli.jobs.proving import spell
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.scheduler import Remote, Scheduler
from catalancli.scheduling.step import Outcome
from catalancli.series.engine import Engine

BYTES_A_SECOND = 10e9 / 8
LATENCY_SECONDS = 0.01  # from the end of a step, by the scheduler and the client, to the next

JOBS = ["1e8", "1e6 --kronecker -163"]

# A step that recurs for another number of workers keeps its time, as the machine's speed drifts.
_known: dict[bytes, tuple[bytes, float]] = {}
_MOST_KEPT_BYTES = 1 << 20


@dataclass(eq=False)
class Measured:
    seconds: float
    size: int
    inputs: list["Measured"]


class Recorder:
    """A cluster that does each step at once, as a worker would, with its packing."""

    places = 1

    def __init__(self) -> None:
        self.steps: list[Measured] = []
        backend.tune_malloc()

    def start(
        self,
        call: Callable[..., Any],
        inputs: Sequence[Any],
        rank: int,
        ended: Callable[[Outcome], None],
    ) -> None:
        key, began = b"" if inputs else packed(call), time.perf_counter()
        if key in _known:
            data, seconds = _known[key]
        else:
            data = packed(call(*(x.fetch() for x in inputs)))
            backend.release_memory()
            seconds = time.perf_counter() - began
            if key and len(data) < _MOST_KEPT_BYTES:
                _known[key] = data, seconds
        step = Measured(seconds, len(data), [x.handle for x in inputs])
        self.steps.append(step)
        ended(Outcome(Remote(lambda _: pickle.loads(data), step)))


def job_of(line: str, threads: int = 1) -> ValueJob:
    parser = argparse.ArgumentParser()
    parser.add_argument("digits")
    for name in ("--kronecker", "--chi", "--n"):
        parser.add_argument(name)
    given = parser.parse_args(shlex.split(line))
    value = named_value(chi=given.chi, kronecker=given.kronecker)
    return ValueJob(
        value, arguments.request(given.digits), Workplace(threads), n=arguments.member(given.n)
    )


def measure(line: str, workers: int) -> tuple[list[Measured], tuple[Ball, ...]]:
    """The steps into which the job is cut for so many workers, in their order."""
    job, scheduler, recorder = job_of(line), Scheduler(), Recorder()
    scheduler.cluster, scheduler.workers = recorder, workers
    return recorder.steps, job.formula.evaluate(job.precision, Engine(scheduler))


def conversion_seconds(line: str, balls: tuple[Ball, ...]) -> float:
    job, began = job_of(line, arguments.workplace().threads), time.perf_counter()
    job.workplace.run(lambda scheduler: [spell(ball, job.request) for ball in balls])
    return time.perf_counter() - began


def replay(steps: list[Measured], workers: int) -> float:
    """The seconds until the client has the result.

    An idle worker takes the first ready merge, or else the first step without inputs.
    """
    ends: dict[Measured, float] = {}
    holder: dict[Measured, int] = {}
    waiting, idle, now = sorted(steps, key=lambda step: not step.inputs), set(range(workers)), 0.0
    busy: list[tuple[float, int]] = []
    while waiting:
        ready = (s for s in waiting if all(ends.get(x, now + 1) <= now for x in s.inputs))
        if not idle or not (step := next(ready, None)):
            now, worker = heapq.heappop(busy)
            idle.add(worker)
            continue
        missing = {w: sum(x.size for x in step.inputs if holder[x] != w) for w in idle}
        worker = min(idle, key=missing.__getitem__)
        ends[step] = now + LATENCY_SECONDS + missing[worker] / BYTES_A_SECOND + step.seconds
        holder[step] = worker
        waiting.remove(step)
        idle.remove(worker)
        heapq.heappush(busy, (ends[step], worker))
    # The result goes by the scheduler.
    return max(ends.values()) + 2 * steps[-1].size / BYTES_A_SECOND


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=JOBS, help="such as '1e7 --n 1'")
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 16, 64])
    options = parser.parse_args()
    counts = [1, *options.workers]
    print(f"| Job | {' | '.join(map(str, counts))} |\n|{'---|' * (len(counts) + 1)}")
    for line in options.jobs:
        times, conversion = [], 0.0
        for workers in counts:
            steps, balls = measure(line, workers)
            conversion = conversion or conversion_seconds(line, balls)
            times.append(replay(steps, workers) + conversion)
        cells = (f"{seconds:.3g} s, {times[0] / seconds:.3g}×" for seconds in times)
        print(f"| `{line}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
