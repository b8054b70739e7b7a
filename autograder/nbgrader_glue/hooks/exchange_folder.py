"""The instructor's side: nbgrader's own steps on the exchange folder, made stricter."""

import os
import shutil
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from nbgrader.exchange import default
from nbgrader.utils import ignore_patterns, notebook_hash

from autograder.course import Course, storage
from autograder.course.folder import Folders
from autograder.exchange.store import SECRET, TIMESTAMP, Store, Submission, parse_time
from autograder.gradebook import book
from autograder.nbgrader_glue.hooks.exporter import course_of
from autograder.operations.turn import changing
from autograder.roster import filled_in, teams
from autograder.roster.class_list import is_valid_id
from autograder.roster.submissions import read_folder, set_aside, shelve
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError

_BLANK = "The last submission of %s has no answers in it, so their earlier work is kept."


class _Step(default.Exchange):
    def start(self) -> None:
        try:
            with changing(Course(self.coursedir.root), f"nbgrader {type(self).__name__.lower()}"):
                super().start()
        except FaultTreeError as error:
            self.fail(str(error))

    @property
    def store(self) -> Store:
        return Store(self.root, self.coursedir.course_id)

    def ensure_directory(self, path: str, mode: int) -> None:
        # nbgrader would refuse root in a course that belongs to the hub's course account.
        if not (os.geteuid() == 0 and Path(path).is_dir()):
            super().ensure_directory(path, mode)

    def genuine_submissions(self) -> list[Submission]:
        """List those that the student made, or the course itself, as the hub's service does."""
        import pwd

        trusted = {0, os.geteuid(), self.store.home.stat().st_uid}
        genuine = []
        for submission in self.store.submissions():
            if submission.assignment != self.coursedir.assignment_id:
                continue
            folder, uid = submission.folder, submission.folder.lstat().st_uid
            try:
                owner = pwd.getpwuid(uid).pw_name
            except KeyError:
                owner = f"user {uid}"
            if not is_valid_id(submission.student):
                self.log.warning("Skipped %s: it does not start with a student's id.", folder)
            elif folder.is_symlink() or not folder.is_dir():
                self.log.warning("Skipped %s: it is not a folder.", folder)
            elif uid in trusted or owner == submission.student:
                genuine.append(submission)
            else:
                self.log.warning("Skipped %s: it was put there by %s.", folder, owner)
        return genuine


class ReleaseAssignment(_Step, default.ExchangeReleaseAssignment):
    dest_path: str

    def copy_files(self) -> None:
        """Copy beside the earlier release, which nbgrader would delete before it starts."""
        target = Path(self.dest_path)
        if not (self.force and target.is_dir()):
            super().copy_files()
            return
        with tempfile.TemporaryDirectory(dir=self.course_path, prefix=".releasing-") as scratch:
            self.dest_path = str(Path(scratch, "new"))
            super().copy_files()
            target.rename(Path(scratch, "old"))
            self.dest_path = str(Path(self.dest_path).rename(target))


