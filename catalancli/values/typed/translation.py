"""From the syntax of an expression to its tree."""

import re
from functools import partial
from typing import TYPE_CHECKING

from catalancli.errors import InputError
from catalancli.expressions.functions import power
from catalancli.expressions.reading import Reader, blaming
from catalancli.expressions.syntax import Syntax
from catalancli.expressions.tree import Node, exact, linear, number, product, quotient
from catalancli.spelling import nearest_hint, parse_rational
from catalancli.values.typed.named import Named
from catalancli.values.typed.vocabulary import (
    ALIASES,
    CONSTANTS,
    FUNCTIONS,
    OF_COMPLEX_VALUES,
    OF_FIELDS,
    G,
    is_complex,
)

if TYPE_CHECKING:
    from catalancli.characters.character import Character

_FUNCTION_NAMES = ("l", *FUNCTIONS, *OF_COMPLEX_VALUES, *OF_FIELDS)
_SPELLINGS = {name.lower(): name for name in ("G", "L", "T", "Cl2", "zetaK", "dL")}


class ExpressionReader(Reader):
    """`x` is what that name stands for. L-values that are `many` share what they can."""

    def __init__(self, x: Syntax | None = None, *, many: bool = False) -> None:
        super().__init__()
        self._x, self._many = x, many

    def node(self, syntax: Syntax) -> Node:
        """The tree for the syntax. Its value may be complex."""
        kind, text, place, items = syntax
        if kind == "number":
            return self.built(place, lambda: number(parse_rational(text)))
        if kind == "name":
            return self._name(syntax)
        if kind == "call":
            return self._call(syntax)
        if kind == "^":
            return self.built(place, power, *map(self._real, items))
        pairs = zip(items[::2], map(self._real, items[1::2]), strict=True)
        if kind == "+":
            return self.built(place, linear, [(-1 if op.kind == "-" else 1, x) for op, x in pairs])
        _, total = next(pairs)
        for operator, x in pairs:
            build = product if operator.kind == "*" else quotient
            total = self.built(operator.place, build, total, x)
        return total

    def _real(self, syntax: Syntax) -> Node:
        if is_complex(node := self.node(syntax)):
            raise syntax.fault(
                f"{node.data} is complex; let it stand alone, or put it directly in re, im or abs"
            )
        return node

    def _name(self, syntax: Syntax) -> Node:
        name = syntax.text.lower()
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name == "x" and (x := self._x):
            self._x = None
            node, self._x = self.node(x), x
            return node
        if name == "x":
            raise syntax.fault("x has a value only in the expression of a table")
        if ALIASES.get(name, name) in _FUNCTION_NAMES:
            raise syntax.fault(f"{syntax.text} is a function; put its argument in round brackets")
        raise _unknown("name", syntax)

    def _call(self, syntax: Syntax) -> Node:
        _, text, place, items = syntax
        name = ALIASES.get(text.lower(), text.lower())
        if name in CONSTANTS:
            raise syntax.fault(f"{text} is a constant; write a product with *")
        if name not in _FUNCTION_NAMES:
            raise _unknown("function", syntax)
        if name == "l" and len(items) == 2:
            if exact(self._real(items[0])) != 2:
                s = _flattened(items[0])[:30]
                raise items[0].fault(f"L(s,χ) is computed only at s = 2, not at s = {s}")
            items = items[1:]
        if len(items) != (wanted := 1 + (name == "agm")):
            raise syntax.fault(
                f"{text} takes {wanted} argument{'s' * (wanted > 1)}, not {len(items)}"
            )
        if name == "l":
            return self._l_value(self._character(items[0]))
        if name in OF_FIELDS:
            chi = self._character(items[0])
            with blaming(items[0].place):
                _check_field(chi, _SPELLINGS.get(name, name))
            return self.built(place, OF_FIELDS[name], chi.fundamental, self._l_value(chi))
        if name in OF_COMPLEX_VALUES:
            return self.built(place, OF_COMPLEX_VALUES[name], self.node(items[0]))
        return self.built(place, partial(FUNCTIONS[name], *map(self._real, items)))

    def _character(self, syntax: Syntax) -> "Character":
        """A label is read from its text, since 7.3 and 7.30 differ."""
        from catalancli.characters.character import KroneckerSymbol, parse_label, plain_label

        is_x = syntax.kind == "name" and syntax.text.lower() == "x"
        label = plain_label(_flattened(self._x if is_x and self._x else syntax))
        if re.fullmatch(r"\d+\.\d+", label):
            with blaming(syntax.place):
                return parse_label(label)
        d = exact(self._real(syntax))
        with blaming(syntax.place):
            if d is None or d.denominator != 1:
                raise InputError(
                    "expected a discriminant such as -7, or a Conrey label such as 7.3"
                )
            return KroneckerSymbol(int(d))

    def _l_value(self, chi: "Character") -> Node:
        from catalancli.values.dirichlet.l_value import l_value
        from catalancli.values.dirichlet.shared_theta import among_many

        if chi.conductor == 4 and not chi.missing_primes():
            return G
        shares = self._many and chi.is_real() and chi.modulus == chi.conductor
        return Named(data=(shares and among_many(chi.fundamental)) or l_value(chi))


def _check_field(chi: "Character", name: str) -> None:
    if not chi.is_real():
        raise InputError(f"{name} takes a fundamental discriminant, such as -7")
    if chi.conductor == 1:
        raise InputError(f"{chi.discriminant} is a square, and belongs to no quadratic field")
    if name != "zetaK" and not chi.odd:
        raise InputError(f"{name} takes a negative discriminant, not {chi.discriminant}")
    if chi.modulus != chi.conductor:
        raise InputError(
            f"{chi.discriminant} is not a fundamental discriminant; that of its field is "
            f"{chi.fundamental}"
        )


def _flattened(syntax: Syntax) -> str:
    """The syntax as text without blanks. Brackets stand around all that has parts."""
    parts = [f"({_flattened(x)})" if x.items else x.text for x in syntax.items]
    if syntax.kind == "call":
        return f"{syntax.text}({','.join(map(_flattened, syntax.items))})"
    if syntax.kind == "^":
        return "^".join(parts)
    return "".join(parts[syntax.items[0].kind != "-" :]) if parts else syntax.text


def _unknown(what: str, syntax: Syntax) -> InputError:
    names = {name: _SPELLINGS.get(name, name) for name in (*CONSTANTS, *_FUNCTION_NAMES)}
    hint = nearest_hint(syntax.text, names.values()) or nearest_hint(syntax.text.lower(), names)
    return syntax.fault(f"unknown {what} {syntax.text[:30]!r}{hint}")
