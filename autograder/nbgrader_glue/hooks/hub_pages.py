"""A Jupyter server extension that fits nbgrader's pages to the hub."""

import os
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_path
from jupyter_server.base.handlers import JupyterHandler
from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import ExchangeError
from nbgrader.server_extensions.assignment_list import handlers
from tornado import web

from autograder.course.settings import COURSE_VARIABLE
from autograder.exchange import remote
from autograder.nbgrader_glue.hooks import exchange_client as client
from ftlib.errors import FaultTreeError


class AssignmentList(handlers.AssignmentList):
    """nbgrader's own shows a traceback for some failures, and nothing at all for others."""

    _failure = ""
    _submitted = ""  # the folder that was handed in a moment ago

    def list_assignments(self, course_id: str | None = None) -> dict[str, Any]:
        failure, self._failure = self._failure, ""
        if failure:
            return {"success": False, "value": f"{failure} Press ↻ to see the list again."}
        try:
            overview = remote.overview()
        except FaultTreeError as error:
            return {"success": False, "value": str(error)}
        # Paths in the list are relative to the folder that JupyterLab shows.
        lister = client.List(assignment_dir=self.root_dir, parent=self)
        released, handed_in = lister.released(overview), lister.handed_in(overview)
        files = [notebook for record in released for notebook in record["notebooks"]]
        for entry in released + files:
            entry["path"] = os.path.relpath(entry["path"], self.root_dir)
        for row in (row for record in handed_in for row in record["submissions"]):
            if path := row["local_feedback_path"]:
                row["local_feedback_path"] = os.path.relpath(path, self.root_dir)
        submitted, self._submitted = self._submitted, ""
        if submitted and not _saves_before_submit():
            assignment = overview.get("copies", {}).get(submitted, submitted)
            for record in (r for r in handed_in if r["assignment_id"] == assignment):
                warning = client.unsaved_warning(Path(self.root_dir, submitted))
                record["submissions"][-1]["timestamp"] += f". {warning}"
        return {"success": True, "value": released + handed_in}

    def list_courses(self) -> dict[str, Any]:
        try:
            return {"success": True, "value": [remote.overview()["course"]]}
        except FaultTreeError as error:
            return {"success": False, "value": str(error)}

    def fetch_assignment(self, course_id: str, assignment_id: str) -> None:
        self._failure = self._attempt(client.FetchAssignment, assignment_id)

    def fetch_feedback(self, course_id: str, assignment_id: str) -> None:
        self._failure = self._attempt(client.FetchFeedback, assignment_id)

    def submit_assignment(self, course_id: str, assignment_id: str) -> dict[str, Any]:
        failure = self._attempt(client.Submit, assignment_id)
        self._submitted = "" if failure else assignment_id
        return {"success": not failure, "value": failure}

    def _attempt(self, step: type, assignment: str) -> str:
        try:
            coursedir = CourseDirectory(assignment_id=assignment)
            step(coursedir=coursedir, assignment_dir=self.root_dir, parent=self).start()
        except ExchangeError as error:
            return str(error)
        return ""


def _saves_before_submit() -> bool:
    """Whether JupyterLab has the course's own extension, which does that."""
    return any(Path(place, "fault-tree-course").is_dir() for place in jupyter_path("labextensions"))


class FormgraderLinks(JupyterHandler):
    """In a tab of its own, Formgrader links to folders as if there were no hub."""

    @web.authenticated
    def get(self) -> None:
        from nbgrader.server_extensions.formgrader.handlers import static_path

        script = Path(static_path, "js", "utils.js").read_text("utf-8")
        mended = script.replace("prefix + path", 'base_url + "/lab/tree/" + path')
        self.set_header("Content-Type", "text/javascript")
        self.finish(mended)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    if os.environ.get(COURSE_VARIABLE):
        script = f"{server.base_url}formgrader/static/js/utils.js"
        server.web_app.add_handlers(".*$", [(script, FormgraderLinks)])
        return
    handlers.load_jupyter_server_extension(server)
    manager = server.web_app.settings["assignment_list_manager"] = AssignmentList(parent=server)
    manager.root_dir = server.root_dir
