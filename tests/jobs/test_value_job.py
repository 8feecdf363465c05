from oracles import catalan_digits


def test_a_slow_choice_is_pointed_out_on_a_terminal_alone(catalan, monkeypatch):
    monkeypatch.setattr("catalancli.jobs.value_job._NOTABLE_SECONDS", 0)
    assert catalan("compute --n 9") == (0, catalan_digits(50) + "\n", "")
    monkeypatch.setattr("catalancli.cli.progress.terminal_width", lambda stream: 80)
    assert "for 9 places, use --digits 9" in catalan("compute --n 9").err
    assert "--method definition takes about" in catalan("compute 8 --method definition").err
    assert catalan("compute --n 9 -q").err == catalan("compute --method zuniga").err == ""
