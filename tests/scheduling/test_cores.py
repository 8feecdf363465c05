import os
import subprocess
import sys
import threading
import time
from functools import cache, partial

import pytest
from oracles import catalan_digits
from processes import needs_posix, on_cores, printed, python, wait_until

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


@needs_posix("fork")
def test_the_child_of_a_fork_computes_whatever_the_other_threads_were_doing():
    script = """
import os, signal, threading, time, catalancli
from catalancli.scheduling import cores
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace

def hold_the_lock():
    with cores._starting:
        holding.set()
        time.sleep(0.3)

def stay_in_a_cached_property(self, precision, usual=ValueJob._first_workload_at):
    if threading.current_thread() is not threading.main_thread():
        holding.set()
        time.sleep(0.3)
    return usual(self, precision)

ValueJob._first_workload_at = stay_in_a_cached_property
for other in (hold_the_lock, lambda: catalancli.compute(9)):
    holding = threading.Event()
    (thread := threading.Thread(target=other)).start()
    holding.wait()
    if not (child := os.fork()):
        signal.alarm(20)
        os._exit(catalancli.compute(30_000, threads=2).real[:7] != "0.91596")
    print(os.waitpid(child, 0)[1])
    thread.join()
"""
    assert printed(script) == ["0", "0"]


def test_small_default_stacks_do_not_matter():
    script = (
        "import threading, catalancli; threading.stack_size(64 << 10);"
        "print(catalancli.compute(100, n=16), threading.stack_size())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.split() == [catalan_digits(100), str(64 << 10)]


def test_a_system_without_spare_threads_is_named(catalan, monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("catalancli.scheduling.cores.start_new_thread", refuse)
    outcome = catalan("compute --digits 1e6")
    assert outcome.code == 3 and "no further thread" in outcome.err


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads in /proc")
@pytest.mark.parametrize("call", ["compute('3M'", "table(100003, 30"])
def test_an_interrupted_job_leaves_no_thread_behind(call):
    script = f"""
import os, time, catalancli
def interrupt(share):
    if share > 0.05:
        raise KeyboardInterrupt
try:
    catalancli.{call}, threads=8, progress=interrupt)
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print("alone")
"""
    with python(script) as run:
        assert run.communicate(timeout=60) == ("alone\n", "")


def test_a_thread_with_a_small_stack():
    code = """if True:
        import threading, catalancli
        def work():
            print(catalancli.table(101, 1000)[0].real[:6], catalancli.estimate(1e6).digits)
            print(catalancli.compute(20_000))
        threading.stack_size(128 << 10)
        threading.Thread(target=work).start()
    """
    with python(code) as run:
        assert run.communicate()[0] == f"1.6447 1000000\n{catalan_digits(20_000)}\n"
