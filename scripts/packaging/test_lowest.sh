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
    tests/{digits/test_integers,jobs/test_{job,value_job,workplace},series/test_{recurrence,recut}}.py
    tests/arithmetic/test_backend.py::test_an_unknown_backend_is_refused
    tests/arithmetic/test_backend.py::test_without_the_compiled_kernel_the_digits_are_the_same
    tests/digits/test_output_file.py::test_a_failed_write_leaves_the_old_file
    tests/digits/test_output_file.py::test_a_file_is_replaced_through_its_link_and_keeps_its_mode
    tests/digits/test_output_file.py::test_an_unwritable_path_is_refused_before_the_work
    tests/jobs/test_machine.py::test_ulimit_is_honoured
    tests/jobs/test_refusals.py::test_a_job_past_the_integers_of_windows_is_refused
    tests/scheduling/test_cores.py::test_a_system_without_spare_threads_is_named
    tests/scheduling/test_cores.py::test_an_interrupted_job_leaves_no_thread_behind
    tests/scheduling/test_cores.py::test_small_default_stacks_do_not_matter
    tests/series/test_summing.py::test_a_fingerprint_follows_the_terms_and_not_their_spelling
    tests/test_main.py::test_output_is_utf_8_in_any_locale
    --deselect=tests/api/test_{output.py::test_output,sequence.py::test_sequence,verify.py::test_verify}
    --deselect=tests/api/test_result.py::test_{a_complex_value,equal_results,the_interval}
    --deselect=tests/api/test_value_kinds.py::test_{a_discriminant,every_spelling}
    --deselect=tests/cli/test_main.py::test_{a_count_stays,an_expression_may}
)
PATH=$PWD/$venv/bin:$PATH $venv/bin/pytest -n auto --dist worksteal -m "not lengthy" "${tests[@]}" "$@"
