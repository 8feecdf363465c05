"""`catalan compute --verify`"""

import json
import re
from dataclasses import replace

import pytest
from gmpy2 import mpq
from oracles import catalan_digits

from catalancli import CheckFailedError, compute
from catalancli.arithmetic.ball import Ball
from catalancli.jobs import proving, value_job
from catalancli.series.engine import Engine
from catalancli.series.plan import Chunk
from catalancli.values.catalan.constant import PILEHROOD, ZUNIGA, CatalanConstant
from catalancli.verification.second_run import VerifiedJob


def corrupt_a_chunk(monkeypatch, formula, term):
    """Flip a high bit in the sum of the chunk that holds this term."""
    evaluate = Chunk.evaluate

    def faulty(chunk):
        block = evaluate(chunk)
        if chunk.series.p != formula.series.p or not chunk.start <= term < chunk.stop:
            return block
        (t,) = block.t
        return block._replace(t=(t.bit_flip(t.bit_length() - 100),))

    monkeypatch.setattr(Chunk, "evaluate", faulty)


def shift_the_value(monkeypatch, formula, amount):
    evaluate = formula.evaluate

    def shifted(precision, engine):
        (ball,) = evaluate(precision, engine)
        return (ball.add(Ball.rational(amount, precision), precision + 8),)

    monkeypatch.setattr(formula, "evaluate", shifted)


def test_both_methods_are_named(catalan):
    assert catalan("compute --digits 1000 --verify") == (
        0,
        catalan_digits(1000) + "\n",
        "verified: pilehrood and zuniga agree to place 1,000\n",
    )
    assert catalan("compute --verify --quiet").err == ""
    assert json.loads(catalan("compute --verify --format json").out)["verified_by"] == "zuniga"
    assert compute(10).verified_by is None


@pytest.mark.parametrize(
    "options",
    [
        *("--method zuniga", "--n 3", "--base 7 --round", "--chi 6", "--chi 8", "--chi 12.7"),
        *("--chi 5.2", "--chi 7.2", "--chi 1.1", "--chi 9.1", "--kronecker 5", "--kronecker -7"),
        *("--logtan 0", "--logtan 1/2", "--logtan 1/7", "--logtan 1234/9871", "--logtan 1e-300"),
        *("--clausen 1", "--clausen -1/3", "--clausen 100003/70001"),
    ],
)
def test_every_kind_of_value(catalan, options):
    code, out, err = catalan(f"compute --digits 200 --verify {options}")
    assert (code, out) == (0, catalan(f"compute --digits 200 {options}").out)
    assert len(set(re.match(r"verified: (\S+) and (\S+) agree", err).groups())) == 2


@pytest.mark.parametrize("formula", [PILEHROOD, ZUNIGA], ids=lambda formula: formula.name)
def test_a_corrupt_chunk_is_caught(catalan, monkeypatch, tmp_path, formula):
    corrupt_a_chunk(monkeypatch, formula, term=3000)
    wrong = catalan(f"compute --digits 20000 --method {formula.name}").out
    pairs = zip(wrong[2:], catalan_digits(20000)[2:], strict=False)
    place = next(place for place, (a, b) in enumerate(pairs, 1) if a != b)

    code, out, err = catalan("compute --digits 20000 --verify -o", tmp_path / "g.txt")
    assert (code, out, list(tmp_path.iterdir())) == (1, "", [])
    assert f"pilehrood and zuniga disagree, first at place {place:,}\n" in err
    with pytest.raises(CheckFailedError):
        compute(20000, verify=True)


def test_a_corrupt_chunk_is_not_resumed(catalan, monkeypatch, tmp_path):
    line = f"compute --digits 20000 --checkpoint {tmp_path}"
    with monkeypatch.context() as patch:
        corrupt_a_chunk(patch, PILEHROOD, term=3000)
        code, _, err = catalan(f"{line} --verify")
    assert code == 1
    assert "the checkpoint is cleared" in err
    assert catalan(line) == (0, catalan_digits(20000) + "\n", "")


