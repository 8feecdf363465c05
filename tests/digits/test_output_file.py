"""Writing over files and descriptors, and being stopped meanwhile."""

import errno
import os
import shutil
import signal
import stat
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import PROGRAM, catalan_digits
from processes import IS_WINDOWS, finished, limited, needs_posix, press_ctrl_c, program

from catalancli import CannotRunError
from catalancli.digits.output_file import write_whole


@pytest.mark.parametrize("mode", ["a", "r+"])
@pytest.mark.parametrize(
    "name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev//stdout", "link"]
)
@needs_posix("/dev")
def test_a_descriptor_is_written_where_it_stands(tmp_path, name, mode):
    (tmp_path / "link").symlink_to("/dev/stdout")
    (log := tmp_path / "log").write_text("before\n")
    with log.open(mode) as stream:
        stream.seek(0, os.SEEK_END)
        subprocess.run([*PROGRAM, "5", "-o", name], stdout=stream, cwd=tmp_path, check=True)
        os.write(stream.fileno(), b"after\n")
    assert log.read_text() == "before\n0.91596\nafter\n"


@needs_posix("/dev")
def test_a_descriptor_that_cannot_be_written_is_refused(catalan, tmp_path):
    (path := tmp_path / "kept").write_text("kept")
    with path.open() as stream:
        code, _, err = catalan(f"compute 5 -o /dev/fd/{stream.fileno()}")
    assert code == 3 and "cannot write" in err and path.read_text() == "kept"


@pytest.mark.parametrize("old", ["x", "x" * 100])
def test_hard_links_stay(tmp_path, old):
    (path := tmp_path / "a").write_text(old)
    (other := tmp_path / "b").hardlink_to(path)
    write_whole(str(path), ["new ", "text"])
    assert other.read_text() == "new text" and sorted(tmp_path.iterdir()) == [path, other]


