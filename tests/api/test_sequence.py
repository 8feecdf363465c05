import pytest

import catalancli
from catalancli import InputError


def test_sequence_is_an_iterator_of_plain_integers():
    values = catalancli.sequence(n=2, count=None, start=3)
    assert [(value, type(value)) for value in (next(values), next(values))] == [(-4, int), (7, int)]
    assert len(list(catalancli.sequence())) == 10
    with pytest.raises(InputError):
        catalancli.sequence(kronecker=5)
