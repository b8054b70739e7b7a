"""The exact probability of the Aralia fault trees, beside SCRAM and three Python packages.

It runs on Linux, and needs:
- SCRAM: `apt install scram`;
- the XML files of github.com/openpra-org/aralia-fault-tree-dataset, in the folder `--models`;
- the packages: `pip install faultree repyability relibmss`, here or in the Python of `--peers`.
"""

import argparse
import compileall
import gc
import json
import math
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("FTCOURSE_TEST_DATA", ROOT.parent / "shared" / "data"))
PEERS = ("faultree", "repyability", "relibmss")
SECONDS = {"scram": 20, "ftlib": 120, **dict.fromkeys(PEERS, 5)}
HARD = 0.25  # seconds, for either whole process: about three times its start-up
ROUNDS = 3  # the best counts; a run of over a second is not repeated
Model = dict[str, Any]  # events: {name: p}; gates: {name: [type, k, inputs]}, the top one last


class Run(NamedTuple):
    """`result` is the probability, or why there is none."""

    seconds: float
    result: float | str
    megabytes: int = 0

    def __str__(self) -> str:
        return self.result if isinstance(self.result, str) else f"{self.seconds:.3g}"


def run_command(name: str, command: list[Any]) -> Run:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS[name], SECONDS[name]))

    start = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, preexec_fn=limit
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds, found = (
        time.perf_counter() - start,
        re.search(r'probability(?:="|": )([^",]+)', output),
    )
    why = "too large" if "node limit" in output else "input error"
    why = f"> {SECONDS[name]}" if os.WIFSIGNALED(status) else why
    return Run(seconds, why if status else float(found[1]), usage.ru_maxrss // 1024)


def best_of(*works: Callable[[], Run]) -> list[Run]:
    """The works take turns, so that a busy moment hits them alike."""
    rounds = [[work() for work in works]]
    while len(rounds) < ROUNDS and max(run.seconds for run in rounds[0]) < 1:
        rounds.append([work() for work in works])
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def whole_processes(path: Path) -> list[Run]:
    ftlib = Path(sys.executable).with_name("ftlib")
    return best_of(
        lambda: run_command("scram", ["scram", "--bdd", "--probability", "1", "-l", "1", path]),
        lambda: run_command("ftlib", [ftlib, "analyse", "--json", path]),
    )


def plain_model(path: Path) -> Model:
    import ftlib as ft

    tree = ft.load(path)
    names = {node: node.name or f"inner{at}" for at, node in enumerate(tree.nodes())}
    gates = {
        name: [type(node).__name__, getattr(node, "k", 0), [names[child] for child in node.inputs]]
        for node, name in names.items()
        if node.inputs
    }
    return {"events": {name: event.p for name, event in tree.events().items()}, "gates": gates}


def with_ftlib(model: Model) -> float:
    import ftlib as ft

    made = {name: ft.Event(name, p) for name, p in model["events"].items()}
    for name, (gate, k, inputs) in model["gates"].items():
        made[name] = top = getattr(ft, gate)(
            *([k] if k > 0 else []), [made[child] for child in inputs]
        )
    return top.probability()


def with_faultree(model: Model) -> float:
    """Only the top event, which is quicker than its `analyze`."""
    from faultree import builder

    events, gates, written = model["events"], model["gates"], {}

    def nested(name: str) -> dict[str, Any]:
        if name in events:
            return {"id": name, "prob": events[name]}
        if name in written:
            return {"ref": name}
        gate, k, inputs = gates[name]
        gate = {"AtLeast": "K_OF_N"}.get(gate, gate)
        written[name] = {"id": name, "gate": gate, "k": k, "children": list(map(nested, inputs))}
        return written[name]

    tree = nested(next(reversed(gates)))
    bdd = builder.build_manager(tree)
    return builder.wmc(bdd, builder.node_to_bdd(bdd, tree, written), events)


def with_repyability(model: Model) -> float:
    from repyability import FaultTree

    gates = {
        name: ("vote", k, inputs) if k else (gate.lower(), list(dict.fromkeys(inputs)))
        for name, (gate, k, inputs) in model["gates"].items()
    }
    return FaultTree(gates, model["events"]).top_event_probability()


def with_relibmss(model: Model) -> float:
    import relibmss

    bdd = relibmss.BDD()
    made = {name: bdd.defvar(name) for name in model["events"]}
    rules = {
        "AND": bdd.And,
        "OR": bdd.Or,
        "NOT": lambda a: bdd.Not(*a),
        "XOR": lambda a: a[0] ^ a[1],
    }
    for name, (gate, k, inputs) in model["gates"].items():
        args = [made[child] for child in inputs]
        made[name] = top = bdd.kofn(k, args) if k else rules[gate](args)
    return top.prob(model["events"])


def run_forked(package: str, model: Model) -> Run:
    """In a child, which can be stopped, and leaves no warm cache to the next round."""
    if package in PEERS[:2] and any(gate == "NOT" for gate, _, _ in model["gates"].values()):
        return Run(0, "no NOT")
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        signal.setitimer(signal.ITIMER_PROF, SECONDS[package])
        start = time.thread_time()
        try:
            result: float | str = float(globals()[f"with_{package}"](model))
        except Exception as error:
            result = type(error).__name__
        os.write(writing, json.dumps([time.thread_time() - start, result]).encode())
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        answer = pipe.read()
    stopped = os.WTERMSIG(os.waitpid(child, 0)[1]) == signal.SIGPROF
    why = f"> {SECONDS[package]}" if stopped else "crashed"
    return Run(*json.loads(answer)) if answer else Run(SECONDS[package], why)


def worker(package: str, models: Path) -> None:
    sys.setrecursionlimit(20_000)
    warm_up = {"events": {"a": 0.1, "b": 0.2}, "gates": {"top": ["OR", 0, ["a", "b"]]}}
    globals()[f"with_{package}"](warm_up)  # so that imports are not timed
    gc.freeze()  # or each child would be charged for scanning what the imports made
    found = {
        name: best_of(lambda model=model: run_forked(package, model))[0]
        for name, model in json.loads(models.read_text()).items()
    }
    print(json.dumps(found))


def in_process(package: str, python: str, models: Path) -> dict[str, Run]:
    command = [python, __file__, "--worker", package, "--models", models]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    return {name: Run(*run) for name, run in json.loads(done.stdout).items()}


def compare(title: str, ours: dict[str, Run], theirs: dict[str, Run]) -> str:
    solved = [
        {name for name, run in runs.items() if isinstance(run.result, float)}
        for runs in (ours, theirs)
    ]
    both = solved[0] & solved[1]
    differ = [n for n in both if not math.isclose(ours[n].result, theirs[n].result, rel_tol=1e-5)]
    ratio = geometric_mean([ours[n].seconds / theirs[n].seconds for n in both] or [math.nan])
    cells = [title, f"{ratio:.2g}", len(both), len(solved[0] - both), len(solved[1] - both)]
    return row([*cells, ", ".join(sorted(differ)) or "none"])


def row(cells: list[Any]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def heading(*cells: str) -> str:
    return f"{row(list(cells))}\n{row(['---'] * len(cells))}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="only these models")
    parser.add_argument("--models", type=Path, default=DATA / "open-psa" / "aralia")
    parser.add_argument("--peers", default=sys.executable, metavar="PYTHON")
    parser.add_argument("--worker", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.worker:
        return worker(args.worker, args.models)
    paths = [p for p in sorted(args.models.glob("*.xml")) if p.stem in (args.names or [p.stem])]
    probe = subprocess.run([args.peers, "-c", f"import {', '.join(PEERS)}"], capture_output=True)
    if not paths or not shutil.which("scram") or probe.returncode:
        raise SystemExit(f"Something is missing.\n\n{__doc__}")
    compileall.compile_dir(ROOT / "ftlib", quiet=1)  # as pip does when it installs
    scram, command = {}, {}
    for path in paths:
        scram[path.stem], command[path.stem] = whole_processes(path)
    with tempfile.TemporaryDirectory() as folder:
        models = Path(folder, "models.json")
        solved = [path for path in paths if isinstance(command[path.stem].result, float)]
        models.write_text(json.dumps({path.stem: plain_model(path) for path in solved}))
        ours = in_process("ftlib", sys.executable, models)
        peers = {package: in_process(package, args.peers, models) for package in PEERS}
    print(heading("Model", "SCRAM, s", "ftlib analyse, s", "MB", "ftlib in process, s", *PEERS))
    for name, run in command.items():
        inside = [runs.get(name, "not run") for runs in (ours, *peers.values())]
        print(row([name, scram[name], run, run.megabytes, *inside]))
    columns = ("ftlib's time / theirs", "Both solve", "Only ftlib", "Only they", "Results differ")
    print(f"\n{heading('Against', *columns)}")
    print(compare("SCRAM, whole process", command, scram))
    hard = [name for name in command if max(command[name].seconds, scram[name].seconds) > HARD]
    on_hard = ({name: runs[name] for name in hard} for runs in (command, scram))
    print(compare("SCRAM, whole process, hard models", *on_hard))
    for package, runs in peers.items():
        print(compare(f"{package}, in process", ours, runs))


if __name__ == "__main__":
    main()
