"""First guesses work, or name the right spelling."""

import pytest


@pytest.mark.parametrize(
    ("guess", "spelling"),
    [
        ("formula 3", "formula --n 3"),
        ("formula 4*G", "formula -e 4*G"),
        ("formula zuniga", "formula --method zuniga"),
        ("30", "compute --digits 30"),
        ("compute 30", "compute --digits 30"),
        ("compute -d 30", "compute --digits 30"),
        ("-d 30", "compute --digits 30"),
        ("0.00000003G --base 16", "compute --digits 30 --base 16"),
        ("--kronecker −7", "compute --kronecker -7"),
        ("9 --clausen −1e−1", "compute --digits 9 --clausen -1/10"),
        ("table 5 -d 9", "table --modulus 5 --digits 9"),
        ("formula --kronecker −7", "formula --kronecker -7"),
        ("help", "--help"),
        ("help table", "table --help"),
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
        ("1000 -j2", "--threads T"),
        ("-D-7", "--kronecker D"),
        ("table -D -7", "--discriminants A..B"),
        ("compute -V", "catalan --version"),
        ("--dask tcp://localhost", "--scheduler ADDRESS"),
        ("-G", "-e -G"),
        ("pi.cfg", "--formula pi.cfg"),
        ("formula -7", "--kronecker -7"),
        ("sequence 5.2", "--chi 5.2"),
        ("table 5 30", "--digits 30"),
        ("table -20", "-20..-3"),
        ("verify", "or - for standard input"),
        ("verify 0.9159", "pipe them to `verify -`"),
        ("comptue", "Did you mean 'compute'?"),
        ("help Verify", "Did you mean 'verify'?"),
        ("digits", "Choose compute, table"),
        ("1.5", "not a count"),
        ("compute 5 --digits 6", "given twice"),
        ("table", "such as --modulus 5"),
        ("--chi −7", "--kronecker -7"),
    ],
)
def test_these_name_our_spelling(catalan, guess, spelling):
    code, out, err = catalan(guess)
    assert (code, out) == (2, "") and spelling in err


def test_the_help_of_clausen_points_to_radians(catalan):
    assert "Cl2(…)" in catalan("help compute").out


def test_a_count_that_is_given_as_a_member_of_the_family(catalan):
    code, out, err = catalan("--n 10000")
    assert (code, out) == (3, "") and "--digits 10000" in err


def test_a_file_that_is_given_as_digits(catalan, tmp_path):
    (path := tmp_path / "x.txt").write_text("0.915965594177")
    code, _, err = catalan("identify", str(path))
    assert code == 2 and "catalan identify - <" in err
