"""`catalan extract`"""

import json

import pytest


@pytest.mark.parametrize(("position", "count"), [("1", 1), ("16", 16), ("1e3", 32), ("2.5k", 7)])
def test_it_prints_the_tail_of_compute(catalan, position, count):
    expected = catalan(f"compute {position} --base 16 --tail {count}")
    assert catalan(f"extract {position} --count {count}") == expected and expected.code == 0


def test_json_to_a_file(catalan, tmp_path):
    assert catalan("extract 830483 -q --format json -o", tmp_path / "x") == (0, "", "")
    found = json.loads((tmp_path / "x").read_text())
    assert list(found) == ["value", "position", "count", "method", "terms", "seconds", "backend"]
    assert (found["value"], found["position"], found["count"]) == ("c378eefb9f483c38", 830483, 16)


def test_a_dry_run_needs_the_same_memory_at_any_position(catalan, tmp_path):
    near, far = (
        json.loads(catalan(f"extract {x} --dry-run --format json --checkpoint", tmp_path).out)
        for x in ("1e6", "1e13")
    )
    assert near["memory"] == far["memory"] < 50e6 and far["disk"] < 1e6
    assert far["seconds"] > 1000 * near["seconds"] and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ("", 2, "Missing argument 'P'"),
        ("0", 2, "the position must be at least 1"),
        ("many", 2, "the position: "),
        ("1.5", 2, "the position: "),
        ("10", 2, "16 places cannot end at place 10; use --count 10"),
        ("99 --count 0", 2, "--count must be at least 1"),
        ("99 --count 33", 2, "--count must be at most 32"),
        ("99 --format hash", 2, "--format"),
        ("10000000000001", 3, "only up to place 10,000,000,000,000"),
        ("1e50 --dry-run", 3, "only up to place 10,000,000,000,000"),
        ("99 -o /", 3, "cannot write"),
    ],
)
def test_refusals(catalan, options, code, words):
    outcome = catalan(f"extract {options}")
    assert (outcome.code, outcome.out) == (code, "") and words in outcome.err
