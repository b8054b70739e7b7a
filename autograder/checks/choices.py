"""Judging one choice out of several: True or False, a symbol, a set of symbols, a design."""

from typing import Any

from autograder.checks import locks
from autograder.checks.verdict import Verdict, from_note
from ftlib import Event

_COLLECTIONS = list | tuple | set | frozenset


def as_choice(answer: Any, nested: bool = False) -> str:
    """One spelling for each choice. Letter case is kept: `Cc` is not `CC`.

    With `nested`, a list inside a list keeps its brackets.
    """

    def inner(entry: Any) -> str:
        text = as_choice(entry, nested)
        return f"[{text}]" if nested and isinstance(entry, _COLLECTIONS) else text

    if hasattr(answer, "as_choice"):
        return str(answer.as_choice())
    if isinstance(answer, Event):
        return answer.kind
    if isinstance(answer, set | frozenset):
        return ", ".join(sorted(map(inner, answer)))
    if isinstance(answer, list | tuple):
        return ", ".join(map(inner, answer))
    return str(answer).strip()


def judge_choice(answer: Any, key: dict[str, Any]) -> Verdict:
    if notes := locks.unlock(key["salt"], key["locks"], [_spelling(answer, key)]):
        return from_note(notes[0])
    plain = "That is not it. What do your own results above say?"
    return Verdict("wrong", slip_in_form(answer, key) or plain)


def slip_in_form(answer: Any, key: dict[str, Any]) -> str:
    """Why the answer is none of the choices, if that can be told without the right one."""
    if key["made_with"] and not hasattr(answer, "as_choice"):
        return f"Write it as in the task: `{key['name']} = {key['made_with']}(…)`."
    choice = _spelling(answer, key)
    members = choice.split(", ") if key["unordered"] else [choice]
    if key["options"] and not set(members) <= set(key["options"]):
        form = "a list with some of" if key["unordered"] else "one of"
        return f"`{key['name']}` should be {form}: {', '.join(key['options'])}."
    return ""


def _spelling(answer: Any, key: dict[str, Any]) -> str:
    if key["unordered"] and isinstance(answer, list | tuple):
        answer = set(answer)
    return as_choice(answer, key.get("nested", False))
