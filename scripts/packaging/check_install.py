"""Install the package outside the checkout in each way that users do, and run it."""

import os
import platform
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MILLIONTH_PLACES = "2596534797"


def run(*command: str | Path, folder: Path, **environment: str) -> str:
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, **environment}, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check(name: str, source: str | Path, backend: str, scratch: Path, **environment: str) -> None:
    venv = Path(tempfile.mkdtemp(dir=scratch))
    run(sys.executable, "-m", "venv", "--without-pip", venv, folder=scratch)
    pip = (sys.executable, "-m", "pip", "--python", venv / "bin/python")
    # A cached wheel would stand in for the build that is under test.
    run(*pip, "install", "--no-cache-dir", source, folder=scratch, **environment)
    version = run(venv / "bin/catalan", "--version", folder=scratch).strip()
    ending = run(venv / "bin/catalan", "compute", "--digits", "1e6", folder=scratch)[-11:-1]
    print(f"{name:<24}{version:<42}{ending}", flush=True)
    if ending != MILLIONTH_PLACES or backend not in version:
        sys.exit(f"{name}: expected {MILLIONTH_PLACES} on the backend {backend}")


def main() -> None:
    from catalancli.arithmetic import backend

    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        scratch = Path(name)

        def from_distributions() -> None:
            run(sys.executable, "-m", "build", "--outdir", scratch, ROOT, folder=scratch)
            (wheel,), (sdist,) = scratch.glob("*.whl"), scratch.glob("*.tar.gz")
            check("wheel", wheel, backend.name(), scratch)
            check("sdist", sdist, backend.name(), scratch)
            check("sdist, no compiler", sdist, "gmpy2", scratch, CC="false")

        distributions = pool.submit(from_distributions)
        for wheel in (ROOT / "dist").glob(f"*manylinux*{platform.machine()}.whl"):
            check("our wheel, no compiler", wheel, backend.name(), scratch, CC="false")
        check("git URL (last commit)", f"git+{ROOT.as_uri()}", backend.name(), scratch)
        distributions.result()


if __name__ == "__main__":
    main()
