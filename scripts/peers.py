"""The commands that the benchmark times: ours, and the other programs' for the same job."""

import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from catalancli.characters.discriminants import is_fundamental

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


def flint_constant(places: int, value: str = "arb.const_catalan()") -> Program:
    return python(
        "python-flint",
        f"import flint; flint.ctx.threads = {THREADS}; flint.ctx.dps = {places + 10}\n"
        f"print(flint.{value}.str({places + 5}, radius=False))",
    )


def flint_l(modulus: int, number: int, places: int) -> Program:
    """FLINT's function for a rational s, which the wheel carries and does not wrap."""
    return _flint_script("value", modulus, number, places)


def flint_table(modulus: int, places: int) -> Program:
    return _flint_script("table", modulus, places)


def _flint_script(*arguments: object) -> Program:
    script = str(Path(__file__).with_name("flint_peer.py"))
    return Program("FLINT wheel", (sys.executable, script, str(THREADS), *map(str, arguments)))


def on_another_flint(program: Program, library: Path) -> Program:
    return program._replace(name="FLINT build", environment=(("FLINT_LIBRARY", str(library)),))


def flint_g(places: int) -> Program:
    return _flint_script("catalan", places)


def flint_clausen(places: int) -> Program:
    """Cl₂(1), from the dilogarithm."""
    return flint_constant(places, "acb(1j).exp().polylog(2).imag")


def mpfr_g(places: int) -> Program:
    bits = int(places * 3.3219281) + 40
    return python("MPFR", f"import gmpy2; print(gmpy2.const_catalan({bits}))")


def mpmath_g(places: int) -> Program:
    return python("mpmath", f"from mpmath import mp; mp.dps = {places + 10}; print(+mp.catalan)")


def pari_g(places: int) -> Program:
    return _pari(places + 10, "print(Catalan)")


def pari_continued_fraction(places: int) -> Program:
    return _pari(places, "apply(a -> print(a), contfrac(Catalan));")


def pari_l(character: str, places: int) -> Program:
    """Its lfun works in whole words, so two digits to spare are usually more."""
    return _pari(places + 2, f"z = lfun({character}, 2); print(real(z)); print(imag(z))")


def pari_discriminants(first: int, last: int, places: int) -> Program:
    return _pari_on_all_cores(f"select(isfundamental, [{first}..{last}])", places)


def _pari_on_all_cores(listed: str, places: int) -> Program:
    return _pari(places + 2, f"apply(z -> print(z), parapply(D -> lfun(D, 2), {listed}));")


def _scattered(count: int, least: int) -> list[int]:
    """Fundamental discriminants from `least` to 0, the same in every run."""
    candidates = random.Random(count).sample(range(least, 0), 5 * count)
    return list(filter(is_fundamental, candidates))[:count]


def ours_from_a_pipe(count: int, least: int, places: int) -> Program:
    lines = " ".join(map(str, _scattered(count, least)))
    table = f"table --each - -e 'L(x)' --digits {places} --threads {THREADS}"
    return Program(f"catalan {table}", ("sh", "-c", f"printf '%s\\n' {lines} | {_CATALAN} {table}"))


def pari_scattered(count: int, least: int, places: int) -> Program:
    return _pari_on_all_cores(str(_scattered(count, least)), places)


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
