"""A mark changes only by a command that means to change it, in any order of commands.

Set FTCOURSE_TERMS to try more seeds than these few.
"""

import os
import random
import re
from datetime import datetime, timedelta

import pytest

from autograder import operations
from autograder.pages import feedback
from tests.autograder.roster.term import OPEN, PAST

ASSIGNMENTS = PAST, OPEN
SEEDS = range(int(os.environ.get("FTCOURSE_TERMS", "2")))


class RandomTerm:
    """Each command returns whose marks it may change, by assignment."""

    def __init__(self, term, seed):
        self.term, self.dice, self.story = term, random.Random(seed), []
        self.newcomers, self.gone = ["ivy", "jan", "kim", "lou"], []
        self.clock = datetime(2026, 3, 7, 13)
        self.prices = {assignment: {1: 1.5, 2: 0.5} for assignment in ASSIGNMENTS}
        self.ticks = {PAST: {"ann": [1, 2], "dee": [1]}, OPEN: {"bob": [2]}}
        self.look()

    def look(self):
        self.marks = {assignment: self.term.marks(assignment) for assignment in ASSIGNMENTS}
        self.variants = {assignment: self.term.variants(assignment) for assignment in ASSIGNMENTS}

    def step(self):
        weights = {self.new_list: 8, self.regroup: 2, self.hand_in: 2, self.extend: 1}
        weights |= {self.mark: 1, self.reprice: 2, self.routine: 2}
        (command,) = self.dice.choices(list(weights), list(weights.values()))
        assignment, marks, variants = self.dice.choice(ASSIGNMENTS), self.marks, self.variants
        self.story.append(f"{command.__name__} {assignment}")
        meant = command(assignment) or {}
        self.look()
        for name in ASSIGNMENTS:
            before, after = marks[name], self.marks[name]
            for student in (before.keys() | after.keys()) - set(meant.get(name, ())):
                assert _mark(before, student) == _mark(after, student), (name, student)
                if _mark(before, student):
                    assert variants[name][student] == self.variants[name][student], (name, student)
            self.check_rubric(name)

    def check_rubric(self, assignment):
        """Each ticked answer has what its items are worth today, under whichever id."""
        for author, written in self.term.written_points(assignment).items():
            if met := self.ticks[assignment].get(author):
                assert written == pytest.approx(sum(self.prices[assignment][n] for n in met)), (
                    author
                )

    def student(self):
        """Those who handed in are chosen more often: most depends on them."""
        names = sorted(self.term.groups.keys() - self.term.staff)
        authors = {mark.author for marks in self.marks.values() for mark in marks.values()}
        (name,) = self.dice.choices(names, [3 if name in authors else 1 for name in names])
        self.story.append(name)
        return name

    def sharing(self, assignment, name):
        return self.term.team_of(assignment, name)

    def edit_list(self):
        term, dice, name = self.term, self.dice, self.student()
        group = dice.choice(["A", "B", "C", "D", ""])
        kinds = ["leave", "return", "join", "move", "move", "new id", "new id", "rename", "staff"]
        self.story.append(f"{(kind := dice.choice(kinds))} {group}")
        is_spare = len(term.groups.keys() - term.staff) > 4
        if kind == "leave" and is_spare:
            del term.groups[name]
            self.gone.append(name)
        elif kind == "staff" and is_spare:
            term.staff.add(name)
        elif kind in ("return", "join") and (
            pool := self.gone if kind == "return" else self.newcomers
        ):
            term.groups[pool.pop(0)] = group
        elif kind == "new id":
            term.ids[name] = f"{name}{dice.choice(['', 1, 2, 3])}"
        elif kind == "rename":
            swap = {term.groups[name]: group, group: term.groups[name]} if group else {}
            term.groups = {n: g and swap.get(g, g) for n, g in term.groups.items()}
        else:
            term.groups[name] = group
        term.groups = dict(dice.sample(sorted(term.groups.items()), len(term.groups)))

    def new_list(self, assignment):
        for _ in range(self.dice.randint(1, 3)):
            self.edit_list()
        said = {e.assignment: {n[:3] for n in e.marks} for e in self.term.enrol().effects}
        assert all(names <= self.term.staff for names in said.values())  # they leave the export
        return said

    def regroup(self, assignment):
        """It changes the marks that it says it will, and no others."""
        term = self.term
        names = [term.id(self.student())] if self.dice.random() < 0.5 else []
        plan = term.enrol(regroup=True, assignments=[assignment], names=names)
        said = {e.assignment: {n[:3]: marks for n, marks in e.marks.items()} for e in plan.effects}
        assert not any(marks for name, marks in said.items() if name != assignment)
        now = term.marks(assignment)
        for student, (_, after) in said[assignment].items():
            if number := re.match(r"[\d.]+", after):
                assert float(number[0]) == pytest.approx(now[student].score, abs=0.006)
            elif after == "none":
                assert student not in now
            else:
                assert now[student].status != "marked", (student, after)
        if not names:
            students = term.groups.keys() - term.staff
            for name in students:
                mates = {n for n in students if term.groups[n] == (term.groups[name] or None)}
                assert self.sharing(assignment, name) & students == mates | {name}
        operations.grade(term.course, assignment)
        return said

    def hand_in(self, assignment):
        name = self.student()
        self.clock += timedelta(hours=5)
        mates = self.sharing(assignment, name)
        self.term.hand_in(assignment, **{name: f"{self.clock:%Y-%m-%d %H:%M}"})
        self.ticks[assignment].pop(name, None)
        operations.decide(self.term.course, assignment, settle=[self.term.id(name)])
        assert self.term.marks(assignment)[name].author in mates
        # Someone who left after the due date was still in the team that did the work.
        former = self.sharing(assignment, name) & {*self.gone, *self.term.staff}
        return {assignment: mates | former}

    def extend(self, assignment):
        name = self.student()
        operations.set_due(self.term.course, PAST, "2026-04-01", [self.term.id(name)])
        return {PAST: self.sharing(PAST, name)}

    def mark(self, assignment):
        authors = sorted({mark.author for mark in self.marks[assignment].values()} - {None})
        author, met = self.dice.choice(authors), self.dice.choice([[1], [2], [1, 2]])
        self.term.tick(assignment, author, met)
        self.ticks[assignment][author] = met
        return {assignment: [n for n, m in self.marks[assignment].items() if m.author == author]}

    def reprice(self, assignment, item=None):
        item, points = item or self.dice.choice([1, 2]), self.dice.randint(1, 49) / 100
        self.term.price(assignment, item, points)
        self.prices[assignment][item] = points
        return {assignment: [n for n, mark in self.marks[assignment].items() if mark.author]}

    def routine(self, assignment):
        course = self.term.course
        operations.grade(course, assignment)
        operations.give_feedback(course, assignment, feedback.page, hold=True)
        self.term.enrol(regroup=True, agree=lambda plan: False)


def _mark(marks, student):
    found = marks.get(student)
    return (found.score, found.author) if found and found.author else None


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mark_changes_only_by_a_command_that_means_to(term, seed):
    played = RandomTerm(term, seed)
    try:
        for _ in range(12):
            played.step()
        for assignment in ASSIGNMENTS:  # lost ticks show only now
            played.reprice(assignment, item=1)
            played.check_rubric(assignment)
    finally:
        print(*played.story, term.groups, term.ids, term.staff, sep="\n")
