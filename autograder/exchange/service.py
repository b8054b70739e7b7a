"""The exchange as a JupyterHub service: `python -m autograder.exchange.service COURSE`.

It alone touches the exchange folder. It knows a student by their hub token, and takes neither a
name nor a time from them, so it is safe even where all students share one Unix user id.
"""

import asyncio
import hmac
import logging
import os
import sys
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from jupyterhub.services.auth import HubAuth
from tornado import web

from autograder.course import Course, attempts
from autograder.course.settings import SERVICE, URL_VARIABLE, exchange_root, exchange_settings
from autograder.exchange import parcel
from autograder.exchange.remote import FORMAT
from autograder.exchange.store import SECRET, TIMESTAMP, Store, Submission
from autograder.roster import filled_in, notebook_files
from autograder.roster.class_list import Person
from autograder.roster.members import Members
from autograder.roster.submissions import read_folder
from autograder.roster.variants import Dealt, variant_ids
from ftlib.errors import FaultTreeError

QUOTA = 25  # what one student may store in all, in submissions of the largest size


class Refusal(web.HTTPError):
    def __init__(self, status: int, text: str) -> None:
        super().__init__(status)
        self.text = text


class _Handler(web.RequestHandler):
    def initialize(self, course: Course, members: Members, hub: HubAuth) -> None:
        self.course, self.members, self.hub = course, members, hub
        self.store = Store(exchange_root(course), course.id)
        self.limit_mb = exchange_settings(course).submission_mb

    @property
    def token(self) -> str:
        return self.request.headers.get("Authorization", "").partition(" ")[2].strip()

    async def person(self) -> Person:
        user = await self.hub.user_for_token(self.token, sync=False) if self.token else None
        scopes = {f"access:services!service={SERVICE}"}
        if not user or user.get("kind") != "user" or not self.hub.check_scopes(scopes, user):
            raise Refusal(
                403,
                "The exchange does not recognise your login. Stop your server and log in again.",
            )
        if person := self.members.find(user["name"]):
            return person
        raise Refusal(403, f"{user['name']} is not on the class list. Ask your instructor.")

    def all_released(self, person: Person | None) -> dict[str, Path]:
        """A resit is only for the students who are named for it."""
        student = person if person and person.role == "student" else None
        return {
            name: folder
            for name, folder in self.store.released().items()
            if not student or attempts.takers(self.course, name).includes(student.ids)
        }

    def released(self, assignment: str, person: Person | None = None) -> Path:
        released = self.all_released(person)
        if assignment not in released:
            known = ", ".join(released) or "nothing"
            raise Refusal(404, f"{assignment} is not released. Released now: {known}.")
        return released[assignment]

    def local(self, time: datetime) -> str:
        return f"{time.astimezone(ZoneInfo(self.course.about.timezone)):%Y-%m-%d %H:%M:%S %Z}"

    def count(self, submission: Submission) -> filled_in.Count:
        return filled_in.in_folder(submission.folder, self.store.outbound / submission.assignment)

    def of_group(self, person: Person) -> list[tuple[Submission, Person]]:
        """What this student and their group mates have handed in, oldest first, and by whom."""
        submissions = self.store.submissions()
        assignments = {one.assignment for one in submissions}
        groups = {name: self.members.group_of(person, name) for name in assignments}
        return [
            (one, groups[one.assignment][one.student])
            for one in submissions
            if one.student in groups[one.assignment]
        ]

    def copy_name(self, one: Submission) -> str:
        """The folder in which a group mate gets it."""
        time = one.time.astimezone(ZoneInfo(self.course.about.timezone))
        return f"{one.assignment}_from_{one.student}_{time:%Y-%m-%d_%H.%M.%S}"

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        error = kwargs.get("exc_info", (None, None))[1]
        fault = f"The exchange failed (error {status_code}). Tell your instructor."
        self.finish({"message": error.text if isinstance(error, Refusal) else fault})


class Overview(_Handler):
    async def get(self) -> None:
        person = await self.person()
        handed_in: dict[str, dict[datetime | None, dict[str, Any]]] = {}
        copies, latest = {}, {}
        for one, author in self.of_group(person):
            by, count = "" if author == person else f", by {author.name}", self.count(one)
            row = {"when": self.local(one.time) + by, "answers": count, "feedback": {}}
            handed_in.setdefault(one.assignment, {})[one.time] = row
            if by:
                copies[self.copy_name(one)] = one.assignment
            if by and count.filled:
                latest[one.assignment, author.id] = self.copy_name(one)
        for assignment, feedback in self.store.feedback(person.id).items():
            when = self.local(feedback.time) if feedback.time else "Handed in elsewhere"
            row = handed_in.setdefault(assignment, {}).setdefault(feedback.time, {"when": when})
            row["feedback"] = {name: parcel.digest(page) for name, page in feedback.pages.items()}
        released = {
            name: sorted(path.name for path in folder.glob("*.ipynb"))
            for name, folder in self.all_released(person).items()
        }
        self.finish(
            {"format": FORMAT, "course": self.course.id, "title": self.course.about.title}
            | {"student": person.id, "limit_mb": self.limit_mb, "released": released}
            | {"copies": copies, "offered": list(latest.values())}
            | {"handed_in": {name: list(rows.values()) for name, rows in handed_in.items()}}
        )


