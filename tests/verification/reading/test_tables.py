"""Rows of discriminants are not taken for prose when their header is missing."""

import pytest

G = "0.91596559417721901505"


@pytest.mark.parametrize(
    ("rows", "options"),
    [("-8..5", ""), ("5..13", ""), ("-8..-3", "-e dL(x)"), ("-20..-3", "--base 16")],
)
@pytest.mark.parametrize("format", ["text", "csv"])
def test_rows_without_their_header_are_refused(catalan, verify, rows, options, format):
    table = catalan(f"table --discriminants {rows} {options} --format {format}").out
    code, _, err = verify("A title\n" + table.partition("\n")[2], options)
    assert code == 2 and "line 2 may begin a table of discriminants" in err
    assert verify(table, options).code == 0


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        (f"-7  1.15192547999\n-4  {G}\n", "", 2),
        ("-7;1,15192547999\n-4;0,91596559417\n", "", 2),
        ("-7  1.15192547054\n", "", 2),
        ("-7  1.15192547054\n", "--kronecker -7", 0),
        (f"-4  {G}\n", "", 0),
        ("     1\t0.91596559999\n", "", 1),
        (f"1 0.9\n2 0.91\n3 0.915\n4 0.9159\n5 {G}\n", "", 0),
    ],
)
def test_which_lines_may_be_rows(verify, text, options, code):
    assert verify(text, options).code == code
