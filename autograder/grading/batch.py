"""Grading a class: in parallel, only what changed, and saving each submission whole."""

import contextlib
import json
import queue
import shutil
import threading
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from nbgrader import utils
from nbgrader.api import Gradebook

from autograder.authoring.build import changed_since_release
from autograder.course import Course, storage
from autograder.course.clock import TIMESTAMP_FILE
from autograder.course.file_rules import FileRules
from autograder.course.nbgrader_calls import gradebook_copy
from autograder.course.words import counted, quoted, some
from autograder.grading import late_penalties
from autograder.grading.gradebook_entry import (
    Stamp,
    enter_marks,
    refuse_newer_results,
)
from autograder.grading.in_order import run_in_order
from autograder.grading.own_variant import Submissions
from autograder.grading.submission import Submission
from autograder.runner.graded_notebook import Notes
from autograder.runner.hosts import Host, isolation_warning, make_host
from autograder.runner.settings import grading_settings
from autograder.runner.skeleton import libraries, read_skeletons
from ftlib.errors import FaultTreeError
from ftlib.values import suggestion


@dataclass
class Summary:
    graded: list[str] = field(default_factory=list)
    unchanged: int = 0
    flagged: dict[str, list[str]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)  # these stay pending


@dataclass
class _Graded:
    fingerprint: str
    notebooks: dict[str, dict[str, Any]]
    files: dict[str, bytes]


def pending(course: Course, assignment: str) -> list[str]:
    """The students whose submission, or whose key, has changed since they were graded."""
    if not course.students_in("submitted", assignment):
        return []
    with gradebook_copy(course) as gradebook:
        return _Batch(course, assignment, gradebook).pending()


