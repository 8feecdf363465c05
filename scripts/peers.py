"""The commands that the benchmark times: ours, and the other programs' for the same job."""

import sys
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


def python(name: str, code: str) -> Program:
    return Program(name, (sys.executable, "-c", code))


def flint_g(places: int) -> Program:
    return python(
        "python-flint",
        f"import flint; flint.ctx.threads = {THREADS}; flint.ctx.dps = {places + 10}\n"
        f"print(flint.arb.const_catalan().str({places + 5}, radius=False))",
    )


def flint_l(modulus: int, labels: range, places: int) -> Program:
    return python(
        "python-flint",
        f"import flint; flint.ctx.threads = {THREADS}; flint.ctx.dps = {places + 15}\n"
        f"for label in {labels}:\n"
        f"    value = flint.dirichlet_char({modulus}, label).l_function(2)\n"
        f"    print(*(part.str({places + 10}, radius=False) for part in (value.real, value.imag)))",
    )


def mpfr_g(places: int) -> Program:
    bits = int(places * 3.3219281) + 40
    return python("MPFR", f"import gmpy2; print(gmpy2.const_catalan({bits}))")


def mpmath_g(places: int) -> Program:
    return python("mpmath", f"from mpmath import mp; mp.dps = {places + 10}; print(+mp.catalan)")


def pari_g(places: int) -> Program:
    script = f"default(realprecision, {places + 10}); print(Catalan)"
    return Program(
        "PARI/GP", ("sh", "-c", f"echo '{script}' | gp -qf -s 1G -D nbthreads={THREADS}")
    )
