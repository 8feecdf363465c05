import subprocess
import sys
from math import gcd

import flint
import pytest
from gmpy2 import mpq
from oracles import character_acb, encloses, kronecker_arb, radius, truncated

import catalancli
from catalancli.api.value_kinds import named_value
from catalancli.series.engine import Engine
from catalancli.series.summing import fingerprint
from catalancli.verification.second_run import independent_formula

# From PARI/GP, confirmed by FLINT.
KNOWN = {
    "--kronecker -3": (
        "0.78130241289648629686718742962409235636513433654528"
        "54202221000629668869846516182180928695708322098610"
    ),
    "--kronecker -7": (
        "1.15192547054449104710169239732054996479782140468656"
        "69140839686361661241634545915475566775190629721253"
    ),
    "--kronecker -8": (
        "1.06473417104350337039282745146166888948309915177448"
        "51244198745080639901717586437636665342505244536612"
    ),
    "--kronecker -20": (
        "1.12804332474094707284833170786973842179945010334993"
        "44031941237840717057794288162129492460037236125973"
    ),
    "--kronecker -23": (
        "1.40321690459504126782677598373661595316410386218447"
        "48797488767216633890179765248198489983044012420648"
    ),
    "--kronecker 5": (
        "0.70621140325974096993100317576256402766024647185294"
        "68639421174021656776044383830076833745664105736044"
    ),
    "--kronecker 8": (
        "0.87235802495485994176969511702117566123998328386850"
        "52957691870834399884703541346518334251671638514295"
    ),
    "--chi 6.5": (
        "0.97662801612060787108398428703011544545641792068160"
        "67752776250787086087308145227726160869635402623262"
    ),
    "--chi 5.2": (
        "0.95871612271688315539193642933117852641597153075829"
        "60686724044479103954560598657095160051881214868844\n"
        "0.14556587678508959046170451181198645372080514688909"
        "90138342266111925591477167064448634376460632286922"
    ),
    "--chi 7.3": (
        "0.90224702530125686149636233530770009958391222926250"
        "43305176308979285541679883957274255235371457413537\n"
        "0.23254898127789499532985204147113474313969887412392"
        "04934546963217312706057006490793468454138908943982"
    ),
    "--chi 7.2": (
        "0.79921874363828629008917129529621684333258829115111"
        "89169129006078737567404883009170770244560689566908\n"
        "-0.1018472971194699401517354066759910170678244402375"
        "468754403633834811784257118893625447997504533345000"
    ),
    "--chi 12.7": (
        "1.01773954908579890561622612770264901197127708253519"
        "12602961090218019589108625052994215072365845723402"
    ),
}


def numbers(modulus):
    return [n for n in range(1, modulus + 1) if gcd(n, modulus) == 1]


def geometric_formulas(value):
    return [formula for formula in value.formulas() if formula.digits_per_term() != 0]


def assert_encloses(formula, parts, precision):
    balls = formula.evaluate(precision, Engine())
    for ball, part in zip(balls, parts, strict=True):
        assert encloses(ball, part), formula.name
        # A root number is a quotient of theta values, which may be small.
        lost = 12 if formula.name == "theta" else 8
        assert radius(ball) < mpq(2) ** (lost - precision), formula.name


@pytest.mark.parametrize(
    ("label", "few", "many"),
    [
        ("7.6", "pairs", "pairs"),
        ("10007.5", "theta", "pairs"),
        ("100003.4", "theta", "sines"),
        ("10000121.10000120", "siegel", "siegel"),
    ],
)
def test_auto_follows_the_conductor_and_the_digits(label, few, many):
    assert [named_value(chi=label).automatic(bits).name for bits in (200, 10**6)] == [few, many]


@pytest.mark.parametrize("modulus", range(1, 41))
def test_every_character_by_every_method(modulus):
    for number in numbers(modulus):
        value = named_value(chi=f"{modulus}.{number}")
        reference = character_acb(modulus, number, 400)
        real = flint.dirichlet_char(modulus, number).is_real()
        parts = [reference.real] if real else [reference.real, reference.imag]
        for formula in geometric_formulas(value):
            if formula.name != "theta-shifted":
                assert_encloses(formula, parts, {"bradley": 12, "theta": 30}.get(formula.name, 200))
        result = catalancli.compute(60, chi=f"{modulus}.{number}")
        assert str(result).split() == [truncated(part, 60) for part in parts]


