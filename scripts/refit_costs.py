"""Fit the seconds in catalancli/costs.py to the code as it is. Run it on an idle machine.

It times some jobs on one thread, and finds the constants under which the estimates have the least
squared logarithmic error. A constant that the jobs say little about keeps its ratio to the others.
All are then scaled so that a long product takes as long as before: the scheduler's thresholds are
in the same seconds, and `--dry-run` finds a machine's speed by such a product.
"""

import argparse
import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from catalancli import costs
from catalancli.api import arguments
from catalancli.api.value_kinds import named_value
from catalancli.arithmetic import backend
from catalancli.jobs.discriminant_table import DiscriminantTableJob
from catalancli.jobs.job import Job
from catalancli.jobs.table import TableJob
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.verification.second_table import VerifiedTableJob

_COSTS = Path(costs.__file__)
_BLOCK = re.compile(r"(?s)(?<=rewrites this block\.\n).*(?=# End of the block)")
_CONSTANT = re.compile(r"(?m)^(\w+) = \S+")
_LEAST_SECONDS = 0.5  # a shorter sample repeats
_PULL = 0.3  # towards the present ratios, against the error of one sample
_TRIAL_WEIGHT = 10  # of the product by which `--dry-run` tells another machine's speed

# Each method at sizes that tell its constants apart: the value, the method, and places.
VALUES: list[tuple[dict[str, Any], str, tuple[int, ...]]] = [
    ({}, "pilehrood", (100, 3000, 30_000, 300_000, 2_000_000, 10_000_000)),
    ({}, "zuniga", (100_000, 2_000_000)),
    ({}, "ramanujan", (10_000, 1_000_000)),
    ({}, "lucas", (10_000, 300_000)),
    ({"kronecker": -163}, "pairs", (30, 1000, 30_000)),
    ({"kronecker": -2003}, "pairs", (30, 1000)),
    ({"kronecker": -2003}, "trigamma", (30, 300)),
    ({"chi": "211.2"}, "pairs", (300, 10_000)),
    ({"kronecker": -2003}, "euler-maclaurin", (30, 300, 1000)),
    ({"kronecker": -100003}, "euler-maclaurin", (10,)),
    ({"kronecker": -163}, "theta", (30, 300)),
    ({"kronecker": -100003}, "theta", (30, 300, 600)),
    ({"kronecker": -999999883}, "theta", (10, 30)),
    ({"kronecker": -1000003}, "theta-shifted", (30, 200)),
    ({"chi": "2003.5"}, "theta", (30, 300)),
    ({"chi": "100003.2"}, "theta", (30, 300)),
    ({"chi": "100000007.5"}, "theta", (10, 30)),
    ({"chi": "2003.25"}, "sines", (30, 3000, 30_000)),
    ({"chi": "100003.4"}, "sines", (30,)),
    ({"chi": "2003.25"}, "gauss", (30, 10_000)),
    ({"chi": "13.3"}, "sines", (100_000, 1_000_000)),
    ({"kronecker": 1000033}, "bernoulli", (30,)),
    ({"kronecker": 100000000057}, "siegel", (30,)),
    ({"logtan": "1/100"}, "tangent", (1000, 30_000)),
    ({"clausen": "0.123457"}, "sine", (300, 3000, 50_000)),
]
TABLES = [(101, 1000), (1009, 30), (1009, 300), (10007, 100), (30030, 30), (100003, 10)]
RANGES = [(-3000, -3, 30), (-100300, -100000, 30), (-1000, -3, 100), (5, 1000, 30)]


class Sample(NamedTuple):
    name: str
    estimate: Callable[[], float]
    run: Callable[[], object]
    weight: float = 1


def of_a_job(name: str, build: Callable[[], Job[Any]]) -> Sample:
    def run() -> None:
        with build().results() as results:
            list(results)

    return Sample(name, lambda: build().workload.seconds, run)


def samples() -> list[Sample]:
    found, alone = [], Workplace(1)
    for log in (10, 14, 18, 21, 24):
        x, estimate = (mpz(1) << (1 << log)) // 1997, partial(backend.product_seconds, 1 << log)
        weight = _TRIAL_WEIGHT if log == 21 else 1
        found.append(Sample(f"2^{log} bits", estimate, partial(backend.multiply, x, x + 1), weight))
    for keywords, method, sizes in VALUES:
        value = named_value(**keywords)
        for places in sizes:
            job = partial(ValueJob, value, arguments.request(places), alone, method=method)
            found.append(of_a_job(f"{value} by {method}, {places:,}", job))
    for q, places in TABLES:
        found.append(
            of_a_job(f"table {q}, {places}", partial(TableJob, q, arguments.request(places), alone))
        )
    found.append(
        of_a_job(
            "table 10007, verified", partial(VerifiedTableJob, 10007, arguments.request(30), alone)
        )
    )
    for first, last, places in RANGES:
        table = partial(
            DiscriminantTableJob, range(first, last + 1), None, arguments.request(places), alone
        )
        found.append(of_a_job(f"table {first}..{last}, {places}", table))
    return found


def measured(sample: Sample) -> float:
    """The median of some runs. The first of several pays for imports and tables."""
    times: list[float] = []
    while sum(times) < _LEAST_SECONDS:
        began = time.perf_counter()
        sample.run()
        times.append(time.perf_counter() - began)
    return float(np.median(times[1:] or times))


def fit(names: list[str], every: list[Sample], seconds: list[float]) -> None:
    """Set the constants, by the Gauss–Newton method."""
    weights, step = np.array([sample.weight for sample in every]), 0.01

    def errors(logs: NDArray[np.float64]) -> NDArray[np.float64]:
        for name, log in zip(names, logs, strict=True):
            setattr(costs, name, float(np.exp(log)))
        moved = logs - before
        misses = np.log([sample.estimate() for sample in every]) - np.log(seconds)
        return np.concatenate([weights * misses, _PULL * (moved - moved.mean())])

    logs = before = np.log([getattr(costs, name) for name in names])
    for _ in range(8):
        now = errors(logs)
        slopes = [(errors(logs + step * unit) - now) / step for unit in np.eye(len(names))]
        logs = logs - np.clip(np.linalg.lstsq(np.transpose(slopes), now, rcond=None)[0], -0.5, 0.5)
    errors(logs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help=f"put the constants in {_COSTS}")
    writes, text = parser.parse_args().write, _COSTS.read_text()
    (block,) = _BLOCK.findall(text)
    backend.tune_malloc()
    costs.FLINT_IMPORT = 0
    every = samples()
    seconds = list(map(measured, every))
    earlier = [sample.estimate() * backend.slowdown() for sample in every]
    unit = costs.PRODUCT_BIT
    fit(_CONSTANT.findall(block), every, seconds)

    print("| Sample | Seconds | Estimate over that, before | After |\n|---|---|---|---|")
    for sample, real, before in zip(every, seconds, earlier, strict=True):
        print(
            f"| {sample.name} | {real:.3g} | {before / real:.2f} | {sample.estimate() / real:.2f} |"
        )

    def spelled(line: re.Match[str]) -> str:
        return f"{line[1]} = {getattr(costs, line[1]) * unit / costs.PRODUCT_BIT:.1e}".replace(
            "e-0", "e-"
        )

    print("\n" + (block := _CONSTANT.sub(spelled, block)))
    if writes:
        _COSTS.write_text(_BLOCK.sub(lambda _: block, text))


if __name__ == "__main__":
    main()
