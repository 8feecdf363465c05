"""Time whole processes beside the peers, in alternation, and check that the digits agree.

Run it on an idle machine. `--only` picks rows by a word of their job or peer.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from gil import held_seconds
from gmpy2 import mpz
from peers import (
    Program,
    baseline,
    flint_constant,
    flint_l,
    flint_table,
    mpfr_g,
    mpmath_g,
    ours,
    pari_discriminants,
    pari_g,
    pari_l,
    python,
)

from catalancli.arithmetic.backend import VARIANTS

# Quick programs repeat within a round, because their times scatter the most. Slow ones
# run in the first round only.
_LEAST_SECONDS_A_ROUND = 2
_MOST_SECONDS_TO_REPEAT = 70
_MOST_GIL_SHARE = 0.02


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
    Row("π from a file, 10^7", from_file("pi"), flint_constant(10**7, "pi()"), at_least=4),
    Row("ζ(3) from a file, 10^7", from_file("zeta3"), flint_constant(10**7, "zeta(flint.arb(3))"),
        at_least=4),
    Row("G from a file, 10^7", from_file("pilehrood"), G7, "ours, built in", at_most=1.1),
    Row("table --discriminants -10000..-3, 30", ours("table --discriminants -10000..-3 -d 30"),
        pari_discriminants(-10000, -3, 30), at_least=3),
    Row("table 100003, 30", ours("table --modulus 100003 --digits 30"), flint_table(100003, 30),
        at_least=3, most_megabytes=200),
    Row("table 101, 1,000", ours("table --modulus 101 --digits 1000"), flint_table(101, 1000)),
]  # fmt: skip

# The floors are for the first release.
AGAINST_A_BASELINE = [
    ("G, 50 places", compute("50"), None),
    ("G, 10^6 places", G6, 1.3),
    ("G, 10^7 places", G7, 1.3),
    ("G, 10^8 places", compute("1e8"), 1.4),
    ("G, 10^7, AVX2", compute("1e7", backend="avx2"), 1),
    ("G, 10^6, gmpy2 backend", compute("1e6", backend="gmpy2"), 1),
    ("--n 2, 10^6 places", compute("1e6", "--n 2"), 1.4),
    ("--kronecker -163, 2·10^5", compute("2e5", "--kronecker -163"), 2),
]


class Record:
    """The runs of one program. Its last output stays in a file."""

    def __init__(self, program: Program, output: Path) -> None:
        self.program, self.output = program, output
        self.times: list[float] = []
        self.memory = 0

    def run(self) -> float:
        scratch = str(self.output.parent)
        command = [word.replace("{scratch}", scratch) for word in self.program.command]
        environment = {**os.environ, **dict(self.program.environment)}
        with self.output.open("wb") as output:
            began = time.perf_counter()
            process = subprocess.Popen(command, stdout=output, env=environment)
            _, status, usage = os.wait4(process.pid, 0)
            self.times.append(time.perf_counter() - began)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{self.program.name} failed with exit code {process.returncode}")
        self.memory = max(self.memory, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
        return self.times[-1]

    def numbers(self) -> list[bytes]:
        """Those that are not next to zero, in an order that any two programs share."""
        found = re.findall(rb"-?\d\.\d{30,}(?![\de])", self.output.read_bytes())
        return sorted(number for number in found if abs(float(number)) > 1e-3)

    def figures(self) -> str:
        return f"{median(self.times):.3g} s, {self.memory / 1e6:,.0f} MB"


def agree(first: Record, second: Record) -> bool:
    """Whether their numbers differ by at most a unit in the last place of the shorter."""
    a, b = first.numbers(), second.numbers()
    for x, y in zip(a, b, strict=False):
        length = min(len(x), len(y))
        ours, theirs = (mpz(text[:length].replace(b".", b"").decode(), 10) for text in (x, y))
        if abs(ours - theirs) > 1:
            return False
    return len(a) == len(b) > 0


def table_line(row: Row, mine: Record, theirs: Record) -> str:
    speedup = median(theirs.times) / median(mine.times)
    ratio, target = f"{speedup:.3g} times as fast", ""
    if row.at_least:
        target = f"≥ {row.at_least}" + " MISSED" * (speedup < row.at_least)
    elif row.at_most:
        ratio = f"{1 / speedup:.3g} times as long"
        target = f"≤ {row.at_most}" + " MISSED" * (1 / speedup > row.at_most)
    if limit := row.most_megabytes:
        target += f", ≤ {limit} MB" + " MISSED" * (mine.memory > limit * 1e6)
    cells = (row.job, mine.figures(), row.against or row.peer.name, theirs.figures(), ratio, target)
    return f"| {' | '.join(cells)} |"


def gil_line(alone: Record) -> str:
    held = held_seconds(alone.program, compute("50"))
    share = held / median(alone.times)
    target = f"≤ {_MOST_GIL_SHARE:.0%}" + " MISSED" * (share > _MOST_GIL_SHARE)
    cells = ("G, 10^7, GIL held", f"{held:.2g} s", "ours, 1 thread", alone.figures())
    return f"| {' | '.join(cells)} | {share:.1%} of it | {target} |"


def draw_chart(rows: list[Row], records: dict[Program, Record], path: Path) -> None:
    """Our time and each peer's, for the rows that have another program as their peer."""
    from matplotlib.figure import Figure

    rows = [row for row in reversed(rows) if row.same_value and not row.against]
    figure = Figure(figsize=(8, 1.2 + 0.34 * len(rows)), layout="constrained")
    axes = figure.subplots()
    labels = [f"{row.job}  vs {row.peer.name}" for row in rows]
    mine = [median(records[row.ours].times) for row in rows]
    theirs = [median(records[row.peer].times) for row in rows]
    axes.hlines(labels, mine, theirs, color="0.8", zorder=1)
    axes.scatter(mine, labels, color="tab:blue", label="catalan")
    axes.scatter(theirs, labels, color="tab:orange", marker="s", label="the peer")
    for position, (a, b) in enumerate(zip(mine, theirs, strict=True)):
        axes.annotate(f"{b / a:.3g}×", ((a * b) ** 0.5, position + 0.15), ha="center", size=8)
    axes.set(xscale="log", xlabel="seconds for the whole process, on two cores")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="runs of each program (default 3)")
    parser.add_argument("--only", default="", metavar="REGEX", help="rows to run")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the times there")
    parser.add_argument("--baseline", metavar="COMMIT", help="add rows against that commit")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(ROWS)
        if options.baseline:
            earlier = baseline(options.baseline, Path(scratch))
            rows += (
                Row(job, program, earlier(program), f"commit {options.baseline}", at_least=floor)
                for job, program, floor in AGAINST_A_BASELINE
            )
        rows = [r for r in rows if re.search(options.only, f"{r.job} {r.against or r.peer.name}")]
        if not shutil.which("gp"):
            print("PARI/GP is not installed, so its rows are left out.", file=sys.stderr)
            rows = [row for row in rows if row.peer.name != "PARI/GP"]
        if "avx2" not in VARIANTS:
            rows = [row for row in rows if "AVX2" not in row.job]
        # The machine's speed drifts, so each program runs beside those that it is held against.
        mine_first = [row.ours for row in rows]
        grouped = sorted(rows, key=lambda row: mine_first.index(row.ours))
        programs = dict.fromkeys(program for row in grouped for program in (row.ours, row.peer))
        records = {p: Record(p, Path(scratch, str(i))) for i, p in enumerate(programs)}
        for _ in range(options.rounds):
            for record in records.values():
                if record.times and record.times[0] > _MOST_SECONDS_TO_REPEAT:
                    continue
                spent = 0.0
                while spent < _LEAST_SECONDS_A_ROUND:
                    spent += record.run()
                print(f"{record.times[-1]:8.3f} s  {record.program.name}", file=sys.stderr)

        # Only now: a child's peak memory starts from that of this process.
        print("| Job | Ours | Against | Theirs | Ratio | Target |\n|---|---|---|---|---|---|")
        for row in rows:
            mine, theirs = records[row.ours], records[row.peer]
            if row.same_value and not agree(mine, theirs):
                sys.exit(f"{row.job}: the digits differ from those of {row.peer.name}")
            print(table_line(row, mine, theirs))
            if row.peer == ON_ONE_THREAD:
                print(gil_line(theirs))
    if options.chart:
        draw_chart(rows, records, options.chart)


if __name__ == "__main__":
    main()
