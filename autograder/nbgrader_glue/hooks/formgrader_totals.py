"""The late penalties in Formgrader's tables, whose totals nbgrader gives without them."""

import asyncio
import json
from importlib.resources import files
from typing import Any

from jupyter_server.base.handlers import APIHandler
from jupyter_server.serverapp import ServerApp
from markupsafe import Markup
from nbgrader.server_extensions.formgrader.base import BaseHandler
from tornado import web

from autograder.course import Course
from autograder.gradebook import book
from autograder.grading import adjustments
from ftlib.errors import FaultTreeError

# By the template of each page with totals: what a row is the total of, and its field that says so.
_TABLES = {
    "gradebook_assignments.tpl": None,  # of averages
    "gradebook_notebooks.tpl": None,
    "gradebook_notebook_submissions.tpl": ("student", "student"),
    "manage_submissions.tpl": ("student", "student"),
    "manage_students.tpl": ("student", "id"),
    "manage_students_assignments.tpl": ("assignment", "name"),
    "manage_students_notebook_submissions.tpl": ("notebook", "name"),
}
_ADDRESS = "formgrader/api/late_penalties"
_render = BaseHandler.render


def add_to_server() -> None:
    """If this process is a Jupyter server. Call it before Formgrader adds its own addresses."""
    app = getattr(ServerApp.instance(), "web_app", None) if ServerApp.initialized() else None
    if app and BaseHandler.render is _render:
        app.add_handlers(".*$", [(app.settings["base_url"] + _ADDRESS, _Penalties)])
        BaseHandler.render = _with_penalties


def _with_penalties(handler: BaseHandler, name: str, **values: Any) -> str:
    page: str = _render(handler, name, **values)
    if name not in _TABLES:
        return page
    about = {part: values.get(f"{part}_id") for part in ("assignment", "notebook", "student")}
    table = {"address": f"{handler.base_url}/{_ADDRESS}", "about": about, "row": _TABLES[name]}
    table["xsrf"] = handler.xsrf_token.decode()  # a hub wants it also for a GET
    script = files(__package__).joinpath("formgrader_totals.js").read_text("utf-8")
    tag = Markup('<script type="module" id="late-penalties" data-table="{}">{}</script>')
    return page + str(tag.format(json.dumps(table), Markup(script)))


class _Penalties(APIHandler):
    @web.authenticated
    async def get(self) -> None:
        assignment = self.get_argument("assignment", "")
        root = self.settings["nbgrader_formgrader"].coursedir.root
        try:
            found = await asyncio.to_thread(_penalties, Course(root), assignment)
            await self.finish({"penalties": found})
        except FaultTreeError as error:
            await self.finish({"problem": str(error)})


def _penalties(course: Course, only: str) -> list[dict[str, Any]]:
    """Worked out on a copy: those in the gradebook are from before the latest marks."""
    found = []
    graded = [name for name in course.assignments() if course.students_in(course.autograded, name)]
    for assignment in (name for name in graded if only in ("", name)):
        with book.copy_of(course, assignment) as copy:
            adjustments.adjust(course, copy)
            found += [
                {"assignment": assignment, "student": student, "notebook": name, "points": points}
                for student, name, points in copy.penalties()
            ]
    return found
