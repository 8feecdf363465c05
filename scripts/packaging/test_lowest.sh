#!/usr/bin/env bash
# Runs the tests that meet the libraries most, on the lowest version of each that we allow.
set -euo pipefail
cd "$(dirname "$0")/../.."
python=${PYTHON:-python3}
venv=build/lowest

mapfile -t lowest < <("$python" -c '
import re, tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
for wanted in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    print("{}=={}".format(*re.match(r"(.*?)>=([\d.]+)", wanted).groups()))')
test -x $venv/bin/pip || "$python" -m venv $venv
rm -rf build/lib.* build/temp.*  # files that the source no longer has would be installed too
$venv/bin/pip install --quiet --disable-pip-version-check "${lowest[@]}" . \
    hypothesis mpmath numpy pytest pytest-xdist
tests=(
    tests/{api,cli,identification,jobs/cluster,jobs/checkpoints}
    tests/paper/test_{convergence,identities,relations}.py
    tests/digits/test_{integers,output_file}.py
    tests/jobs/test_{job,machine,refusals,value_job,workplace}.py
    tests/series/test_{recurrence,recut}.py
    tests/{arithmetic/test_backend,scheduling/test_cores,test_main}.py
)
PATH=$PWD/$venv/bin:$PATH $venv/bin/pytest -n auto --dist worksteal -m "not lengthy" "${tests[@]}" "$@"
