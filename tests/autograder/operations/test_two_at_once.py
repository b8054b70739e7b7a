"""Two changes to a course at once: one waits or is refused, and neither is lost."""

import asyncio
import os
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock, Timeout

from autograder import operations
from autograder.course import attempts, lock, release_options, stored
from autograder.grading.batch import Batch
from autograder.nbgrader_glue import calls
from autograder.operations.marking import mark_question
from autograder.pages import feedback
from autograder.results import history, mark_sheet
from autograder.roster import class_list, records
from ftlib import FaultTreeError
from tests.autograder.classroom import zipped
from tests.support import BIN

LATER = "2026-03-09 12:00"


def add(student):
    def enrol(course):
        file = course.root.parent / f"{student}.csv"
        file.write_text(f"username\n{student}\n")
        return operations.enrol(course, file, add=True)

    return enrol


def collect(course):
    work = (course.release / "quiz/quiz.ipynb").read_bytes()
    download = course.root.parent / "download.zip"
    download.write_bytes(zipped({"cas/quiz.ipynb": work}))
    return operations.collect(course, "quiz", download)


def mark(course, teams=None):
    teams = teams or {team.counts: team for team in operations.prepare_marking(course, "quiz")}
    with mark_question(course, "quiz", ("quiz", "why"), 2, teams) as marks:
        answer = next(answer for answer in marks.answers if answer.student == "ann")
        marks.give(answer, [], 1.5)
        marks.confirm(answer, "Synthetic.")


def through_nbgrader(action, *arguments, **options):
    def call(course):
        result = getattr(calls.nbgrader_api(course), action)("quiz", *arguments, **options)
        calls.require_success(result, action)

    return call


OPERATIONS = {
    "add dee": add("dee"),
    "add eve": add("eve"),
    "collect": collect,
    "decide": lambda course: operations.decide(course, "quiz", prefer=["ann"], settle=["bob"]),
    "extend": lambda course: operations.set_due(course, "quiz", LATER, ["bob"]),
    "accept": lambda course: operations.accept_variants(course, "quiz", ["bob"], number=2),
    "release": lambda course: operations.release(course, "quiz", individual=True),
    "grade": lambda course: operations.grade(course, "quiz", True, students=["ann"]),
    "export": lambda course: operations.export(course, "quiz"),
    "feedback": lambda course: operations.give_feedback(course, "quiz", feedback.page),
    "mark": mark,
    "new": lambda course: operations.new_assignment(course, "ours"),
    "excuse": lambda course: operations.excuse(course, "quiz", ["cas"]),
    "resit": lambda course: operations.resit(course, "quiz", ["bob"]),
    "total": lambda course: operations.export_total(course, provisional=True),
    "history": lambda course: operations.history_of(course, "ann"),
}
FORMGRADERS_BUTTONS = {
    "generate": through_nbgrader("generate_assignment"),
    "autograde": through_nbgrader("autograde", "ann"),
    "generate feedback": through_nbgrader("generate_feedback"),
    "collect": through_nbgrader("collect"),
}


def files(course):
    paths = (path for path in course.root.rglob("*") if path.suffix not in (".lock", ".pyc"))
    return {path: path.read_bytes() for path in paths if path.is_file()}


def is_taken(path):
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


