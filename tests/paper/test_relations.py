import json
import os
import subprocess
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

import flint
import pytest
from gmpy2 import mpq
from oracles import PROGRAM
from processes import needs_posix, press_ctrl_c

from catalancli.paper.identities.appendix import RELATIONS, parse_side
from catalancli.paper.relations import search
from catalancli.paper.relations.proofs import prove
from catalancli.scheduling.meter import Meter

HALF = Fraction(1, 2)


def folded(pairs):
    total = Counter()
    for r, coefficient in pairs:
        r = Fraction(str(r))
        assert 0 <= r <= HALF
        total[min(r, HALF - r)] += coefficient
    return {r: coefficient for r, coefficient in total.items() if r and coefficient}


def replayed(proof):
    pairs = []
    for step in proof:
        m, r, weight = step["m"], Fraction(step["r"]), Fraction(step["weight"])
        assert m % 2 == 1
        assert 0 <= r <= HALF / m
        pairs += [(Fraction(j, m) + r, m * weight) for j in range(m // 2 + 1)]
        pairs += [(Fraction(j, m) - r, -m * weight) for j in range(1, m // 2 + 1)]
        pairs.append((m * r, -weight))
    return folded(pairs)


def found(catalan, options):
    """The relations that the command prints, after replaying the proof of each."""
    code, out, err = catalan(f"relations --format json {options}")
    assert (code, err) == (0, "")
    relations = []
    for relation in json.loads(out)["relations"]:
        terms = {Fraction(r): coefficient for r, coefficient in relation["terms"].items()}
        assert terms
        assert replayed(relation["proof"]) == terms
        relations.append(terms)
    return relations


def lattice(relations):
    """The Hermite normal form, which two bases of one lattice share."""
    columns = sorted(set().union(*relations))
    rows = flint.fmpz_mat([[terms.get(r, 0) for r in columns] for terms in relations]).hnf()
    return [row for row in rows.tolist() if any(row)]


def papers_relations():
    for statement in RELATIONS:
        left, *others = map(parse_side, statement.split("="))
        for other in others:
            if terms := folded([*left, *((r, -coefficient) for r, coefficient in other)]):
                yield terms


def test_four_relations_up_to_twenty_span_the_papers(catalan):
    ours = found(catalan, "--max-denominator 20")
    papers = [terms for terms in papers_relations() if max(r.denominator for r in terms) <= 20]
    assert len(ours) == len(lattice(papers)) == 4
    assert lattice(ours + papers) == lattice(ours)


def test_the_full_range_spans_the_whole_list(catalan):
    ours, papers = found(catalan, "--full-range"), list(papers_relations())
    assert len(ours) == len(lattice(papers)) == 6
    assert lattice(ours + papers) == lattice(ours)


def test_a_search_past_the_paper(catalan):
    ours = found(catalan, "--max-denominator 30")
    assert len(lattice(ours)) == len(ours) > 6


@pytest.mark.parametrize("bound", [2, 4, 11])
def test_small_bounds_have_no_relation(catalan, bound):
    assert catalan(f"relations --max-denominator {bound}").out.startswith("No independent")


def test_reflections_are_those_of_the_paper(catalan):
    listed = json.loads(catalan("relations --reflections --format json").out)["reflections"]
    sides = ([parse_side(side) for side in statement.split("=")] for statement in RELATIONS)
    papers = {
        frozenset(str(r) for side in both for r, _ in side)
        for both in sides
        if all(coefficient == 1 for side in both for _, coefficient in side)
    }
    assert {frozenset(pair) - {"0"} for pair in listed} == papers


def test_the_misprint_has_no_proof():
    assert prove({mpq(1, 18): 3, mpq(1, 6): -1, mpq(2, 9): -3, mpq(1, 9): 3})
    assert prove({mpq(1, 18): 3, mpq(1, 6): -1, mpq(2, 9): -1, mpq(1, 9): 3}) is None
    assert prove({mpq(1, 4): 1, mpq(1, 8): -1}) is None


def test_a_relation_without_proof_is_marked(catalan, monkeypatch):
    monkeypatch.setattr(search, "prove", lambda terms: None)
    assert "numerical only" in catalan("relations --max-denominator 12").out
    (relation,) = json.loads(catalan("relations --max-denominator 12 --format json").out)[
        "relations"
    ]
    assert relation == {"terms": {"1/4": 2, "1/12": -3}, "proof": None}


def test_too_few_bits_are_noticed_and_raised(monkeypatch):
    monkeypatch.setattr(search, "_LEAST_BITS", 1)
    monkeypatch.setattr(search, "_BITS_PER_VALUE", 2)
    findings = search.find_relations(search.arguments(20), Meter())
    assert len(findings.relations) == 4
    assert findings.search_digits > 31


@pytest.mark.parametrize("options", ["51", "1e9", "0", "41 --full-range"])
def test_the_limit_is_stated(catalan, options):
    code, out, err = catalan(f"relations --max-denominator {options}")
    assert (code, out) == (2, "")
    assert "to the limit of" in err


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="needs Linux's /proc")
@needs_posix("/proc")
def test_an_interrupt_ends_the_reduction_too():
    with subprocess.Popen(
        [*PROGRAM, "relations", "--max-denominator", "28"], stdout=subprocess.PIPE
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while not (child := children.read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(0.1)
        press_ctrl_c(process)
        assert process.wait() == 130
    with pytest.raises(ProcessLookupError):
        os.kill(int(child), 0)
