import os
import threading
import time
from functools import cache, partial

import pytest
from processes import on_cores, wait_until

from catalancli.scheduling.cores import Cancelled, Cores, independently, once


class Crowd:
    """Counts the threads that are inside at once."""

    def __init__(self):
        self.inside, self.most, self.threads = set(), 0, set()

    def visit(self):
        self.inside.add(me := threading.get_native_id())
        self.threads.add(me)
        self.most = max(self.most, len(self.inside))
        time.sleep(0.002)
        self.inside.remove(me)


def leaves(crowd, start, stop):
    if stop - start == 1:
        crowd.visit()
        return [start]
    middle = (start + stop) // 2
    left, right = independently(
        partial(leaves, crowd, start, middle), partial(leaves, crowd, middle, stop)
    )
    return left + right


@pytest.mark.parametrize("count", [1, 2, 5, 16])
def test_a_recursion_uses_its_cores_and_no_more(count):
    crowd = Crowd()
    with on_cores(count):
        assert leaves(crowd, 0, 200) == list(range(200))
    assert min(2, count) <= crowd.most <= count and len(crowd.threads) < 100
    wait_until(lambda: sum(os.path.exists(f"/proc/self/task/{x}") for x in crowd.threads) <= 1)


def test_idle_cores_are_lent():
    changes = []
    cores = Cores(3, None, changes.append)
    with cores.working():
        assert sum(changes) == 2
        meeting = threading.Barrier(3)
        lent = independently(*[lambda: (meeting.wait(), sum(changes), meeting.wait())[1]] * 3)
        assert lent == [0, 0, 0]
    wait_until(lambda: sum(changes) == 3)
    cores.cancel()


def test_an_error_waits_for_the_other_calls():
    ended = []
    with on_cores(2), pytest.raises(ZeroDivisionError):
        independently(lambda: 1 / 0, lambda: ended.append(time.sleep(0.05)))
    assert ended


def test_a_cache_is_filled_once():
    calls = []
    slow = cache(lambda x: calls.append(time.sleep(0.05)) or 2 * x)
    with on_cores(8):
        assert independently(*[partial(once, slow, 21)] * 8) == [42] * 8
    assert len(calls) == 1


def test_a_cancelled_job_starts_nothing():
    with on_cores(2) as cores, pytest.raises(Cancelled):
        cores.cancel()
        independently(pytest.fail, pytest.fail)