@pytest.fixture
def impatient(monkeypatch):
    """Runs a function in a thread that waits for no lock, and says whether it was refused."""
    take = lock._take

    def is_mine():
        return threading.current_thread().name.startswith("impatient")

    monkeypatch.setattr(lock, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(lock, "_take", lambda path, s: take(path, 0 if is_mine() else s))

    def is_refused(function, *arguments):
        error = pool.submit(function, *arguments).exception()
        assert error is None or "Another command is working" in str(error), error
        return error is not None

    with ThreadPoolExecutor(1, "impatient") as pool:
        yield is_refused


@pytest.mark.parametrize(
    "first", [name for name in OPERATIONS if name != "new"]
)  # it has no record
def test_nothing_gets_in_while_an_operation_reads_or_saves_a_record(
    quiz, first, impatient, monkeypatch
):
    """Each pair: `first` is halted at each such step, and there every operation is tried."""
    teams = {team.counts: team for team in operations.prepare_marking(quiz, "quiz")}
    me, got_in, steps = threading.current_thread(), set(), []
    others = {name: run for name, run in OPERATIONS.items() if name != "mark"}

    def halted(step, others):
        def with_others_trying(*arguments):
            if threading.current_thread() is me and (step, arguments[0]) not in steps:
                steps.append((step, arguments[0]))
                got_in.update(name for name, run in others.items() if not impatient(run, quiz))
            return step(*arguments)

        return with_others_trying

    # A marker may get in while a long operation only reads.
    with_marker = others | {"mark": lambda course: mark(course, teams)}
    monkeypatch.setattr(stored, "load", halted(stored.load, others))
    monkeypatch.setattr(stored, "save", halted(stored.save, with_marker))
    OPERATIONS[first](quiz)
    assert steps and not got_in


def test_formgraders_buttons_take_turns_too(quiz, impatient):
    before = files(quiz)
    with lock.turn(quiz), lock.let_go(quiz):
        assert [n for n, run in FORMGRADERS_BUTTONS.items() if not impatient(run, quiz)] == []
    assert files(quiz) == before


def test_when_all_start_at_once_no_change_is_lost(quiz):
    with ThreadPoolExecutor(len(OPERATIONS)) as pool:
        list(pool.map(lambda run: run(quiz), OPERATIONS.values()))
    assert {p.id for p in class_list.read(quiz)} == {"ann", "bob", "cas", "dee", "eve"}
    record, options = records.read(quiz, "quiz"), release_options.read(quiz, "quiz")
    assert record.extensions == {"bob": "2026-03-09T11:00:00"}  # in UTC
    assert (list(record.uploads), record.preferred) == (["cas"], ["ann"])
    assert (options.accepted, options.individual) == ({"bob": 2}, True)
    assert attempts.takers(quiz, "quiz").excused == ["cas"]
    assert attempts.takers(quiz, "quiz-resit").named == ["bob"]
    assert history.score(history.as_recorded(quiz)["quiz"]["ann"]) == 2.5
    ann = next(r for r in mark_sheet.read(quiz, "quiz").results if r.team.counts == "ann")
    assert (ann.score, ann.unmarked) == (2.5, [])


def test_a_second_command_says_that_it_waits_and_then_goes_on(quiz):
    (quiz.root / "new.csv").write_text("username\ndee\n")
    command = [BIN / "ftcourse", "roster", "new.csv", "--add"]
    with lock.turn(quiz):
        second = subprocess.Popen(command, cwd=quiz.root, stderr=subprocess.PIPE, text=True)
        assert "Waiting for it to finish" in second.stderr.readline()
        add("eve")(quiz)
    assert second.communicate() and second.returncode == 0
    assert {"dee", "eve"} < {person.id for person in class_list.read(quiz)}


def test_a_marker_saves_and_reads_during_a_grading_run(quiz, monkeypatch):
    started, marked, grade = threading.Event(), threading.Event(), Batch._grade

    def slow(batch, student):
        started.set()
        marked.wait()
        return grade(batch, student)

    monkeypatch.setattr(Batch, "_grade", slow)
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(operations.grade, quiz, "quiz", True)
        try:
            while not (started.wait(0.1) or run.done()):
                pass
            mark(quiz)
            during = mark_sheet.read(quiz, "quiz").results[0]
        finally:
            marked.set()
        assert sorted(run.result().graded) == ["ann", "bob"]
    after = mark_sheet.read(quiz, "quiz").results[0]
    assert (during.outdated, during.score) == (True, 2.5)
    assert (after.final, after.score, after.comments) == (True, 2.5, during.comments)


def test_a_marker_who_waits_gets_in_however_briefly_the_lock_is_let_go(quiz):
    def step():
        with lock.held(quiz):
            got_in.set()

    got_in = threading.Event()
    with ThreadPoolExecutor(1) as pool, lock.turn(quiz):
        pool.submit(step)
        while not is_taken(quiz.root / lock._NEXT):
            time.sleep(0.01)
        with lock.let_go(quiz):
            pass
        assert got_in.is_set()


def test_a_server_refuses_instead_of_hanging(quiz, monkeypatch):
    async def button():
        OPERATIONS["extend"](quiz)

    monkeypatch.setattr("autograder.operations.turn._SERVER_SECONDS", 0)
    monkeypatch.setattr(lock, "_QUIET_SECONDS", 0)
    with ThreadPoolExecutor(1) as pool, lock.turn(quiz):
        error = pool.submit(asyncio.run, button()).exception()
    assert isinstance(error, FaultTreeError) and "Nothing was changed" in str(error)
    assert not records.read(quiz, "quiz").extensions


def test_an_operation_that_fails_frees_the_course_and_changes_nothing(quiz, impatient):
    before = files(quiz)
    with pytest.raises(FaultTreeError, match="no student or group 'nobody'"):
        operations.decide(quiz, "quiz", prefer=["ann"], settle=["nobody"])
    assert files(quiz) == before
    assert not impatient(OPERATIONS["extend"], quiz)


def test_a_read_only_course_gives_its_marks_and_its_solution(quiz, tmp_path, monkeypatch):
    """Root may write anywhere, so the system's answers are played."""

    def refuse(*arguments):
        raise PermissionError

    monkeypatch.setattr(FileLock, "acquire", refuse)
    monkeypatch.setattr("os.access", lambda path, mode: path != quiz.root)
    assert operations.export(quiz, "quiz", to=tmp_path / "marks.csv").sheet.results[0].score == 1
    assert operations.write_solution(quiz, "quiz", tmp_path / "solved").variant == 1


HOOK = """
import subprocess, sys
def enrol_dee(**about):
    command = [sys.executable, "-m", "autograder", "roster", "new.csv", "--add"]
    subprocess.run(command, check=True, cwd=c.CourseDirectory.root)
c.Autograde.post_convert_hook = enrol_dee
"""


def test_an_instructors_hook_can_run_another_command(quiz):
    (quiz.root / "new.csv").write_text("username\ndee\n")
    quiz.nbgrader_config.write_text(quiz.nbgrader_config.read_text("utf-8") + HOOK, "utf-8")
    FORMGRADERS_BUTTONS["autograde"](quiz)
    assert "dee" in {person.id for person in class_list.read(quiz)}
    assert not os.environ[lock._LENT] and not is_taken(quiz.root / lock._LOCK)


def test_a_marker_saves_while_nbgrader_writes_feedback(quiz, impatient, monkeypatch):
    page, refused = feedback.page, []

    def slow(sheet, result):
        refused.append(impatient(mark, quiz))
        return page(sheet, result)

    monkeypatch.setattr(feedback, "page", slow)
    FORMGRADERS_BUTTONS["generate feedback"](quiz)
    assert refused == [False, False]
