from processes import on_a_terminal


def test_a_table_on_a_narrow_terminal_keeps_its_numbers_whole(catalan):
    numbers = catalan("compute --chi 5.3").out.replace("-", "").split()
    assert f"     {numbers[0]}\n  -  {numbers[1]} i\n" in on_a_terminal("table 5")
    assert on_a_terminal("table 5 -d 9") == catalan("table 5 -d 9").out
