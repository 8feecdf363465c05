"""`catalancli.methods`"""

from copy import copy
from dataclasses import dataclass, field
from typing import Unpack

from catalancli.api import arguments
from catalancli.api.arguments import Progress, Whole
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value
from catalancli.errors import CannotRunError, option
from catalancli.jobs.observer import Observer
from catalancli.jobs.proving import first_precision
from catalancli.jobs.refusals import MAX_SLOW_TERMS
from catalancli.jobs.value_job import ValueJob
from catalancli.paper.convergence import Experiment, Measurement
from catalancli.scheduling.meter import Meter
from catalancli.series.engine import Engine
from catalancli.spelling import spell_seconds
from catalancli.values.catalan.constant import PILEHROOD
from catalancli.values.formula import Value

_MOST_PLOT_SECONDS = 60
_YARDSTICK = copy(PILEHROOD)
_YARDSTICK.source = "for G, to compare with"


@dataclass(frozen=True)
class Method:
    """One way to compute a value.

    Attributes:
        name: what `method=` calls it.
        source: where it comes from.
        digits_per_term: counting the terms of all its series together. It is 0 if they shrink
            only like a power of k, and None if there is no steady rate.
        terms: of all its series together.
        relative_cost: its estimated time over that of "auto", or None if it is too slow to run.
        convergence: if measured, pairs of terms and the digits that they get right.
    """

    name: str
    source: str
    digits_per_term: float | None
    terms: int
    relative_cost: float | None
    convergence: list[Measurement] | None


@dataclass(frozen=True)
class Methods:
    """The methods for a value.

    Attributes:
        value: the value's name in ASCII, which never changes.
        digits: the places for which the terms and costs are estimated.
        auto: the name of the method that "auto" picks for them.
        methods: each of them.
        name: the value's name for readers.
    """

    value: str
    digits: int
    auto: str
    methods: list[Method]
    name: str = field(repr=False)


@takes_a_value
def methods(
    digits: Whole = 10_000,
    *,
    plot: bool = False,
    progress: Progress = None,
    **value: Unpack[ValueKeywords],
) -> Methods:
    """The methods for G, or for the value that one keyword names, with their costs.

    Beside the one method of a formula file stands `pilehrood` for G, to compare it with.

    Args:
        digits: the places for which to estimate the terms and costs.
        value: at most one keyword that names a value.
        plot: also measure each method's `convergence`, the points that the command draws.
        progress: a function that is called now and then with the share done, from 0 to 1.

    >>> [(way.name, round(way.digits_per_term, 2)) for way in methods().methods[:2]]
    [('pilehrood', 2.26), ('zuniga', 4.1)]
    """
    chosen = named_value(**value)
    job = ValueJob(chosen, arguments.request(digits), arguments.workplace(1))
    curves = _measure(chosen, arguments.observer(progress)) if plot else None
    found = []
    for way in [*chosen.formulas(), *[_YARDSTICK] * chosen.is_users_series]:
        workload = way.workload(first_precision(way, job.request))
        cost = workload.seconds / job.formula.workload(job.precision).seconds
        found.append(
            Method(
                name=way.name,
                source=way.source,
                digits_per_term=way.digits_per_term(),
                terms=workload.terms,
                relative_cost=None if workload.slow_terms > MAX_SLOW_TERMS else cost,
                convergence=None if curves is None else curves.get(way.name, []),
            )
        )
    return Methods(chosen.key, job.request.places, job.formula.name, found, str(chosen))


def _measure(value: Value, observer: Observer) -> dict[str, list[Measurement]]:
    experiment, meter = Experiment(value), Meter()
    if not experiment.formulas:
        return {}
    meter.expected = experiment.seconds()
    if meter.expected > _MOST_PLOT_SECONDS:
        raise CannotRunError(
            f"measuring the convergence for {value} would take about "
            f"{spell_seconds(meter.expected)}; leave out {option('plot', True)}, or choose a "
            "smaller modulus"
        )
    # At these precisions every step is short, so Ctrl-C needs no second thread.
    with observer.watching(meter):
        return experiment.run(Engine(meter=meter))