@needs_posix("posix_fallocate")
def test_a_linked_file_is_whole_after_a_full_disk_or_an_interruption(tmp_path, monkeypatch):
    (path := tmp_path / "a").write_text("old")
    (tmp_path / "b").hardlink_to(path)

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    with monkeypatch.context() as patch, pytest.raises(CannotRunError, match="No space"):
        patch.setattr(os, "posix_fallocate", full, raising=False)
        write_whole(str(path), ["longer text"])
    (kept,) = tmp_path.glob(".*.whole")
    assert (path.read_text(), kept.read_text()) == ("old", "longer text")
    kept.unlink()

    def interrupted(source, target):
        target.write(source.read(2))
        if not next(interruptions):
            monkeypatch.undo()
        raise KeyboardInterrupt

    interruptions = iter([2, 1, 0])

    monkeypatch.setattr(shutil, "copyfileobj", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_whole(str(path), ["longer text"])
    assert path.read_text() == "longer text"

    monkeypatch.setattr(shutil, "copyfileobj", full)
    with pytest.raises(CannotRunError, match="the whole result is in"):
        write_whole(str(path), ["the digits"])
    assert [kept.read_text() for kept in tmp_path.glob(".*.whole")] == ["the digits"]


@needs_posix("named pipes among its files")
def test_a_missing_folder_does_not_lead_past_the_checks(catalan, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    code, _, err = catalan("compute 5 -o", f"{tmp_path}/missing/../pipe")
    assert code == 3 and "does not exist" in err and pipe.is_fifo()


def test_the_default_rights_of_a_folder_do_not_reach_an_old_file(tmp_path):
    (path := tmp_path / "old").write_text("old")
    entries = [(1, 6, -1), (2, 6, 65534), (4, 4, -1), (16, 6, -1), (32, 0, -1)]
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(tmp_path, "system.posix_acl_default", rights)
    except (OSError, AttributeError):
        pytest.skip("no access lists here")
    write_whole(str(path), ["new"])
    assert "system.posix_acl_access" not in os.listxattr(path)


@pytest.mark.skipif(
    IS_WINDOWS or os.geteuid() != 0, reason="only the superuser can give a file away"
)
@pytest.mark.parametrize("may_chown", [True, False])
def test_the_owner_stays(tmp_path, monkeypatch, may_chown):
    (path := tmp_path / "theirs").write_text("old")
    os.chown(path, 1234, 5678)
    path.chmod(0o664)

    def refuse(*_):
        raise PermissionError

    if not may_chown:
        monkeypatch.setattr(os, "chown", refuse)
    write_whole(str(path), ["new"])
    facts = path.stat()
    assert (facts.st_uid, facts.st_gid, stat.S_IMODE(facts.st_mode)) == (1234, 5678, 0o664)
    assert path.read_text() == "new"


@needs_posix("modes of files")
def test_the_draft_of_a_private_file_is_private(tmp_path):
    (path := tmp_path / "private").write_text("old")
    path.chmod(0o600)

    def modes():
        yield " ".join(oct(stat.S_IMODE(file.stat().st_mode)) for file in tmp_path.iterdir())

    write_whole(str(path), modes())
    assert path.read_text() == "0o600 0o600"


STALLED_OUTPUT = """
import time, catalancli.api.compute, sys
def text(*_):
    print(flush=True)
    yield time.sleep(600)
sys.modules["catalancli.api.compute"]._text = text
"""


@pytest.mark.parametrize("name", ["SIGINT"] if IS_WINDOWS else ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_draft(tmp_path, name):
    usual = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)" * (name == "SIGHUP")
    with program("compute 5 -o", tmp_path / "digits", prelude=usual + STALLED_OUTPUT) as run:
        assert run.stdout.readline() and list(tmp_path.glob(".*.part"))
        press_ctrl_c(run) if name == "SIGINT" else run.send_signal(signal.Signals[name])
        assert run.wait(30) == 128 + signal.Signals[name]
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_another_program_holds_open(catalan, tmp_path):
    (path := tmp_path / "g").write_text("old, and longer")
    with path.open():
        assert catalan("compute 5 -o", path).code == 0
    assert path.read_bytes() == b"0.91596\n" and os.listdir(tmp_path) == ["g"]


def in_a_mount_namespace(script, *arguments):
    """What a shell script prints there. The program is its $0."""
    unshare = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
    if (
        not shutil.which("unshare")
        or subprocess.run([*unshare, "mount -t ramfs none /tmp"]).returncode
    ):
        pytest.skip("needs the right to mount in a namespace of its own")
    command = [*unshare, script, f"{sys.executable} -m catalancli", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_file_that_is_a_mount_point_is_written_in_place(tmp_path):
    for name in ("outside", "inside"):
        (tmp_path / name).write_text("old")
    done = in_a_mount_namespace(
        'mount --bind "$1/outside" "$1/inside" && $0 30 -o "$1/inside"', tmp_path
    )
    assert (done.returncode, (tmp_path / "outside").read_text()) == (0, catalan_digits(30) + "\n")
    assert len(os.listdir(tmp_path)) == 2


def test_a_file_system_without_a_size_is_not_full(tmp_path):
    script = 'mount -t ramfs none "$1" && $0 30 -o "$1/g" --checkpoint "$1/c" && cat "$1/g"'
    assert in_a_mount_namespace(script, tmp_path).stdout == catalan_digits(30) + "\n"


def test_a_result_is_kept_elsewhere_when_its_folder_is_gone(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(CannotRunError, match="the whole result is in") as raised:
        write_whole(str(tmp_path / "gone" / "g"), ["the ", "digits"])
    assert Path(str(raised.value).rpartition(" in ")[2]).read_text() == "the digits"


def test_a_result_is_kept_elsewhere_when_its_disk_fills(tmp_path):
    code = "from catalancli.digits.output_file import *; write_whole('$1/d/g', ['7' * 3000] * 9)"
    script = (
        f'mkdir "$1/d" && mount -t tmpfs -o size=8k none "$1/d" && TMPDIR="$1" "$2" -c "{code}"'
    )
    assert "the whole result is in" in in_a_mount_namespace(script, tmp_path, sys.executable).stderr
    assert [kept.read_text() for kept in tmp_path.glob(".*.whole")] == ["7" * 27_000]


@pytest.mark.parametrize("accident", [shutil.rmtree, lambda folder: (folder / "g").mkdir()])
@needs_posix("way to remove or rename the folder of an open file")
def test_a_result_is_kept_when_its_folder_changes_meanwhile(tmp_path, monkeypatch, accident):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (folder := tmp_path / "d").mkdir()

    def pieces():
        yield "the "
        accident(folder)
        yield "digits"

    with pytest.raises(CannotRunError, match="the whole result is in") as raised:
        write_whole(str(folder / "g"), pieces())
    assert Path(str(raised.value).rpartition(" in ")[2]).read_text() == "the digits"


@pytest.mark.parametrize("name", ["missing/g.txt", ".", "x" * 300])
def test_an_unwritable_path_is_refused_before_the_work(catalan, tmp_path, monkeypatch, name):
    monkeypatch.setattr("catalancli.jobs.job.Job.result", lambda *_: pytest.fail("it started"))
    outcome = catalan("compute -o", tmp_path / name)
    assert outcome.code == 3 and "cannot write" in outcome.err


@needs_posix("modes of files")
def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(catalan, tmp_path):
    file, link = tmp_path / "g.txt", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o640)
    link.symlink_to(file)
    assert catalan("compute --digits 2 -o", link) == (0, "", "")
    assert file.read_text() == "0.91\n" and file.stat().st_mode & 0o777 == 0o640
    assert link.is_symlink() and len(list(tmp_path.iterdir())) == 2


@needs_posix("ulimit")
def test_a_failed_write_leaves_the_old_file(tmp_path):
    file = tmp_path / "g.txt"
    file.write_text("old")
    done = finished("compute --digits 1e5 -o", file, preexec_fn=limited("RLIMIT_FSIZE", 5000))
    assert done.returncode == 3 and done.stderr.count("\n") == 1
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]
