import os
import subprocess

from oracles import PROGRAM
from processes import needs_posix, press_ctrl_c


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
