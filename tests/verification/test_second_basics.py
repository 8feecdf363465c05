"""A fault in any step that a value uses makes `--verify` fail."""

import sys
from importlib import import_module
from types import GeneratorType

import pytest
from gmpy2 import mpq, mpz

import catalancli
from catalancli.arithmetic.ball import Ball
from catalancli.arithmetic.complex_ball import ComplexBall
from catalancli.arithmetic.taylor import TaylorModel
from catalancli.series.splitting import Block

PLACES, FAULT = 60, 40  # a fault is about 2^−40

STEPS = [
    "series.plan:Chunk.evaluate",
    "series.folding:Fold.total",
    "series.power_series:sum_complex",
    "arithmetic.newton:divide",
    "arithmetic.newton:sqrt",
    "arithmetic.logarithm:from_means",
    "arithmetic.roots_of_unity:root_of_unity",
    "arithmetic.circle:Circle.point",
    "arithmetic.circle:Circle.cosine",
    "arithmetic.circle:Circle.all_points",
    "arithmetic.exponential:decay",
    "arithmetic.taylor:gaussian",
    "arithmetic.taylor:TaylorModel.integral_to_one",
    "arithmetic.fourier:real_transform",
    "values.bradley:tangent_product",
    "values.trigamma.paired:paired_series",
    "values.trigamma.euler_maclaurin:summed_trigammas",
    "arithmetic.cosecants:_by_cosine",
    "arithmetic.weights:weighted_sum",
    "values.dirichlet.theta_sums:weighted",
    "values.dirichlet.divisor_sums:divisor_sum",
    "values.dirichlet.closed_forms:_rows_of_squares",
    "series.basics.basics:Basics.real_euler_product",
    "series.basics.basics:Basics.euler_factors",
]
JOBS = [
    {},
    {"n": 2},
    *({"chi": label} for label in ("13.3", "35.31", "6", "1.1", "7.3", "211.4", "10007.5")),
    *({"kronecker": d} for d in (-7, 20, 10009, -100003, 10000121)),
    {"kronecker": -8, "method": "bradley"},
    {"kronecker": -211, "method": "euler-maclaurin"},
    {"chi": "13.3", "method": "gauss"},
    *({"logtan": r} for r in ("1/100", "1/7", "1e-11")),
    *({"clausen": r} for r in ("1/100", "2/3", "0.33333333")),
    {"modulus": 13},
    {"modulus": 211},
    {"discriminants": (-8, 5)},
]


def spoiled(result, relative):
    """The result, off by a little: by a factor, or by an amount whatever its size."""
    match result:
        case Ball() if result.mid.bit_length() < 100:
            return result  # it only bounds an error
        case Ball():
            off = result.shifted(-FAULT) if relative else Ball.rational(mpq(1, 3 << FAULT), 2000)
            return result.add(off, 2000)
        case ComplexBall(real, imag):
            return ComplexBall(spoiled(real, relative), spoiled(imag, relative))
        case Block(t, q, _):
            return result._replace(t=(t[0] + (q >> FAULT), *t[1:]))
        case TaylorModel([first, *rest], error):
            return TaylorModel([spoiled(first, relative), *rest], error)
        case mpq():
            return result * (1 + mpq(1, 2**FAULT))
        case mpz() | int():
            size = result if relative else 1 << result.bit_length()
            return result + (size >> FAULT or 1)
        case (mpz(), mpz()):
            return tuple(spoiled(part, relative) for part in result)
        case tuple():
            return spoiled(result[0], relative), *result[1:]
        case list():
            return [spoiled(part, relative) for part in result]
        case GeneratorType():
            return (spoiled(part, relative) for part in result)
    return lambda *arguments: spoiled(result(*arguments), relative)


def inject(patch, step, relative):
    """Replace the step wherever it is imported."""
    module, _, path = step.partition(":")
    owner = import_module(f"catalancli.{module}")
    *classes, name = path.split(".")
    owner = getattr(owner, classes[0]) if classes else owner
    sound = getattr(owner, name)
    users = [module for module in sys.modules.values() if vars(module).get(name) is sound]

    def faulty(*arguments):
        # In Newton's iteration or in a bound, a fault only widens the ball: no digits come.
        caller = sys._getframe(1)
        within = caller.f_globals["__name__"].endswith(("newton", "roots_of_unity"))
        within |= caller.f_code.co_name == "far_bound"
        return sound(*arguments) if within else spoiled(sound(*arguments), relative)

    for user in {owner, *users}:
        patch.setattr(user, name, faulty)


def digits(job, verify=False):
    if {"modulus", "discriminants"} & set(job):
        return list(catalancli.table(digits=PLACES, **job, verify=verify, threads=1))
    return catalancli.compute(PLACES, **job, verify=verify, threads=1)


def faults_that_show(job, steps, relative):
    right, shown = digits(job, verify=True), []
    for step in steps:
        with pytest.MonkeyPatch.context() as patch:
            inject(patch, step, relative)
            patch.setattr("catalancli.jobs.proving._MOST_GUARD_BITS", 300)
            print(step)
            if digits(job) != right:
                with pytest.raises(catalancli.CheckFailedError):
                    digits(job, verify=True)
                shown.append(step.partition(":")[2])
    return shown


@pytest.mark.parametrize("job", JOBS, ids=str)
def test_each_step_in_turn(job):
    assert faults_that_show(job, STEPS, relative=False)


@pytest.mark.parametrize(
    ("job", "step"),
    [
        ({"logtan": "1/100"}, "from_means"),
        ({"clausen": "1/100"}, "from_means"),
        ({"chi": "13.3"}, "Circle.point"),
        ({"chi": "10007.5"}, "Circle.point"),
        ({"chi": "35.31"}, "Basics.euler_factors"),
        ({"chi": "35.31"}, "root_of_unity"),
        ({"kronecker": 10009}, "sqrt"),
    ],
    ids=str,
)
def test_a_fault_by_a_factor(job, step):
    steps = [name for name in STEPS if name.endswith(f":{step}")]
    assert faults_that_show(job, steps, relative=True) == [step]


@pytest.mark.parametrize(
    "value",
    [
        *({"kronecker": d} for d in (5, 10009, 999999937, -7, -10007, -999999883)),
        *({"chi": label} for label in ("13.3", "211.4", "211.2", "1000003.4")),
    ],
    ids=str,
)
@pytest.mark.parametrize("places", [30, 3000, 10**6])
def test_the_second_run_is_never_far_dearer(value, places):
    plain, both = (catalancli.estimate(places, **value, verify=flag) for flag in (False, True))
    assert both.seconds < 5 * plain.seconds
