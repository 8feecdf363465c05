import errno
import os
import shutil
from pathlib import Path

import pytest
from checkpoint_folders import JOB, PLACES, contents, right, stored_terms
from processes import program

import catalancli


def test_a_draft_left_by_a_kill_is_cleaned(catalan, tmp_path):
    stall = """
import threading, catalancli.jobs.checkpoints.chunk_file as chunk_file
def write(job, step, result, file):
    file.write(b"half")
    file.flush()
    print("stalled", flush=True)
    threading.Event().wait()
chunk_file.write = write
"""
    with program(JOB, tmp_path, prelude=stall) as run:
        assert run.stdout.readline() == "stalled\n"
    assert list(contents(tmp_path).values()) == [b"half"]
    outcome = catalan(JOB, tmp_path)
    assert right(outcome) and outcome.err == ""
    assert contents(tmp_path) == {}


def test_other_jobs_and_strangers_are_left_alone(catalan, keep, computed, tmp_path):
    theirs = keep(f"compute --digits {PLACES + 1} --checkpoint", tmp_path)
    their_terms = stored_terms(theirs)
    theirs[0].write_bytes(b"damaged")
    for name in (theirs[0].with_suffix(".part").name, "notes.chunks", "catalan-1.part", "a.txt"):
        (tmp_path / name).write_text("not ours")
    before = contents(tmp_path)
    outcome = catalan(JOB, tmp_path)
    assert right(outcome)
    assert "another job" in outcome.err and "resuming" not in outcome.err
    assert len(computed & their_terms) > 0.99 * len(their_terms)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["file", "file/below", "x" * 300])
def test_a_useless_folder_is_refused_before_any_work(catalan, computed, tmp_path, name):
    (tmp_path / "file").write_text("kept")
    code, out, err = catalan("compute --digits 5 --checkpoint", tmp_path / name)
    assert (code, out) == (3, "") and "choose another --checkpoint" in err
    assert not computed and contents(tmp_path) == {"file": b"kept"}


def test_a_read_only_folder_is_refused_before_any_work(catalan, computed, tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "touch", refuse)  # permissions would not stop a superuser
    code, _, err = catalan(JOB, tmp_path)
    assert code == 3 and "Read-only" in err and not computed


def test_an_empty_name_is_not_the_current_folder():
    with pytest.raises(catalancli.InputError):
        catalancli.compute(5, checkpoint="")


def test_the_disk_is_estimated_and_checked_with_the_output(
    catalan, computed, monkeypatch, tmp_path
):
    output, folder = tmp_path / "digits.txt", tmp_path / "not" / "yet"
    alone = catalancli.estimate(10**6, checkpoint=folder).disk
    assert catalancli.estimate(10**6, checkpoint=folder, output=output).disk == alone + 10**6
    assert "\ndisk     about " in catalan("compute 1M --dry-run --checkpoint", folder).out
    usage = shutil.disk_usage(tmp_path)._replace(free=alone + 10**5)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    assert catalancli.estimate(10**6, checkpoint=folder).refusal is None
    code, _, err = catalan("compute 1M --checkpoint", folder, "-o", output)
    assert code == 3 and "the checkpoint and the output need about" in err
    assert not computed and list(tmp_path.iterdir()) == []
