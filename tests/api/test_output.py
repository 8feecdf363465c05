import io

from oracles import catalan_digits

import catalancli


def test_output(tmp_path):
    result = catalancli.compute(20, output=tmp_path / "g", format="digits", tail=5)
    assert (tmp_path / "g").read_text() == "01505\n" and result.value == catalan_digits(20)
    catalancli.table(3, 2, output=(stream := io.StringIO()), format="csv")
    assert stream.getvalue().splitlines()[2] == "3.2,3,2,odd,0.78,0.00"
