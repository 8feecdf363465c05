import os
import time
from concurrent.futures import Future, wait

import pytest
from processes import wait_until

from catalancli.jobs.interpreters import Interpreters


@pytest.fixture
def pool():
    pool = Interpreters(2)
    yield pool
    pool.shutdown()


def submit(pool, call, *arguments):
    future = Future()
    pool.start(call, arguments, 0, future.set_result)
    return future


def process_ids(pool):
    code = "__import__('time').sleep(0.02) or __import__('os').getpid()"
    return {future.result().value for future in [submit(pool, eval, code, {}) for _ in range(4)]}


def test_a_helper_shares_the_work_and_ends_with_the_pool(pool):
    (helper,) = wait_until(lambda: process_ids(pool) - {os.getpid()})
    errors = [submit(pool, eval, "__import__('time').sleep(0.02) or 1/0", {}) for _ in range(4)]
    assert all(isinstance(future.result().error, ZeroDivisionError) for future in errors)
    pool.shutdown()
    wait_until(lambda: not os.path.exists(f"/proc/{helper}"))


def test_the_work_of_a_dead_helper_is_done_here(pool):
    (helper,) = wait_until(lambda: process_ids(pool) - {os.getpid()})
    futures = [submit(pool, time.sleep, 0.1) for _ in range(4)]
    os.kill(helper, 9)
    assert not wait(futures, 60).not_done and process_ids(pool) == {os.getpid()}


def test_without_an_interpreter_to_start(pool, monkeypatch):
    monkeypatch.setattr("sys.executable", "")
    assert process_ids(pool) == {os.getpid()}
