"""The caller's process is not ours: it may be no Python, and has threads of its own."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import flint
import pytest
from oracles import catalan_digits
from processes import needs_posix, python

import catalancli
from catalancli.jobs import machine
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


@needs_posix("/proc")
def test_a_process_name_that_is_cut_inside_a_character(monkeypatch, tmp_path):
    (tmp_path / "self").mkdir()
    (tmp_path / "self" / "status").write_bytes(b"Name:\tcalcul-\xc3\nVmHWM:\t 5 kB\n")
    monkeypatch.setattr(machine, "_PROC", tmp_path)
    assert machine.peak_memory() == 5120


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
