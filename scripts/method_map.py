"""Time the methods for L(2,χ) over conductors and places, and show how well `auto` chooses.

Each time is that of a whole process on two cores. Run it on an idle machine.
"""

import argparse
import subprocess
import time

from peers import ours

import catalancli

# For each kind of character, some conductors.
KINDS = {
    "odd, real": ["--kronecker -7", "--kronecker -163", "--kronecker -2003", "--kronecker -100003"],
    "odd, complex": ["--chi 13.2", "--chi 211.2", "--chi 2003.5", "--chi 100003.2"],
    "even, real": ["--kronecker 5", "--kronecker 10009", "--kronecker 10000121"],
    "even, complex": ["--chi 13.3", "--chi 211.4", "--chi 2003.25", "--chi 100003.4"],
}
PLACES = (30, 300, 1000, 3000, 30_000)
# A method that the model puts this far behind is not timed.
_HOPELESS_RATIO = 5
_LEAST_SECONDS = 0.8


def seconds(arguments: str) -> float:
    """The least of some runs: a short one is mostly start-up, which scatters by half."""
    times: list[float] = []
    while sum(times) < _LEAST_SECONDS:
        began = time.perf_counter()
        subprocess.run(ours(arguments).command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    return min(times)


def cell(value: str, places: int, most_seconds: float) -> str:
    """The method of `auto`, and its time over that of the best."""
    keyword, argument = value.lstrip("-").split()
    listed = catalancli.methods(places, **{keyword: argument})  # type: ignore[arg-type]
    if catalancli.estimate(places, **{keyword: argument}).seconds > most_seconds:  # type: ignore[arg-type]
        return f"({listed.auto})"
    rivals = [
        way.name
        for way in listed.methods
        if way.relative_cost
        and way.relative_cost < _HOPELESS_RATIO
        and way.name not in ("reflected", "theta-shifted", "cohen")
    ]
    times = {name: seconds(f"compute {places} {value} --method {name}") for name in rivals}
    best = min(times, key=times.__getitem__)
    ratio = times[listed.auto] / times[best]
    return listed.auto + f" {ratio:.2f}× {best}" * (best != listed.auto)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-seconds", type=float, default=6, help="skip longer jobs")
    options = parser.parse_args()
    print(f"| Character | Value | {' | '.join(f'{places:,}' for places in PLACES)} |")
    print("|---" * (2 + len(PLACES)) + "|")
    for kind, values in KINDS.items():
        for value in values:
            cells = (cell(value, places, options.most_seconds) for places in PLACES)
            print(f"| {kind} | `{value}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
