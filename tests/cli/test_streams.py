import os

import pytest
from processes import IS_WINDOWS, finished


@pytest.mark.skipif(IS_WINDOWS or not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["compute", "compute -o /dev/full", "--version", "compute --help"])
def test_a_full_disk(line):
    with open("/dev/full", "w") as full:
        done = finished(line, stdout=full)
    assert done.returncode == 3 and "No space" in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("line", ["compute", "compute --digits 2e5", "--version", "--help"])
def test_a_closed_pipe(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = finished(line, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
