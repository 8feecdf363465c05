"""Options that several commands share. The API reads their values, so they stay strings."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import click

from catalancli.api import arguments
from catalancli.cli.help import Option
from catalancli.errors import CatalanError

F = TypeVar("F", bound=Callable[..., Any])

VALUE = "Value (G, unless one of these is given)"
METHOD, OUTPUT, RUNNING = "Method", "Output", "Running"


def option(section: str, *names: str, **settings: Any) -> Callable[[F], F]:
    return click.option(*names, cls=Option, section=section, **settings)


def _together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for one in reversed(options):
            command = one(command)
        return command

    return decorate


FILE = click.Path(readable=False, allow_dash=True)
"""Makes the shell complete file names, and checks nothing."""


def _folders(context: click.Context, parameter: click.Parameter, typed: str) -> Any:
    from click.shell_completion import CompletionItem

    return [CompletionItem(typed, type="dir")]


def _method_names(context: click.Context, parameter: click.Parameter, typed: str) -> list[str]:
    names = ["auto"]
    with suppress(CatalanError):
        chosen = (
            context.params.get(name)
            for name in ("chi", "kronecker", "logtan", "clausen", "formula")
        )
        names += [formula.name for formula in arguments.value(*chosen).formulas()]
    return [name for name in names if name.startswith(typed)]


def either(argument: str | None, option_value: str | None, what: str) -> str | None:
    """A number that may stand alone or after its option."""
    if argument is not None and option_value is not None:
        raise click.UsageError(f"{what} is given twice, as {argument} and {option_value}.")
    return option_value if argument is None else argument


def given(**values: Any) -> dict[str, Any]:
    """The options that the user gave, which leaves the defaults to the API."""
    return {name: value for name, value in values.items() if value is not None}


def digits(
    section: str, text: str = "Places after the point", default: int = 50
) -> Callable[[F], F]:
    explained = f"{text}, such as 1000, 1e6 or 1M.  [default: {default:,}]"
    return option(section, "-d", "--digits", metavar="N", help=explained)


def format(*formats: str, section: str = OUTPUT) -> Callable[[F], F]:
    """The first format is the default."""
    listed = f"{formats[0]} (the default), {', '.join(formats[1:-1])}".rstrip(", ")
    return option(
        section,
        "--format",
        type=click.Choice(formats),
        default=formats[0],
        metavar="F",
        help=f"{listed} or {formats[-1]}.",
    )


def method(text: str) -> Callable[[F], F]:
    return option(METHOD, "--method", metavar="NAME", shell_complete=_method_names, help=text)


member = option(
    METHOD,
    "--n",
    metavar="N",
    help="Member N of Bradley's family of formulas for G. It is not the number of places, and "
    "larger N is slower.",
)

characters = _together(
    option(
        VALUE,
        "--chi",
        metavar="Q.N",
        help="L(2,χ) for the character with this Conrey label, or for the paper's 4, 6 or 8.",
    ),
    option(VALUE, "--kronecker", metavar="D", help="L(2,χ) for the Kronecker symbol (D/·)."),
)

values = _together(
    characters,
    option(VALUE, "--logtan", metavar="R", help="T(R), the integral of log tan θ from 0 to Rπ."),
    option(VALUE, "--clausen", metavar="R", help="Clausen's function Cl₂(Rπ) = Σ sin(nRπ)/n²."),
)

values_and_files = _together(
    values,
    option(
        VALUE,
        "--formula",
        type=FILE,
        metavar="FILE",
        help="The number that a formula file defines, in y-cruncher's format.",
    ),
)

output = option(
    OUTPUT,
    "-o",
    "--output",
    type=FILE,
    metavar="FILE",
    help="Write to FILE, which appears whole or not at all.",
)

threads = option(RUNNING, "--threads", metavar="T", help="Cores to use.  [default: all]")

workplace = _together(
    threads,
    option(
        RUNNING,
        "--checkpoint",
        metavar="DIR",
        shell_complete=_folders,
        help="Keep finished work in DIR, and resume from it.",
    ),
    option(RUNNING, "--scheduler", metavar="ADDRESS", help="Share the work with a Dask cluster."),
)


dry_run = option(RUNNING, "--dry-run", is_flag=True, help="Only estimate the time and memory.")


def verify(section: str) -> Callable[[F], F]:
    explained = "Print only if an independent formula agrees."
    return option(section, "--verify", is_flag=True, help=explained)


def quiet(section: str = RUNNING) -> Callable[[F], F]:
    return option(section, "-q", "--quiet", is_flag=True, help="Show no progress and no notes.")


always_quiet = option(OUTPUT, "-q", "--quiet", is_flag=True, expose_value=False, hidden=True)
