import pytest
from oracles import catalan_digits

import catalancli
from catalancli.jobs import proving
from catalancli.series.engine import Engine
from catalancli.values.catalan.constant import PILEHROOD

HARD_CUTS = [
    (776, False, "9999"),
    (18614, False, "0000"),
    (26657, False, "99999"),
    (53923, False, "00000"),
    (18613, True, "50000"),
    (429607, True, "49999"),
]


@pytest.mark.parametrize(("places", "nearest", "following"), HARD_CUTS)
def test_cuts_before_runs_of_nines_and_zeros(monkeypatch, places, nearest, following):
    longer = catalan_digits(places + len(following))
    assert longer.endswith(following)
    expected = (
        catalan_digits(places, nearest=True) if following == "50000" else longer[: places + 2]
    )
    assert catalancli.compute(places, round=nearest).value == expected

    # With few guard bits the first ball straddles the cut, and the precision must go up.
    monkeypatch.setattr(proving, "GUARD_BITS", 1)
    retries = []
    request = proving.Request(places, 10, nearest)
    proved = proving.prove(PILEHROOD, request, Engine(), retries.append)
    assert str(proved.numerals[0]) == expected
    assert retries and retries[-1] == proved.precision > request.bits() + 1
