"""Proved digits of Catalan's constant and of Dirichlet L(2,χ) values.

The names in `__all__` are the whole public API. The submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalancli.errors import CannotRunError, CatalanError, CheckFailedError, InputError
from catalancli.version import __version__

# These load on first use, so that the command line loads only what its command needs.
_HOMES = {
    **dict.fromkeys(("compute", "estimate"), "compute"),
    "Estimate": "estimate",
    "Result": "result",
    **dict.fromkeys(("table", "estimate_table", "TableRow", "DiscriminantRow"), "table"),
    "InputRow": "table",
    **dict.fromkeys(("identify", "Identification"), "identify"),
    **dict.fromkeys(("extract", "Extraction"), "extract"),
    **dict.fromkeys(("verify", "Verification"), "verify"),
    **dict.fromkeys(("formula", "PrintedFormula"), "formula"),
    "sequence": "sequence",
    **dict.fromkeys(("methods", "Methods", "Method"), "methods"),
    **dict.fromkeys(("relations", "Relations", "Relation"), "relations"),
    **dict.fromkeys(("identities", "Identities"), "identities"),
}

if TYPE_CHECKING:
    from catalancli.api.compute import compute, estimate
    from catalancli.api.estimate import Estimate
    from catalancli.api.extract import Extraction, extract
    from catalancli.api.formula import PrintedFormula, formula
    from catalancli.api.identify import Identification, identify
    from catalancli.api.identities import Identities, identities
    from catalancli.api.methods import Method, Methods, methods
    from catalancli.api.relations import Relation, Relations, relations
    from catalancli.api.result import Result
    from catalancli.api.sequence import sequence
    from catalancli.api.table import DiscriminantRow, InputRow, TableRow, estimate_table, table
    from catalancli.api.verify import Verification, verify
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"catalancli.api.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "CannotRunError",
    "CatalanError",
    "CheckFailedError",
    "DiscriminantRow",
    "Estimate",
    "Extraction",
    "Identification",
    "Identities",
    "InputError",
    "InputRow",
    "Method",
    "Methods",
    "PrintedFormula",
    "Relation",
    "Relations",
    "Result",
    "TableRow",
    "Verification",
    "__version__",
    "compute",
    "estimate",
    "estimate_table",
    "extract",
    "formula",
    "identify",
    "identities",
    "methods",
    "relations",
    "sequence",
    "table",
    "verify",
]
