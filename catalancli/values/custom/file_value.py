"""A formula file as a `Value`, with the one method that it gives."""

import hashlib
from collections.abc import Sequence

from catalancli.errors import CannotRunError, InputError
from catalancli.expressions.evaluation import tree_workload
from catalancli.expressions.reading import Reading, blaming
from catalancli.expressions.tree import Setting
from catalancli.expressions.trial import TRIAL_BITS, Trial
from catalancli.spelling import printable, spell_count
from catalancli.text_files import decoded
from catalancli.values.custom import syntax
from catalancli.values.custom.functions import Translator
from catalancli.values.expression_formula import ExpressionFormula
from catalancli.values.formula import Formula, Value

_MOST_TRIAL_SECONDS = 5
_LONGEST_NAME = 60


class FileValue(Value):
    is_users_series = True

    def __init__(self, data: bytes, file_name: str) -> None:
        """Errors begin with the file's name."""
        with blaming(printable(file_name)):
            top = self._parsed(data)
            translator = Translator()
            reading = translator.reading(translator.expression(top["Formula"]))
            _check_pace(reading)
            trial = Trial(reading)
        unnamed = printable(file_name[:_LONGEST_NAME])
        source = _name(top, "AlgorithmLong", "AlgorithmShort") or unnamed
        self._formula = ExpressionFormula("file", source, trial)
        self._name = _name(top, "NameShort", "NameLong") or unnamed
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
        raise InputError(f"cannot read {printable(path)}: {error.strerror}") from error


def _check_pace(reading: Reading) -> None:
    """A trial is work that no estimate has announced."""
    bits = TRIAL_BITS[0]
    workload = tree_workload([reading.tree, *reading.conditions], Setting(bits, bits))
    if workload.seconds > _MOST_TRIAL_SECONDS:
        raise CannotRunError(
            "it converges too slowly, or settles too late: even 40 proved digits take "
            f"{spell_count(workload.terms)} terms"
        )


def _name(top: dict[str, syntax.Item], *keys: str) -> str:
    names = (top[key].value for key in keys if key in top)
    found = next((name for name in names if isinstance(name, str) and name.strip()), "")
    return printable(found[:_LONGEST_NAME])


def _canonical(item: syntax.Item) -> str:
    if isinstance(item.value, list):
        return f"[{' '.join(map(_canonical, item.value))}]"
    if isinstance(item.value, dict):
        return (
            f"{{{' '.join(f'{key!a}:{_canonical(entry)}' for key, entry in item.value.items())}}}"
        )
    return ascii(item.value)
