"""The variants of this assignment. This file is never released."""

from html import escape
from random import Random
from types import SimpleNamespace
from typing import Any

from IPython.display import HTML

import ftlib as ft
from autograder import practice
from autograder.structures import display
from autograder.structures.improvements import Improvement
from autograder.structures.problem import Problem

# What makes the variants alike. Difficulty counts the inputs of all gates in the model tree, plus
# 3 for each support that crosses a redundancy.
LEVEL = 3
PARTS = range(12, 16)
DIFFICULTY = range(36, 47)
SMALL_CUT_SETS = range(4, 13)  # of one or two failures
FIRST_BRANCH = range(4, 8)  # the events in it
SECOND_BRANCH = range(8, 12)
CLEAR_LEAD = 1.3  # of the best improvement over the next
MOST_FOR_A_LIST = 0.25  # of a branch's points, for its events under one OR or AND gate


def draw_variant(random: Random) -> dict[str, Any]:
    family = random.choice(["pumping", "barrier", "tunnel"])
    while True:
        problem = practice(LEVEL, random.getrandbits(128), family=family)
        if tasks := choose_tasks(problem, random):
            break
    return {
        "structure": HTML(display.as_html(problem.structure, "synthetic")),
        "first_event": task_line("Task 1", problem.wording(tasks.first)),
        "second_event": task_line("Task 2", problem.wording(tasks.second)),
        "top_events": {
            "first_branch": problem.wording(tasks.first),
            "second_branch": problem.wording(tasks.second),
            "tree": problem.wording(),
        },
        "price_list": price_list(problem, tasks.offers),
        "events": dict(problem.events),
        "offers": {offer.part: {"p": offer.p, "price": offer.price} for offer in tasks.offers},
        "secret": tasks,
    }


def choose_tasks(problem: Problem, random: Random) -> SimpleNamespace | None:
    """Two branches, one inside the other, and the offers. None if the structure does not suit."""
    if len(problem.events) not in PARTS or problem.difficulty not in DIFFICULTY:
        return None
    if sum(len(cut_set) <= 2 for cut_set in problem.cut_sets()) not in SMALL_CUT_SETS:
        return None
    tree = problem.solution()
    branches = {event: problem.solution(event) for event in problem.intermediate_events}
    pairs = [
        (first, second)
        for first, inner in branches.items()
        for second, outer in branches.items()
        if len(inner.events()) in FIRST_BRANCH
        and len(outer.events()) in SECOND_BRANCH
        and inner in outer.nodes()
    ]
    if not pairs:
        return None
    offers = problem.improvements(4)
    best, second_best = sorted((offer.gain(tree) for offer in offers), reverse=True)[:2]
    if best <= CLEAR_LEAD * second_best:
        return None
    first, second = random.choice(pairs)
    if listing_pays(problem, [first, second], offers):
        return None
    return SimpleNamespace(problem=problem, first=first, second=second, offers=offers)


def listing_pays(problem: Problem, branches: list[str], offers: list[Improvement]) -> bool:
    """Whether an OR or AND of all events comes near a right tree, or finds the best buy by luck."""

    def lists(event: str) -> list[ft.Node]:
        choices = (problem.events, problem.solution(event).events())
        return [gate(events.values()) for gate in (ft.OR, ft.AND) for events in choices]

    best = max(offers, key=lambda offer: offer.gain(problem.solution()))
    for tree in lists("top"):
        if best.gain(tree) >= 0.99 * max(offer.gain(tree) for offer in offers):
            return True
    most = {"top": 0} | dict.fromkeys(branches, MOST_FOR_A_LIST)
    return any(problem.nearness(tree, e) > most[e] for e in most for tree in lists(e))


def task_line(task: str, event: str) -> HTML:
    return HTML(f'<div style="margin: .6em 0"><strong>{task}:</strong> “{escape(event)}”</div>')


def price_list(problem: Problem, offers: list[Improvement]) -> HTML:
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><td {left}><code>{offer.part}</code></td><td {left}>{escape(offer.text)}</td>"
        f"<td>{problem.events[offer.part].p:g}</td><td>{offer.p:g}</td><td>{offer.price}</td></tr>"
        for offer in offers
    )
    return HTML(
        f'<table style="margin: .6em 0; width: auto"><thead><tr><th {left}>Part</th>'
        f"<th {left}>Improvement</th><th>Probability now</th><th>Afterwards</th>"
        f"<th>Price (k€)</th></tr></thead><tbody>{rows}</tbody></table>"
    )
