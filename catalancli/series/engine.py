"""What a formula asks for sums and for π."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import tee

from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.cores import both
from catalancli.arithmetic.newton import divide, sqrt
from catalancli.series.folding import Fold
from catalancli.series.meter import Meter
from catalancli.series.pi import CHUDNOVSKY, PiSeries
from catalancli.series.plan import plan
from catalancli.series.runner import Runner
from catalancli.series.series import Series
from catalancli.series.workload import (
    DIVISION_PRODUCTS,
    Workload,
    chunk_seconds,
    products_workload,
    series_workload,
)

FORK_PRECISION = 1 << 17
"""From this precision on, independent steps are worth a thread each."""

_PI_PRODUCTS = 5


class Engine:
    """`Engine()` works on the calling thread; a job hands it a runner and a meter.

    Here `precision` is absolute: a sum comes with a radius near 2^−precision.
    """

    def __init__(
        self,
        runner: Runner | None = None,
        meter: Meter | None = None,
        pi_series: PiSeries = CHUDNOVSKY,
    ) -> None:
        self.runner = runner or Runner()
        self.meter = meter or Meter()
        self.pi_series = pi_series

    def sum(self, series: Series, precision: int, phase: str = "series") -> Ball:
        (total,) = self.sums([series], precision, phase)
        return total

    def sums(self, many: Iterable[Series], precision: int, phase: str = "series") -> Iterator[Ball]:
        """The sum of each series in turn, while the chunks of the next ones already run."""
        plans = (plan(series.simplified(), precision) for series in many)
        to_run, to_fold = tee(map(self.runner.recut, plans))
        blocks = self.runner.run(chunk for chunks in to_run for chunk in chunks)
        division = products_workload(DIVISION_PRODUCTS, precision).seconds
        for chunks in to_fold:
            with self.meter.phase(phase, division):
                fold = Fold(chunks[0].series, chunks[0].stop, len(chunks), precision)
                for chunk in chunks:
                    fold.prepend(chunk, next(blocks))
                    self.meter.advance(chunk_seconds(chunk))
                total = fold.total()
                del fold
            yield total

    def pi(self, precision: int) -> Ball:
        coefficient, radicand, first, series = self.pi_series
        bits = precision + 16
        total, root = both(
            partial(self.sum, series, bits, "pi"),
            partial(sqrt, Ball.exact(radicand), bits),
            fork=precision > FORK_PRECISION,
        )
        with self.meter.phase("pi", products_workload(_PI_PRODUCTS, precision).seconds):
            total = total.scaled(series.r.at(0), bits).add(Ball.exact(first), bits)
            return divide(root.scaled(coefficient, bits), total, bits)


def pi_workload(precision: int) -> Workload:
    summing = series_workload(CHUDNOVSKY.series, precision)
    # A method's terms are those of its own series.
    return Workload(summing.seconds, summing.memory) + products_workload(_PI_PRODUCTS, precision)
