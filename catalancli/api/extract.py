"""`catalancli.extract`"""

import time
from dataclasses import dataclass, field

from catalancli.api import arguments
from catalancli.api.arguments import FileName, Progress, Whole
from catalancli.api.estimate import Estimate, estimated, refuse_if_hopeless
from catalancli.api.output import Output, as_json, write_output
from catalancli.arithmetic import backend
from catalancli.errors import InputError, option, worded
from catalancli.jobs.extraction import ExtractionJob
from catalancli.jobs.workplace import Workplace

FORMATS = ("plain", "json")
MAX_COUNT = 32


@dataclass(frozen=True)
class Extraction:
    """Proved hexadecimal places of G. `str()` gives what the command prints.

    Two extractions are equal if they have the same places at the same position.

    Attributes:
        value: the places.
        position: the number of the last one. The first place after the point is 1.
        count: how many they are.
        method: the name of the formula that gave them.
        terms: the terms of its series.
        seconds: the time that the computation took.
        backend: who summed: a variant of the kernel, or gmpy2.
    """

    value: str
    position: int
    count: int
    method: str = field(compare=False)
    terms: int = field(compare=False)
    seconds: float = field(compare=False)
    backend: str = field(compare=False)

    def __str__(self) -> str:
        return self.value


def extract(
    position: Whole,
    count: Whole = 16,
    *,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "plain",
    progress: Progress = None,
) -> Extraction:
    """Proved hexadecimal places of Catalan's constant G, without the earlier ones.

    They are those of `compute(position, base=16, tail=count)`, in constant memory.

    Args:
        position: the last of the places, such as 1000, 1e9 or "2.5G". At most 10¹³.
        count: how many places, from 1 to 32.
        threads: the cores to use. By default, all that this process may use.
        checkpoint: a folder in which to keep finished work, and from which to resume.
        scheduler: the address of a Dask scheduler whose workers should help.
        output: also write the places to this path, whole or not at all, or to this text
            stream. A checkpoint is kept until they are written.
        format: how to write them: "plain" or "json".
        progress: a function that is called now and then with the share done, from 0 to 1.

    Raises:
        InputError: an argument makes no sense.
        CannotRunError: the position is past the limit, or the job would never finish.

    >>> print(extract(830483))
    c378eefb9f483c38
    >>> extract(4, count=4).value
    'ea7c'
    """
    workplace = arguments.workplace(threads, checkpoint, scheduler, progress)
    job = _job(position, count, format, workplace)
    refuse_if_hopeless(job, output, job.count)
    began = time.perf_counter()
    with job.result() as places:
        seconds, (method, _) = time.perf_counter() - began, job.ways()[0]
        found = Extraction(
            places, job.position, job.count, method, job.terms(), seconds, backend.name()
        )
        write_output(output, [_as_text(found, format), "\n"])
    return found


def estimate_extraction(
    position: Whole,
    count: Whole = 16,
    *,
    threads: Whole | None = None,
    checkpoint: FileName | None = None,
    scheduler: str | None = None,
    output: Output = None,
    format: str = "plain",
) -> Estimate:
    """The time and memory that `extract` would take with the same arguments."""
    job = _job(position, count, format, arguments.workplace(threads, checkpoint, scheduler))
    return estimated(job, output, job.count)


def _job(position: Whole, count: Whole, layout: str, workplace: Workplace) -> ExtractionJob:
    """The job, once its arguments and the format are checked."""
    arguments.choice("format", layout, FORMATS)
    try:
        last = arguments.count("position", position, 1)
    except InputError as error:  # at the shell it is an argument, and no option
        name = worded("the position", "`position`")
        raise InputError(error.wordings.replace(option("position"), name)) from None
    if (places := arguments.count("count", count, 1, MAX_COUNT)) > last:
        raise InputError(
            f"{places} places cannot end at place {last}; use {option('count', last)}, "
            "or a later position"
        )
    return ExtractionJob(last, places, workplace)


def _as_text(found: Extraction, layout: str) -> str:
    if layout == "plain":
        return found.value
    import json

    return json.dumps(as_json(found))
