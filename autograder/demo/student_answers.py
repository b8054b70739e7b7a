"""The right and wrong answers that synthetic students give, each in a style of their own."""

import ast
import json
import random
import re
import runpy
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from autograder.answer_kinds.structure_trees import StructureKey
from autograder.answer_kinds.table import read_keys
from autograder.authoring.solved_code import as_code
from autograder.course import resources
from autograder.judging.answer_data import from_data
from autograder.structures.problem import Problem

FOLLOWS = -1.0  # stands for the course's share for follow-through
BLANK = ""
_ENDINGS = ("_1", "_a", "_mine", "_here", "_new", "2")
_REASONING = (
    ("We first", "Our group", "At the start we", "In the end we", "After a try we"),
    ("drew", "checked", "went over", "rebuilt", "talked through"),
    ("the tree", "each branch", "the model", "both cases", "the gates"),
    ("on paper,", "twice,", "together,", "step by step,", "from the top,"),
    ("and then", "before we", "after which we", "and later", "and finally"),
    ("moved", "doubled", "halved", "varied", "lowered"),
    ("one figure", "every input", "the largest term", "a slider", "the weakest part"),
    ("to see", "to learn", "to find out", "to test", "to settle"),
    ("what matters.", "how much changes.", "whether it holds.", "where it tips.", "who is right."),
    ("That gave", "It left", "This brought", "We ended with", "So we have"),
    ("a clear", "a rough", "a surprising", "a fair", "an uneasy"),
    ("picture.", "result.", "conclusion.", "estimate.", "view."),
)
_SOUND = 0.3  # the share of students who make no mistake


@dataclass(frozen=True)
class Attempt:
    """A way through one notebook. An answer that is not listed is the master's, and right."""

    weight: int
    answers: dict[str, tuple[str | None, float]] = field(default_factory=dict)  # code, share
    mistakes: tuple[str, ...] = ()


@cache
def attempts() -> dict[str, list[Attempt]]:
    """Load the attempts of each notebook."""
    resources.require_masters()
    return dict(runpy.run_path(str(resources.MASTERS / "synthetic_answers.py"))["ATTEMPTS"])


def code(solution: str, needed: str, lesson: str, chance: random.Random) -> str:
    """Rewrite a calculation without comments or prints, and with other names and labels.

    Names that occur in the code `needed` stay, and so do labels that the `lesson` suggests.
    """
    try:
        tree = ast.parse(solution)
    except SyntaxError:  # one of IPython's magics
        return solution
    tree.body = [
        statement for statement in tree.body if not ast.unparse(statement).startswith("print(")
    ]
    nodes, ending = list(ast.walk(tree)), chance.choice(_ENDINGS)
    own = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own -= {n.arg for n in nodes if isinstance(n, ast.arg)} | set(re.findall(r"\w+", needed))
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in own:
            node.id += ending
        elif isinstance(node, ast.Call) and ast.unparse(node.func).startswith("ft."):
            node.keywords = [k for k in node.keywords if not _is_own_label(k, lesson)]
    return ast.unparse(tree)


def _is_own_label(keyword: ast.keyword, lesson: str) -> bool:
    match keyword:
        case ast.keyword(arg="name", value=ast.Constant(value=str(label))):
            return label.casefold() not in lesson.casefold()
    return False


def reasoning(chance: random.Random) -> str:
    return " ".join(map(chance.choice, _REASONING))


def attempt(variant: dict[str, Any], chance: random.Random) -> Attempt:
    """Pick an attempt at a variant of the grading file. Later trees build on a mistaken one."""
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
