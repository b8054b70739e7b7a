"""One person's JupyterLab on a hub: `python -m autograder.hub.server`, as the spawner's command.

It runs under that person's account, so root never writes in a student's folders. Roles decide
here only what is shown. What protects the course is that a student's account cannot read it.
"""

import contextlib
import html
import json
import os
import sys
from pathlib import Path
from typing import Any
from urllib.parse import quote

from autograder.course import Course
from autograder.course.folder import CourseSettings
from autograder.course.settings import COURSE_VARIABLE
from autograder.exchange import remote
from autograder.study.lab import MARKING_PAGE, QUIET
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError

START_PAGE = "start.md"
_NBGRADER_PAGES = "autograder.nbgrader_glue.hooks.hub_pages"
_STUDENT_NBGRADER = """\
from autograder.nbgrader_glue.hooks.exchange_client import configure

c = get_config()
configure(c)
c.Exchange.assignment_dir = {folder!r}
c.KernelManager.transport_encryption = "auto"
"""


def main() -> None:
    os.umask(0o077)
    course = os.environ.get(COURSE_VARIABLE)
    own = os.environ.get("JUPYTERHUB_ROOT_DIR") or f"~/{CourseSettings.id}"
    folder = Path(course or own).expanduser().absolute()
    folder.mkdir(parents=True, exist_ok=True)
    if not course:
        with contextlib.suppress(PermissionError):  # a volume's mount point
            folder.chmod(0o700)
    _add_start_page(folder, teaches=bool(course))
    # Per person, since instructors share a home.
    config = Path.home() / ".ftcourse" / quote(os.environ["JUPYTERHUB_USER"], safe="")
    _write_config(config, folder, teaches=bool(course))
    search = filter(None, [str(config), os.environ.get("JUPYTER_CONFIG_PATH")])
    os.environ.update(
        JUPYTER_CONFIG_PATH=os.pathsep.join(search),
        JUPYTER_PREFER_ENV_PATH="1",
        JUPYTERHUB_ROOT_DIR=str(folder),
        JUPYTERHUB_DEFAULT_URL=f"/lab/tree/{START_PAGE}",
        JUPYTERLAB_WORKSPACES_DIR=str(config / "workspaces"),
        JUPYTERLAB_SETTINGS_DIR=str(config / "settings"),
        PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}",
        OPENBLAS_NUM_THREADS="1",  # else each kernel reserves memory for every core
    )
    os.chdir(folder)
    # jsonschema would spend seconds on this optional checker of a format that Jupyter never uses.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]

    from jupyterhub.singleuser import main as serve

    serve()


def _add_start_page(folder: Path, teaches: bool) -> None:
    if (folder / START_PAGE).exists():
        return
    title = CourseSettings.title
    with contextlib.suppress(FaultTreeError):
        title = Course(folder).about.title if teaches else remote.overview(seconds=10)["title"]
    text = Path(__file__).with_name("instructor.md" if teaches else "student.md").read_text("utf-8")
    text = text.replace("{title}", html.escape(title))
    with contextlib.suppress(FaultTreeError):  # with a full disk, one must still get in to tidy
        write_whole(folder / START_PAGE, text)


def _write_config(config: Path, folder: Path, teaches: bool) -> None:
    # Formgrader's own menu item shows it in a frame, which JupyterHub forbids.
    hidden = ["menu", "course-list", "formgrader"]
    hidden += ["assignment-list"] if teaches else ["create-assignment"]
    disabled = [f"@jupyter/nbgrader:{name}" for name in hidden] + [
        "@jupyterlab/apputils-extension:announcements",
        "@jupyterlab/extensionmanager-extension",
        "@jupyter-notebook/lab-extension",
    ]
    nbgrader = {"formgrader": teaches, "assignment_list": False, "course_list": False}
    extensions = {f"nbgrader.server_extensions.{name}": on for name, on in nbgrader.items()}
    extensions |= {_NBGRADER_PAGES: True, "jupyter_lsp": False, "notebook": False}
    extensions[MARKING_PAGE] = teaches
    files: dict[str, Any] = {
        "jupyter_server_config.json": {
            "LabApp": QUIET,
            "ServerApp": {
                "jpserver_extensions": extensions,
                # Not a login shell, which would drop this environment from PATH.
                "terminado_settings": {"shell_command": ["/bin/bash"]},
            },
            "MappingKernelManager": {
                # Unencrypted, a kernel's output can be read by every account on the machine.
                "transport_encryption": "auto",
                "kernel_info_timeout": 300,  # a whole class starts its kernels at once
            },
        },
        "labconfig/page_config.json": {"disabledExtensions": dict.fromkeys(disabled, True)},
        "labconfig/default_setting_overrides.json": {
            "@jupyterlab/docmanager-extension:plugin": {
                "defaultViewers": {"markdown": "Markdown Preview"},
                "autosaveInterval": 20,  # Submit hands in what is saved
            },
            "@jupyterlab/mainmenu-extension:plugin": {"menus": [_menu(teaches)]},
        },
    }
    texts = {name: json.dumps(content) for name, content in files.items()}
    texts["nbgrader_config.py"] = "" if teaches else _STUDENT_NBGRADER.format(folder=str(folder))
    (config / "labconfig").mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        if not (config / name).is_file() or (config / name).read_text("utf-8") != text:
            write_whole(config / name, text)


def _menu(teaches: bool) -> dict[str, Any]:
    start = {"path": START_PAGE, "factory": "Markdown Preview", "label": "Start Page"}
    items: list[dict[str, Any]] = [{"command": "docmanager:open", "args": start}]
    if teaches:
        items.append({"command": "terminal:create-new"})
        for page, text in (("marking", "Mark by Question"), ("formgrader", "Formgrader")):
            url = os.environ.get("JUPYTERHUB_SERVICE_PREFIX", "/") + page
            link = {"url": url, "text": text, "newBrowserTab": True}
            items.append({"command": "help:open", "args": link})
    else:
        items += [{"command": "nbgrader:open-assignment-list"}]
    return {"id": "jp-mainmenu-course", "label": "Course", "rank": 900, "items": items}


if __name__ == "__main__":
    main()
