from typing import NamedTuple

import pytest
from hypothesis import settings

from catalancli.arithmetic.backend import VARIANTS
from catalancli.cli.main import run

pytest.register_assert_rewrite("clusters", "processes")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def catalan(capsys):
    """Run a command line in this process: catalan("compute --digits 20", "-o", path)."""

    def call(line, *more):
        code = run([*line.split(), *map(str, more)])
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture(params=[*VARIANTS, "gmpy2"])
def backend(request, monkeypatch):
    """Run the test on each variant of the kernel that this processor has, and on gmpy2."""
    monkeypatch.setenv("CATALAN_BACKEND", request.param)
    return request.param
