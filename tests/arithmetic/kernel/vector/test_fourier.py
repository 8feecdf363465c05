import pytest
from kernel_calls import all_ones, check, every_variant, lengthy

pytestmark = every_variant


def quarters(count, digit):
    """So many limbs whose 16-bit digits are all the same."""
    return all_ones(count) // 0xFFFF * digit


@pytest.mark.parametrize("limbs", [2000, 8190, *lengthy(5600, 6800, 16_000)])
def test_operands_on_both_sides_of_the_floating_point_bound(variant, limbs):
    """Equal digits have one large frequency, so their errors come nearest to the bound."""
    for digit in (0x1001, 0x3FFF, 0x4B01, 0x5A83, 0x7FFF, 0x8000):
        x, y = quarters(limbs, digit), quarters(limbs - 1, digit ^ 2)
        for count in (1, 2, 40):
            check(variant, [x, y], [[(0, 1)] * count, [(0, 0)]])
