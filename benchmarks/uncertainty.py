"""10,000 samples of baobab1 with lognormal inputs, beside SCRAM.

It needs SCRAM (`apt install scram`) and baobab1.xml from
github.com/openpra-org/aralia-fault-tree-dataset, whose path may be given as the argument.
"""

import compileall
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import ftlib as ft

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("FTCOURSE_TEST_DATA", ROOT.parent / "shared" / "data"))
SAMPLES = 10_000
ROUNDS = 7
LOGNORMAL = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'


def timed(command: list[Any]) -> tuple[float, str]:
    start = time.perf_counter()
    output = subprocess.run(list(map(str, command)), capture_output=True, check=True, text=True)
    return time.perf_counter() - start, output.stdout


def sampling_seconds(path: Path) -> float:
    tree = ft.load(path)
    tree.probability()  # SCRAM's own figure leaves out building the diagram too
    start = time.perf_counter()
    ft.uncertainty(tree, samples=SAMPLES)
    return time.perf_counter() - start


def main() -> None:
    source = Path(sys.argv[1]) if sys.argv[1:] else DATA / "open-psa" / "aralia" / "baobab1.xml"
    if not source.is_file() or not shutil.which("scram"):
        raise SystemExit(f"Something is missing.\n\n{__doc__}")
    compileall.compile_dir(ROOT / "ftlib", quiet=1)  # as pip does when it installs
    rounds = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "baobab1.xml")
        path.write_text(re.sub(r"<float [^>]*/>", LOGNORMAL, source.read_text()))
        scram = ["scram", "--bdd", "-l", 1, "--uncertainty", 1, "--num-trials", SAMPLES, path]
        ftlib = [Path(sys.executable).with_name("ftlib"), "analyse", "--json", path]
        for _ in range(ROUNDS):
            theirs, report = timed(scram)
            ours, answer = timed([*ftlib, "--uncertainty", SAMPLES])
            reported = float(re.search(r"<uncertainty>([^<]+)", report)[1])
            rounds.append((theirs, ours, reported, sampling_seconds(path)))
        exact = ft.load(path).probability()
    best = [min(column) for column in zip(*rounds, strict=True)]
    print("| Time for | SCRAM, s | ftlib, s | Ratio |\n| --- | --- | --- | --- |")
    for title, (theirs, ours) in (("the whole process", best[:2]), ("sampling alone", best[2:])):
        print(f"| {title} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.2f} |")
    their_mean = float(re.search(r'<mean value="([^"]+)', report)[1])
    our_mean = json.loads(answer)["uncertainty"]["mean"]
    print(
        f"\nMean of the samples: SCRAM {their_mean:.3e}, ftlib {our_mean:.3e}; exact {exact:.3e}."
    )


if __name__ == "__main__":
    main()
