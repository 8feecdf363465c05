"""The kernel's threads. `make sanitize` runs these under the thread sanitizer too."""

import os
import random
import time
from array import array
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from gmpy2 import mpz
from kernel_calls import kernel, needs_a_variant
from processes import needs_posix, python, wait_until

from catalancli.arithmetic.backend import VARIANTS

pytestmark = needs_a_variant

VARIANT = next(iter(VARIANTS), "")
X, Y = mpz(3) ** 1_100_000, -(mpz(7) ** 700_000)
SERIES = ([1, 2], [3, 5, 7], [1, 1, 1]), 1, 3000, 20, array("q"), 1, (), ()


def work(team):
    products = kernel.sums_of_products(VARIANT, [X, Y], [[(0, 1)], [(0, 0), (1, 1)]], team)
    return products, kernel.split(VARIANT, *SERIES, team)


def test_callers_share_a_team_whose_cores_come_and_go():
    team, lent, numbers = kernel.team(), 0, random.Random(1)
    alone = work(None)
    with ThreadPoolExecutor(3) as callers:
        running = [callers.submit(work, team) for _ in range(12)]
        while not all(future.done() for future in running):
            change = numbers.choice([0, 1, 2, 9, 40]) - lent
            kernel.lend(team, change)
            lent += change
            if numbers.random() < 0.1:
                kernel.release_memory()
            time.sleep(0.001)
    same = alone[0] == [X * Y, X * X + Y * Y] and all(f.result() == alone for f in running)
    assert same


def threads():
    return {int(path.name) for path in Path("/proc/self/task").iterdir()}


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads in /proc")
@needs_posix("/proc")
def test_the_threads_last_and_sleep_until_they_are_dismissed():
    kernel.release_memory()
    kernel.lend(team := kernel.team(), 4)
    before = threads()
    work(team)
    helpers = threads() - before
    work(team)
    assert helpers and helpers <= threads()
    states = [Path(f"/proc/self/task/{thread}/stat") for thread in helpers]
    wait_until(lambda: all(" S " in state.read_text() for state in states))
    kernel.release_memory()
    wait_until(lambda: not helpers & threads())


@pytest.mark.lengthy
@needs_posix("ulimit")
def test_a_team_that_can_start_only_one_helper_finishes():
    script = """
import os, random, resource, threading, time
from array import array
from catalancli.arithmetic.backend import kernel, variant
team, series = kernel.team(), (([1, 2], [3, 5, 7], [1, 1, 1]), 1, 3000, 5, array("q"), 1, (), ())
def come_and_go():
    while True:
        kernel.lend(team, 2)
        time.sleep(random.random() / 2000)
        kernel.lend(team, -2)
        time.sleep(random.random() / 2000)
kernel.keep_freed_memory(1)
alone = kernel.split(variant(), *series)
bytearray(20_000_000)  # malloc keeps this for the blocks
threading.Thread(target=come_and_go, daemon=True).start()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 3_500_000,) * 2)  # room for one stack
print(all(kernel.split(variant(), *series, team) == alone for _ in range(300)), flush=True)
os._exit(0)
"""
    with python(script, CATALAN_BACKEND="auto") as run:
        assert run.communicate(timeout=60) == ("True\n", "")


@pytest.mark.lengthy
@needs_posix("fork")
def test_the_child_of_a_fork_starts_threads_of_its_own():
    script = """
import os, signal, threading, gmpy2
from catalancli.arithmetic.backend import kernel, variant
x = gmpy2.mpz(3) ** 3_000_000
kernel.lend(team := kernel.team(), 16)
def square():
    return kernel.sums_of_products(variant(), [x], [[(0, 0)]], team) == [x * x]
threading.Thread(target=lambda: all(iter(square, False)), daemon=True).start()
for _ in range(5):
    square()
    if not (child := os.fork()):
        signal.alarm(60)
        kernel.lend(team, 16)
        os._exit(not square() or len(os.listdir("/proc/self/task")) < 2)
    print(os.waitpid(child, 0)[1], flush=True)
os._exit(0)
"""
    with python(script, CATALAN_BACKEND="auto") as run:
        assert run.communicate(timeout=100)[0].split() == ["0"] * 5
