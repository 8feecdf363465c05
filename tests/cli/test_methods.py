import json
import math

import pytest

VALUES = ["", "--chi 8", "--kronecker -7", "--chi 5.2", "--logtan 1/7", "--clausen 0.123457"]


def listing(catalan, options):
    code, out, err = catalan(f"methods --format json {options}")
    assert (code, err) == (0, "")
    return json.loads(out)


def test_the_figures_for_g(catalan):
    fields = listing(catalan, "--digits 1M")
    rows = {row["name"]: row for row in fields["methods"]}
    assert rows[fields["auto"]]["relative_cost"] == 1
    assert rows["pilehrood"]["digits_per_term"] == pytest.approx(math.log10(729 / 4))
    assert rows["ramanujan"]["terms"] == pytest.approx(1e6 / math.log10(4), rel=1e-3)
    assert 1 < rows["ramanujan"]["relative_cost"] < rows["lucas"]["relative_cost"]
    assert (rows["definition"]["terms"], rows["definition"]["relative_cost"]) == (None, None)


@pytest.mark.parametrize("value", VALUES)
def test_compute_does_what_the_list_says(catalan, value):
    expected = catalan(f"compute --digits 30 {value}").out
    for row in listing(catalan, f"--digits 30 {value}")["methods"]:
        outcome = catalan(f"compute --digits 30 --method {row['name']} {value}")
        assert outcome[:2] == ((3, "") if row["relative_cost"] is None else (0, expected))


@pytest.mark.parametrize("value", [*VALUES, "--logtan 1e-300"])
def test_the_plot_is_plain_off_a_terminal(catalan, monkeypatch, value):
    monkeypatch.setenv("COLUMNS", "80")
    code, out, err = catalan(f"methods --plot {value}")
    assert (code, err) == (0, "")
    assert "\x1b" not in out
    assert {len(line) for line in out.splitlines() if line.endswith("│")} == {80}
    assert "digits from" in out


@pytest.mark.parametrize("value", ["--logtan 0", "--clausen 3"])
def test_nothing_to_plot(catalan, value):
    assert "nothing to plot" in catalan(f"methods --plot {value}").out


@pytest.mark.parametrize("value", ["", "--logtan 1/4", "--clausen 1e-300"])
def test_absurd_sizes_are_still_estimated(catalan, value):
    assert "too slow" in catalan(f"methods --digits 1e100 {value}").out


@pytest.mark.parametrize("value", ["--kronecker -7", "--logtan 1/7", "--clausen 1/5"])
def test_the_column_is_the_slope_of_the_plot(catalan, value):
    rows = listing(catalan, f"--plot {value}")["methods"]
    quick = [row for row in rows if row["digits_per_term"] and row["convergence"][-1][1] > 40]
    assert len(quick) > 1
    for row in quick:
        points = row["convergence"]
        (terms, digits), (more_terms, more_digits) = points[len(points) // 2], points[-1]
        slope = (more_digits - digits) / (more_terms - terms)
        assert slope == pytest.approx(row["digits_per_term"], rel=0.2), row["name"]
        assert row["terms"] * row["digits_per_term"] == pytest.approx(10_000, rel=0.01)
