"""Build a wheel with the kernel for each desktop into dist/, and check its tags.

Zig's C compiler knows all their C libraries. The kernel keeps to Python's stable ABI, so it needs
none of the target's own headers, and one wheel serves every Python from 3.11 on.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from macholib.mach_o import LC_BUILD_VERSION
from macholib.MachO import MachO

ROOT = Path(__file__).resolve().parents[2]
(EXTENSION,) = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"][
    "ext-modules"
]
TARGETS = {
    "manylinux_2_17_x86_64.manylinux2014_x86_64": "x86_64-linux-gnu.2.17",
    "manylinux_2_17_aarch64.manylinux2014_aarch64": "aarch64-linux-gnu.2.17",
    "macosx_11_0_x86_64": "x86_64-macos.11.0",
    "macosx_11_0_arm64": "aarch64-macos.11.0",
    "win_amd64": "x86_64-windows-gnu",
}
# All that the stable ABI takes from a platform's pyconfig.h.
CONFIGURATION = """
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#define HAVE_SSIZE_T 1
#define SIZEOF_INT 4
#define SIZEOF_LONG __SIZEOF_LONG__
#define SIZEOF_LONG_LONG 8
#define SIZEOF_SIZE_T 8
#define SIZEOF_VOID_P 8
#define SIZEOF_WCHAR_T __SIZEOF_WCHAR_T__
#ifdef _WIN32
#define MS_WINDOWS 1
#define HAVE_DECLSPEC_DLL 1
#define Py_ENABLE_SHARED 1
#endif
"""


def run(module: str, *arguments: str | Path, **environment: str) -> str:
    command = [sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def compiled(target: str, headers: Path, folder: Path) -> Path:
    compiler = ("cc", "-target", target, "-g0", "-fPIC", *EXTENSION["extra-compile-args"])
    strict = ("-DPy_LIMITED_API=0x030B0000", "-isystem", headers, "-Wall", "-Werror")
    objects = [folder / f"{Path(source).stem}.o" for source in EXTENSION["sources"]]
    for source, path in zip(EXTENSION["sources"], objects, strict=True):
        run("ziglang", *compiler, *strict, "-c", ROOT / source, "-o", path)
    kernel, libraries = folder / "_native.abi3.so", ["-lm", "-ldl", "-lpthread"]
    if "macos" in target:
        libraries = ["-undefined", "dynamic_lookup"]
    elif "windows" in target:
        kernel = folder / "_native.pyd"
        libraries = [str(_python_imports(objects, folder)), "-lapi-ms-win-core-synch-l1-2-0"]
    run("ziglang", *compiler, "-shared", "-s", *objects, *libraries, "-o", kernel)
    return kernel


def _python_imports(objects: list[Path], folder: Path) -> Path:
    """Windows links a module to python3.dll by a list of the names that it uses."""
    found = (re.findall(rb"__imp_(_?Py\w+)", path.read_bytes()) for path in objects)
    names = sorted({name for some in found for name in some})
    (definition := folder / "python3.def").write_bytes(b"\n".join([b"EXPORTS", *names]))
    library = folder / "python3.lib"
    run(
        "ziglang",
        "dlltool",
        "-m",
        "i386:x86-64",
        "-D",
        "python3.dll",
        "-d",
        definition,
        "-l",
        library,
    )
    return library


def built(tag: str, plain: Path, headers: Path) -> Path:
    (folder := plain.parent / tag).mkdir()
    kernel = compiled(TARGETS[tag], headers, folder)
    run("wheel", "unpack", "--dest", folder, plain)
    (tree,) = folder.glob("catalancli-*")
    shutil.copy(kernel, tree.joinpath(*EXTENSION["name"].split(".")[:-1]))
    run("wheel", "pack", "--dest-dir", folder, tree)
    tags = ("--python-tag", "cp311", "--abi-tag", "abi3", "--platform-tag", tag)
    name = run("wheel", "tags", "--remove", *tags, *folder.glob("*.whl")).strip()
    wheel = Path(shutil.copy(folder / name, ROOT / "dist"))
    run("abi3audit", "--strict", wheel)
    if "linux" in tag:
        _check_for_linux(wheel)
    if "macos" in tag:
        _check_for_macos(kernel)
    return wheel


def _check_for_linux(wheel: Path) -> None:
    report = " ".join(run("auditwheel", "show", wheel).split())
    found = re.search(r'consistent with the following platform tag: "manylinux_2_(\d+)_', report)
    if not found or int(found[1]) > 17:
        sys.exit(report)


def _check_for_macos(kernel: Path) -> None:
    (header,) = MachO(kernel).headers
    libraries = {name for _, _, name in header.walkRelocatables()}
    versions = [
        body.minos >> 16 for load, body, _ in header.commands if load.cmd == LC_BUILD_VERSION
    ]
    if (libraries, versions) != ({"/usr/lib/libSystem.B.dylib"}, [11]):
        sys.exit(f"{kernel} needs {libraries} and macOS {versions}")


def main() -> None:
    (ROOT / "dist").mkdir(exist_ok=True)
    for old in (ROOT / "dist").glob("*.whl"):
        old.unlink()
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        scratch = Path(name)
        headers = shutil.copytree(sysconfig.get_path("include"), scratch / "include")
        (headers / "pyconfig.h").write_text(CONFIGURATION)
        # Without a compiler, the wheel has all but the kernel.
        run("build", "--outdir", scratch, ROOT, CC="false")
        (plain,), (sdist,) = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
        shutil.copy(sdist, ROOT / "dist")
        for wheel in pool.map(lambda tag: built(tag, plain, headers), TARGETS):
            print(wheel.relative_to(ROOT), flush=True)


if __name__ == "__main__":
    main()
