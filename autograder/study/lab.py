"""Starting JupyterLab on this machine: on loopback, and with nothing that calls home."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path

_NBGRADER_SERVER = ("formgrader", "validate_assignment", "assignment_list", "course_list")
_SECONDS_TO_STOP = 15
MARKING_PAGE = "autograder.pages.marking.server"
QUIET = {
    "news_url": None,
    "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "extension_manager": "readonly",
}


def lab_arguments(no_browser: bool, port: int | None) -> list[str]:
    return (["--no-browser"] if no_browser else []) + ([f"--port={port}"] if port else [])


def open_lab(folder: Path, url: str, arguments: Sequence[str], *, nbgrader: bool) -> int:
    """Run JupyterLab in `folder` until it is stopped. `arguments` go to `jupyter lab`."""
    disabled = [
        "@jupyterlab/apputils-extension:announcements",
        "@jupyterlab/extensionmanager-extension",
        "@jupyterlite/pyodide-kernel-extension",  # the extra `site` installs it, for the site
        *([] if nbgrader else ["@jupyter/nbgrader"]),
    ]
    extensions = {f"nbgrader.server_extensions.{name}": nbgrader for name in _NBGRADER_SERVER}
    extensions[MARKING_PAGE] = nbgrader
    settings = {
        "Application": {"log_level": "ERROR"},
        "LabApp": QUIET | {"default_url": url},
        "MappingKernelManager": {"transport_encryption": "auto"},
        "ServerApp": {"ip": "127.0.0.1", "root_dir": str(folder.resolve())}
        | {"jpserver_extensions": extensions | {"jupyter_lsp": False}},
    }
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch)
        (config / "labconfig").mkdir()
        page = {"disabledExtensions": dict.fromkeys(disabled, True), "buildAvailable": False}
        (config / "labconfig" / "page_config.json").write_text(json.dumps(page), "utf-8")
        (config / "jupyter_server_config.json").write_text(json.dumps(settings), "utf-8")
        search = filter(None, [scratch, os.environ.get("JUPYTER_CONFIG_PATH")])
        environment = os.environ | {
            "JUPYTER_CONFIG_PATH": os.pathsep.join(search),
            # This environment's kernel, not a "python3" that the user installed for other work.
            "JUPYTER_PREFER_ENV_PATH": "1",
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}",
        }
        as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        # -P: a learner's own file must not stand in for a module of the server.
        command = [sys.executable, "-P", "-m", "jupyterlab", "-y", *as_root, *arguments]
        with subprocess.Popen(command, cwd=folder, env=environment) as server:
            return _wait_for(server)


def _wait_for(server: subprocess.Popen[bytes]) -> int:
    """Give it time to stop its kernels. Stopped during a request, Jupyter may never exit."""
    last_resort = threading.Timer(_SECONDS_TO_STOP, server.kill)
    last_resort.daemon = True

    def stop(number: int, frame: object) -> None:
        if number == signal.SIGTERM:  # Ctrl+C reaches the server by itself
            server.terminate()
        if last_resort.ident is None:
            last_resort.start()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    status = server.wait()
    return 0 if last_resort.ident else status
