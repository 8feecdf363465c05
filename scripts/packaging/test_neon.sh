#!/usr/bin/env bash
# Runs the kernel's tests for 64-bit ARM under qemu. Arguments go to pytest.
# Needs Debian or Ubuntu with qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
# Nothing is installed: a Python for ARM is unpacked into build/neon.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$PWD/build/neon
root=$work/root
kernel=catalancli/arithmetic/kernel

if [[ ! -e $work/ready ]]; then
    mkdir -p "$work"/apt/{lists,archives}/partial "$root"
    touch "$work/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64
        -o Dir::State="$work/apt" -o Dir::State::status="$work/apt/status"
        -o Dir::Cache="$work/apt" -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends --yes python3 libpython3-dev
    for package in "$work"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
    [[ -e $root/lib ]] || ln -s usr/lib "$root/lib"
fi

python=(qemu-aarch64 -L "$root" "$root/usr/bin/python3")
version=$("${python[@]}" -c 'import sysconfig; print(sysconfig.get_python_version())')
if [[ ! -e $work/ready ]]; then
    "${PYTHON:-python3}" -m pip install --quiet --upgrade --target "$work/packages" \
        --only-binary :all: --python-version "$version" \
        --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 \
        click gmpy2 hypothesis pytest python-flint
    touch "$work/ready"
fi

rm -rf "$work/tree" && mkdir "$work/tree" && cp -R catalancli tests pyproject.toml "$work/tree"
cd "$work/tree"
rm -f $kernel/*.so
aarch64-linux-gnu-gcc -O3 -std=gnu11 -ffp-contract=off -Wall -Wextra -Werror -shared -fPIC -pthread \
    -I"$root/usr/include/python$version" -idirafter "$root/usr/include" \
    $kernel/*.c -lm -ldl -o $kernel/_native.so

export PYTHONPATH=.:$work/packages
# Without a kernel its tests would only skip.
"${python[@]}" -c 'from catalancli.arithmetic.backend import name; assert name() == "kernel-neon"'
"${python[@]}" -m pytest tests/arithmetic/test_{kernel,team,quotients}.py -m "not lengthy" "$@"
