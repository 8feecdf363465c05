"""Every way to name a value. The options and the keywords of all commands are made from these.

The modules for values other than G load on demand, to keep the start-up short.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, NamedTuple, TypedDict, TypeVar, Unpack, cast

from gmpy2 import mpq

from catalancli.api import arguments
from catalancli.api.arguments import Exact, FileName, Whole
from catalancli.errors import InputError, option
from catalancli.spelling import parse_rational
from catalancli.values.catalan.constant import CatalanConstant
from catalancli.values.formula import Value

F = TypeVar("F", bound=Callable[..., Any])


class ValueKind(NamedTuple):
    """The `help` speaks of the argument by its `metavar`."""

    read: Callable[[Any], Value]
    metavar: str
    help: str
    short_flags: tuple[str, ...] = ()


def _expression(text: object) -> Value:
    from catalancli.values.typed.typed_value import read_expression

    return read_expression(expression_text(text))


def expression_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"{option('expr')} takes a string such as '4*G/pi', not {text!r}")
    return text


def _by_label(label: object) -> Value:
    from catalancli.characters.character import parse_label
    from catalancli.values.dirichlet.l_value import l_value

    if not isinstance(label, str | int):
        raise InputError(
            f"{option('chi')} takes the label as a string such as '5.2', not {label!r}"
        )
    return l_value(parse_label(str(label)))


def _by_discriminant(discriminant: Whole) -> Value:
    from catalancli.characters.character import KroneckerSymbol
    from catalancli.values.dirichlet.l_value import l_value

    return l_value(KroneckerSymbol(arguments.integer("kronecker", discriminant)))


def _log_tangent(r: Exact) -> Value:
    from catalancli.values.clausen.log_tangent import LogTangent

    return LogTangent(arguments.rational("logtan", r, _multiple_of_pi))


def _clausen(r: Exact) -> Value:
    from catalancli.values.clausen.clausen import Clausen

    return Clausen(arguments.rational("clausen", r, _multiple_of_pi))


def _multiple_of_pi(text: str) -> mpq:
    if "pi" not in text.lower() and "π" not in text:
        return parse_rational(text)
    from catalancli.values.typed.typed_value import read_angle

    return read_angle(text)


def _formula_file(path: FileName) -> Value:
    from catalancli.values.custom.file_value import read_formula_file

    return read_formula_file(arguments.file_name("formula", path))


class ValueKeywords(TypedDict, total=False):
    expr: Annotated[
        str | None,
        ValueKind(_expression, "EXPR", "An expression, such as '4*G/pi' or 'Cl2(1)'.", ("-e",)),
    ]
    chi: Annotated[
        str | int | None,
        ValueKind(
            _by_label,
            "Q.N",
            "L(2,χ) for the character with this Conrey label, or for the paper's 4, 6 or 8.",
        ),
    ]
    kronecker: Annotated[
        Whole | None, ValueKind(_by_discriminant, "D", "L(2,χ) for the Kronecker symbol (D/·).")
    ]
    logtan: Annotated[
        Exact | None, ValueKind(_log_tangent, "R", "T(R), the integral of log tan θ from 0 to Rπ.")
    ]
    clausen: Annotated[
        Exact | None,
        ValueKind(
            _clausen,
            "R",
            "Clausen's function Cl₂(Rπ) = Σ sin(nRπ)/n². For radians, use the expression Cl2(…).",
        ),
    ]
    formula: Annotated[
        FileName | None,
        ValueKind(
            _formula_file, "FILE", "The number that a formula file defines, in y-cruncher's format."
        ),
    ]


_HINTS: dict[str, Any] = ValueKeywords.__annotations__
KINDS: dict[str, ValueKind] = {name: hint.__metadata__[0] for name, hint in _HINTS.items()}

_PLACEHOLDER = "value: at most one keyword that names a value."


def named_value(**keywords: Unpack[ValueKeywords]) -> Value:
    """G, or the value that one of the keywords names."""
    given = {name: argument for name, argument in keywords.items() if argument is not None}
    if len(given) > 1:
        names = (option(name) for name in KINDS if name in given)
        raise InputError(f"{' and '.join(names)} each name a value; choose one")
    return next((KINDS[name].read(x) for name, x in given.items()), CatalanConstant())


def takes_a_value(function: F) -> F:
    """Spells out its `**value` in its signature and its docstring, and refuses other keywords."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = (
        inspect.Parameter(name, keyword, default=None, annotation=hint.__origin__)
        for name, hint in _HINTS.items()
    )
    signature = signature.replace(parameters=[*own, *added])

    @wraps(function)
    def checked(*positional: Any, **keywords: Any) -> Any:
        for name in keywords.keys() - signature.parameters.keys():
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
        return function(*positional, **keywords)

    before, found, after = (function.__doc__ or "").partition(_PLACEHOLDER)
    indent = before[before.rfind("\n") :]
    entries = indent.join(f"{name}: {kind.metavar}. {kind.help}" for name, kind in KINDS.items())
    checked.__doc__ = before + entries * bool(found) + after
    vars(checked)["__signature__"] = signature
    return cast(F, checked)
