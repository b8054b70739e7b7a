"""A new kind of answer is one file and one line; and stored keys keep their bytes."""

import json
import tarfile
from datetime import date

import pytest

from autograder.answer_kinds import table
from autograder.authoring import gather_keys
from autograder.authoring.build import Build
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.course import notebook
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import exercise, setup, write_master
from tests.support import ROOT

THE_FILE = """
from dataclasses import dataclass
from datetime import date

from autograder.answer_kinds.sealed_key import Form, SealedKey
from autograder.judging import locks
from autograder.judging.verdict import Verdict, from_note
from ftlib import FaultTreeError


def month(answer):
    if type(answer).__name__ != "date":
        raise FaultTreeError("Give a date.")
    return str(answer)[:7]


class MonthForm(Form):
    def verdict_on(self, answer):
        month(answer)
        return super().verdict_on(answer)


@dataclass(kw_only=True)
class MonthKey(SealedKey):
    months: dict[str, str]

    form_class = MonthForm

    @classmethod
    def recognises(cls, key):
        return isinstance(key.answer, date)

    @classmethod
    def seal(cls, key, salt):
        return cls(months=locks.seal(salt, ((month(k.value), note) for k, note in key.notes())))

    def verdict_on(self, answer):
        notes = locks.unlock(self.salt, self.months, [month(answer)])
        return from_note(notes[0]) if notes else Verdict("wrong", "Another month.")
"""
THE_LINE = {"month": "months:MonthKey"}


def test_a_new_kind_is_one_file_and_one_line(tmp_path, monkeypatch):
    (tmp_path / "months.py").write_text(THE_FILE, "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(table, "ANSWER_KINDS", THE_LINE | table.ANSWER_KINDS)
    code = "from datetime import date\nflood = date(1953, 2, 1)"
    declared = 'key.mistake("The other flood", date(1916, 1, 14), "Later.")'
    master = write_master(tmp_path / "course", [setup(), *exercise("flood", code, declared)])
    monkeypatch.chdir(master.parent)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    monkeypatch.setattr(gather_keys.own_process, "run_cells", run_here)
    monkeypatch.setattr(gather_keys.own_process, "failure", lambda result: "")
    found = gather_keys.work({"name": "quiz", "cells": notebook.read_cells(master)})
    assert (found["problems"], found["mistakes"]) == ([], 1)
    built = Build(master, [], keys=found["keys"])

    def said(file, answer):
        keys = json.loads(file)["keys"]
        verdict = Lesson("quiz", Tables(), {"flood": answer}, keys=keys).verdict("flood")
        return verdict.outcome, verdict.share, verdict.mistake or verdict.message[:12]

    for file in (built.grading_file(), built.student_file()):
        assert said(file, date(1953, 2, 3)) == ("right", 1, "")
        assert said(file, date(1916, 1, 1)) == ("wrong", 0, "The other flood")
        assert said(file, date(2000, 1, 1)) == ("wrong", 0, "Another mont")
        assert said(file, ...)[0] == "blank"
    assessed = built.student_file(assessed=True)
    assert said(assessed, date(2000, 1, 1))[:2] == ("noted", 0)
    assert said(assessed, 1953) == ("wrong", 0, "Give a date.")
    assert "months" not in assessed


def run_here(cells, variables):
    """Without the IPython shell that a master's own process starts."""
    for number, cell in enumerate(cells):
        if cell["cell_type"] == "code":
            exec(cell["source"], variables)
        yield number, None


def test_a_key_of_format_2_is_written_as_it_was_read():
    seen = set()
    with tarfile.open(ROOT / "tests" / "released" / "f708d9f.tar.xz") as archive:
        for file in archive:
            if file.name.endswith(".json") and {"keys", "lesson-data"} & {*file.name.split("/")}:
                for data in json.load(archive.extractfile(file))["keys"].values():
                    key = table.read_key(data)
                    assert json.dumps(key.to_data()) == json.dumps(data)
                    seen.add(type(key).__name__)
    assert {"TreeKey", "FunctionKey", "StructureKey"} < seen
    assert {"SetsKey", "ChoiceKey", "NumbersKey", "TreeForm", "ChoiceForm"} < seen


def test_a_kind_of_a_later_version_gets_a_message():
    with pytest.raises(FaultTreeError, match="later version"):
        table.read_key({"name": "x", "type": "month"})
