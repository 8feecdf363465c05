"""A formula file as a `Value`, with the one method that it gives."""

import hashlib
from collections.abc import Sequence

from catalancli.arithmetic.ball import Ball
from catalancli.errors import CannotRunError, CatalanError, InputError
from catalancli.scheduling.workload import Workload
from catalancli.series.engine import Engine
from catalancli.series.series import Series
from catalancli.spelling import spell_count
from catalancli.text_files import decoded
from catalancli.values.custom import evaluation, syntax
from catalancli.values.custom.evaluation import UnclearStepError
from catalancli.values.custom.functions import Translator
from catalancli.values.custom.program import Program
from catalancli.values.formula import Formula, Value

MAX_SIZE_BITS = 4_000_000
"""The value itself lies between 2 to the minus and to the plus of this, unless it is zero."""

_TRIAL_BITS = (128, 512, 2048, 8192, 32768)
_MOST_TRIAL_SECONDS = 5
_LONGEST_NAME = 60


class FileFormula(Formula):
    """A trial at low precision finds the faults, the value's size, and the bits that cancel."""

    name = "file"
    may_be_exact = True

    def __init__(self, program: Program, result: int, source: str) -> None:
        self.program, self.result, self.source = program, result, source
        self.exact = program.exact(result)
        self._extra_bits = self._trial()

    def _trial(self) -> int:
        """How many bits the steps must keep beyond the places."""
        outcome: tuple[int, Ball] | UnclearStepError | None = None
        for bits in _TRIAL_BITS:
            workload = evaluation.workload(self.program, self.result, bits)
            if workload.seconds > _MOST_TRIAL_SECONDS:
                break
            try:
                ball = evaluation.run(self.program, self.result, bits, Engine())
            except UnclearStepError as error:
                outcome = error
                continue
            outcome = bits, ball
            if not ball.rad or ball.mid.bit_length() > ball.rad.bit_length() + 8:
                break
        if outcome is None:
            terms = spell_count(workload.terms)
            raise CannotRunError(
                f"it converges too slowly, or settles too late: even 40 proved digits take "
                f"{terms} terms"
            )
        if isinstance(outcome, UnclearStepError):
            raise InputError(str(outcome))
        bits, ball = outcome
        size = ball.magnitude()
        if size > MAX_SIZE_BITS or (size < -MAX_SIZE_BITS and not ball.is_zero()):
            raise InputError(f"the size of the value is past the limit of 2^±{MAX_SIZE_BITS:,}")
        if ball.contains_zero():
            return max(0, bits + size)
        lost = bits + ball.deviation().magnitude() - size if ball.rad else 0
        return max(0, size) + max(0, lost) + 16

    def evaluate(self, precision: int, engine: Engine) -> tuple[Ball, ...]:
        return (evaluation.run(self.program, self.result, precision + self._extra_bits, engine),)

    def workload(self, precision: int) -> Workload:
        return evaluation.workload(self.program, self.result, precision + self._extra_bits)

    def digits_per_term(self) -> float | None:
        steps = (self.program.steps[index] for index in self.program.needed_for(self.result))
        series = [step.data for step in steps if isinstance(step.data, Series)]
        if not series or any(one.end or not one.ratio() for one in series):
            return None
        return 1 / sum(1 / one.digits_per_term() for one in series)


class FileValue(Value):
    def __init__(self, data: bytes, file_name: str) -> None:
        """Errors begin with the file's name."""
        try:
            top = self._parsed(data)
            translator = Translator()
            result = translator.expression(top["Formula"])
            source = _name(top, "AlgorithmLong", "AlgorithmShort") or _printable(file_name)
            self._formula = FileFormula(translator.program, result, source)
        except CatalanError as error:
            raise type(error)(f"{_printable(file_name, None)}: {error.wordings}") from None
        self._name = _name(top, "NameShort", "NameLong") or _printable(file_name)
        self._digest = hashlib.sha256(_canonical(top["Formula"]).encode(errors="replace"))

    @staticmethod
    def _parsed(data: bytes) -> dict[str, syntax.Item]:
        if len(data) > syntax.MAX_BYTES:
            raise InputError(f"the file is past the limit of {syntax.MAX_BYTES:,} bytes")
        top = syntax.parse(decoded(data).replace("\r\n", "\n").replace("\r", "\n"))
        if not isinstance(top.value, dict) or "Formula" not in top.value:
            raise top.fault("expected an object with the key Formula")
        return top.value

    def __str__(self) -> str:
        return self._name

    @property
    def key(self) -> str:
        """Comments, names and layout may change without costing a checkpoint."""
        return f"formula {self._digest.hexdigest()[:32]}"

    def formulas(self) -> Sequence[Formula]:
        return [self._formula]


def read_formula_file(path: str) -> FileValue:
    try:
        with open(path, "rb") as file:
            return FileValue(file.read(syntax.MAX_BYTES + 1), path)
    except OSError as error:
        raise InputError(f"cannot read {_printable(path, None)}: {error.strerror}") from error


def _name(top: dict[str, syntax.Item], *keys: str) -> str:
    names = (top[key].value for key in keys if key in top)
    return next((_printable(name) for name in names if isinstance(name, str) and name.strip()), "")


def _printable(name: str, longest: int | None = _LONGEST_NAME) -> str:
    """A name must not steer the terminal, or start a line of its own."""
    return "".join(
        letter if letter.isprintable() else "\N{REPLACEMENT CHARACTER}" for letter in name[:longest]
    )


def _canonical(item: syntax.Item) -> str:
    if isinstance(item.value, list):
        return f"[{' '.join(map(_canonical, item.value))}]"
    if isinstance(item.value, dict):
        return (
            f"{{{' '.join(f'{key!a}:{_canonical(entry)}' for key, entry in item.value.items())}}}"
        )
    return ascii(item.value)
