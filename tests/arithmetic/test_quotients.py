"""The kernel's quotients against the plain ones. `make sanitize` and `make test-neon` run it."""

import random

import pytest

from catalancli.arithmetic import quotients
from catalancli.arithmetic.backend import VARIANTS
from catalancli.arithmetic.quotients import Quotients, low_bits, plain_low_bits
from catalancli.jobs.extraction import MAX_POSITION
from catalancli.values.catalan.extraction import Window

LIMIT = 2**47


def by_definition(terms, bits):
    exponent, scale, numbers, weights = terms
    floors = (
        weight * (2 ** (exponent + -s * n // 2) // (scale * n) ** 2)
        for n in numbers
        for s, weight in weights.items()
    )
    return sum(floors) % 2**bits


@pytest.fixture(params=VARIANTS)
def variant(request, monkeypatch):
    monkeypatch.setenv("CATALAN_BACKEND", request.param)
    return request.param


@pytest.mark.parametrize("bits", [1, 47, 48, 49, 144, 768, 769])
@pytest.mark.parametrize(("scale", "first"), [(1, 1), (1, 3), (9, 1)])
def test_from_the_smallest_modulus_to_the_last_power(backend, bits, scale, first):
    terms = Quotients(1500, scale, range(first, 601, 2), {1: 7, 2: -5, 5: 3})
    assert low_bits(terms, bits) == by_definition(terms, bits)


@pytest.mark.parametrize("bits", [144, 208])
def test_short_ranges_of_every_sum_at_the_last_position(variant, bits):
    rng = random.Random(bits)
    for terms in Window(4 * MAX_POSITION + bits, bits).sums:
        size = len(terms.numbers)
        for start in (0, rng.randrange(size), size - 40):
            some = terms.cut(start, start + 40)
            assert low_bits(some, bits) == plain_low_bits(some, bits), some


@pytest.mark.parametrize("size", range(2, 48))
def test_moduli_of_every_size(variant, size):
    last = 2**size - 1
    numbers = range(max(3, last - 600), last + 1, 2)
    terms = Quotients(LIMIT, 1, numbers, {1: 1})
    assert low_bits(terms, 96) == plain_low_bits(terms, 96)


def test_any_count_and_any_multiples(variant, monkeypatch):
    monkeypatch.setattr(quotients, "_NUMBERS_A_CALL", 257)
    rng = random.Random(2013)
    for count in (0, 1, 2, 3, 63, 64, 65, 127, 128, 129, 255, 256, 257, 258, 600):
        scale, step = rng.choice([1, 3, 9, 4095]), 2 * rng.randint(1, 2048)
        first = rng.randrange(3, LIMIT // max(scale, 32) - count * step, 2)
        weights = {s: rng.randint(-999, 999) for s in rng.sample(range(1, 64), rng.randint(1, 4))}
        terms = Quotients(LIMIT, scale, range(first, first + count * step, step), weights)
        assert low_bits(terms, 130) == plain_low_bits(terms, 130), terms


@pytest.mark.parametrize(
    "change",
    [
        *({"first": x} for x in (1, 4, -3, LIMIT + 1, 2**63 - 1)),
        *({"count": x} for x in (0, 1000, 2**62)),
        *({"length": x} for x in (0, 17)),
        *({"exponent": x} for x in (50, -1, 2**62)),
        *({"scale": x} for x in (0, 2, 2**40 + 1)),
        *({"slope": x} for x in (0, 3, 2**62)),
        {"multiples": 0},
        {"exponent": LIMIT, "first": LIMIT - 1},
    ],
    ids=str,
)
def test_the_kernel_refuses_what_is_not_proved(variant, change):
    from catalancli.arithmetic.backend import kernel

    good = {"exponent": 999, "scale": 1, "first": 3, "slope": 2, "count": 2, "multiples": 2}
    good["length"] = 1
    assert len(kernel.sum_quotients(variant, *good.values())) == 8
    with pytest.raises(ValueError, match="limits"):
        kernel.sum_quotients(variant, *(good | change).values())