def grade(
    course: Course,
    assignment: str,
    force: bool = False,
    *,
    students: Collection[str] = (),
    say: Callable[[str], None] = print,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Summary:
    course.masters(assignment)
    with (
        course.assignment_lock(assignment, say),
        Gradebook(course.db_url, course.id) as gradebook,
    ):
        batch = _Batch(course, assignment, gradebook)
        if warning := isolation_warning(course, batch.settings):
            say(warning)
        if unknown := sorted(set(students) - set(batch.students)):
            hint = suggestion(unknown[0], batch.students) or "Collect first."
            raise FaultTreeError(f"There is no submitted/{unknown[0]}/{assignment}. {hint}")
        for path in _misplaced(course, assignment):
            say(f"{path} is not graded. Work belongs in submitted/STUDENT/{assignment}/.")
        if changed_since_release(course, assignment):
            say(
                f"A master or data/ has changed. That counts after "
                f"`ftcourse release {quoted(assignment)}`."
            )
        chosen = [student for student in batch.students if not students or student in students]
        if skipped := [student for student in chosen if student in batch.excluded]:
            say(f"Not graded, as student_id_exclude in nbgrader_config.py says: {some(skipped)}.")
            chosen = [student for student in chosen if student not in skipped]
        refuse_newer_results(course, assignment, chosen)
        for student in chosen if force else ():
            # Forgotten first, so that a forced run that is stopped also goes on from there.
            stamp = Stamp(course, assignment, student)
            stamp.graded.clear()
            stamp.save()
        waiting = [student for student in batch.pending() if student in chosen]
        summary = batch.run(waiting, progress)
        summary.unchanged = len(chosen) - len(waiting)
        if earlier := sum(Stamp(course, assignment, s).by_another_version for s in chosen):
            say(
                f"Another version of fault-tree-course graded {counted(earlier, 'submission')}. "
                "Those marks stay as they are. This version may mark some answers differently: "
                f"to mark everyone alike, run `ftcourse grade {quoted(assignment)} --force`."
            )
    late_penalties.settle(course, assignment)
    return summary


def _has_our_verdicts(autograded: Path) -> bool:
    """Whether our grader wrote it, and not nbgrader without the course's configuration."""
    return autograded.is_file() and b'"ftcourse": {' in autograded.read_bytes()


def _misplaced(course: Course, assignment: str) -> list[Path]:
    """Notebooks and folders that were copied into submitted/ by hand, but not quite right."""
    return [
        path.relative_to(course.root)
        for path in sorted(course.root.glob("submitted/*/*"))
        if path.suffix == ".ipynb"
        or path.name != assignment
        and path.name.casefold() == assignment.casefold()
    ]


class _Batch:
    def __init__(self, course: Course, assignment: str, gradebook: Gradebook) -> None:
        self._course, self._assignment, self._gradebook = course, assignment, gradebook
        self.settings = grading_settings(course)
        rules = FileRules.of(course, assignment)
        self._skeletons = read_skeletons(course, assignment, gradebook)
        self._submissions = Submissions(course, assignment, self._skeletons, self.settings, rules)
        self.students = course.students_in("submitted", assignment)
        self.excluded = rules.excluded_students
        self._hosts: queue.LifoQueue[Host] = queue.LifoQueue()
        self._stop = threading.Event()

    def pending(self) -> list[str]:
        entered = {s.student_id for s in self._gradebook.assignment_submissions(self._assignment)}
        return [s for s in self.students if s not in entered or not self._is_graded(s)]

    def run(self, students: list[str], progress: Callable[[int, int], None]) -> Summary:
        summary, waiting = Summary(), iter(students)
        workers = max(1, min(self.settings.worker_count(), len(students)))
        hosts = [make_host(self._course, self.settings) for _ in range(workers)]
        for host in hosts:
            host.libraries = libraries(self._skeletons)
            self._hosts.put(host)
        # Held, and not read again after each commit, which takes a third of the time of saving.
        self._gradebook.db().expire_on_commit = False
        self._held = self._gradebook.find_assignment(self._assignment)
        running: dict[Future[_Graded], str] = {}
        pool = ThreadPoolExecutor(workers)
        try:
            while True:
                progress(len(summary.graded) + len(summary.failed), len(students))
                # Only a few ahead, so that memory does not grow with the class.
                for student in islice(waiting, 2 * workers - len(running)):
                    running[pool.submit(self._grade, student)] = student
                if not running:
                    return summary
                for future in wait(running, 1, FIRST_COMPLETED).done:
                    self._finish(running.pop(future), future, summary)
        finally:
            self._stop.set()
            pool.shutdown(cancel_futures=True)
            for host in hosts:
                host.close()

    def _folder(self, stage: str, student: str) -> Path:
        return self._course.root / stage / student / self._assignment

    def _submission(self, student: str) -> tuple[Submission, str]:
        return self._submissions.open(self._folder("submitted", student))

    def _is_graded(self, student: str) -> bool:
        graded = Stamp(self._course, self._assignment, student).graded
        try:
            fingerprint = self._submission(student)[1]
        except OSError:
            return False
        return all(
            graded.get(skeleton.name) == fingerprint
            and _has_our_verdicts(self._folder("autograded", student) / f"{skeleton.name}.ipynb")
            for skeleton in self._skeletons
        )

    def _grade(self, student: str) -> _Graded:
        submission, fingerprint = self._submission(student)
        graded, host = _Graded(fingerprint, {}, {}), self._hosts.get()
        try:
            for skeleton, nb in run_in_order(submission, host, self.settings, self._stop):
                graded.notebooks[skeleton.name] = nb
                graded.files |= submission.files(skeleton)
        finally:
            self._hosts.put(host)
        return graded

    def _finish(self, student: str, future: Future[_Graded], summary: Summary) -> None:
        try:
            graded = future.result()
            self._save(student, graded)
        except Exception as error:  # whatever it is, the rest of the class must be graded
            self._gradebook.db.rollback()
            if not future.exception() and storage.explain(error):  # nobody can be saved
                raise
            summary.failed[student] = str(error) or type(error).__name__
            return
        summary.graded.append(student)
        for name, nb in graded.notebooks.items():
            for text in Notes(nb).flagged():
                summary.flagged.setdefault(student, []).append(f"{name}: {text}")

    def _save(self, student: str, graded: _Graded) -> None:
        """The stamp comes last: a run that is killed before it does this student again."""
        stamp = Stamp(self._course, self._assignment, student)
        if stamp.graded:
            stamp.graded.clear()
            stamp.save()
        handed_in = self._timestamp(student, graded)
        self._write(self._folder("autograded", student), graded)
        self._gradebook.update_or_create_student(student)
        with self._gradebook.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-made rows
            entry = self._gradebook.update_or_create_submission(
                self._assignment, student, **handed_in
            )
        for notebook in entry.notebooks:
            enter_marks(notebook, graded.notebooks[notebook.name], stamp)
        self._gradebook.db.commit()
        stamp.graded = dict.fromkeys(graded.notebooks, graded.fingerprint)
        stamp.save()

    def _timestamp(self, student: str, graded: _Graded) -> dict[str, Any]:
        path = self._folder("submitted", student) / TIMESTAMP_FILE
        graded.files.pop(TIMESTAMP_FILE, None)
        if not path.is_file():
            return {}
        try:
            moment = utils.parse_utc(path.read_text("utf-8-sig").strip())
        except (ValueError, OverflowError):
            note = f"`{TIMESTAMP_FILE}` cannot be read, so the time of handing in is not known."
            Notes(next(iter(graded.notebooks.values()))).add(note, flag=True)
            return {}
        graded.files[TIMESTAMP_FILE] = path.read_bytes()
        return {"timestamp": moment}

    def _write(self, folder: Path, graded: _Graded) -> None:
        draft = self._course.root / ".graded" / f"{self._assignment}.draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        for name, nb in graded.notebooks.items():
            text = json.dumps(nb, ensure_ascii=False)  # with indents, Python's slow encoder is used
            (draft / f"{name}.ipynb").write_text(text, "utf-8")
        for name, content in graded.files.items():
            with contextlib.suppress(OSError):  # a name that this file system cannot take
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
        folder.parent.mkdir(parents=True, exist_ok=True)
        if folder.exists():
            utils.rmtree(str(folder))  # nbgrader leaves its files read-only
        shutil.move(draft, folder)
