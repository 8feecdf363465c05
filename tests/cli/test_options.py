import pytest
from oracles import catalan_digits
from processes import IS_WINDOWS, program


@pytest.mark.parametrize(
    "line", ["formula --n 1", "sequence --n 1", "methods", "table --modulus 3"]
)
def test_every_command_takes_quiet(catalan, line):
    assert catalan(f"{line} --quiet") == catalan(line) and catalan(line).code == 0


def test_the_star_of_an_expression_is_no_wildcard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "23").touch()
    with program("compute 1 -e 2*3") as run:
        assert run.communicate(timeout=60) == ("6.0\n", "")


@pytest.mark.skipif(not IS_WINDOWS, reason="elsewhere the shell does it")
def test_a_path_may_have_a_tilde_or_a_wildcard(catalan, tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    assert catalan("compute -o ~/g1.txt").code == 0 == catalan("verify ~/g*.txt").code
    (tmp_path / "g2.txt").write_text(catalan_digits(9))
    assert "matches 2 files" in catalan("verify ~/g*.txt").err