class Assignment(_Handler):
    async def get(self, assignment: str) -> None:
        release = self.released(assignment, await self.person())
        self.set_header("Content-Type", "application/zip")
        self.finish(parcel.pack(parcel.read(release)))

    async def post(self, assignment: str) -> None:
        person = await self.person()
        release = self.released(assignment, person)
        if person.role != "student":
            raise Refusal(
                403, "Only students can hand in. On the class list you are an instructor."
            )
        try:
            files = parcel.unpack(self.request.body, self.limit_mb)
        except FaultTreeError as error:
            raise Refusal(400, str(error)) from error
        if not any(notebook_files.may_be_notebook(*file) for file in files.items()):
            raise Refusal(400, f"Your folder {assignment} holds no notebook. Put your work in it.")
        if self.store.bytes_used(person.id) > QUOTA * self.limit_mb * parcel.MB:
            raise Refusal(
                413,
                "Your submissions have used all your storage space. Ask your instructor for more.",
            )
        when = self.local(self.store.hand_in(person.id, assignment, files))
        self.finish({"when": when, "answers": filled_in.in_files(files, release)})


class GroupCopy(_Handler):
    """What a group mate has handed in."""

    async def get(self, name: str) -> None:
        group = self.of_group(await self.person())
        found = next((one for one, _ in reversed(group) if self.copy_name(one) == name), None)
        if not found:
            raise Refusal(404, f"Your group has handed in nothing under the name {name}.")
        release, files = self.store.outbound / found.assignment, dict(read_folder(found.folder))
        for part in parcel.stays_behind(release):
            files |= {f"{part}/{n}": data for n, data in parcel.read(release / part).items()}
        self.set_header("Content-Type", "application/zip")
        self.finish(parcel.pack({n: files[n] for n in files if n not in (SECRET, TIMESTAMP)}))


class Team(_Handler):
    """A student's team and its variant, which a copy that was fetched earlier may not know."""

    async def get(self, assignment: str) -> None:
        person = await self.person()
        self.released(assignment, person)
        team = variant_ids(self.course, assignment).get(person.id, person.id)
        dealt = Dealt.read(self.course, assignment)
        own = {"variant": dealt.deal(assignment).listed(team)} if dealt else {}
        self.finish({"id": team} | own)


class FeedbackPages(_Handler):
    async def get(self, assignment: str) -> None:
        feedback = self.store.feedback((await self.person()).id).get(assignment)
        if not feedback:
            raise Refusal(404, f"There is no feedback on {assignment} yet.")
        self.set_header("Content-Type", "application/zip")
        self.finish(parcel.pack(feedback.pages))


class Role(_Handler):
    """For a hub that cannot read the course folder. It asks with this service's own token."""

    def get(self, name: str) -> None:
        if not hmac.compare_digest(self.token.encode(), self.hub.api_token.encode()):
            raise Refusal(403, "Only the hub may ask for roles.")
        person = self.members.find(name)
        self.finish({"role": person.role if person else None})


async def serve(course: Course, url: str) -> None:
    shared = {"course": course, "members": Members.of(course), "hub": HubAuth(cache_max_age=30)}
    routes = {
        "/overview": Overview,
        "/assignments/([^/]+)": Assignment,
        "/copies/([^/]+)": GroupCopy,
        "/teams/([^/]+)": Team,
        "/feedback/([^/]+)": FeedbackPages,
        "/roles/([^/]+)": Role,
    }
    application = web.Application([(path, handler, shared) for path, handler in routes.items()])
    address, most = urlsplit(url), (exchange_settings(course).submission_mb + 1) * parcel.MB
    application.listen(address.port or 80, address.hostname, max_body_size=most)
    await asyncio.Event().wait()


def main() -> None:
    logging.basicConfig(level=logging.INFO, format="[exchange %(asctime)s] %(message)s")
    os.umask(0o077)
    try:
        needed = (URL_VARIABLE, "JUPYTERHUB_API_TOKEN")
        if len(sys.argv) != 2 or not all(map(os.environ.get, needed)):
            raise FaultTreeError(f"Give the course folder, and set {' and '.join(needed)}.")
        asyncio.run(serve(Course.find(Path(sys.argv[1])), os.environ[URL_VARIABLE]))
    except FaultTreeError as error:
        print(f"exchange: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:  # how the hub stops a service
        pass


if __name__ == "__main__":
    main()
