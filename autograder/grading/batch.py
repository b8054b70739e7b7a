"""Grading a class: in parallel, only what changed, and saving each submission whole."""

import contextlib
import json
import queue
import shutil
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from autograder.course import Course, lock
from autograder.course.clock import TIMESTAMP_FILE
from autograder.course.history_file import Moved
from autograder.course.settings import GradingSettings, grading_settings
from autograder.gradebook import book, file
from autograder.grading.gradebook_entry import Stamp, conditions, digest, scores_in
from autograder.grading.in_order import run_in_order
from autograder.grading.submission import Submission
from autograder.nbgrader_glue.calls import FileRules, handed_in_at, remove_folder
from autograder.roster import records, unread
from autograder.roster.variants import Allotment
from autograder.runner.graded_notebook import Notes
from autograder.runner.hosts import Host, make_host
from autograder.runner.skeleton import Skeleton, libraries, skeletons_of


@dataclass
class Summary:
    graded: list[str] = field(default_factory=list)
    unchanged: int = 0
    flagged: dict[str, list[str]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)  # these stay pending
    changed: list[book.ChangedMark] = field(default_factory=list)
    moved: list[Moved] = field(default_factory=list)  # the students' whole marks


@dataclass
class _Graded:
    fingerprint: str
    notebooks: dict[str, dict[str, Any]]
    files: dict[str, bytes]


def waiting(course: Course, opened: book.Book) -> list[str]:
    """List the students whose submission, or whose key, has changed since they were graded."""
    has_work = course.students_in(course.submitted, opened.assignment)
    return Batch(course, opened).pending() if has_work else []


def _has_our_verdicts(autograded: Path) -> bool:
    """Whether our grader wrote it, and not nbgrader without the course's configuration."""
    return autograded.is_file() and b'"ftcourse": {' in autograded.read_bytes()


