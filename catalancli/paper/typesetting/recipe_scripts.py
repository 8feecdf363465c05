"""A recipe as a script for mpmath or PARI/GP."""

import ast
import math
import textwrap
from collections.abc import Iterator

from catalancli.characters.character import Character
from catalancli.errors import InputError
from catalancli.expressions.notation import Definition, Recipe
from catalancli.paper.statements.selection import MethodStatement

MAX_LISTED_CONDUCTOR = 5000
"""A script lists the values of its character."""

_DIGITS = 50
_MOST_TERMS = 3000

_PYTHON_NAMES = {
    "I": "mp.j",
    "Re": "mp.re",
    "Im": "mp.im",
    "Gamma": "mp.gammainc",
    **{name: f"mp.{name}" for name in ("pi", "sqrt", "log", "exp", "conj", "agm", "bernoulli")},
    **{name: f"mp.{name}" for name in ("sin", "cos", "tan", "asin", "atan")},
}
_GP_NAMES = {"pi": "Pi", "Re": "real", "Im": "imag", "Gamma": "incgam", "bernoulli": "bernreal"}

_PYTHON_FORMS = {
    "Cl2": "mp.im(mp.polylog(2, mp.expj({0})))",
    "Prod": "mp.fprod({0} for {1} in mp.arange({2}, {3} + 1))",
    "Sum": "mp.fsum({0} for {1} in mp.arange({2}, {3} + 1))",
    "Integral": "mp.quad(lambda {1}: {0}, [{2}, {3}])",
    "Series": "series(lambda {2}: {0}, lambda {2}: {1}, {3})",
}
_GP_FORMS = {
    "Cl2": "imag(dilog(exp(I * ({0}))))",
    "Prod": "prod({1} = {2}, {3}, {0})",
    "Sum": "sum({1} = {2}, {3}, {0})",
    "Integral": "intnum({1} = {2}, {3}, {0})",
    "Series": "series({2} -> {0}, {2} -> {1}, {3})",
}
_PYTHON_SERIES = """\
def series(u, v, first):
    total, product = 0, 1
    for k in mp.arange(first, terms):
        total, product = total + u(k) * product, product * v(k)
    return total
"""
_PYTHON_SIGMA = """
def sigma(n):
    n, root = int(n), int(mp.sqrt(n))
    return sum(sum({d, n // d}) for d in range(1, root + 1) if n % d == 0)

"""
_GP_SERIES = (
    "series(u, v, first) = my(w = 1.); sum(k = first, terms, my(t = w * u(k)); w *= v(k); t);"
)


def recipe_script(statement: MethodStatement, language: str) -> str:
    python, recipe, parts = language == "python", statement.recipe, statement.parts()
    digits = _DIGITS + recipe.lost_digits + sum(x.recipe.lost_digits for x in parts.values())
    lines = _heading(statement, python)
    if python:
        lines += ["", "from mpmath import mp", "", f"mp.dps = {digits + 10}"]
    else:
        lines += ["", f"default(realprecision, {digits + 10});"]
    for name, inner in parts.items():
        lines += ["", *_heading(inner, python), *_evaluating(name, inner.recipe, digits, python)]
    lines += _evaluating("value", recipe, digits, python)

    is_complex = recipe.character is not None and not recipe.character.is_real()
    for part in ("real", "imag")[: 1 + is_complex]:
        if python:
            lines.append(f"print(mp.nstr(mp.mpc(value).{part}, 40, strip_zeros=False))")
        else:
            lines.append(f'printf("%.40g\\n", {part}(value));')
    return "\n".join([*lines, "" if python else "quit\n"])


def _heading(statement: MethodStatement, python: bool) -> list[str]:
    value, formula, _ = statement
    heading = f"{value.key} by the method {formula.name}. {formula.reference}".replace("–", "-")
    return [("# " if python else "\\\\ ") + line for line in textwrap.wrap(heading, 76)]


def _evaluating(name: str, recipe: Recipe, digits: int, python: bool) -> Iterator[str]:
    """The lines that give the name the recipe's value."""
    terms = math.ceil(digits / recipe.slowest_rate) + 5 if recipe.slowest_rate else math.inf
    slow = terms > _MOST_TERMS and any(definition.integral for definition in recipe.definitions)
    # What a definition uses comes after it in a recipe, and before it in a script.
    definitions = [
        Definition(left, integral if slow and integral else right)
        for left, right, integral in (Definition(name, recipe.result), *recipe.definitions)
    ][::-1]
    everything = " ".join(definition.right for definition in definitions)
    if "oo" in everything or "Series" in everything:
        yield f"terms = {terms}" + ";" * (not python)
    if "Series" in everything:
        yield f"\n\n{_PYTHON_SERIES}\n" if python else _GP_SERIES
    if "sigma" in everything and python:
        yield _PYTHON_SIGMA
    if "chi" in everything and recipe.character:
        yield from _character(recipe.character, python)
    yield from (_assignment(definition, python) for definition in definitions)


def _character(chi: Character, python: bool) -> Iterator[str]:
    q = chi.conductor
    if q > MAX_LISTED_CONDUCTOR:
        raise InputError(
            f"a script lists the values of its character, up to the limit of conductor "
            f"{MAX_LISTED_CONDUCTOR:,}; choose another format"
        )
    exponents = dict(chi.values())
    listed = ", ".join(str(exponents.get(a or q, -1)) for a in range(q))
    rows = textwrap.wrap(f"turns = [{listed}]", 76, subsequent_indent="    ")
    remark = f"chi(a) is 0 at -1, and else that many turns over {chi.order}."
    if python:
        yield from (f"# {remark}", *rows)
        point = f"mp.expjpi(mp.mpf(2) * turns[int(a) % {q}] / {chi.order})"
        yield f"chi = lambda a: 0 if turns[int(a) % {q}] < 0 else {point}"
    else:
        yield from (f"\\\\ {remark}", " \\\n".join(rows) + ";")
        point = f"exp(2 * Pi * I * k / {chi.order})"
        yield f"chi(a) = my(k = turns[a % {q} + 1]); if(k < 0, 0, {point});"


def _assignment(definition: Definition, python: bool) -> str:
    right = _code(ast.parse(definition.right, mode="eval").body, python)
    if not python:
        return f"{definition.left} = {right};"
    name, _, parameters = definition.left.rstrip(")").partition("(")
    return f"{name} = {f'lambda {parameters}: ' if parameters else ''}{right}"


def _code(node: ast.expr, python: bool) -> str:
    """Python's own printer sets the brackets, and GP's precedences are the same."""

    class Translator(ast.NodeTransformer):
        def visit_Name(self, name: ast.Name) -> ast.expr:
            names = {**(_PYTHON_NAMES if python else _GP_NAMES), "oo": "terms"}
            return ast.Name(names.get(name.id, name.id))

        def visit_BinOp(self, operation: ast.BinOp) -> ast.AST:
            whole = not any(isinstance(part, ast.Name) for part in ast.walk(operation))
            self.generic_visit(operation)
            if python and whole and isinstance(operation.op, ast.Div):
                # Python would divide integers in double precision.
                operation.left = ast.Call(ast.Name("mp.mpf"), [operation.left], [])
            return operation

        def visit_Call(self, call: ast.Call) -> ast.AST:
            forms = _PYTHON_FORMS if python else _GP_FORMS
            if form := forms.get(ast.unparse(call.func)):
                return ast.Name(form.format(*(_code(part, python) for part in call.args)))
            return self.generic_visit(call)

    text = ast.unparse(Translator().visit(node))
    return text if python else text.replace(" ** ", "^")
