"""The check of an assessed release. It has no key, and says only whether the form is right."""

from typing import Any

from autograder.checks import choices, functions, numbers, sets, trees
from autograder.checks.verdict import Verdict
from ftlib import FaultTreeError

# All that such a release says of an answer. Whatever is not listed here stays with the grader.
_FORM = ("name", "type", "shape", "options", "made_with", "unordered", "nested")
_NOTED = (
    "This assignment is assessed, so the check does not say whether your answer is right. You will "
    "read that in your feedback."
)


def form_of(key: dict[str, Any]) -> dict[str, Any]:
    form = {part: key[part] for part in _FORM if part in key} | {"judge": "form"}
    if "structure" in key:  # all its parts, which the student has been given
        form["events"] = key["known_kinds"]
    return form | {"arguments": key["inputs"][0]} if key["type"] == "function" else form


def judge_form(answer: Any, form: dict[str, Any]) -> Verdict:
    name = form["name"]
    if form["type"] == "tree":
        kinds = {event.kind for event in trees.require_tree(answer, name).events().values()}
        if strange := kinds.difference(form.get("events", kinds)):
            raise FaultTreeError(
                f"`{min(strange)}` is not one of the given events. Use those alone."
            )
    elif form["type"] == "numbers":
        numbers.entries(answer, name, form["shape"])
    elif form["type"] == "sets":
        sets.as_sets(answer, name)
    elif form["type"] == "function":
        functions.require_function(answer, name)
        if functions.call(answer, name, form["arguments"]) is ...:
            return Verdict("blank")
    elif problem := choices.slip_in_form(answer, form):
        raise FaultTreeError(problem)
    return Verdict("noted", _NOTED)
