from hypothesis import given
from random_inputs import balls

from catalancli.arithmetic.limbs import from_limbs, to_limbs


@given(balls((0, 64, 4096, 4097, 100_000)))
def test_limbs_round_trip(ball):
    x, limbs = ball.mid, to_limbs(ball.mid)
    assert len(limbs) % 8 == 0 and int.from_bytes(limbs, "little") == abs(x)
    assert from_limbs(limbs, x < 0) == x
