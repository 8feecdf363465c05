"""Compare the memory that `--dry-run` states with the real peak, for the quasi-linear methods."""

import argparse
import json
import re
import subprocess
from pathlib import Path

from peers import THREADS, ours
from processes import exit_on_signals, run_alone

_FORMULAS = Path(__file__).parent / "formulas"
JOBS = [
    "--method pilehrood",
    "--method zuniga",
    "--n 1",
    "--n 2",
    "--kronecker -3",
    "--kronecker -3 --method trigamma",
    "--kronecker -3 --method bradley",
    "--kronecker -7",
    "--kronecker -8",
    "--kronecker -23",
    "--chi 5.2",
    "--chi 13.3",
    "--chi 13.3 --method gauss",
    "--kronecker 5",
    "--logtan 1/12",
    "--logtan 1/7",
    "--clausen 1/5",
    f"--formula {_FORMULAS / 'pi.cfg'}",
    f"--formula {_FORMULAS / 'zeta3.cfg'}",
    "--verify",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--digits", default="1e7")
    parser.add_argument("--threads", type=int, default=THREADS)
    parser.add_argument("--only", default="", metavar="REGEX", help="jobs to run")
    options = parser.parse_args()
    exit_on_signals()
    print("| Job | Stated | Peak | Ratio |\n|---|---|---|---|")
    for job in filter(re.compile(options.only).search, JOBS):
        program = ours(f"compute --quiet --digits {options.digits} {job}", options.threads)
        dry_run = [*program.command, "--dry-run", "--format", "json"]
        stated = json.loads(subprocess.check_output(dry_run))["memory"]
        peak = run_alone(program).memory
        figures = f"{stated / 1e6:,.0f} MB | {peak / 1e6:,.0f} MB"
        print(f"| {job} | {figures} | {stated / peak:.2f} |", flush=True)


if __name__ == "__main__":
    main()
