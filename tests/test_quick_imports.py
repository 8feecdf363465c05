"""The quicker imports find what Python's own would."""

import os
import zipfile

from processes import python

FILES = {
    "first/plain.py": "where = 'first'",
    "second/plain.py": "where = 'second'",
    "first/package/__init__.py": "where = 'package'",
    "first/package/inner.py": "from . import where",
    "first/both.py": "where = 'module'",
    "first/both/__init__.py": "where = 'package'",
    "first/shadowed/notes.txt": "",
    "second/shadowed.py": "where = 'second'",
    "first/spread/one.py": "where = 1",
    "second/spread/two.py": "where = 2",
    "first/bare": "a file without a suffix",
    "second/bare.py": "where = 'second'",
    "first/long.py": "where = len('" + "é" * 100_000 + "')\r\n",
}
NAMES = "plain package.inner both shadowed spread.one spread.two bare long zipped Plain absent"
SCRIPT = f"""
import importlib, sys
from catalancli import quick_imports
if sys.argv[1] == "quick":
    quick_imports.install()
for name in {NAMES.split()}:
    try:
        module = importlib.import_module(name)
        print(name, module.where, module.__file__, module.__package__, module.__spec__.cached)
    except ImportError as error:
        print(error)
print(type(sys.modules["package"].__loader__).__module__, file=sys.stderr)
"""


def imported(folder, manner):
    path = os.pathsep.join(str(folder / name) for name in ("first", "packed.zip", "second"))
    with python(SCRIPT, manner, PYTHONPATH=path, PYTHONDONTWRITEBYTECODE="") as run:
        return run.communicate(timeout=60)


def test_the_same_modules_are_found_and_an_edit_is_noticed(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as packed:
        packed.writestr("zipped.py", "where = 'zip'")
    out, loader = imported(tmp_path, "quick")
    assert loader == "catalancli.quick_imports\n" and out.count("No module") == 2
    assert out == imported(tmp_path, "usual")[0] == imported(tmp_path, "quick")[0]
    (tmp_path / "first/plain.py").write_text("where = 'edited'")
    assert imported(tmp_path, "quick")[0].startswith("plain edited")
