"""How often `catalan identify` misses a name, and how often it gives a false one."""

import argparse
import random
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import catalancli

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "helpers"))
from named_numbers import is_named, random_number, single_term, sum_of_terms  # type: ignore[import-not-found]

KINDS = {
    "single terms, 25 digits": (single_term, 25, 500),
    "sums, 100 digits": (sum_of_terms, 100, 100),
    "random numbers, 10 to 60 digits": (random_number, 0, 3000),
}


def has_a_name(text: str, digits: int) -> bool:
    named = is_named(text, digits) if digits else bool(catalancli.identify(text, threads=1))
    if named != bool(digits):
        print(f"{'named' if named else 'missed'}: {text}", file=sys.stderr)
    return named


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1, help="of the usual counts (default 1)")
    parser.add_argument("--seed", type=int, default=1999)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for kind, (draw, digits, count) in KINDS.items():
            rng, began = random.Random(options.seed), time.monotonic()
            texts = [draw(rng) for _ in range(round(count * options.share))]
            named = sum(pool.map(has_a_name, texts, [digits] * len(texts)))
            seconds = time.monotonic() - began
            print(f"{kind}: {named:,} of {len(texts):,} named, in {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    main()
