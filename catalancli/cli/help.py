"""`catalan help`, and help pages whose options stand in sections."""

import re
from collections import defaultdict
from typing import Any

import click

from catalancli.cli.streams import emit

_GUESSES = {
    **dict.fromkeys(("-D", "--discriminant", "--disc"), "--kronecker D"),
    **dict.fromkeys(("--conrey", "--character", "--label"), "--chi Q.N"),
    **dict.fromkeys(("-j", "-t", "--jobs", "--cores"), "--threads T"),
    **dict.fromkeys(("-p", "-n", "--precision", "--prec", "--places", "--dps"), "--digits N"),
    **dict.fromkeys(("--latex", "--tex"), "catalan formula --format latex"),
    "--hex": "--base 16",
}


class Option(click.Option):
    def __init__(self, *args: Any, section: str = "Options", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.section = section


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A word that begins as a negative number is an argument, though it has a hyphen."""
        options = (x for x in self.params if isinstance(x, click.Option) and not x.is_flag)
        take_a_word = {name for x in options for name in x.opts}
        named, unnamed, words = list[str](), list[str](), iter(args)
        for word in words:
            if word == "--":
                unnamed += words
            elif not re.match(r"-(?!\.?\d).", word):
                unnamed.append(word)
            elif word not in take_a_word:
                self._refuse_a_guess(ctx, word.partition("=")[0])
                named.append(word)
            elif (its_word := next(words, None)) is not None:
                named += word, its_word
            else:
                return super().parse_args(ctx, [*named, word])
        return super().parse_args(ctx, [*named, "--", *unnamed] if unnamed else named)

    def _refuse_a_guess(self, ctx: click.Context, flag: str) -> None:
        """Fail with our spelling of the flag, if it is what other programs call one of ours."""
        options = {name: x for x in self.params for name in x.opts}
        formats = getattr(getattr(options.get("--format"), "type", None), "choices", ())
        ours = f"--format {flag[2:]}" if flag[2:] in formats else _GUESSES.get(flag)
        is_ours = ours and (ours.startswith("catalan") or ours.split()[0] in options)
        if is_ours and flag not in options and not ctx.resilient_parsing:
            ctx.fail(f"there is no option {flag}; use {ours}.")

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
