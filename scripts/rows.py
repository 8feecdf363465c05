"""What the benchmark compares, and the targets."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from peers import (
    Program,
    flint_clausen,
    flint_constant,
    flint_g,
    flint_l,
    flint_table,
    is_ours,
    mpfr_g,
    mpmath_g,
    on_another_flint,
    ours,
    ours_from_a_pipe,
    pari_continued_fraction,
    pari_discriminants,
    pari_g,
    pari_l,
    pari_scattered,
    python,
)

MOST_GIL_PERCENT = 2


class Row(NamedTuple):
    """The target is for the peer's time over ours, or its inverse if `at_most` is set."""

    job: str
    ours: Program
    peer: Program
    against: str = ""
    at_least: float | None = None
    at_most: float | None = None
    same_value: bool = True
    most_megabytes: int | None = None
    against_baseline: bool = False

    @property
    def opponent(self) -> str:
        return self.against or self.peer.name

    @property
    def label(self) -> str:
        return f"{self.job} {self.opponent}"

    @property
    def against_a_peer(self) -> bool:
        """Whether another project's program does the same job."""
        return self.same_value and not self.against


class BusyRow(NamedTuple):
    """A job with as many threads as cores. The floor is for the cores that it keeps busy."""

    job: str
    places: str
    options: str | None  # None for an extraction
    cores: int
    at_least: float
    most_bytes_a_digit: float | None = None

    @property
    def label(self) -> str:
        return f"{self.job} on {self.cores} cores"

    @property
    def most_work(self) -> float | None:
        """Its CPU time over that of one thread."""
        return 1.25 if self.cores == 16 else None


def compute(places: str, options: str = "", threads: int = 2, backend: str = "auto") -> Program:
    return ours(f"compute --digits {places} {options}".strip(), threads, backend)


def from_file(name: str) -> Program:
    path = os.path.relpath(Path(__file__).parent / "formulas" / f"{name}.cfg")
    return compute("1e7", f"--formula {path}")


G6, G7, ON_ONE_THREAD = compute("1e6"), compute("1e7"), compute("1e7", threads=1)
ROWS = [
    Row("G, 10^5 places", compute("1e5"), mpmath_g(10**5)),
    Row("G, 10^6 places", G6, flint_constant(10**6), at_least=3),
    Row("G, 10^6 places", G6, pari_g(10**6)),
    Row("G, 10^6 places", G6, mpfr_g(10**6)),
    Row("G, 10^7 places", G7, ON_ONE_THREAD, "ours, 1 thread", at_least=1.85),
    Row("G, 10^7, checkpoints", compute("1e7", "--checkpoint {scratch}/saved"), G7, "ours, none",
        at_most=1.1),
    Row("G, 10^7 places", G7, flint_constant(10**7), at_least=4.5),
    Row("G, 10^7, gmpy2 backend", compute("1e7", backend="gmpy2"), flint_constant(10**7),
        at_least=0.9),
    Row("G, 10^8 places", compute("1e8"), G7, "ours, 10^7", at_most=16, most_megabytes=600),
    Row("G, 50 places", compute("50"), python("import gmpy2, click", "import gmpy2, click"),
        at_most=1.4, same_value=False),
    Row("G, 10^5 places", compute("1e5"), compute("50"), "ours, 50 places", at_most=1.35),
    Row("--n 1, 10^7 places", compute("1e7", "--n 1"), G7, "ours, G", at_most=2.6),
    Row("--n 1, 10^6 places", compute("1e6", "--n 1"), mpfr_g(10**6), at_least=6),
    Row("--n 2, 10^6 places", compute("1e6", "--n 2"), mpfr_g(10**6), at_least=2),
    Row("--kronecker -7, 10^4", compute("1e4", "--kronecker -7"), flint_l(7, 6, 10**4)),
    Row("--kronecker -3, 10^7", compute("1e7", "--kronecker -3"), G7, "ours, G", at_most=1.05,
        same_value=False),
    Row("--kronecker -8, 10^7", compute("1e7", "--kronecker -8"), G7, "ours, G", at_most=1.6,
        same_value=False),
    Row("--kronecker -7, 10^7", compute("1e7", "--kronecker -7"), G7, "ours, G", at_most=2.5,
        same_value=False),
    Row("--kronecker -23, 10^6", compute("1e6", "--kronecker -23"),
        compute("1e5", "--kronecker -23"), "ours, 10^5", at_most=18),
    Row("--kronecker -999999883, 30", compute("30", "--kronecker -999999883"),
        pari_l("-999999883", 30), at_least=3),
    Row("--chi 100000007.5, 30", compute("30", "--chi 100000007.5"),
        pari_l("[znstar(100000007, 1), 5]", 30), at_least=1.5),
    Row("--kronecker -1000003, 300", compute("300", "--kronecker -1000003"),
        pari_l("-1000003", 300), at_least=8),
    Row("--kronecker 999999937, 30", compute("30", "--kronecker 999999937"), compute("50"),
        "ours, G at 50", at_most=3, same_value=False),
    *(Row(f"--verify, {value}, {places}", compute(places, f"{value} --verify -q"),
          compute(places, value), "ours, without", at_most=4)
      for places, value in (("30", "--kronecker -999999883"), ("30", "--chi 100000007.5"),
                            ("300", "--kronecker -1000003"), ("30", "--kronecker 999999937"))),
    Row("π from a file, 10^7", from_file("pi"), flint_constant(10**7, "arb.pi()"), at_least=4),
    Row("ζ(3) from a file, 10^7", from_file("zeta3"), flint_constant(10**7, "arb(3).zeta()"),
        at_least=4),
    Row("G from a file, 10^7", from_file("pilehrood"), G7, "ours, built in", at_most=1.1),
    Row("4*G/pi, 10^7", compute("1e7", "-e 4*G/pi"), G7, "ours, G", at_most=1.45, same_value=False),
    *(row for value in ("--clausen 0.123457", "-e Cl2(1)") for row in (
        Row(f"{value}, 10^6", compute("1e6", value), G6, "ours, G", at_most=45, same_value=False,
            most_megabytes=200),
        Row(f"{value}, 10^6", compute("1e6", value), compute("1e5", value), "ours, 10^5",
            at_most=20))),
    Row("-e Cl2(1), 10^5", compute("1e5", "-e Cl2(1)"), flint_clausen(10**5)),
    Row("--format cf, 10^6", compute("1e6", "--format cf"), pari_continued_fraction(10**6),
        at_least=40),
    Row("extract, place 8·10^7", ours("extract 8e7"), compute("8e7", "--base 16 --tail 16"),
        "ours, all places", at_least=15, most_megabytes=50),
    Row("table --each, 1,000 discriminants to -10^6, 30", ours_from_a_pipe(1000, -(10**6), 30),
        pari_scattered(1000, -(10**6), 30), at_least=3),
    Row("table --discriminants -10000..-3, 30", ours("table --discriminants -10000..-3 -d 30"),
        pari_discriminants(-10000, -3, 30), at_least=3),
    Row("table 100003, 30", ours("table --modulus 100003 --digits 30"), flint_table(100003, 30),
        at_least=3, most_megabytes=200),
    Row("table 101, 1,000", ours("table --modulus 101 --digits 1000"), flint_table(101, 1000)),
]  # fmt: skip

