import os
import subprocess

import pytest
from oracles import PROGRAM
from processes import needs_posix, on_a_terminal, press_ctrl_c


@needs_posix("pseudo-terminals")
def test_progress_on_a_terminal_and_ctrl_c(tmp_path, backend):
    file = tmp_path / "g.txt"
    file.write_text("old")
    screen, terminal = os.openpty()
    command = [*PROGRAM, "compute", "--digits", "3e7", "-o", file]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(command, stderr=terminal, env=environment) as running:
        os.close(terminal)
        shown = b""
        while b"series" not in shown or b"left" not in shown:
            shown += os.read(screen, 4096)
        press_ctrl_c(running)
        assert running.wait(20) == 130
    assert b"\x1b[?25h" in os.read(screen, 1 << 16), "the cursor must come back"
    os.close(screen)
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(
    ("name", "note"), [("g.gz", "will not be compressed"), ("g.json", "add --format json")]
)
def test_a_suffix_that_promises_a_format_gets_a_note_on_a_terminal(catalan, tmp_path, name, note):
    line = f"compute -o {tmp_path / name}"
    assert note in on_a_terminal(line, 500) and catalan(line).err == ""
    assert "note" not in on_a_terminal(f"compute --format json -o {tmp_path / 'h.json'}")
