"""The commands that the benchmark times: ours, and the other programs' for the same job."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

THREADS = 2
_CATALAN = str(Path(sys.executable).with_name("catalan"))


class Program(NamedTuple):
    name: str
    command: tuple[str, ...]
    environment: tuple[tuple[str, str], ...] = ()


def ours(arguments: str, threads: int = THREADS, backend: str = "auto") -> Program:
    """`{scratch}` in the arguments stands for a folder that may be written."""
    name = "catalan " + arguments.replace("{scratch}/", "")
    name += f" --threads {threads}" * (threads != THREADS) + f" ({backend})" * (backend != "auto")
    command = (_CATALAN, *arguments.split(), "--threads", str(threads))
    return Program(name, command, (("CATALAN_BACKEND", backend),))


def is_ours(program: Program) -> bool:
    return program.command[0] == _CATALAN


def python(name: str, code: str) -> Program:
    return Program(name, (sys.executable, "-c", code))


def flint_constant(places: int, name: str = "const_catalan()") -> Program:
    return python(
        "python-flint",
        f"import flint; flint.ctx.threads = {THREADS}; flint.ctx.dps = {places + 10}\n"
        f"print(flint.arb.{name}.str({places + 5}, radius=False))",
    )


def flint_l(modulus: int, number: int, places: int) -> Program:
    """FLINT's function for a rational s, which the wheel carries and does not wrap."""
    return _flint_script("value", modulus, number, places)


def flint_table(modulus: int, places: int) -> Program:
    return _flint_script("table", modulus, places)


def _flint_script(*arguments: object) -> Program:
    script = str(Path(__file__).with_name("flint_peer.py"))
    return Program("FLINT wheel", (sys.executable, script, str(THREADS), *map(str, arguments)))


def mpfr_g(places: int) -> Program:
    bits = int(places * 3.3219281) + 40
    return python("MPFR", f"import gmpy2; print(gmpy2.const_catalan({bits}))")


def mpmath_g(places: int) -> Program:
    return python("mpmath", f"from mpmath import mp; mp.dps = {places + 10}; print(+mp.catalan)")


def pari_g(places: int) -> Program:
    return _pari(places + 10, "print(Catalan)")


def pari_l(character: str, places: int) -> Program:
    """Its lfun works in whole words, so two digits to spare are usually more."""
    return _pari(places + 2, f"z = lfun({character}, 2); print(real(z)); print(imag(z))")


def pari_discriminants(first: int, last: int, places: int) -> Program:
    """A loop on all cores."""
    listed = f"select(isfundamental, [{first}..{last}])"
    return _pari(places + 2, f"apply(z -> print(z), parapply(D -> lfun(D, 2), {listed}));")


def _pari(digits: int, script: str) -> Program:
    options = f"-s 1G -D nbthreads={THREADS} -D threadsize=256M -D realprecision={digits}"
    return Program("PARI/GP", ("sh", "-c", f"echo '{script}' | gp -qf {options}"))


def baseline(commit: str, folder: Path) -> Callable[[Program], Program]:
    """Install another commit of this repository, and give the function that runs it instead."""
    root, venv = Path(__file__).resolve().parents[1], folder / "baseline"
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    source = f"git+{root.as_uri()}@{commit}"
    subprocess.run([venv / "bin/pip", "install", "--quiet", source], check=True, stdout=sys.stderr)
    return lambda program: program._replace(
        name=f"{program.name} at {commit}",
        command=(str(venv / "bin/catalan"), *program.command[1:]),
    )
