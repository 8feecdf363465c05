import io
import pickle

import pytest
from oracles import catalan_digits

import catalancli
from catalancli import CatalanError


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: catalancli.compute(0), "`digits` must be at least 1"),
        (lambda: catalancli.compute("many"), "`digits`: 'many' is not a count"),
        (lambda: catalancli.compute(float("inf")), "`digits` takes a whole number"),
        (lambda: catalancli.compute(chi=8, kronecker=5), "`chi` and `kronecker`"),
        (lambda: catalancli.compute(chi=-7), "use kronecker=-7"),
        (lambda: catalancli.compute(n=3, method="lucas"), "n=3 and method='lucas'"),
        (lambda: catalancli.compute(method="definition"), "method='auto'"),
        (lambda: catalancli.compute(checkpoint=5), "`checkpoint` takes a path"),
        (lambda: catalancli.compute(checkpoint=__file__), "another `checkpoint`"),
        (lambda: catalancli.compute(output="/"), "another `output`"),
        (lambda: catalancli.compute(progress=True), "`progress` takes a function"),
        (lambda: catalancli.estimate(format="xml"), "`format` can be plain"),
        (lambda: catalancli.relations(41, full_range=True), "with full_range=True"),
        (lambda: catalancli.sequence(2, start=1e15), "smaller `start`"),
        (lambda: catalancli.formula(chi="5.2"), "method='auto'"),
        (lambda: catalancli.verify(io.BytesIO(catalan_digits(40, 16).encode())), "add base=16"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_errors_name_keywords(call, words):
    with pytest.raises(CatalanError) as raised:
        call()
    assert words in str(raised.value) and "--" not in str(raised.value)
    assert pickle.loads(pickle.dumps(raised.value)).args == raised.value.args
