"""`catalan help`, and help pages whose options stand in sections."""

import re
from collections import defaultdict
from typing import Any

import click

from catalancli.cli import guesses
from catalancli.cli.streams import emit


class Option(click.Option):
    def __init__(self, *args: Any, section: str = "Options", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.section = section


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A word that begins as a negative number is an argument, though it has a hyphen."""
        options = [x for x in self.get_params(ctx) if isinstance(x, click.Option)]
        take_a_word = {name for x in options if not x.is_flag for name in x.opts}
        named, unnamed, others, words = list[str](), list[str](), list[str](), iter(args)
        for word in words:
            if word == "--":
                unnamed += words
            elif not re.match(r"-(?!\.?\d).", word):
                unnamed.append(word)
            elif word not in take_a_word:
                named.append(word)
                others.append(word)
            elif (its_word := next(words, None)) is not None:
                named += word, its_word
            else:
                return super().parse_args(ctx, [*named, word])
        if not ctx.resilient_parsing and not {*ctx.help_option_names} & {*others}:
            self._refuse_guesses({name: x for x in options for name in x.opts}, others, unnamed)
        return super().parse_args(ctx, [*named, "--", *unnamed] if unnamed else named)

    def _refuse_guesses(
        self, options: dict[str, click.Option], flags: list[str], unnamed: list[str]
    ) -> None:
        formats = getattr(options["--format"].type, "choices", ())
        for flag in flags:
            guesses.check_flag(flag, options, formats)
        counts = [x.nargs for x in self.params if isinstance(x, click.Argument)]
        # After an unknown flag, a word may be its value.
        if -1 not in counts and len(unnamed) > sum(counts) and {*flags} <= {*options}:
            guesses.check_surplus(unnamed[sum(counts)], options)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections, section = defaultdict(list), "Options"
        for parameter in self.get_params(ctx):
            # Click's own --help joins the last section.
            section = getattr(parameter, "section", section)
            if record := isinstance(parameter, click.Option) and parameter.get_help_record(ctx):
                sections[section].append(record)
        width = max(len(name) for records in sections.values() for name, _ in records)
        for section, records in sections.items():
            with formatter.section(section):
                formatter.write_dl([(name.ljust(width), text) for name, text in records])


def _command_names(context: click.Context, parameter: click.Parameter, typed: str) -> list[str]:
    root = context.find_root()
    assert isinstance(root.command, click.Group)
    return [name for name in root.command.list_commands(root) if name.startswith(typed)]


@click.command("help", short_help="Show the help of a command.")
@click.argument("name", metavar="[COMMAND]", required=False, shell_complete=_command_names)
def command(name: str | None) -> None:
    """Show the help of COMMAND, or list the commands."""
    context = click.get_current_context().find_root()
    assert isinstance(context.command, click.Group)
    if name is not None:
        _, found, _ = context.command.resolve_command(context, [name])
        assert found
        context = click.Context(found, context, name)
    emit([context.get_help(), "\n"])
