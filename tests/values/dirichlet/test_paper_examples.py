import pytest
from processes import slow_without_the_kernel

import catalancli
from catalancli.api.value_kinds import named_value
from catalancli.values.dirichlet.paper_examples import CHI_6, CHI_8
from catalancli.values.selection import select_formula


def test_the_papers_characters():
    for label, example in (("6", CHI_6), ("6.5", CHI_6), ("8", CHI_8), ("8.3", CHI_8)):
        assert select_formula(named_value(chi=label), "bradley", None, 100) is example
        assert named_value(chi=label).automatic(10**7).name == "pairs"
    assert catalancli.compute(chi=8).value == catalancli.compute(kronecker=-8).value
    assert catalancli.compute(chi=8).value != catalancli.compute(kronecker=8).value


@pytest.mark.parametrize(("chi", "ending"), [(6, "5293785494"), (8, "3207154079")])
@slow_without_the_kernel
def test_a_million_places_of_the_papers_examples(catalan, chi, ending):
    assert (
        catalan(f"compute --chi {chi} --method bradley --digits 1e6 --tail 10").out == ending + "\n"
    )
