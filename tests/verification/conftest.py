import json

import pytest


@pytest.fixture
def verify(catalan, tmp_path):
    """Run `catalan verify` on a file with this content."""

    def call(content, options=""):
        path = tmp_path / "digits.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return catalan(f"verify {options}", path)

    return call


@pytest.fixture
def report(verify):
    """The JSON of a verdict, which its exit code must match."""

    def call(content, options=""):
        code, out, err = verify(content, f"--format json {options}")
        assert err == ""
        fields = json.loads(out)
        assert code == (fields["first_mismatch"] is not None)
        return fields

    return call
