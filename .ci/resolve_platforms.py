"""Check that the pinned versions install from wheels alone, on each system and Python."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

PLATFORMS = [
    f"{processor}-{system}"
    for system in ("pc-windows-msvc", "apple-darwin", "manylinux_2_28")
    for processor in ("x86_64", "aarch64")
]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
# PyYAML, which nbgrader needs, has no wheel for it in any version. The README says so too.
WITHOUT_WHEELS = {("aarch64-pc-windows-msvc", "3.11")}


def problem(target: tuple[str, str]) -> str:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--quiet"]
    command += ["--constraints", "constraints.txt", "--only-binary", ":all:"]
    command += ["--python-platform", target[0], "--python-version", target[1]]
    # A pinned version's wheels do not go away, so what the cache knows is enough to pass.
    done = subprocess.run([*command, "--offline"], capture_output=True, text=True)
    if done.returncode:
        done = subprocess.run(command, capture_output=True, text=True)
    if target in WITHOUT_WHEELS:
        return "" if done.returncode else f"{target} has wheels now. Mend this list and the README."
    return f"{target}: {done.stderr}" if done.returncode else ""


if __name__ == "__main__":
    targets = list(product(PLATFORMS, PYTHONS))
    first = problem(targets[0])  # alone, to fill the cache for the others
    with ThreadPoolExecutor(4) as pool:
        problems = list(filter(None, [first, *pool.map(problem, targets[1:])]))
    print("\n".join(problems) or f"{len(targets) - len(WITHOUT_WHEELS)} combinations resolve.")
    sys.exit(bool(problems))
