"""What people type before they have read the help, and the error that names our spelling."""

import re
import shlex
from collections.abc import Collection, Sequence

import click

# What other programs call an option, and ours. The first that a command has is named.
_FLAGS = {
    flag: ours
    for flags, ours in {
        "-D --discriminant --disc": ("--kronecker D", "--discriminants A..B"),
        "--conrey --character --label": ("--chi Q.N", "--modulus Q"),
        "-j -t --jobs --cores": ("--threads T",),
        "-p -n --precision --prec --places --dps": ("--digits N", "--count K"),
        "--cluster --dask": ("--scheduler ADDRESS",),
        "--hex": ("--base 16",),
    }.items()
    for flag in flags.split()
}


def is_count(word: str) -> bool:
    """Whether it is a count, or a slip for one, and so no expression."""
    return bool(re.fullmatch(r"(?i)[-+−]?[\d.,_ ]*\d[\d.,_ ]*([a-z]?|e[-+]?\d+|\^\d+) *", word))


def check_flag(word: str, flags: Collection[str], formats: Sequence[str]) -> None:
    """Refuse an unknown option whose meaning is clear, among a command's flags and formats."""
    flag = word[:2] if re.match(r"-[a-zA-Z]-?\d", word) else word.partition("=")[0]
    if flag in flags or flag[:2] in flags:
        return
    if flag[2:] in formats:
        advice = f"; use --format {flag[2:]}"
    elif flag in _FLAGS:
        advice = next((f"; use {x}" for x in _FLAGS[flag] if x.split()[0] in flags), " here")
    elif flag in ("--latex", "--tex"):
        advice = "; only formulas come in LaTeX, by catalan formula --format latex"
    elif flag in ("-V", "--version"):
        advice = " here; use catalan --version"
    elif "-e" in flags and re.match(r"-(G|[(π]|\w\w)", word):
        advice = f"; for an expression with a sign, use -e {shlex.quote(word)}"
    else:
        return
    click.get_current_context().fail(f"there is no option {flag}{advice}.")


def check_surplus(word: str, flags: Collection[str]) -> None:
    """Refuse an argument that is one too many, if an option of the command would take it."""
    if is_count(word) and (flag := next((x for x in ("--digits", "--count") if x in flags), "")):
        _name_the_option(word, flag)
    if "-e" in flags and re.search(r"[(*]|^(G|pi|π)$", word):
        _name_the_option(word, "-e")


def check_for_a_character(word: str | None) -> None:
    """Refuse a discriminant or a Conrey label where a count is expected."""
    for pattern, flag in ((r"[-−]\d+", "--kronecker"), (r"\d+\.\d+", "--chi")):
        if word and re.fullmatch(pattern, word):
            _name_the_option(word, flag)


def check_for_a_file(word: str | None) -> None:
    """Refuse the name of a formula file where an expression is expected."""
    if word and word.endswith(".cfg"):
        _name_the_option(word, "--formula")


def _name_the_option(word: str, flag: str) -> None:
    spelling = f"{flag} {shlex.quote(word)}"
    click.get_current_context().fail(f"{word} needs its option here; use {spelling}.")
