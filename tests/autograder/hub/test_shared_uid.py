"""The Kubernetes recipe's exchange, roles and hooks, on a local hub where all share one user id."""

import json
import os
import pwd
import re
import secrets
import shutil
import subprocess
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import pytest
import yaml

from autograder.exchange import parcel
from autograder.exchange.store import Store, parse_time
from autograder.roster.class_list import Person
from tests.autograder.classroom import ftcourse, rewrite
from tests.autograder.hub.rig import ASSIGNMENT, press, request, run_as
from tests.browser import wait_for_port

pytestmark = pytest.mark.slow


@contextmanager
def running(command, port, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            wait_for_port(port, process)
            yield process
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):  # a Jupyter server can hang as it exits
                process.wait(30)
            process.kill()


def test_students_with_one_user_id_stay_apart(hub):
    people = [Person("anna", "Anna", group="1"), Person("bram", group="1"), Person("cleo")]
    hub.enrol(*people, Person("tess", role="instructor"))
    scratch, python = hub.course.parent, hub.bin / "python"
    exchange, password, token = f"http://127.0.0.1:{hub.port + 3}", *map(secrets.token_hex, (8, 32))
    given = {"course": str(hub.course), "scratch": str(scratch), "port": hub.port}
    plain = os.environ | {"TEST_HUB": json.dumps(given | {"password": password, "token": token})}
    config = Path(__file__).with_name("shared_uid_config.py")
    _, deployment, _ = yaml.safe_load_all((hub.course / "kubernetes/exchange.yaml").read_text())
    (container,) = deployment["spec"]["template"]["spec"]["containers"]
    environment = {
        "FTCOURSE_EXCHANGE_URL": exchange,
        "JUPYTERHUB_API_URL": f"http://127.0.0.1:{hub.port + 1}/hub/api",
        "JUPYTERHUB_API_TOKEN": token,
    }
    assert {variable["name"] for variable in container["env"]} == set(environment)
    service = [python, *container["args"][1:-1], hub.course]
    with (
        running([python, "-m", "jupyterhub", "-f", config], hub.port, cwd=scratch, env=plain),
        running(service, hub.port + 3, env=environment) as exchange_process,
    ):
        wait_for_port(hub.port + 1, exchange_process)
        assert hub.token("stranger", password) is None
        tokens = {name: hub.token(name, password) for name in ("anna", "bram", "cleo", "tess")}
        server = hub.spawn("anna", tokens["anna"])
        request(f"{hub.url}/hub/api/users/tess/server", tokens["tess"], b"")
        pods = {n: json.loads((scratch / f"{n}.json").read_text()) for n in ("anna", "tess")}
        for part in ("volumes", "mounts"):
            assert [entry["name"] for entry in pods["anna"][part]] == ["home"]
            assert [entry["name"] for entry in pods["tess"][part]] == ["home", "ftcourse"]

        # nbgrader's own command works in a student's terminal.
        work = scratch / "anna" / "fault-trees" / ASSIGNMENT
        variables = pods["anna"]["env"] | {"JUPYTER_CONFIG_PATH": scratch / "anna/.ftcourse/anna"}
        terminal = ["env", *(f"{name}={value}" for name, value in variables.items())]
        done = run_as(
            pwd.getpwuid(65534), *terminal, hub.bin / "nbgrader", "fetch_assignment", ASSIGNMENT
        )
        assert (work / "1a-culvert.ipynb").exists(), done.stderr

        (work / "1a-culvert.ipynb").write_text("my work")
        assert "rename your folder" in press(server, tokens["anna"], "fetch")["value"]
        (work / "film.mp4").write_bytes(bytes(21_000_000))
        assert "largest file is film.mp4" in press(server, tokens["anna"], "submit")["value"]
        (work / "film.mp4").unlink()
        (work / "timestamp.txt").write_text("2001-01-01 00:00:00 UTC")
        started = datetime.now(UTC)
        assert press(server, tokens["anna"], "submit")["success"]
        store = Store(hub.course / "exchange", "fault-trees")
        (submission,) = store.submissions()
        assert submission.student == "anna"
        assert (submission.folder / "1a-culvert.ipynb").read_text() == "my work"
        assert parse_time((submission.folder / "timestamp.txt").read_text()) >= started

        knows_people_by_token(exchange, tokens, token, store, scratch)
        group_mates_share_their_work(hub, exchange, tokens, server, work, terminal)
        # What a notebook with variants asks, from a student's own server.
        asks = f"from autograder.lesson import _hub_id; print(_hub_id({ASSIGNMENT!r}))"
        assert run_as(pwd.getpwuid(65534), *terminal, python, "-c", asks).stdout.strip() == "1"
        alone = request(f"{exchange}/teams/{ASSIGNMENT}", tokens["cleo"])
        assert json.loads(alone[1]) == {"id": "cleo"}
        a_resit_is_for_the_named_alone(hub, exchange, tokens, [*terminal, python])
        exchange_process.terminate()
        exchange_process.wait()
        assert "Your work is safe" in press(server, tokens["anna"], "submit")["value"]
        assert hub.token("cleo", password) is None


