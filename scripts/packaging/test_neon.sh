#!/usr/bin/env bash
# Installs the wheel for 64-bit ARM under qemu, and runs G and the kernel's tests on it.
# Arguments go to pytest. Needs Debian or Ubuntu with qemu-user.
# A Python for ARM is unpacked into build/neon, and nothing is installed elsewhere.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$PWD/build/neon
root=$work/root

if [[ ! -e $work/ready ]]; then
    mkdir -p "$work"/apt/{lists,archives}/partial "$root"
    touch "$work/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64
        -o Dir::State="$work/apt" -o Dir::State::status="$work/apt/status"
        -o Dir::Cache="$work/apt" -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends --yes python3
    for package in "$work"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
    [[ -e $root/lib ]] || ln -s usr/lib "$root/lib"
fi

python=(qemu-aarch64 -L "$root" "$root/usr/bin/python3")
version=$("${python[@]}" -c 'import sysconfig; print(sysconfig.get_python_version())')
install=("${PYTHON:-python3}" -m pip install --quiet --disable-pip-version-check --upgrade
    --target "$work/packages" --only-binary :all: --python-version "$version"
    --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64)
[[ -e $work/ready ]] || "${install[@]}" click gmpy2 hypothesis pytest python-flint
"${install[@]}" --no-deps dist/*manylinux*aarch64.whl
touch "$work/ready"

# One test reads the primes from their source, which no wheel holds.
cp --parents catalancli/arithmetic/kernel/primes.c "$work/packages"
rm -rf "$work/tree" && mkdir "$work/tree" && cp -R tests pyproject.toml "$work/tree"
cd "$work/tree"
export PYTHONPATH=$work/packages
# Without a kernel its tests would only skip.
"${python[@]}" -m catalancli --version | grep kernel-neon
"${python[@]}" -m catalancli 1e6 --tail 10 | grep 2596534797
"${python[@]}" -m pytest tests/arithmetic/{kernel,test_quotients.py} -m "not lengthy" "$@"
