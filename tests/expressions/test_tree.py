import pickle
from functools import reduce

from catalancli.expressions.functions import PI, log, sqrt
from catalancli.expressions.tree import exact, in_order, number


def test_equal_parts_are_one_node():
    tree = log(1 + sqrt(2)) * log(1 + sqrt(2))
    assert [node.name for node in in_order(tree) if node.name] == ["sqrt", "log"]


def test_like_terms_cancel_exactly():
    assert exact((PI / 2 + 3) - (1 + PI) / 2) == 2.5
    assert exact(log(PI) / log(PI)) is None  # for all that the tree knows, that is 0/0


def test_a_deep_tree_travels():
    tree = reduce(lambda x, k: sqrt(x + k), range(3000), number(2))
    assert pickle.loads(pickle.dumps(tree)) is tree
