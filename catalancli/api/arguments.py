"""Reading the arguments that several functions share. Any number may come as a string."""

import operator
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from fractions import Fraction
from io import BytesIO, TextIOBase
from typing import BinaryIO, SupportsIndex, TypeAlias, TypeVar, cast

from gmpy2 import mpq

from catalancli.errors import InputError, option
from catalancli.jobs.machine import default_threads
from catalancli.jobs.observer import Observer, ShareReporter
from catalancli.jobs.proving import Request
from catalancli.jobs.workplace import Workplace
from catalancli.spelling import parse_count, parse_integer, parse_rational

T = TypeVar("T")

Whole: TypeAlias = SupportsIndex | float | str
Exact: TypeAlias = str | int | Fraction | Decimal | mpq
FileName: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[float], object] | Observer | None


def parsed(keyword: str, text: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"{option(keyword)}: {error.wordings}") from None


def integer(keyword: str, number: Whole, parse: Callable[[str], int] = parse_integer) -> int:
    if isinstance(number, str):
        return parsed(keyword, number, parse)
    if isinstance(number, float) and number.is_integer():
        return int(number)
    if isinstance(number, bool) or not isinstance(number, SupportsIndex):
        raise InputError(f"{option(keyword)} takes a whole number, not {number!r}")
    return operator.index(number)


def count(keyword: str, number: Whole, least: int = 0, most: int = 10**100) -> int:
    return within(keyword, integer(keyword, number, parse_count), least, most)


def within(keyword: str, number: int, least: int, most: int) -> int:
    if number < least:
        raise InputError(f"{option(keyword)} must be at least {least}")
    if number > most:
        limit = f"{most:,}" if most < 10**12 else f"{most:.0e}"
        raise InputError(f"{option(keyword)} must be at most {limit}")
    return number


def rational(keyword: str, number: Exact, parse: Callable[[str], mpq] = parse_rational) -> mpq:
    if isinstance(number, str | Decimal):
        return parsed(keyword, str(number), parse)
    if not hasattr(number, "denominator"):
        raise InputError(
            f"{option(keyword, number)} is not exact; give a string such as '1/12' or a Fraction"
        )
    return mpq(number.numerator, number.denominator)


def choice(keyword: str, name: str, names: Collection[str]) -> str:
    if name not in names:
        raise InputError(f"{option(keyword)} can be {', '.join(names)}, not {name!r}")
    return name


def file_name(keyword: str, path: FileName) -> str:
    if not isinstance(path, str | bytes | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"{option(keyword)} takes a path, not {path!r}")
    return os.fsdecode(path)


@contextmanager
def opened(keyword: str, path: FileName | BinaryIO) -> Iterator[tuple[str, BinaryIO]]:
    """The name of a file or a stream, and its bytes."""
    if hasattr(path, "read"):
        name = str(getattr(path, "name", "the stream")).replace("<stdin>", "standard input")
        if isinstance(path, TextIOBase):  # it may have read ahead, so its buffer will not do
            with reading(name):
                path = BytesIO(path.read().encode(errors="replace"))
    else:
        name = file_name(keyword, path)
    with reading(name), nullcontext(path) if hasattr(path, "read") else open(name, "rb") as stream:
        yield name, cast(BinaryIO, stream)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """The name begins any error about the input in the block."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise InputError(f"cannot read {name} as {error.encoding}; open it in binary") from error
    except InputError as error:
        raise InputError(f"{name}: {error.wordings}") from error


def member(n: Whole | None) -> int | None:
    return None if n is None else integer("n", n, parse_count)


def request(digits: Whole, base: Whole = 10, nearest: bool = False) -> Request:
    return Request(
        count("digits", digits, 1), within("base", integer("base", base), 2, 36), nearest
    )


def observer(progress: Progress) -> Observer:
    """The command line passes an observer of its own, which also takes notes."""
    if progress is None or isinstance(progress, Observer):
        return progress or Observer()
    if not callable(progress):
        raise InputError(f"{option('progress')} takes a function, not {progress!r}")
    return ShareReporter(progress)


def workplace(
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    progress: Progress = None,
) -> Workplace:
    return Workplace(
        default_threads() if threads is None else count("threads", threads, 1, 4096),
        None if checkpoint is None else file_name("checkpoint", checkpoint),
        scheduler,
        observer(progress),
    )
