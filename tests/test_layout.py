"""The shape of the tree, as docs/architecture.md describes it."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

import catalancli

ROOT = Path(__file__).parents[1]
PACKAGE = Path(catalancli.__file__).parent
SOURCES = sorted(PACKAGE.rglob("*.py"))
# The table of the page is the order: each folder imports only those below it.
ORDER = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M)
SHARED = [
    *("quick_imports", "quick_start", "text_files", "spelling"),
    *("caching", "costs", "errors", "version"),
]
WHOLE_PROJECT = re.compile(r"test_(docs|layout|released\w*)\.py")


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_page_lists_every_folder():
    assert sorted(ORDER) == sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


@pytest.mark.parametrize("folder", [*ORDER, *SHARED])
def test_a_folder_imports_only_those_below_it(folder):
    layers = [*ORDER, *SHARED]
    paths = [
        path for path in SOURCES if path.relative_to(PACKAGE).parts[0] in (folder, f"{folder}.py")
    ]
    assert paths
    for path in paths:
        ours = {name.split(".")[1] for name in imported(path) if name.startswith("catalancli.")}
        assert ours <= set(layers[layers.index(folder) :]), path


def test_no_folder_holds_more_than_twenty_python_files():
    paths = [*SOURCES, *(ROOT / "tests").rglob("*.py"), *(ROOT / "scripts").glob("*.py")]
    assert max(Counter(path.parent for path in paths).values()) <= 20


def test_the_tests_mirror_the_package():
    """tests/X/test_y.py is named for X/y.py, the package X/y/, or the kernel's X/y.c or X/y.h."""
    # No wheel holds the kernel's sources, but pyproject.toml lists them.
    in_c = re.findall(r'"catalancli/([\w/]+\.[ch])"', (ROOT / "pyproject.toml").read_text("utf-8"))
    modules = [*(path.relative_to(PACKAGE) for path in SOURCES), *map(Path, in_c)]
    packages = [path.parent for path in modules if path.name == "__init__.py"]
    allowed = {path.parent / f"test_{path.stem.strip('_')}.py" for path in modules + packages}
    tests = {path.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [path for path in sorted(tests - allowed) if not WHOLE_PROJECT.match(str(path))] == []


def test_a_name_stands_for_one_type():
    names = Counter(
        node.name
        for path in SOURCES
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_code_points_to_sections_that_exist():
    pointers = {
        found
        for path in [*SOURCES, *PACKAGE.rglob("*.[ch]")]
        for found in re.findall(
            r'(docs/[\w/-]+\.md)(?:,\s+(?:# )?"([^"]+)")?', path.read_text("utf-8")
        )
    }
    assert len(pointers) > 10
    for page, section in pointers:
        text = (ROOT / page).read_text("utf-8")
        assert not section or re.search(f"^#+ {re.escape(section)}$", text, re.M), (page, section)
