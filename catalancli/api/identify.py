"""`catalancli.identify`"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, Unpack

from gmpy2 import mpq, mpz

from catalancli.api import arguments
from catalancli.api.arguments import Progress, Whole
from catalancli.api.value_kinds import ValueKeywords, named_value, takes_a_value
from catalancli.arithmetic.radix import Numeral
from catalancli.errors import InputError, for_python, option, worded
from catalancli.expressions.reading import blaming
from catalancli.identification.target import read_target
from catalancli.jobs.proving import Request
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.meter import Meter
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.text_files import decoded
from catalancli.values.formula import Value

if TYPE_CHECKING:
    from catalancli.identification.search import Match, Search

MAX_DISCRIMINANT = 10**6
_MOST_EXTRAS = 20
_SUPPLIED_DIGITS = 300  # more than any search takes
_MOST_ZEROS = 1000


@dataclass(frozen=True)
class Identification:
    """What a search found. It is true if that is a name. `str()` gives it, or says why not.

    A match is evidence, not a proof.

    Attributes:
        expression: the name, which `compute(expr=...)` reads, or None.
        places: the significant digits that agree with it, of the first 1,000.
        spare_places: how many of those chance does not explain. A name has at least 3.
    """

    expression: str | None
    places: int
    spare_places: int
    _report: str = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.expression is not None

    def __str__(self) -> str:
        return for_python(self._report)


@takes_a_value
def identify(
    number: object = None,
    *,
    with_: str | Iterable[str] = (),
    max_discriminant: Whole = 1000,
    threads: Whole | None = None,
    progress: Progress = None,
    **value: Unpack[ValueKeywords],
) -> Identification:
    """The simplest expression that has the digits of a number, among L-values and their kin.

    It is a rational times a square root, a power of π and perhaps an L(2,χ); or, with digits
    enough, a sum of an L-value, π², and π times logarithms. Finding none raises nothing.

    Args:
        number: its digits, rounded or truncated: a string, a binary stream, or anything whose
            `str()` they are. The last digit may be wrong.
        value: at most one keyword that names a value.
        with_: expressions to try as further terms.
        max_discriminant: the largest size of a discriminant whose L-value is tried.
        threads: the cores to use. By default, all that this process may use.
        progress: a function that is called now and then with the share done, from 0 to 1.

    Raises:
        InputError: there is no number, or it is 0.

    >>> print(identify("0.291560904031"))
    G/pi
    >>> identify(expr="Cl2(pi/2) + zeta(2)").expression
    'G + pi^2/6'
    >>> identify(0.123456789876).expression is None
    True
    """
    from catalancli.identification.search import Search

    bound = arguments.count("max_discriminant", max_discriminant, 0, MAX_DISCRIMINANT)
    workplace = arguments.workplace(threads, progress=progress)
    if (number is None) == all(given is None for given in value.values()):
        what, example = worded("NUMBER", "`number`"), option("expr", "Cl2(1)")
        raise InputError(f"give either the digits as {what}, or a value such as {example}")
    extras = _extras([with_] if isinstance(with_, str) else list(with_), workplace)
    if number is None:
        target = read_target(str(_leading_digits(named_value(**value), workplace)))
    else:
        target = read_target(_text(number))
    search = Search(target, extras, max(1, bound), _evaluated)
    meter = Meter(search.seconds)
    with workplace.results_of(
        lambda scheduler: [search.best_match(Engine(scheduler, meter))],
        meter,
        "a search for a name",
        Workload(search.seconds).independent(),
    ) as results:
        (match,) = results
    if match and match.is_an_answer():
        name = match.expression
        return Identification(name, match.places, int(match.spare_places), name)
    return Identification(None, 0, 0, _failure(search, match))


def _text(number: object) -> str:
    if not hasattr(number, "read"):
        return str(mpz(number)) if type(number) is int else str(number)
    stream: BinaryIO = number  # type: ignore[assignment]
    with arguments.opened("number", stream) as (_, opened):
        return decoded(opened.read())


def _rounded(value: Value, places: int, workplace: Workplace) -> Numeral:
    return ValueJob(value, Request(places, nearest=True), workplace).run().numerals[0]


def _exactly(number: Numeral) -> mpq:
    return mpq(mpz(str(number).replace(".", ""), 10), mpz(10) ** len(number.places))


def _evaluated(expression: str, places: int) -> mpq:
    return _exactly(_rounded(named_value(expr=expression), places, Workplace(1)))


def _leading_digits(value: Value, workplace: Workplace) -> Numeral:
    if value.character and not value.character.is_real():
        raise InputError(f"{value} is complex; take its re, im or abs in an expression")
    alone = Workplace(workplace.threads)
    number = _rounded(value, _SUPPLIED_DIGITS, alone)
    if number.whole == "0" and number.places.startswith("0" * 10):
        number = _rounded(value, _SUPPLIED_DIGITS + _MOST_ZEROS, alone)
    if number.is_zero():
        raise InputError(f"{value} is 0 to {len(number.places):,} places")
    return number


def _extras(texts: list[str], workplace: Workplace) -> dict[str, mpq]:
    """The value of each term of `with_`, by its text as a factor of a product."""
    from catalancli.expressions.syntax import parse

    if len(texts) > _MOST_EXTRAS:
        raise InputError(f"{option('with_')} takes at most {_MOST_EXTRAS} terms")
    extras = {}
    for text in texts:
        with blaming(f"{option('with_')} {text!r}"):
            number = _exactly(_leading_digits(named_value(expr=text), workplace))
        text, syntax = " ".join(text.split()), parse(text)
        is_factor = syntax.kind in ("name", "call", "^", "number")
        extras["" if number == 1 else text if is_factor else f"({text})"] = number
    return extras


def _failure(search: "Search", match: "Match | None") -> str:
    from catalancli.identification.sums import LEAST_DIGITS

    length = search.target.length
    searched = f"single terms{' and sums' * bool(search.shapes)}"
    digits = f"these {length:,} digits" if length > 1 else "this digit"
    report = f"no name for {digits} among {searched}, with discriminants up to {search.bound:,}"
    if match and not match.is_complete and match.spare_places > 0:
        return f"{report}\n{match.expression} has only the first {match.places} of them"
    options = f"{option('with_')} or {option('max_discriminant')}"
    if length >= _SUPPLIED_DIGITS:
        return f"{report}\n{options} would widen the search."
    wider = f"and so would {options}"
    if not search.shapes:
        wider = f"which takes about 10 of them, and {LEAST_DIGITS} for sums"
    return f"{report}\nMore digits would widen the search, {wider}."
