import pytest


@pytest.mark.parametrize(
    "line", ["formula --n 1", "sequence --n 1", "methods", "table --modulus 3"]
)
def test_every_command_takes_quiet(catalan, line):
    assert catalan(f"{line} --quiet") == catalan(line) and catalan(line).code == 0
