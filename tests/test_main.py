"""`__main__.py`: the encoding of the streams, and signals."""

import os
import signal
import subprocess

from oracles import PROGRAM
from processes import NEVER_FINISH, finished, needs_posix, program, wait_until


def test_output_is_utf_8_in_any_locale():
    done = finished("compute --logtan 3/4", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "0 ≤ R" in done.stderr


@needs_posix("SIGHUP")
def test_nohup_keeps_its_effect_and_sigterm_keeps_the_checkpoint(tmp_path):
    nohup = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)"
    with program("compute 20k --checkpoint", tmp_path, prelude=nohup + NEVER_FINISH) as run:
        wait_until(lambda: list(tmp_path.glob("*.chunks")), run)
        run.send_signal(signal.SIGHUP)
        run.send_signal(signal.SIGTERM)
        assert run.wait(30) == 143
    assert {path.suffix for path in tmp_path.iterdir()} == {".chunks"}


@needs_posix("pseudo-terminals")
def test_sigterm_brings_the_cursor_back():
    screen, terminal = os.openpty()
    with program("compute 20k", prelude=NEVER_FINISH, log=terminal, TERM="xterm") as run:
        os.close(terminal)
        shown = b""
        while b"\x1b[?25l" not in shown:
            shown += os.read(screen, 1000)
        run.send_signal(signal.SIGTERM)
        while b"\x1b[?25h" not in shown:
            shown += os.read(screen, 1000)
        assert run.wait(30) == 143
    os.close(screen)


def test_line_ends_are_the_same_in_a_file_and_in_a_pipe(tmp_path):
    command = [*PROGRAM, "table", "5", "--format", "csv"]
    subprocess.run([*command, "-o", tmp_path / "t"], check=True)
    piped = subprocess.run(command, capture_output=True).stdout
    assert piped == (tmp_path / "t").read_bytes() and b"\r" not in piped


def test_the_text_is_utf_8_in_any_locale():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    assert "log(2 + √3)" in subprocess.check_output([*PROGRAM, "formula"], env=environment).decode()