class Collect(_Step, default.ExchangeCollect):
    def init_src(self) -> None:
        self.inbound_path = str(self.store.inbound)
        if not os.access(self.inbound_path, os.R_OK | os.X_OK):
            self.fail(f"Cannot read {self.inbound_path}. Has an assignment been released?")
        with book.opened(course_of(self.coursedir), self.coursedir.assignment_id) as opened:
            self.duedate = opened.due
        by_student: dict[str, list[Submission]] = {}
        for submission in self.genuine_submissions():
            if self.coursedir.student_id in ("", "*", submission.student):
                by_student.setdefault(submission.student, []).append(submission)
        chosen = [self._choose(versions) for versions in by_student.values()]
        self.src_records = [self._path_to_record(str(one.folder)) for one in chosen]

    def _filled(self, folder: Path) -> int:
        release = Folders(self.coursedir.root).release / self.coursedir.assignment_id
        try:
            return filled_in.in_folder(folder, release).filled
        except OSError:  # copying it will say why
            return 0

    def _choose(self, versions: list[Submission]) -> Submission:
        """The last that is not blank. One with more answers is kept in replaced/ beside it."""

        def rank(one: Submission) -> tuple[bool, bool, datetime]:
            due = self.duedate if self.before_duedate else None
            in_time = bool(due and one.time <= due.replace(tzinfo=UTC))
            return self._filled(one.folder) > 0, in_time, one.time

        if len(versions) == 1:
            return versions[0]
        chosen = max(versions, key=rank)
        fullest = max(reversed(versions), key=lambda one: self._filled(one.folder))
        if self._filled(fullest.folder) > self._filled(chosen.folder):
            files, moment = read_folder(fullest.folder), fullest.time.astimezone(UTC)
            shelve(Course(self.coursedir.root), fullest.student, fullest.assignment, files, moment)
        if self._filled(chosen.folder) and not self._filled(versions[-1].folder):
            self.log.warning(_BLANK, chosen.student)
        return chosen

    def copy_files(self) -> None:
        rules, assignment = self.coursedir, self.coursedir.assignment_id
        for record in self.src_records:
            student, time = record["username"], record["timestamp"]
            target = Path(rules.format_path(rules.submitted_directory, student, assignment))
            source = Path(self.inbound_path, record["filename"])
            if target.is_dir():
                before = rules.get_existing_timestamp(str(target))
                newer = self.update and (before is None or time > before)
                if not (newer or (self.before_duedate and time != before)):
                    self.log.info("Kept the submission of %s that was collected before.", student)
                    continue
                if self._filled(target) and not self._filled(source):
                    self.log.warning(_BLANK, student)
                    continue
            with tempfile.TemporaryDirectory(dir=rules.root, prefix=".collecting-") as scratch:
                draft = Path(scratch, assignment)
                try:
                    self.do_copy(str(source), str(draft))
                except OSError as error:
                    if storage.is_full(error):
                        raise
                    self.log.warning("Skipped the submission of %s: %s", student, error)
                    continue
                # nbgrader would delete the earlier one, which may have come from an LMS.
                set_aside(rules.root, student, assignment)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(draft, target)
            self.log.info("Collected %s from %s.", assignment, student)

    def do_copy(self, src: str, dest: str, log: object = None) -> None:
        rules = self.coursedir
        unwanted = ignore_patterns(rules.ignore, rules.include, rules.max_file_size, self.log)

        def ignore(folder: str, names: list[str]) -> list[str]:
            # Following a student's link would hand in a master, or another student's work.
            paths = {name: Path(folder, name) for name in names}
            odd = [n for n, p in paths.items() if p.is_symlink() or not (p.is_file() or p.is_dir())]
            return odd + unwanted(folder, [name for name in names if name not in odd])

        shutil.copytree(src, dest, ignore=ignore)


class ReleaseFeedback(_Step, default.ExchangeReleaseFeedback):
    """Returns pages by student id, so also to group members who did not hand in themselves."""

    def copy_files(self) -> None:
        rules, assignment = self.coursedir, self.coursedir.assignment_id
        handed_in = {(s.student.lower(), s.time): s.folder for s in self.genuine_submissions()}
        excluded, wanted = rules.student_id_exclude.split(","), self._team_folders()
        for home in sorted(Path(rules.root, rules.feedback_directory).glob("*")):
            student, source = home.name, home / assignment
            pages = {page.stem: page for page in sorted(source.glob("*.html"))}
            if not pages or student in excluded or (wanted and student not in wanted):
                continue
            self.store.give_feedback(student, assignment, source)
            stamp = source / TIMESTAMP
            time = parse_time(stamp.read_text("utf-8")) if stamp.is_file() else None
            if time and (student.lower(), time) in handed_in:
                self._release_by_secret(handed_in[student.lower(), time], pages)
            self.log.info("Released feedback on %s to %s.", assignment, student)

    def _team_folders(self) -> list[str]:
        """Of the student who is named, as by a button in Formgrader, and their group. Else none."""
        rules, student = self.coursedir, self.coursedir.student_id
        if student in ("", "*"):
            return []
        with book.opened(course := course_of(rules), rules.assignment_id) as opened:
            opened.require_release()
            everyone = teams.everyone(course, opened)
        return next((team.folders for team in everyone if student in team.folders), [student])

    def _release_by_secret(self, submission: Path, pages: dict[str, Path]) -> None:
        """For nbgrader's own fetch_feedback, which asks by the names that the student used."""
        if (submission / SECRET).is_symlink() or not (submission / SECRET).is_file():
            return
        secret = (submission / SECRET).read_text("utf-8", "replace")
        names = sorted(path.stem for path in submission.glob("*.ipynb"))
        renamed = [name for name in names if name not in pages]
        unclaimed = [page for name, page in pages.items() if name not in names]
        for name, page in (pages | dict(zip(renamed, unclaimed, strict=False))).items():
            if secret and name in names:
                target = Path(self.dest_path, f"{notebook_hash(None, None, secret, name)}.html")
                write_whole(target, page.read_bytes())
                target.chmod(0o644)
