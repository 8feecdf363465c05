"""The caller's process is not ours: it may be no Python, and has threads of its own."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import flint
import pytest
from processes import needs_posix

import catalancli
from catalancli.jobs.helper import apart


def test_a_call_apart_runs_in_another_process():
    with apart() as caller:
        assert caller(os.getpid) != os.getpid()
        with pytest.raises(catalancli.CannotRunError, match="died"):
            caller(sys.exit)


@pytest.mark.parametrize(("name", "is_frozen"), [("application", False), ("python", True)])
def test_an_application_is_not_started_again(monkeypatch, name, is_frozen):
    started = []

    def start(command, **options):
        started.append(command)
        raise OSError

    monkeypatch.setattr("subprocess.Popen", start)
    monkeypatch.setattr(sys, "executable", os.path.join(os.sep, "opt", name))
    monkeypatch.setattr(sys, "frozen", is_frozen, raising=False)
    assert len(list(catalancli.table(discriminants=(-4000, -3), digits=9, threads=2))) == 1217
    assert catalancli.relations(12).relations and not started


@pytest.mark.parametrize("is_frozen", [False, True])
def test_two_threads_at_two_precisions(monkeypatch, is_frozen):
    monkeypatch.setattr(sys, "frozen", is_frozen, raising=False)
    with ThreadPoolExecutor() as pool:
        assert all(found.ok for found in pool.map(catalancli.identities, (3, 60)))


def test_the_callers_precision_of_flint_is_left_alone():
    usual, seen, done = flint.ctx.prec, set(), threading.Event()

    def watch():
        while not done.wait(0.001):
            seen.add(flint.ctx.prec)

    with ThreadPoolExecutor() as pool:
        pool.submit(watch)
        try:
            catalancli.identities(5), str(catalancli.formula(n=9))
        finally:
            done.set()
    assert seen == {usual}


def test_a_python_that_prints_as_it_starts_can_help(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Loading', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with apart() as caller:
        assert caller(os.getpid) != os.getpid()


@needs_posix("SIGINT for one process")
def test_ctrl_c_is_left_to_the_caller():
    with apart() as caller:
        os.kill(helper := caller(os.getpid), signal.SIGINT)
        assert caller(os.getpid) == helper
