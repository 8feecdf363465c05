from collections import Counter

import catalancli
from catalancli.expressions.evaluation import Evaluation


def test_shared_parts_are_computed_once(monkeypatch):
    calls, usual = Counter(), Evaluation.value_of

    def counted(self, node, operands):
        calls[node] += self.at.bits > 3000
        return usual(self, node, operands)

    monkeypatch.setattr(Evaluation, "value_of", counted)
    catalancli.compute(1000, expr="dL(-7)/L(-7) + sin(G)*cos(G)*zetaK(-7)/sqrt(7)")
    assert set(calls.values()) == {1} and sum(type(x).__name__ == "Named" for x in calls) == 2