def a_resit_is_for_the_named_alone(hub, exchange, tokens, annas_python):
    ftcourse(hub.course, "new", "sluice")
    ftcourse(hub.course, "release", "sluice", "--variants", 2)
    ftcourse(hub.course, "resit", "sluice", "cleo")

    def offered(name):
        return json.loads(request(f"{exchange}/overview", tokens[name])[1])["released"]

    assert [name for name in tokens if "sluice-resit" in offered(name)] == ["cleo", "tess"]
    address, files = f"{exchange}/assignments/sluice-resit", parcel.pack({"a.ipynb": b"{}"})
    assert [request(address, tokens["anna"], body)[0] for body in (None, files)] == [404, 404]
    assert request(address, tokens["cleo"], files)[0] == 200

    # Anna has her copy before she is named, so only the hub knows her variant.
    fetched = hub.course.parent / "fetched"
    parcel.write(parcel.unpack(request(address, tokens["cleo"])[1]), fetched)
    ftcourse(hub.course, "resit", "sluice", "anna")
    asks = f"import os, autograder; os.chdir({str(fetched)!r}); "
    asks += "print(autograder.open_lesson('sluice').variant('').number)"
    done = run_as(pwd.getpwuid(65534), *annas_python, "-c", asks)
    assert f"anna: variant {done.stdout}" in ftcourse(hub.course, "variants", "sluice-resit")


def group_mates_share_their_work(hub, exchange, tokens, server, work, terminal):
    path = Path(shutil.copy(hub.course / "release" / ASSIGNMENT / "1a-culvert.ipynb", work.parent))
    rewrite(path, gate="gate = Jg")
    files = {"mine.txt": path.read_bytes()}
    answer = request(f"{exchange}/assignments/{ASSIGNMENT}", tokens["bram"], parcel.pack(files))
    assert json.loads(answer[1])["answers"][0] == 1

    listed = json.loads(request(f"{server}/assignments?course_id=fault-trees", tokens["anna"])[1])[
        "value"
    ]
    (name,) = (
        row["assignment_id"]
        for row in listed
        if row["status"] == "released" and "_from_bram_" in row["assignment_id"]
    )
    assert request(f"{exchange}/copies/{name}", tokens["cleo"])[0] == 404
    press(server, tokens["anna"], "fetch", name)
    assert parcel.read(work.parent / name) == files
    assert (work / "1a-culvert.ipynb").read_text() == "my work"
    *_, handed_in = press(server, tokens["anna"], "submit", name)["value"]
    receipt = handed_in["submissions"][-1]["timestamp"]
    assert re.search(r": 1 of \d+ answers filled in", receipt) and "saved" not in receipt

    # Where nothing saves first, the student is told.
    done = run_as(pwd.getpwuid(65534), *terminal, hub.bin / "nbgrader", "submit", name)
    assert "1 of" in done.stderr and "Only what is saved was handed in" in done.stderr
    extension = hub.bin.parent / "share/jupyter/labextensions/fault-tree-course"
    away = extension.rename(extension.with_name("away"))
    try:
        *_, handed_in = press(server, tokens["anna"], "submit", name)["value"]
    finally:
        away.rename(extension)
    assert "Only what is saved was handed in" in handed_in["submissions"][-1]["timestamp"]


def knows_people_by_token(exchange, tokens, service_token, store, scratch):
    def handed_in(name):
        return json.loads(request(f"{exchange}/overview", tokens[name])[1])["handed_in"]

    assert handed_in("bram")[ASSIGNMENT][0]["when"].endswith(", by Anna")
    assert handed_in("cleo") == {}
    parcel.write({"a.html": b"for bram"}, scratch / "pages")
    store.give_feedback("bram", ASSIGNMENT, scratch / "pages")
    feedback = f"{exchange}/feedback/{ASSIGNMENT}"
    assert list(parcel.unpack(request(feedback, tokens["bram"])[1]).values()) == [b"for bram"]
    assert request(f"{feedback}?student=bram", tokens["cleo"])[0] == 404
    assert request(f"{exchange}/feedback/..%2Fbram%2F{ASSIGNMENT}", tokens["cleo"])[0] == 404
    assert request(f"{exchange}/assignments/..%2Finbound", tokens["cleo"])[0] == 404
    assert request(f"{exchange}/roles/anna", tokens["cleo"])[0] == 403

    hand_in, files = f"{exchange}/assignments/{ASSIGNMENT}", parcel.pack({"a.ipynb": b"{}"})
    for unfit in ("", "0" * 32, service_token, tokens["tess"]):
        assert request(hand_in, unfit, files)[0] == 403
    assert request(hand_in, tokens["cleo"], parcel.pack({"notes.txt": b""}))[0] == 400
    assert request(f"{hand_in}?student=anna", tokens["cleo"], files)[0] == 200
    assert [submission.student for submission in store.submissions()] == ["anna", "cleo"]