@pytest.mark.parametrize(
    ("amount", "where"),
    [
        (mpq(1), "disagree, before the point"),
        (mpq(-1, 10), "disagree, first at place 1\n"),
        (mpq(1, 10**50), "disagree, first at place 50\n"),
        (mpq(1, 10**60), "disagree just past the last place"),
    ],
)
def test_the_first_difference_is_placed(catalan, monkeypatch, amount, where):
    shift_the_value(monkeypatch, ZUNIGA, amount)
    code, out, err = catalan("compute --verify")
    assert (code, out) == (1, "")
    assert where in err


@pytest.mark.parametrize("base", [2, 10, 16, 35])
@pytest.mark.parametrize("place", [1, 1001, 2500])
def test_a_fault_in_the_radix_conversion_is_caught(catalan, monkeypatch, base, place):
    expand = proving.expand

    def faulty(ball, places, base):
        number = expand(ball, places, base)
        digits = list(number.places)
        digits[place - 1] = "0" if digits[place - 1] == "1" else "1"
        return replace(number, places="".join(digits))

    monkeypatch.setattr(proving, "expand", faulty)
    code, out, err = catalan(f"compute --digits 2500 --base {base} --verify")
    assert (code, out) == (1, "")
    assert f"the converted digits differ, first at place {place:,}\n" in err


def test_a_second_ball_that_is_too_wide_is_computed_again(monkeypatch):
    evaluate, precisions = ZUNIGA.evaluate, []

    def lossy(precision, engine):
        precisions.append(precision)
        return evaluate(precision - 100, engine)

    monkeypatch.setattr(ZUNIGA, "evaluate", lossy)
    assert compute(100, verify=True).value == catalan_digits(100)
    assert len(precisions) == 2


def test_not_even_pi_is_shared(monkeypatch):
    pi, used = Engine.pi_step, []

    def recorded(engine, precision):
        used.append(engine.basics.pi_series.radicand)
        return pi(engine, precision)

    monkeypatch.setattr(Engine, "pi_step", recorded)
    compute(100, method="ramanujan")
    compute(100, chi=8, method="bradley", verify=True)
    assert (used[0], used[-1]) == (10005, 2)


@pytest.fixture
def reference_machine(monkeypatch):
    """Estimates that do not depend on how busy this machine is."""
    monkeypatch.setattr("catalancli.arithmetic.backend.slowdown", lambda: 1)


def test_estimates_and_times_include_the_second_run(catalan, reference_machine):
    line = "compute --digits 1e6 --dry-run --format json"
    single, double = (json.loads(catalan(line + more).out) for more in ("", " --verify"))
    assert double["seconds"] > 1.5 * single["seconds"]
    assert double["memory"] > single["memory"]
    assert (double["terms"], double["verified_by"]) == (single["terms"], "zuniga")
    assert "verify   zuniga" in catalan("compute --dry-run --verify").out
    assert "verify series" in catalan("compute --verify --time").err


def test_a_job_that_only_its_verification_makes_hopeless(catalan, monkeypatch, reference_machine):
    line = "compute --digits 1e6 --threads 1 --dry-run"
    seconds = json.loads(catalan(f"{line} --format json").out)["seconds"]
    monkeypatch.setattr("catalancli.jobs.refusals.MAX_SECONDS", 1.2 * seconds)
    assert catalan(line).code == 0
    code, _, err = catalan(f"{line} --verify")
    assert code == 3
    assert "without --verify" in err


def test_members_of_the_family_are_different_jobs():
    def identity(kind=value_job.ValueJob, **options):
        value, request = CatalanConstant(), proving.Request(10)
        return kind(value, request, value_job.Workplace(1), **options).identity()

    assert (
        identity() == identity(VerifiedJob) == "G by pilehrood to 10 places in base 10, truncated"
    )
    assert identity(n=3) != identity(n=4)
