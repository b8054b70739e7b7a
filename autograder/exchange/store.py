"""The exchange folder. It has nbgrader's layout, plus returned/: feedback by student."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from dateutil.parser import parse

from autograder.course.clock import TIMESTAMP_FILE as TIMESTAMP
from autograder.exchange import parcel
from ftlib.atomic import write_whole

SECRET = "submission_secret.txt"


@lru_cache(maxsize=50_000)  # every look at the Assignment List reads all the names in inbound/
def parse_time(text: str) -> datetime | None:
    try:
        moment = parse(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Submission:
    student: str
    assignment: str
    time: datetime
    folder: Path


@dataclass(frozen=True)
class Feedback:
    time: datetime | None  # of the submission that it is about
    pages: dict[str, bytes]


class Store:
    def __init__(self, root: str | os.PathLike[str], course_id: str) -> None:
        self.home = Path(root, course_id)
        self.outbound, self.inbound = self.home / "outbound", self.home / "inbound"
        self.returned = self.home / "returned"

    def released(self) -> dict[str, Path]:
        return {path.name: path for path in sorted(self.outbound.glob("*")) if path.is_dir()}

    def submissions(self) -> list[Submission]:
        """Oldest first. Whatever is not named as a submission is left out."""
        found = []
        for folder in self.inbound.glob("*+*+*"):
            student, assignment, stamp, *_ = folder.name.rsplit("+", 3)
            if time := parse_time(stamp):
                found.append(Submission(student, assignment, time, folder))
        return sorted(found, key=lambda submission: submission.time)

    def bytes_used(self, student: str) -> int:
        own = [path for path in self.inbound.glob("*") if path.name.startswith(f"{student}+")]
        # An empty file takes a block of the disk too.
        return sum(max(path.stat().st_size, 4096) for folder in own for path in folder.rglob("*"))

    def hand_in(self, student: str, assignment: str, files: Mapping[str, bytes]) -> datetime:
        """Store a submission, whole or not at all, with this machine's time."""
        now = datetime.now(UTC)
        stamp = now.strftime("%Y-%m-%d %H:%M:%S.%f %Z")
        ours = {TIMESTAMP: stamp.encode(), SECRET: secrets.token_hex(64).encode()}
        theirs = {name: data for name, data in files.items() if name.split("/")[0] not in ours}
        self.inbound.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=self.inbound))
        try:
            parcel.write(theirs | ours, draft)
            draft.rename(self.inbound / f"{student}+{assignment}+{stamp}+{secrets.token_hex(6)}")
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return now

    def give_feedback(self, student: str, assignment: str, source: Path) -> None:
        self.returned.mkdir(mode=0o700, parents=True, exist_ok=True)
        target = self.returned / student.lower() / assignment
        target.mkdir(parents=True, exist_ok=True)
        files = {page.name: page.read_bytes() for page in source.glob("*.html")}
        if len(set(files.values())) == 1:  # one page for the assignment, under each lesson's name
            files = {f"{assignment}.html": files.popitem()[1]}
        if (source / TIMESTAMP).is_file():
            files[TIMESTAMP] = (source / TIMESTAMP).read_bytes()
        for name, content in files.items():
            write_whole(target / name, content)
        for path in target.iterdir():
            if path.name not in files:
                path.unlink()

    def feedback(self, student: str) -> dict[str, Feedback]:
        found = {}
        for folder in sorted((self.returned / student.lower()).glob("*")):
            stamp = folder / TIMESTAMP
            time = parse_time(stamp.read_text("utf-8")) if stamp.is_file() else None
            if pages := {page.name: page.read_bytes() for page in sorted(folder.glob("*.html"))}:
                found[folder.name] = Feedback(time, pages)
        return found