@pytest.mark.parametrize("label", ["1009.11", "1024.5", "1155.2", "2310.13", "729.28", "720.247"])
def test_larger_moduli(label):
    reference = character_acb(*map(int, label.split(".")), 200)
    for formula in named_value(chi=label).formulas():
        assert_encloses(formula, [reference.real, reference.imag], 64)


@pytest.mark.parametrize("discriminant", [d for d in range(-75, 76) if d and d % 4 < 2])
def test_kronecker_symbols_against_the_definition(discriminant):
    reference = kronecker_arb(discriminant, 300)
    assert str(catalancli.compute(50, kronecker=discriminant)) == truncated(reference, 50)


@pytest.mark.parametrize("option", KNOWN)
def test_known_digits(catalan, option):
    assert catalan(f"compute --digits 100 {option}") == (0, KNOWN[option] + "\n", "")


@pytest.mark.parametrize("label", ["7.6", "7.3", "7.2", "15.7", "5.4"])
def test_independent_methods_agree_where_the_work_forks(label):
    value = named_value(chi=label)
    first = value.automatic(140_000)
    second = independent_formula(value, first, 140_000)
    one, other = (
        str(catalancli.compute(42_000, chi=label, method=formula.name, threads=2))
        for formula in (first, second)
    )
    assert one == other
    assert one[:62] == truncated(character_acb(*map(int, label.split(".")), 400).real, 60)


@pytest.mark.parametrize("label", ["1.1", "2.1", "3.2", "5.2", "7.2", "8.5", "12.7", "6", "8"])
def test_a_second_formula_shares_no_series(monkeypatch, label):
    summed, usual = [], Engine.sum_step

    def recording(self, series, *others, **options):
        summed.append(fingerprint(series.simplified()))
        return usual(self, series, *others, **options)

    def series_of(formula):
        earlier = len(summed)
        formula.evaluate(50, Engine())
        return set(summed[earlier:])

    monkeypatch.setattr(Engine, "sum_step", recording)
    value = named_value(chi=label)
    for first in geometric_formulas(value):
        assert not series_of(first) & series_of(independent_formula(value, first, 1000)), first.name
    assert summed


def test_kronecker_symbols_do_without_flint():
    code = (
        "import sys, catalancli; catalancli.compute(kronecker=-7); catalancli.compute(chi=6); "
        "assert not {'flint', 'catalancli.jobs.table'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("option", "code", "words"),
    [
        ("--chi 12.2", 2, "share the factor 2; the labels modulo 12 are 12.1, 12.5, 12.7, 12.11"),
        ("--chi 1.0", 2, "N must be 1; the only label modulo 1 is 1.1"),
        ("--chi 5", 2, "5.1, 5.2, 5.3, 5.4\n"),
        ("--chi 101", 2, "101.12 and 88 more"),
        ("--chi 5.7", 2, "from 1 to 4"),
        ("--chi 0.1", 2, "at least 1"),
        ("--chi 5.c", 2, "like 5.2"),
        ("--chi -7", 2, "--kronecker -7"),
        ("--chi 5." + "9" * 5000, 2, "from 1 to 4"),
        ("--chi " + "9" * 5000, 3, "limit of 1,000,000,000,000"),
        ("--kronecker 7", 2, "3 mod 4"),
        ("--kronecker 7", 2, "-7 or 28"),
        ("--kronecker 0", 2, "nonzero"),
        ("--kronecker -1000000000003", 3, "limit of 1,000,000,000,000"),
        ("--kronecker 5 --method bradley", 2, "auto, bernoulli, siegel"),
        ("--kronecker -999999991 --digits 1e6", 3, "would never finish"),
        ("--kronecker -999983 --method bradley", 3, "would never finish"),
        ("--chi 7.3 --digits 1e90", 3, "would never finish"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_input_says_what_is_wrong(catalan, option, code, words):
    outcome = catalan(f"compute {option}")
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err
    assert outcome.err.count("\n") == 1
