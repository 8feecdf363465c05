#!/usr/bin/env bash
# Installs the wheel for Windows under Wine, and runs the suite on it. Arguments go to pytest.
# Python comes from conda-forge, by micromamba. It stays in build/windows, with its packages.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$PWD/build/windows

if ! command -v wine >/dev/null && ((EUID == 0)) && command -v apt-get >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends wine wine64 >/dev/null
fi
for program in wine micromamba; do
    command -v $program >/dev/null || { echo "Install $program first." >&2; exit 1; }
done

# From Python 3.12 on, pytest calls something that Wine 8 lacks.
[[ -e $work/python/python.exe ]] ||
    micromamba create --quiet --yes --prefix "$work/python" --platform win-64 \
        --channel conda-forge python=3.11
home=Z:${work//\//\\}\\python
# Wine's folder has a link to the root, which whatever searches the checkout would follow.
prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
export WINEPREFIX=$prefix WINEDEBUG=-all WINEPATH="$home;$home\\Library\\bin;$home\\Scripts"
unset PYTHONDONTWRITEBYTECODE
# Wine would ask another process for the volume of each file, which doubles the time of an import.
export WINEDLLOVERRIDES=mountmgr.sys=d
# Dask waits for the clock of Windows to tick, every 1/64 s. That of Wine never stands still.
echo 'import functools, time; time.time = functools.partial(lambda now: now() * 64 // 1 / 64, time.time)' \
    >"$work/python/Lib/site-packages/ticks.pth"
# Wine may leave the sockets of a killed process open, so only its silence shows that it is gone.
export DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL=20s
# Each wake-up of Dask's monitors goes through Wine's one server.
export DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL=500ms DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED=False
python=(wine "$work/python/python.exe")

wheel=(dist/*win_amd64.whl)
# NumPy 2 calls something that Wine 8 lacks, too.
tools=(distributed hypothesis mpmath "numpy<2" pytest pytest-xdist)
# pip judges `sys_platform` by this machine, so what only Windows needs is named here.
"${PYTHON:-python3}" -m pip download --quiet --disable-pip-version-check --dest "$work/downloads" \
    --only-binary :all: --platform win_amd64 --python-version 3.11 \
    "$wheel" "${tools[@]}" colorama filelock importlib_metadata psutil tzdata
pip=("${python[@]}" -m pip --quiet --disable-pip-version-check)
# Wine gives Python no usable handle for a file or a closed stream, so all three are pipes.
{
    # Wine's services hold the pipe, and a killed test's console can keep them alive for ever.
    trap 'wineserver -k || true' EXIT
    "${python[@]}" -m ensurepip --default-pip >/dev/null 2>&1 || true
    "${pip[@]}" install --no-index --find-links "$work/downloads" "$wheel" "${tools[@]}"
    "${pip[@]}" install --no-index --no-deps --force-reinstall "$wheel"

    # Away from the checkout, so that the tests meet the installed package.
    rm -rf "$work/tree" && mkdir "$work/tree"
    cp -R README.md docs pyproject.toml scripts tests "$work/tree"
    # One test reads the primes from their source, which no wheel holds.
    cp --parents catalancli/arithmetic/kernel/primes.c "$work/python/Lib/site-packages"
    cd "$work/tree"
    # Without a kernel its tests would only skip.
    wine catalan --version | grep kernel
    wine catalan 1e7 --format hash | grep 1991658500209565645
    pytest=("${python[@]}" -m pytest -n auto --dist worksteal)
    if (($#)); then
        "${pytest[@]}" "$@"
    else
        # Those open sockets keep Wine's server busy from then on, so the clusters come last.
        "${pytest[@]}" tests --ignore tests/jobs/cluster
        "${pytest[@]}" tests/jobs/cluster
    fi
} < <(:) 2>&1 | cat