class Batch:
    """The submissions of one assignment, with all that grading them takes."""

    def __init__(self, course: Course, opened: book.Book, config: Any = None) -> None:
        """`config` is nbgrader's configuration, by default the course's own."""
        assignment = opened.assignment
        self._course, self._assignment, self._book = course, assignment, opened
        self.settings = grading_settings(course)
        rules = FileRules.of(course, assignment, config)
        self.skeletons = skeletons_of(course, opened)
        self.submissions = Submissions(course, assignment, self.skeletons, self.settings, rules)
        self.students = course.students_in(course.submitted, assignment)
        self.excluded = rules.excluded_students
        self._hosts: queue.LifoQueue[Host] = queue.LifoQueue()
        self._stop = threading.Event()

    def pending(self) -> list[str]:
        entered = self._book.graded_students()
        return [s for s in self.students if s not in entered or not self._is_graded(s)]

    def new_host(self) -> Host:
        host = make_host(self._course, self.settings)
        host.libraries = libraries(self.skeletons)
        return host

    def run(
        self,
        students: list[str],
        progress: Callable[[int, int], None],
        say: Callable[[str], None] = lambda text: None,
    ) -> Summary:
        """Grade these students. The caller has its turn.

        `say` gets each changed mark at once, so that a run that is stopped has listed its own too.
        """
        summary, to_do = Summary(), iter(students)
        workers = max(1, min(self.settings.worker_count(), len(students)))
        hosts = [self.new_host() for _ in range(workers)]
        for host in hosts:
            self._hosts.put(host)
        running: dict[Future[_Graded], str] = {}
        pool = ThreadPoolExecutor(workers)
        try:
            while True:
                progress(len(summary.graded) + len(summary.failed), len(students))
                # Only a few ahead, so that memory does not grow with the class.
                for student in islice(to_do, 2 * workers - len(running)):
                    running[pool.submit(self._grade, student)] = student
                if not running:
                    return summary
                with lock.let_go(self._course):
                    done = wait(running, 1, FIRST_COMPLETED).done
                for future in done:
                    self._finish(running.pop(future), future, summary, say)
        finally:
            self._stop.set()
            pool.shutdown(cancel_futures=True)
            for host in hosts:
                host.close()

    def _submitted(self, student: str) -> Path:
        return self._course.submitted / student / self._assignment

    def _autograded(self, student: str) -> Path:
        return self._course.autograded / student / self._assignment

    def _is_graded(self, student: str) -> bool:
        graded = Stamp(self._course, self._assignment, student).graded
        try:
            fingerprint = self.submissions.open(self._submitted(student))[1]
        except OSError:
            return False
        return all(
            graded.get(skeleton.name) == fingerprint
            and _has_our_verdicts(self._autograded(student) / f"{skeleton.name}.ipynb")
            for skeleton in self.skeletons
        )

    def _grade(self, student: str) -> _Graded:
        submission, fingerprint = self.submissions.open(self._submitted(student))
        graded, host = _Graded(fingerprint, {}, {}), self._hosts.get()
        try:
            for skeleton, nb in run_in_order(submission, host, self.settings, self._stop):
                graded.notebooks[skeleton.name] = nb
                graded.files |= submission.files(skeleton)
        finally:
            self._hosts.put(host)
        return graded

    def _finish(
        self, student: str, future: Future[_Graded], summary: Summary, say: Callable[[str], None]
    ) -> None:
        try:
            graded = future.result()
            changed = self._save(student, graded)
        except Exception as error:  # whatever it is, the rest of the class must be graded
            self._book.rollback()
            if not future.exception() and file.explain(error):  # nobody can be saved
                raise
            summary.failed[student] = str(error) or type(error).__name__
            return
        summary.graded.append(student)
        summary.changed += changed
        for mark in changed:
            say(f"Changed: {mark}")
        for name, nb in graded.notebooks.items():
            for text in Notes(nb).flagged():
                summary.flagged.setdefault(student, []).append(f"{name}: {text}")

    def _save(self, student: str, graded: _Graded) -> list[book.ChangedMark]:
        """The stamp comes last: a run that is killed before it does this student again."""
        stamp = Stamp(self._course, self._assignment, student)
        if stamp.graded:
            stamp.graded.clear()
            stamp.save()
        handed_in = self._timestamp(student, graded)
        self._write(self._autograded(student), graded)
        scores = {name: scores_in(name, nb, stamp) for name, nb in graded.notebooks.items()}
        changed = self._book.enter(student, scores, handed_in)
        stamp.graded = dict.fromkeys(graded.notebooks, graded.fingerprint)
        stamp.save()
        return changed

    def _timestamp(self, student: str, graded: _Graded) -> datetime | None:
        path = self._submitted(student) / TIMESTAMP_FILE
        graded.files.pop(TIMESTAMP_FILE, None)
        if moment := handed_in_at(path.parent):
            graded.files[TIMESTAMP_FILE] = path.read_bytes()
        elif path.is_file():
            note = f"`{TIMESTAMP_FILE}` cannot be read, so the time of handing in is not known."
            Notes(next(iter(graded.notebooks.values()))).add(note, flag=True)
        return moment

    def _write(self, folder: Path, graded: _Graded) -> None:
        draft = self._course.stamps / f"{self._assignment}.draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        for name, nb in graded.notebooks.items():
            text = json.dumps(nb, ensure_ascii=False)  # with indents, Python's slow encoder is used
            (draft / f"{name}.ipynb").write_text(text, "utf-8")
        for name, content in graded.files.items():
            with contextlib.suppress(OSError):  # a name that this file system cannot take
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
        folder.parent.mkdir(parents=True, exist_ok=True)
        if folder.exists():
            remove_folder(folder)
        shutil.move(draft, folder)


class Submissions:
    """Each submission with the variant that the course's records give it, whatever it says."""

    def __init__(
        self,
        course: Course,
        assignment: str,
        skeletons: Sequence[Skeleton],
        settings: GradingSettings,
        rules: FileRules | None = None,
    ) -> None:
        self._rules = rules or FileRules.of(course, assignment)
        count = max(len(skeleton.variants) for skeleton in skeletons)
        self._allotment = Allotment(course, assignment, count) if count else None
        first = self._allotment.dealt.first if self._allotment else None
        self._skeletons, self._conditions = skeletons, conditions(skeletons, settings, first)
        if (used := (self._rules.editable, self._rules.ignored)) != ((), FileRules.ignored):
            self._conditions += repr(used).encode()
        self._record = records.read(course, assignment)
        self._release = course.release / assignment

    def open(self, folder: Path) -> tuple[Submission, str]:
        """Open a submission's folder, and take a fingerprint of all that its marks depend on."""
        skeletons, variant = self._skeletons, b""
        if self._allotment:
            number = self._allotment.number(folder.parent.name)
            skeletons, variant = [s.with_variant(number) for s in skeletons], b"%d" % number
            if number > self._allotment.dealt.first:
                variant += b"".join(s.grading_file for s in skeletons if s.variant)
        causes = unread.at_collection(self._record, folder.parent.name)
        causes = causes or unread.archives(folder, self._release)
        submission = Submission(folder, skeletons, self._rules, causes)
        if self._allotment:
            submission.variants_of = self._allotment.drawn_by_any_copy
        return submission, digest(self._conditions + submission.fingerprint() + variant)
