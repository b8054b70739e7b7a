"""JupyterLite itself, with the course's extensions, settings and loading page."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from html import escape
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from string import Template
from typing import Any

from autograder.site.downloads import FFLATE, WHEELS
from ftlib.errors import FaultTreeError

# The page relies on their insides, and the kernel on one version of Pyodide.
TOOLS = {"jupyterlite-core": "0.8.7", "jupyterlite-pyodide-kernel": "0.8.7"}
KERNEL = "@jupyterlite/pyodide-kernel-extension"
_FRONT = Path(__file__).with_name("front")
_COURSE_EXTENSION = Path(__file__).parent.parent / "labextension"
_SITE_EXTENSION = "fault-tree-course-site"
_SETTINGS = {
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
    # labextension/saving.js saves much sooner.
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},
    # Each open notebook has a Python of its own, of some 100 MB.
    "@jupyterlab/notebook-extension:tracker": {
        "kernelShutdown": True,
        "autoStartDefaultKernel": True,
    },
}
_CONFIG = {
    "faviconUrl": "./icon-120x120.png",
    "enableMemoryStorage": True,
    "contentsStorageDrivers": ["asyncStorage"],  # IndexedDB, and never anything that forgets
    "workspacesStorageDrivers": ["memoryStorageDriver"],  # a visit opens one notebook, not all
    "disabledExtensions": [
        "@jupyterlab/apputils-extension:splash",
        "@jupyterlab/help-extension:resources",
        "@jupyterlab/help-extension:jupyter-forum",
        "@jupyterlite/application-extension:share-file",  # such a link would not hold the work
    ],
}


def require_tools() -> None:
    for name, wanted in TOOLS.items():
        try:
            found = distribution(name).version
        except PackageNotFoundError:
            found = "none"
        if found != wanted:
            pins = " ".join(f"{tool}=={number}" for tool, number in TOOLS.items())
            raise FaultTreeError(
                f"Building the site needs the extra `site`: {name} {wanted} (this environment has "
                f"{found}). Run `pip install {pins}`, or use `python3 run.py site DIR`."
            )


def build(site: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        extensions = [_kernel_extension(), _COURSE_EXTENSION, _site_extension(home)]
        extensions += [
            _unpack_extension(home, name) for name in ("anywidget", "jupyterlab-widgets")
        ]
        options = {
            "apps": ["lab"],
            "federated_extensions": list(map(str, extensions)),
            "ignore_sys_prefix": True,
            "no_sourcemaps": True,
            "no_unused_shared_packages": True,
            "output_dir": str(site),
        }
        (home / "lite").mkdir()
        config = home / "lite" / "jupyter_lite_config.json"
        config.write_text(json.dumps({"LiteBuildConfig": options}), "utf-8")
        command = [sys.executable, "-P", "-m", "jupyterlite_core", "build"]
        done = subprocess.run(command, cwd=config.parent, capture_output=True, errors="replace")
    if done.returncode:
        said = "\n".join((done.stdout + done.stderr).strip().splitlines()[-6:])
        raise FaultTreeError(f"JupyterLite could not build the site. It said:\n{said}")
    for path in [*site.glob("rspack.*"), site / "package.json"]:  # of JupyterLite's own build
        path.unlink()


def configure(site: Path, title: str, kernel_settings: dict[str, Any]) -> None:
    file = site / "jupyter-lite.json"
    content = json.loads(file.read_text("utf-8"))
    config = content["jupyter-config-data"]
    config |= _CONFIG | {"appName": title, "settingsOverrides": _SETTINGS}
    config["litePluginSettings"] = {f"{KERNEL}:kernel": kernel_settings}
    file.write_text(json.dumps(content), "utf-8")

    page = site / "lab" / "index.html"
    (bundle,) = re.findall(r'id="jupyter-lite-main"[^>]* href="([^"]+)"', page.read_text("utf-8"))
    ours = Template(Path(__file__).with_name("page.html").read_text("utf-8"))
    page.write_text(
        ours.substitute(title=escape(title), bundle=bundle, version=config["appVersion"]), "utf-8"
    )
    # Ours comes first, and leaves to JupyterLite's what the kernel asks of the page.
    worker = site / "service-worker.js"
    worker.write_bytes((_FRONT / "service_worker.js").read_bytes() + worker.read_bytes())


def _kernel_extension() -> Path:
    files = distribution("jupyterlite-pyodide-kernel").files or []
    (package,) = (file for file in files if file.as_posix().endswith(f"{KERNEL}/package.json"))
    return Path(package.locate()).resolve().parent


def _site_extension(home: Path) -> Path:
    """The files of front/, loaded in the same way as the course's extension."""
    folder = home / _SITE_EXTENSION
    shutil.copytree(_FRONT, folder, ignore=shutil.ignore_patterns("*.ts", "service_worker.js"))
    for script in folder.glob("*.js"):  # on the site, the two extensions lie side by side
        text = script.read_text("utf-8").replace("../../labextension/", "../fault-tree-course/")
        script.write_text(text, "utf-8")
    for name in ("container.js", "package.json"):
        text = (_COURSE_EXTENSION / name).read_text("utf-8")
        renamed = text.replace('"fault-tree-course"', f'"{_SITE_EXTENSION}"')
        (folder / name).write_text(renamed, "utf-8")
    (folder / "fflate.js").write_bytes(FFLATE.read("esm/browser.js"))
    return folder


def _unpack_extension(home: Path, name: str) -> Path:
    """From the wheel that the browser gets, so that both halves of a widget agree."""
    with zipfile.ZipFile(WHEELS[name].path) as wheel:
        wheel.extractall(home / name, [f for f in wheel.namelist() if "/labextensions/" in f])
    return min((home / name).rglob("package.json"), key=lambda path: len(path.parts)).parent
