"""The notation of a recipe as the LaTeX of a `Display`."""

import ast
import re

from catalancli.paper.typesetting.document import integer
from catalancli.paper.typesetting.plain_text import width_of

_NAMES = {
    "pi": r"\pi{}",
    "oo": r"\infty",
    "I": "i",
    "chi": r"\chi",
    "trigamma": r"\psi'",
    "bernoulli": "B",
    "Cl2": r"\text{Cl}_{2}",
    **{name: rf"\text{{{name}}}" for name in ("conj", "Re", "Im", "atan", "agm")},
    **{name: f"\\{name}" for name in ("sin", "cos", "tan", "log", "exp", "sigma", "Gamma")},
}
_OPERATORS = {"Sum": r"\sum", "Prod": r"\prod"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# A longer term may break between its factors.
_LONGEST_PIECE = 56


def pieces(expression: str) -> list[str]:
    """The expression, cut where a line may break."""
    found: list[str] = []
    for sign, term in _terms(ast.parse(expression, mode="eval").body):
        prefix = f"{sign} " if found else sign.strip("+")
        whole = _within(_PRODUCT, term, True)
        parts = [whole] if width_of(whole) <= _LONGEST_PIECE else _factors(term, True)
        found += [prefix + parts[0], *parts[1:]]
    return found


def _terms(node: ast.expr) -> list[tuple[str, ast.expr]]:
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            return [*_terms(left), ("+" if isinstance(operator, ast.Add) else "-", right)]
        case ast.UnaryOp(ast.USub(), operand):
            return [("-", operand)]
        case ast.BinOp(left, ast.Mult() | ast.Div() as operator, right):
            # In Python's grammar the minus of −a·b belongs to a.
            (sign, first), *others = _terms(left)
            if sign == "-" and not others:
                return [("-", ast.BinOp(first, operator, right))]
    return [("+", node)]


def _factors(node: ast.expr, stacked: bool) -> list[str]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        return [*_factors(node.left, stacked), _within(_PRODUCT, node.right, stacked)]
    return [_within(_PRODUCT, node, stacked)]


def _one_quotient(product: ast.expr) -> ast.expr | None:
    """(a/b)·c as (a·c)/b, since on one row the c would seem to stand below the bar."""
    match product:
        case ast.BinOp(left, ast.Mult(), right):
            match _one_quotient(left) or left:
                case ast.BinOp(ast.Constant(1), ast.Div(), below):
                    return ast.BinOp(right, ast.Div(), below)
                case ast.BinOp(above, ast.Div(), below):
                    return ast.BinOp(ast.BinOp(above, ast.Mult(), right), ast.Div(), below)
                case ast.BinOp(first, ast.Mult(), ast.BinOp(above, ast.Div(), below)):
                    above = ast.BinOp(ast.BinOp(first, ast.Mult(), above), ast.Mult(), right)
                    return ast.BinOp(above, ast.Div(), below)
    return None


def _joined(factors: list[str]) -> str:
    text = factors[0]
    for factor in factors[1:]:
        is_word = factor.startswith("\\") and not factor.startswith((r"\pi", r"\left"))
        if factor[0].isdigit():
            text += r" \cdot "
        elif is_word or (text[-1] in "})" and not text.endswith("{}") and factor[0].isalpha()):
            text += r"\,"
        text += factor
    return text


def _within(least: int, node: ast.expr, stacked: bool) -> str:
    """The node's LaTeX, in brackets unless it binds at least so tightly."""
    text, binding = _set(node, stacked)
    return text if binding >= least else rf"\left({text}\right)"


def _inline(node: ast.expr) -> str:
    return _set(node, False)[0]


def _tight(node: ast.expr) -> str:
    return _inline(node).replace(" ", "")


def _set(node: ast.expr, stacked: bool) -> tuple[str, int]:
    """The LaTeX, and how tightly it binds. Only a `stacked` fraction takes three rows."""
    (sign, first), *others = _terms(node)
    if sign == "-" or others:
        text = sign.strip("+") + _within(_PRODUCT, first, stacked)
        return text + "".join(f" {s} {_within(_PRODUCT, t, stacked)}" for s, t in others), _SUM
    match node:
        case ast.Constant(int(number)):
            return integer(number), _ATOM
        case ast.Name(name):
            return _name(name), _ATOM
        case ast.BinOp(_, ast.Mult()) if not stacked and (merged := _one_quotient(node)):
            return _set(merged, False)
        case ast.BinOp(_, ast.Mult()):
            return _joined(_factors(node, stacked)), _PRODUCT
        case ast.BinOp(above, ast.Div(), below) if stacked:
            return rf"\dfrac{{{_inline(above)}}}{{{_inline(below)}}}", _PRODUCT
        case ast.BinOp(above, ast.Div(), below):
            return f"{_within(_PRODUCT, above, False)}/{_within(_POWER, below, False)}", _PRODUCT
        case ast.BinOp(ast.Call(ast.Name("sin" | "cos" | "tan" as name), [x]), ast.Pow(), power):
            return rf"\{name}^{{{_tight(power)}}}({_inline(x)})", _POWER
        case ast.BinOp(base, ast.Pow(), exponent):
            return f"{_within(_ATOM, base, False)}^{{{_tight(exponent)}}}", _POWER
        case ast.Call(ast.Name(name), arguments):
            return _call(name, arguments, stacked)
    raise NotImplementedError(ast.dump(node))


def _call(name: str, arguments: list[ast.expr], stacked: bool) -> tuple[str, int]:
    if name in _OPERATORS:
        term, k, first, last = arguments
        limits = f"_{{{_tight(k)}={_tight(first)}}}^{{{_tight(last)}}}"
        return f"{_OPERATORS[name]}{limits} {_within(_PRODUCT, term, stacked)}", _PRODUCT
    if name == "Series":
        u, ratio, n, start = map(ast.unparse, arguments)
        at_j = ast.parse(ratio)
        for symbol in ast.walk(at_j):
            if isinstance(symbol, ast.Name) and symbol.id == n:
                symbol.id = "j"
        total = f"Sum({u}*Prod({ast.unparse(at_j)}, j, {start}, {n} - 1), {n}, {start}, oo)"
        return _set(ast.parse(total, mode="eval").body, stacked)
    inside = list(map(_inline, arguments))
    if name in ("sqrt", "binomial"):
        return f"\\{name[:5]}" + "".join(f"{{{part}}}" for part in inside), _ATOM
    return f"|{inside[0]}|" if name == "abs" else f"{_name(name)}({', '.join(inside)})", _ATOM


def _name(name: str) -> str:
    return _NAMES.get(name) or re.sub(r"\d+", r"_{\g<0>}", name)
