"""Options that several commands share. The API reads their values, so they stay strings."""

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

import click

from catalancli.api.value_kinds import KINDS, named_value
from catalancli.cli import guesses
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


class _Path(click.Path):
    """Makes the shell complete file names, and checks nothing.

    The shells of Windows leave `~` and wildcards to the program.
    """

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if sys.platform != "win32":
            return value
        from glob import glob

        path = os.path.expandvars(os.path.expanduser(value))
        if os.path.lexists(path) or not (matches := glob(path, recursive=True)):
            return path
        if len(matches) > 1:
            self.fail(f"{value} matches {len(matches):,} files; name one.", param, ctx)
        return matches[0]


FILE = _Path(allow_dash=True)


def _folders(context: click.Context, parameter: click.Parameter, typed: str) -> Any:
    from click.shell_completion import CompletionItem

    return [CompletionItem(typed, type="dir")]


def method_names(keywords: dict[str, Any]) -> list[str]:
    """What `--method` takes for the value that the keywords name."""
    names = ["auto"]
    with suppress(CatalanError):
        chosen = named_value(**{name: keywords.get(name) for name in KINDS})
        names += [formula.name for formula in chosen.formulas()]
    return names


def _methods(context: click.Context, parameter: click.Parameter, typed: str) -> list[str]:
    return [name for name in method_names(context.params) if name.startswith(typed)]


def either(argument: str | None, option_value: str | None, what: str) -> str | None:
    """A word that may stand alone or after its option."""
    if argument is not None and option_value is not None:
        raise click.UsageError(f"{what} is given twice, as {argument} and {option_value}.")
    return option_value if argument is None else argument


def places_and_expression(words: Iterable[str], keywords: dict[str, Any]) -> None:
    """Take each bare word as the `digits` or the `expr` of the keywords."""
    for word in words:
        guesses.check_for_a_file(word)
        if not guesses.is_count(word):
            keywords["expr"] = either(word, keywords["expr"], "the expression")
        elif (places := keywords["digits"]) is None:
            keywords["digits"] = word
        else:
            raise click.UsageError(
                f"the number of places is given twice, as {word} and {places}; an expression "
                "that looks like a count needs -e."
            )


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
    return option(METHOD, "--method", metavar="NAME", shell_complete=_methods, help=text)


member = option(
    METHOD,
    "--n",
    metavar="N",
    help="Member N of Bradley's family of formulas for G. It is not the number of places, and "
    "larger N is slower.",
)


def value(keyword: str, section: str = VALUE, text: str = "") -> Callable[[F], F]:
    kind = KINDS[keyword]
    settings = {"metavar": kind.metavar, "type": FILE if kind.metavar == "FILE" else None}
    return option(section, *kind.short_flags, f"--{keyword}", help=text or kind.help, **settings)


def values_in(section: str) -> Callable[[F], F]:
    return _together(*(value(keyword, section) for keyword in KINDS))


characters = _together(value("chi"), value("kronecker"))
values = values_in(VALUE)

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
        type=FILE,
        metavar="DIR",
        shell_complete=_folders,
        help="Keep finished work in DIR, and resume from it.",
    ),
    option(RUNNING, "--scheduler", metavar="ADDRESS", help="Share the work with a Dask cluster."),
)


dry_run = option(RUNNING, "--dry-run", is_flag=True, help="Only estimate the time and memory.")


rounding = option(OUTPUT, "--round", is_flag=True, help="Round to nearest instead of truncating.")
base = option(OUTPUT, "--base", metavar="B", help="A base from 2 to 36.  [default: 10]")


def verify(section: str) -> Callable[[F], F]:
    explained = "Print only if an independent formula agrees."
    return option(section, "--verify", is_flag=True, help=explained)


def quiet(section: str = RUNNING) -> Callable[[F], F]:
    return option(section, "-q", "--quiet", is_flag=True, help="Show no progress and no notes.")


always_quiet = option(OUTPUT, "-q", "--quiet", is_flag=True, expose_value=False, hidden=True)
