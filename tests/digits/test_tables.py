import csv
import json

from oracles import character_rows

import catalancli


def test_text(catalan):
    assert catalan("table --modulus 5 --digits 10") == (
        0,
        "label  conductor  order  parity  real           imaginary\n"
        "5.1            1      1  even    1.5791367041   0.0000000000\n"
        "5.2            5      4  odd     0.9587161227   0.1455658767\n"
        "5.3            5      4  odd     0.9587161227  -0.1455658767\n"
        "5.4            5      2  even    0.7062114032   0.0000000000\n",
        "",
    )


def test_json_and_csv(catalan):
    rows = character_rows(15, 20)
    printed = json.loads(catalan("table --modulus 15 --digits 20 --format json").out)
    assert printed == {"modulus": 15, "digits": 20, "rows": rows}
    lines = catalan("table --modulus 15 --digits 20 --format csv").out.splitlines()
    assert list(csv.DictReader(lines)) == [{k: str(v) for k, v in row.items()} for row in rows]


def test_a_row_converts_to_complex():
    assert complex(catalancli.table("5", "1e2")[1]) == complex(catalancli.compute(chi="5.2"))
