"""The table of the kinds of answer, and reading a stored key as its kind."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from autograder.answer_kinds.sealed_key import Declaration, SealedKey
from ftlib import FaultTreeError

# By the name under which it is stored. An answer is of the first kind that recognises it.
ANSWER_KINDS = {
    "structure": "autograder.answer_kinds.structure_trees:StructureKey",
    "tree": "autograder.answer_kinds.trees:TreeKey",
    "function": "autograder.answer_kinds.functions:FunctionKey",
    "sets": "autograder.answer_kinds.sets:SetsKey",
    "numbers": "autograder.answer_kinds.numbers:NumbersKey",
    "choice": "autograder.answer_kinds.choices:ChoiceKey",  # takes anything
}

# Keys as JSON. To mypy each is a bare object, so nothing looks inside without `read_keys`.
StoredKeys = Mapping[str, object]


def kind_named(name: str) -> type[SealedKey]:
    """Load a kind. A lesson without a structure thus never loads the simulator."""
    if name not in ANSWER_KINDS:
        raise FaultTreeError(f"Answers of the kind {name!r} need a later version of the course.")
    module, _, attribute = ANSWER_KINDS[name].partition(":")
    return getattr(import_module(module), attribute)


def kind_of(key: Declaration) -> str:
    """Name the kind of a master's answer."""
    return next(name for name in ANSWER_KINDS if kind_named(name).recognises(key))


def read_key(data: Any) -> SealedKey:
    if data.get("judge") == "form":
        return kind_named(data["type"]).form_class.from_data(data)
    return kind_named(data.get("judge") or data["type"]).from_data(data)


def read_keys(stored: StoredKeys) -> dict[str, SealedKey]:
    return {name: read_key(data) for name, data in stored.items()}
