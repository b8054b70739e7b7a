"""What a synthetic student makes of a variant: its solution, often with one typical mistake."""

import random
from typing import Any

from autograder.authoring.solved_code import as_code
from autograder.demo.typical_mistakes import Attempt
from autograder.structures import marking

_SOUND = 0.3  # the share of students who make no mistake


def attempt(keys: dict[str, Any], chance: random.Random) -> Attempt:
    """Later answers build on the tree with the mistake."""
    trees = [key for key in keys.values() if key.get("judge") == marking.NAME]
    if not trees or chance.random() < _SOUND:
        return Attempt(1)
    key = chance.choice(trees)
    problem = marking.problem_of(key)
    mistake = chance.choice(problem.mistakes(key["event"]))
    code = as_code(key["name"], mistake.tree(), {"events": problem.events})
    share = marking.judge_tree(mistake.tree(), key).share
    return Attempt(1, {key["name"]: (code, share)}, (mistake.title,))
