"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from catalancli.errors import InputError
from catalancli.jobs.machine import default_threads
from catalancli.spelling import parse_count, parse_rational

F = TypeVar("F", bound=Callable[..., Any])


class _Spelled(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except InputError as error:
            self.fail(str(error), param, ctx)


COUNT = _Spelled("count", parse_count)
RATIONAL = _Spelled("rational", parse_rational)


def _together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def digits_option(default: int = 50) -> Callable[[F], F]:
    return click.option(
        "--digits",
        type=COUNT,
        default=default,
        show_default=True,
        metavar="N",
        help="Places after the point: 1000000, 1e6, 10^6 or 1M.",
    )


def format_option(*formats: str) -> Callable[[F], F]:
    """`--format`, passed as `layout`. The first format is the default."""
    return click.option(
        "--format",
        "layout",
        type=click.Choice(formats),
        default=formats[0],
        show_default=True,
        help="How to write the result.",
    )


value_options = _together(
    click.option("--chi", metavar="Q.N", help="L(2,χ) by Conrey label, or the paper's 4, 6 or 8."),
    click.option("--kronecker", type=int, metavar="D", help="L(2,χ) for the symbol (D/·)."),
    click.option(
        "--logtan", type=RATIONAL, metavar="R", help="T(R), the integral of log tan up to Rπ."
    ),
    click.option("--clausen", type=RATIONAL, metavar="R", help="Clausen's function Cl₂(Rπ)."),
)
"""The keyword arguments of `select_value`."""

base_option = click.option(
    "--base", type=int, default=10, show_default=True, metavar="B", help="A base from 2 to 36."
)

threads_option = click.option(
    "--threads",
    type=COUNT,
    default=default_threads,
    metavar="T",
    help="Cores to use.  [default: all that this process may use]",
)

workplace_options = _together(
    threads_option,
    click.option("--checkpoint", metavar="DIR", help="Keep finished work in DIR, and resume."),
    click.option("--scheduler", metavar="ADDRESS", help="Sum the series on a Dask cluster."),
)
"""The fields of `Workplace`."""

quiet_option = click.option("-q", "--quiet", is_flag=True, help="Show no progress and no notes.")

always_quiet_option = click.option(
    "-q", "--quiet", is_flag=True, expose_value=False, help="Accepted; this command has no notes."
)
