"""The `catalan` program: its commands, and the exit code of each failure."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from catalancli.arithmetic import backend
from catalancli.cli.streams import emit, is_a_closed_pipe, note
from catalancli.errors import CannotRunError, CatalanError
from catalancli.version import __version__

COMMANDS = (
    "compute",
    "table",
    "identify",
    "extract",
    "verify",
    "methods",
    "formula",
    "sequence",
    "relations",
    "identities",
    "help",
)
INTERRUPTED = 130
PIPE_CLOSED = 141
OUT_OF_MEMORY = "out of memory; ask for fewer digits"


class _PipeClosedError(Exception):
    """Stands for BrokenPipeError, which click would turn into exit code 1."""


@contextmanager
def _hidden_from_click() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if is_a_closed_pipe(error):
            raise _PipeClosedError from None
        raise


def _may_be_a_command(word: str) -> bool:
    """A misspelt one counts."""
    name = re.match(r"([^\W\d]\w*+)(?! *\()", word)
    if word in COMMANDS or not name:
        return bool(name)
    from catalancli.values.typed.vocabulary import CONSTANTS

    return name[1].lower() not in CONSTANTS


class _Commands(click.Group):
    """Imports a command only when it runs: each module of that name defines `command`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"catalancli.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`catalan 1000`, `catalan pi` and `catalan --kronecker -7` can only mean `compute`."""
        args = ["--version"] if args == ["version"] else args
        own = ("", "-", "--", "--version", *ctx.help_option_names)
        if args and args[0] not in own and not _may_be_a_command(args[0]):
            args = ["compute", *args]
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            from difflib import get_close_matches

            nearest = get_close_matches(args[0].lower(), COMMANDS, 1)
            hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose {', '.join(COMMANDS)}."
            ctx.fail(f"no such command {args[0]!r}. {hint}")
        return super().resolve_command(ctx, args)

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _hidden_from_click():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with _hidden_from_click():
            return super().invoke(ctx)


def _print_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        emit([f"catalan {__version__} (backend: {backend.name()})\n"])
        context.exit()


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the backend in use.",
)
@click.pass_context
def catalan(context: click.Context) -> None:
    """Proved digits of Catalan's constant and of Dirichlet L-values:

    \b
      G      = 1 − 1/3² + 1/5² − 1/7² + …
      L(2,χ) = χ(1) + χ(2)/2² + χ(3)/3² + …   for a Dirichlet character χ
      T(r)   = the integral of log tan θ from 0 to rπ

    "The paper" is D. M. Bradley, A class of series acceleration formulae for Catalan's
    constant, The Ramanujan Journal 3 (1999).

    \b
    Examples:
      catalan 1000
      catalan 30 '4*G/pi'
      catalan 1M -o catalan.txt
      catalan verify catalan.txt
      catalan compute 30 --kronecker -7
      catalan help compute
    """
    if context.invoked_subcommand is None:
        emit([context.get_help(), "\n"])


def run(arguments: list[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    try:
        # On Windows, click would take the * of an expression for a wildcard.
        code = catalan.main(arguments, "catalan", standalone_mode=False, windows_expand_args=False)
        return int(code or 0)
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        hint = f"\nTry '{context.command_path} --help'." if context else ""
        return _failed(error.format_message() + hint, error.exit_code)
    except CatalanError as error:
        return _failed(error.wordings, error.exit_code)
    except MemoryError:
        return _failed(OUT_OF_MEMORY, CannotRunError.exit_code)
    except _PipeClosedError:
        return PIPE_CLOSED
    except OSError as error:
        return _failed(str(error), CannotRunError.exit_code)
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED


def _failed(message: str, exit_code: int) -> int:
    note(f"catalan: {message}")
    return exit_code
