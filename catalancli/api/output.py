"""Where a function writes its result, and the objects' JSON form."""

from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from gmpy2 import mpq

from catalancli.api.arguments import FileName, file_name


class Stream(Protocol):
    def writelines(self, pieces: Iterable[str], /) -> None: ...

    def flush(self) -> None: ...


Output: TypeAlias = FileName | Stream | None


def output_path(output: Output) -> str | None:
    if output is None or hasattr(output, "writelines"):
        return None
    return file_name("output", output)


def write_output(output: Output, pieces: Iterable[str], *, by_line: bool = False) -> None:
    """Write the text. With `by_line`, a stream gets each piece as soon as it is there."""
    if output is None:
        return
    if hasattr(output, "writelines") and hasattr(output, "flush"):
        for some in ([piece] for piece in pieces) if by_line else [pieces]:
            output.writelines(some)
            output.flush()
    else:
        from catalancli.digits.output_file import write_whole

        write_whole(file_name("output", output), pieces)


def as_json(thing: Any) -> Any:
    """Dataclasses become objects, without the fields that `repr` hides. Rationals become text."""
    if is_dataclass(thing):
        shown = (field.name for field in fields(thing) if field.repr)
        return {name: as_json(getattr(thing, name)) for name in shown}
    if isinstance(thing, dict):
        return {str(key): as_json(entry) for key, entry in thing.items()}
    if isinstance(thing, list | tuple):
        return list(map(as_json, thing))
    # Python's own integers refuse to print more than 4,300 digits.
    return str(mpq(thing)) if isinstance(thing, Fraction) else thing
