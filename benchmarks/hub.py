"""Ten students start at once on a real hub and run 1c-system. Needs root, as the hub does.

python benchmarks/hub.py [STUDENTS]
"""

import asyncio
import json
import math
import os
import secrets
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from autograder.course import notebook
from autograder.roster.class_list import Person
from tests.autograder.hub import rig
from tests.browser import free_port, wait_for_port

LESSON = f"{rig.ASSIGNMENT}/1c-system.ipynb"
MB = 1e6


def solved_cells(course: Path) -> list[str]:
    """The released lesson's code, with the master's answers."""
    answers = {
        notebook.role(cell)["grade_id"]: cell["source"]
        for cell in notebook.read_cells(course / "source" / LESSON)
        if notebook.is_answer(cell)
    }
    return [
        answers.get(notebook.role(cell).get("grade_id"), cell["source"])
        for cell in notebook.read_cells(course / "release" / LESSON)
        if cell["cell_type"] == "code"
    ]


async def run_cells(server: str, token: str, cells: list[str]) -> str:
    """As JupyterLab does: a session, and its kernel's web socket. Returns all the output."""
    wish = {"path": LESSON, "type": "notebook", "kernel": {"name": "python3"}}
    kernel = json.loads(rig.request(f"{server}/api/sessions", token, wish)[1])["kernel"]["id"]
    url = f"ws{server.removeprefix('http')}/api/kernels/{kernel}/channels"
    headers = {"Authorization": f"token {token}"}
    channel = await websocket_connect(HTTPRequest(url, headers=headers, request_timeout=300))
    outputs = []
    for code in cells:
        header = {"msg_id": secrets.token_hex(8), "msg_type": "execute_request", "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell"}
        content = {"code": code, "silent": False}
        await channel.write_message(json.dumps(message | {"content": content}))
        while True:
            text = await asyncio.wait_for(channel.read_message(), 300)
            assert text, f"{server} closed the connection ({channel.close_reason})"
            reply = json.loads(text)
            if reply["parent_header"].get("msg_id") == header["msg_id"]:
                assert reply["header"]["msg_type"] != "error", reply["content"]
                outputs.append(str(reply["content"]))
                if reply["content"].get("execution_state") == "idle":
                    break
    channel.close()
    return "".join(outputs)


def usage(processes: list[psutil.Process]) -> tuple[float, float, float]:
    """Resident and proportional memory in MB, and seconds of CPU."""
    memory = [process.memory_full_info() for process in processes]
    seconds = sum(sum(process.cpu_times()[:4]) for process in processes)
    return sum(m.rss for m in memory) / MB, sum(m.pss for m in memory) / MB, seconds


def plain_lab(python: Path, folder: Path) -> tuple[float, float, float]:
    """The peer: the same installation's JupyterLab as it comes, with one empty kernel."""
    port, token = free_port(), secrets.token_hex(16)
    (folder / rig.ASSIGNMENT).mkdir(parents=True)
    command = [python, "-m", "jupyterlab", "--allow-root", "--no-browser", f"--port={port}"]
    command += ["--ip=127.0.0.1", "--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = {"HOME": str(folder), "JUPYTER_TOKEN": token, "PATH": str(python.parent)}
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as lab:
        try:
            wait_for_port(port, lab)
            asyncio.run(run_cells(f"http://127.0.0.1:{port}", token, ["pass"]))
            server = psutil.Process(lab.pid)
            return usage([server, *server.children(recursive=True)])
        finally:
            lab.terminate()


def measure(hub: rig.Hub, names: list[str]) -> None:
    cells, start = solved_cells(hub.course), time.monotonic()

    def student(name: str) -> tuple[float, float]:
        token = hub.token(name)
        server = hub.spawn(name, token)
        ready = time.monotonic() - start
        rig.press(server, token, "fetch")
        shown = asyncio.run(run_cells(server, token, cells))
        assert shown.count("ft-right") == sum(code.count('check("') for code in cells) > 0
        return ready, time.monotonic() - start

    with ThreadPoolExecutor(len(names)) as pool:
        ready, done = zip(*pool.map(student, names), strict=True)
    command = psutil.Process(hub.process.pid)
    everything, uids = [command, *command.children(True)], {hub.account(n).pw_uid for n in names}
    each = [usage([p for p in everything if p.uids().real == uid]) for uid in uids]
    rss, pss, cpu = (statistics.mean(column) for column in zip(*each, strict=True))
    fixed = usage([p for p in everything if p.uids().real not in uids])[0]
    peer = plain_lab(hub.bin / "python", hub.course.parent / "plain")

    print(f"{len(names)} students at once, on {os.cpu_count()} cores.\n")
    print(
        "| Per student | On the hub | Plain JupyterLab, empty kernel | Ratio |\n|:--|--:|--:|--:|"
    )
    print(f"| Resident memory | {rss:.0f} MB | {peer[0]:.0f} MB | {rss / peer[0]:.2f} |")
    print(f"| The same, the largest | {max(one[0] for one in each):.0f} MB | | |")
    print(f"| With shared pages counted once | {pss:.0f} MB | | |")
    print(f"| CPU time | {cpu:.1f} s | {peer[2]:.1f} s | {cpu / peer[2]:.2f} |")
    print(f"\nAll servers up after {max(ready):.0f} s, all lessons run after {max(done):.0f} s.")
    print(f"The hub, proxy, exchange and culler together: {fixed:.0f} MB.\n")
    print("| Students at once | | Memory in use | Cores to be going within 2 minutes |")
    print("|--:|:--|--:|--:|")
    for count in (len(names), 30, 100, 300):
        how = "measured" if count == len(names) else "extrapolated"
        cores = math.ceil(count * cpu / 120)
        print(f"| {count} | {how} | {(fixed + count * rss) / 1000:.1f} GB | {cores} |")


def main() -> None:
    names = [f"student{n}" for n in range(int(sys.argv[1]) if sys.argv[1:] else 10)]
    with rig.open_folder() as folder:
        hub = rig.Hub(rig.install(folder), folder / "course")
        hub.course.mkdir()
        hub.ftcourse("init", ".")
        hub.ftcourse("release", rig.ASSIGNMENT)
        hub.enrol(*map(Person, names))
        try:
            hub.start("--try-out")
            measure(hub, names)
        finally:
            try:
                hub.stop()
            finally:
                hub.ftcourse("hub", "--remove-try-out")


if __name__ == "__main__":
    main()
