import flint
from oracles import character_acb, truncated

import catalancli


def test_a_huge_modulus_with_a_small_conductor_is_quick():
    reference = character_acb(3, 2, 400).real
    with flint.ctx.workprec(400):
        reference *= 1 + flint.arb(1) / 10007**2
    assert catalancli.compute(kronecker=-3 * 10007**2).value == truncated(reference, 50)
