"""`catalan methods`"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from catalancli.cli import options
from catalancli.cli.progress import showing_progress
from catalancli.cli.streams import emit, emit_json
from catalancli.errors import CannotRunError
from catalancli.jobs.job import Job
from catalancli.jobs.proving import Request, first_precision
from catalancli.jobs.refusals import MAX_SLOW_TERMS
from catalancli.jobs.workplace import Workplace
from catalancli.series.engine import Engine
from catalancli.series.meter import Meter
from catalancli.spelling import spell_count, spell_seconds
from catalancli.values.formula import Formula, Value
from catalancli.values.selection import select_value

if TYPE_CHECKING:
    from catalancli.paper.convergence import Point

_MOST_PLOT_SECONDS = 60
_LARGEST_JSON_COUNT = 2**53
_LONGEST_NAME = 40


class _Row(NamedTuple):
    name: str
    source: str
    digits_per_term: float | None
    terms: int
    relative_cost: float | None  # None if `compute` refuses the method as too slow


@click.command("methods")
@options.value_options
@options.digits_option(10_000)
@click.option("--plot", is_flag=True, help="Draw measured correct digits against terms.")
@options.format_option("text", "json")
@options.quiet_option
def command(*, digits: int, plot: bool, layout: str, quiet: bool, **choice: Any) -> None:
    """List the methods for a value, with their convergence and cost.

    Each name can follow `catalan compute --method`. The cost is the estimated time for
    --digits places, as a multiple of that of `auto`.

    \b
    Examples:
      catalan methods --plot
      catalan methods --kronecker -7 --digits 1M
      catalan methods --logtan 1/7 --format json
    """
    value = select_value(**choice)
    job = Job(value, Request(digits), Workplace(1))
    rows = [_row(formula, job) for formula in value.formulas()]
    curves, most_terms = _measure(value, quiet) if plot else ({}, 0)
    if layout == "json":
        methods = [_fields(row) for row in rows]
        if plot:
            for row, fields in zip(rows, methods, strict=True):
                points = curves.get(row.name, [])
                fields["convergence"] = [[terms, round(right, 2)] for terms, right in points]
        emit_json(
            {"value": str(value), "digits": digits, "auto": job.formula.name, "methods": methods}
        )
        return
    emit(_table(rows, job))
    if any(curves.values()):
        from catalancli.cli.plot import chart

        emit(["\n", *chart(curves, most_terms)])
    elif plot:
        emit(["\nNo method sums a series, so there is nothing to plot.\n"])


def _row(formula: Formula, job: Job) -> _Row:
    workload = formula.workload(first_precision(formula, job.request))
    cost = workload.seconds / job.formula.workload(job.precision).seconds
    return _Row(
        formula.name,
        formula.source,
        formula.digits_per_term(),
        workload.terms,
        None if workload.slow_terms > MAX_SLOW_TERMS else cost,
    )


def _measure(value: Value, quiet: bool) -> "tuple[dict[str, list[Point]], int]":
    from catalancli.paper.convergence import Experiment

    experiment, meter = Experiment(value), Meter()
    if not experiment.formulas:
        return {}, 0
    meter.expected = experiment.seconds()
    if meter.expected > _MOST_PLOT_SECONDS:
        raise CannotRunError(
            f"measuring the convergence for {value} would take about "
            f"{spell_seconds(meter.expected)}; leave out --plot, or choose a smaller modulus"
        )
    # At these precisions every step is short, so Ctrl-C needs no second thread.
    with showing_progress(meter, quiet):
        return experiment.run(Engine(meter=meter)), experiment.most_terms


def _fields(row: _Row) -> dict[str, object]:
    return {**row._asdict(), "terms": row.terms if row.terms <= _LARGEST_JSON_COUNT else None}


def _table(rows: Sequence[_Row], job: Job) -> Iterator[str]:
    value, places = str(job.value), job.request.places
    if len(value) > _LONGEST_NAME:
        value = f"{value[: _LONGEST_NAME // 2]}…{value[-_LONGEST_NAME // 2 :]}"
    yield f"{value} to {spell_count(places)} place{'s' * (places > 1)}; "
    yield f"auto is {job.formula.name}\n\n"
    cells = [("method", "digits/term", "terms", "cost", "source")]
    cells += [
        (name, _rate(rate, terms), spell_count(terms), _cost(cost), source)
        for name, source, rate, terms, cost in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for name, *figures, source in cells:
        aligned = [figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False)]
        yield "  ".join([name.ljust(widths[0]), *aligned, source]) + "\n"


def _rate(digits_per_term: float | None, terms: int) -> str:
    if digits_per_term is None:
        return "varies" if terms else "no series"
    return f"{digits_per_term:,.0f}" if digits_per_term >= 100 else f"{digits_per_term:.3g}"


def _cost(cost: float | None) -> str:
    if cost is None:
        return "too slow"
    return f"{cost:.1f}" if cost < 100 else spell_count(round(cost))