BUSY_ROWS = [
    BusyRow("G, 10^7 places", "1e7", "", cores=8, at_least=6),
    BusyRow("G, 10^7 places", "1e7", "", cores=16, at_least=9),
    BusyRow("G, 10^8 places", "1e8", "", cores=16, at_least=13, most_bytes_a_digit=10),
    BusyRow("G, 10^8 places", "1e8", "", cores=64, at_least=30),
    BusyRow("--n 1, 10^7 places", "1e7", "--n 1", cores=16, at_least=9),
    BusyRow("--n 2, 10^6 places", "1e6", "--n 2", cores=16, at_least=8),
    BusyRow("--kronecker -23, 3·10^6", "3e6", "--kronecker -23", cores=16, at_least=10),
    BusyRow("extract, place 10^9", "1e9", None, cores=16, at_least=14),
]

# These floors are against commit 71d665d. Every other program should be no slower.
_BASELINE_FLOORS = {G7: 1.1, compute("1e8"): 1.1, compute("1e6", "--n 2"): 1.1}
_WITHOUT_A_ROW_OF_THEIR_OWN = {
    ON_ONE_THREAD: "G, 10^7, 1 thread",
    compute("1e5", "--kronecker -23"): "--kronecker -23, 10^5",
    compute("1e7", backend="avx2"): "G, 10^7, AVX2",
    compute("1e6", backend="gmpy2"): "G, 10^6, gmpy2 backend",
    compute("2e5", "--kronecker -163"): "--kronecker -163, 2·10^5",
}


def rows_for_flint(library: Path) -> list[Row]:
    """Against another build of FLINT: G, and whatever the wheel's library is called for."""
    g = [Row(f"G, 10^{n} places", compute(f"1e{n}"), flint_g(10**n)) for n in (5, 6, 7)]
    rows = g + [row for row in ROWS if row.peer.name == "FLINT wheel"]
    return [Row(row.job, row.ours, on_another_flint(row.peer, library)) for row in rows]


def baseline_rows(commit: str, earlier: Callable[[Program], Program]) -> list[Row]:
    """One for each program of ours that the commit of the floors can run in fair time."""
    jobs = {row.ours: row.job for row in ROWS} | _WITHOUT_A_ROW_OF_THEIR_OWN
    jobs |= {row.peer: row.peer.name for row in ROWS if is_ours(row.peer) and row.peer not in jobs}
    return [
        Row(job, program, earlier(program), f"commit {commit}",
            at_least=_BASELINE_FLOORS.get(program, 1), against_baseline=True)
        for program, job in jobs.items()
        if is_ours(program) and not {"-e", "--clausen", "cf", "extract"} & set(program.command)
    ]  # fmt: skip
