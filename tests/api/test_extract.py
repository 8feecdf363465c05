import pytest

import catalancli


def test_progress_rises_to_the_end():
    shares = []
    catalancli.extract(100_000, threads=1, progress=shares.append)
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


def test_python_names_its_own_arguments():
    with pytest.raises(catalancli.InputError, match="`position` takes a whole number"):
        catalancli.extract(None)
