"""Making Formgrader's form for an assignment read and show its due date on the course's clock.

nbgrader fills in today's offset from UTC, so saving a date in the other season moves it by an hour.
Our form has the zone's name in that field. An offset that someone types there still holds.
"""

from datetime import UTC, datetime, tzinfo
from typing import Any

from nbgrader import utils
from nbgrader.apps import api
from nbgrader.server_extensions.formgrader import apihandlers, handlers
from tornado import web

from autograder.course import Course, clock
from ftlib.errors import FaultTreeError


def mend_formgrader() -> None:
    vars(api).update(as_timezone=_local, to_numeric_tz=str)
    vars(handlers).update(to_numeric_tz=str)
    handler: Any = apihandlers.AssignmentHandler
    handler.get_json_body = _form_in_utc


def _zone(name: str) -> tzinfo | None:
    return utils.as_timezone(clock.now(), name).tzinfo


def _local(moment: datetime, zone: str) -> datetime:
    """nbgrader's own is an hour off just after the clocks change."""
    # A browser empties a date field that is given microseconds.
    return moment.replace(tzinfo=UTC, microsecond=0).astimezone(_zone(zone) or UTC)


def _form_in_utc(handler: Any) -> dict[str, Any]:
    form, grader = apihandlers.BaseApiHandler.get_json_body(handler), handler.api
    if not (typed := form.get("duedate_notimezone")):
        return form
    written = (form.get("duedate_timezone") or "").strip() or grader.timezone
    before = grader.get_assignment(handler.path_args[0].strip()) or {}
    try:
        moment, shown = datetime.fromisoformat(typed), before.get("duedate_notimezone")
        if moment.isoformat() == shown and written == grader.timezone:
            return {"duedate_notimezone": before["duedate"]}
        if zone := _zone(written):
            # The form cannot show a question, so an hour that comes twice means the later one.
            both = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
            written = f"{max(both, key=datetime.timestamp):%z}"
        due = clock.deadline(Course(handler.coursedir.root), f"{typed} {written}")
    except (FaultTreeError, ValueError) as error:
        # The page shows no HTTP error: it would say "Saving..." for ever.
        row = before | {"duedate": "", "display_duedate": f"Not saved: {error}"}
        raise web.Finish(row) from None
    return {"duedate_notimezone": due.isoformat()}
