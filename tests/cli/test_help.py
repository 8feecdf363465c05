"""First guesses work, or name the right spelling."""

import pytest


@pytest.mark.parametrize(
    ("guess", "spelling"),
    [
        ("formula 3", "formula --n 3"),
        ("formula 4*G", "formula -e 4*G"),
        ("sequence 2", "sequence --n 2"),
        ("relations 12", "relations --max-denominator 12"),
        ("table -20..-3", "table --discriminants -20..-3"),
        ("version", "--version"),
    ],
)
def test_these_work(catalan, guess, spelling):
    assert catalan(guess) == catalan(spelling) and catalan(guess).code == 0


@pytest.mark.parametrize(
    ("guess", "spelling"),
    [
        ("--json", "--format json"),
        ("table 5 --csv", "--format csv"),
        ("formula --latex", "use --format latex"),
        ("--latex", "catalan formula --format latex"),
        ("-D -7", "--kronecker D"),
        ("--conrey=5.2", "--chi Q.N"),
        ("1000 -j 2", "--threads T"),
        ("--precision 5", "--digits N"),
    ],
)
def test_these_name_our_spelling(catalan, guess, spelling):
    code, out, err = catalan(guess)
    assert (code, out) == (2, "") and spelling in err


def test_the_help_of_clausen_points_to_radians(catalan):
    assert "Cl2(…)" in catalan("help compute").out
