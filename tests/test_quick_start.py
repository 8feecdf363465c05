from importlib.metadata import version

import pytest
from processes import python


@pytest.mark.parametrize(
    ("prelude", "is_loaded"),
    [("", False), ("import importlib.metadata", True), ("quick._installed_version = None", True)],
)
def test_gmpy2_knows_its_version_and_the_real_module_stays_at_hand(prelude, is_loaded):
    script = f"""
import sys, catalancli.quick_start as quick
{prelude}
quick.import_gmpy2()
import gmpy2
print("importlib.metadata" in sys.modules, gmpy2.__version__, gmpy2.mpz(6) * 7)
import importlib.metadata
print(importlib.metadata.version("click"))
"""
    with python(script) as run:
        out, err = run.communicate(timeout=60)
    assert out.split() == [str(is_loaded), version("gmpy2"), "42", version("click")], err
