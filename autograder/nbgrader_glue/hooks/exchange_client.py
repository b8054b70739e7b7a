"""The student's side: nbgrader's exchange steps, done through the service."""

import json
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from nbgrader.exchange import abc
from traitlets.config import Config

from autograder.course.words import counted
from autograder.exchange import parcel, remote
from autograder.roster.filled_in import Count
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError

FEEDBACK = "feedback"  # nbgrader leaves a folder of this name out of a submission


def configure(c: Config) -> None:
    c.ExchangeFactory.list = List
    c.ExchangeFactory.fetch_assignment = FetchAssignment
    c.ExchangeFactory.submit = Submit
    c.ExchangeFactory.fetch_feedback = FetchFeedback


class _Step(abc.Exchange):
    def start(self) -> Any:
        try:
            return self.run(self.coursedir.assignment_id)
        except (FaultTreeError, OSError) as error:
            self.fail(str(error))

    def run(self, assignment: str) -> Any:
        raise NotImplementedError

    def folder(self, assignment: str) -> Path:
        return Path(self.assignment_dir, assignment).absolute()

    def download(self, assignment: str) -> None:
        """Add the files that the student does not have. Never replaces one."""
        place = "copies" if assignment in remote.overview().get("copies", {}) else "assignments"
        files, folder = parcel.unpack(remote.call(place, assignment)), self.folder(assignment)
        if folder.exists():
            parcel.write(
                {n: data for n, data in files.items() if not (folder / n).exists()}, folder
            )
            return
        draft = Path(tempfile.mkdtemp(prefix=".fetching-", dir=folder.parent))
        try:
            parcel.write(files, draft)
            draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


class FetchAssignment(_Step, abc.ExchangeFetchAssignment):
    def run(self, assignment: str) -> None:
        if self.folder(assignment).exists() and not self.replace_missing_files:
            raise FaultTreeError(
                f"You have {assignment} already. For a new copy, rename your folder first."
            )
        self.download(assignment)
        self.log.info("Fetched %s.", assignment)


class Submit(_Step, abc.ExchangeSubmit):
    def run(self, assignment: str) -> None:
        folder, overview = self.folder(assignment), remote.overview()
        if not folder.is_dir():
            raise FaultTreeError(f"There is no folder {folder}. Fetch the assignment first.")
        left_out = [*self.coursedir.ignore, FEEDBACK, *parcel.stays_behind(folder)]
        files = parcel.read(folder, left_out, overview["limit_mb"])
        # A copy of a group mate's work can be worked on and handed in too.
        assignment = overview.get("copies", {}).get(folder.name, folder.name)
        if missing := [n for n in overview["released"].get(assignment, []) if n not in files]:
            if self.strict:
                raise FaultTreeError(
                    f"Not handed in: your folder does not have {', '.join(missing)}."
                )
            self.log.warning("Your folder does not have %s.", ", ".join(missing))
        receipt = json.loads(remote.call("assignments", assignment, upload=parcel.pack(files)))
        self.log.info("Handed in %s at %s.", assignment, _receipt(receipt))
        self.log.warning(unsaved_warning(folder))


def unsaved_warning(folder: Path) -> str:
    saved = max(path.stat().st_mtime for path in folder.rglob("*") if path.is_file())
    minutes = round(max(0, time.time() - saved) / 60)
    ago = f"{counted(minutes, 'minute')} ago" if minutes < 120 else f"{minutes // 60} hours ago"
    return (
        f"Only what is saved was handed in, and you last saved {ago if minutes else 'just now'}. "
        "If you changed more, save and submit again."
    )


def _receipt(row: dict[str, Any]) -> str:
    if not row.get("answers", [0, 0])[1]:
        return str(row["when"])
    count = Count(*row["answers"])
    return f"{row['when']}: {count}" + (
        "" if count.filled else ", so it does not replace earlier work"
    )


class FetchFeedback(_Step, abc.ExchangeFetchFeedback):
    def run(self, assignment: str) -> None:
        overview = remote.overview()
        if not any(row["feedback"] for row in overview["handed_in"].get(assignment, [])):
            self.log.warning("There is no feedback on %s yet.", assignment)
            return
        pages, folder = parcel.unpack(remote.call("feedback", assignment)), self.folder(assignment)
        # A folder with only feedback in it would pass for the fetched assignment.
        if not folder.exists() and assignment in overview["released"]:
            self.download(assignment)
        (folder / FEEDBACK).mkdir(parents=True, exist_ok=True)
        for name, page in pages.items():
            write_whole(folder / FEEDBACK / name, page)
        self.log.info("Your feedback is in %s.", folder / FEEDBACK)


class List(_Step, abc.ExchangeList):
    """Gives the records that nbgrader's Assignment List shows."""

    def run(self, assignment: str) -> list[dict[str, Any]]:
        if self.inbound or self.remove:
            raise FaultTreeError("Only instructors can do that.")
        overview = remote.overview()
        records = self.handed_in(overview) if self.cached else self.released(overview)
        records = [r for r in records if assignment in ("", "*", r["assignment_id"])]
        for record in records:
            states = [row["timestamp"] for row in record.get("submissions", [])]
            for state in states or [record["status"]]:
                self.log.info("%s %s: %s", overview["course"], record["assignment_id"], state)
        return records

    def released(self, overview: dict[str, Any]) -> list[dict[str, Any]]:
        records = []
        copies = [
            name
            for name in overview.get("copies", {})
            if name in overview["offered"] or self.folder(name).exists()
        ]
        for name in (*overview["released"], *copies):
            folder = self.folder(name)
            notebooks = [
                {"notebook_id": path.stem, "path": str(path)}
                for path in sorted(folder.glob("*.ipynb"))
            ]
            records.append(
                {"course_id": overview["course"], "assignment_id": name, "path": str(folder)}
                | {"status": "fetched" if folder.exists() else "released", "notebooks": notebooks}
            )
        return records

    def handed_in(self, overview: dict[str, Any]) -> list[dict[str, Any]]:
        records = []
        for name, rows in sorted(overview["handed_in"].items()):
            about = {"course_id": overview["course"], "assignment_id": name}
            about |= {"student_id": overview["student"], "status": "submitted"}
            submissions = [about | self._submission(name, row) for row in rows]
            if not any(row["feedback"] for row in rows):
                submissions[-1]["timestamp"] += " (no feedback yet)"
            records.append(about | {"submissions": submissions})
        return records

    def _submission(self, assignment: str, row: dict[str, Any]) -> dict[str, Any]:
        folder, offered = self.folder(assignment) / FEEDBACK, row["feedback"]
        here = {
            n: parcel.digest((folder / n).read_bytes()) for n in offered if (folder / n).is_file()
        }
        return {
            "timestamp": _receipt(row),
            "notebooks": [],
            "has_exchange_feedback": bool(offered),
            "has_local_feedback": bool(here),
            "feedback_updated": bool(here) and here != offered,
            "local_feedback_path": str(folder) if here else None,
        }
