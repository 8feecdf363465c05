import sys

import pytest
from checkpoint_folders import JOB, files, right, stored_terms
from processes import NEVER_FINISH, needs_posix, press_ctrl_c, program, python, wait_until

import catalancli


def test_a_folder_serves_one_run_at_a_time_and_ctrl_c_keeps_it(catalan, tmp_path):
    with program(JOB, tmp_path, prelude=NEVER_FINISH) as run:
        saved = wait_until(lambda: stored_terms(files(tmp_path)), run)
        code, out, err = catalan("compute --digits 5 --checkpoint", tmp_path)
        assert (code, out) == (3, "") and "another run" in err
        press_ctrl_c(run)
        assert run.wait(30) == 130
    assert saved <= stored_terms(files(tmp_path))
    assert right(catalan(JOB, tmp_path))


@needs_posix("fork")
def test_the_child_of_a_fork_does_not_keep_the_lock(tmp_path):
    script = """
import os, sys, time
from catalancli.jobs.checkpoints.folder import Folder
folder = Folder(sys.argv[1], "job", print)
if not os.fork():
    print("forked", flush=True)
    time.sleep(5)
    os._exit(0)
time.sleep(60)
"""
    with python(script, tmp_path) as run:
        assert run.stdout.readline() == "forked\n"
        with pytest.raises(catalancli.CannotRunError, match="another run"):
            catalancli.compute(5, checkpoint=tmp_path)
        run.kill()
        run.wait()
        assert catalancli.compute(5, checkpoint=tmp_path).real == "0.91596"


def test_without_flock_a_stale_lock_file_stops_nobody(catalan, monkeypatch, tmp_path):
    pytest.importorskip("filelock")
    hidden = "import filelock, sys; sys.modules['fcntl'] = None\n"
    monkeypatch.setitem(sys.modules, "fcntl", None)
    with program(JOB, tmp_path, prelude=hidden + NEVER_FINISH) as run:
        wait_until(lambda: files(tmp_path), run)
        assert "another run" in catalan(JOB, tmp_path).err
    assert (tmp_path / "catalan.lock").exists()
    assert right(catalan(JOB, tmp_path))
