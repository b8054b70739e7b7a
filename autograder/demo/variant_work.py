"""What a synthetic student makes of a variant: its solution, often with one typical mistake."""

import json
import random
from typing import Any

from autograder.answer_kinds.structure_trees import StructureKey
from autograder.answer_kinds.table import read_keys
from autograder.authoring.solved_code import as_code
from autograder.demo.typical_mistakes import Attempt
from autograder.judging.answer_data import from_data
from autograder.structures.problem import Problem

_SOUND = 0.3  # the share of students who make no mistake


def attempt(variant: dict[str, Any], chance: random.Random) -> Attempt:
    """`variant` is as in the grading file. Later trees build on the one with the mistake."""
    keys = read_keys(variant["keys"]).values()
    # A choice is typed, not worked out in the solution's code.
    answers: dict[str, tuple[str | None, float]] = {
        name: (f"{name} = {from_data(json.loads(variant['answers'][name]))!r}", 1)
        for name in (key.name for key in keys if key.type == "choice")
    }
    trees = [key for key in keys if isinstance(key, StructureKey)]
    if not trees or chance.random() < _SOUND:
        return Attempt(1, answers)
    key = chance.choice(trees)
    problem = Problem(key.opened())
    mistake = chance.choice(problem.mistakes(key.event))
    code = as_code(key.name, mistake.tree(), {"events": problem.events})
    answers[key.name] = code, key.verdict_on(mistake.tree()).share
    return Attempt(1, answers, (mistake.title,))
