"""Released names that took or gave a sealed key as a dict, and others that judging has dropped."""

from collections.abc import Callable, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Self

from autograder.answer_kinds import follow_through, table
from autograder.answer_kinds import judge as judging
from autograder.answer_kinds.choices import ChoiceForm, ChoiceKey
from autograder.answer_kinds.functions import FunctionKey
from autograder.answer_kinds.numbers import WIDTH, NumbersKey, are_counts
from autograder.answer_kinds.sealed_key import Declaration, Rule, SealedKey
from autograder.answer_kinds.sets import SetsKey
from autograder.answer_kinds.structure_trees import StructureKey
from autograder.answer_kinds.table import kind_named, read_key, read_keys
from autograder.answer_kinds.trees import TreeKey
from autograder.authoring import key as authored
from autograder.authoring.seal import seal_key, table_of
from autograder.checks import lesson_file
from autograder.judging import locks
from autograder.judging.answers import Answers, Function
from autograder.judging.counterexample import Pairing
from autograder.judging.equivalence import Fingerprint
from autograder.judging.oracle import Oracle, failure_tables, find, top_table
from autograder.judging.verdict import Verdict
from autograder.structure_model import model
from autograder.structures.problem import Problem
from ftlib import Node

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from autograder.authoring.master_lesson import MasterLesson

Key = dict[str, Any]
Sealed = Key
Part = tuple[str, int]  # a kind, and which one of that kind
NAME = "structure"
VERDICT_MIME = "application/vnd.ftcourse.verdict+json"


def seal(key: authored.Key, lesson: str, follow_share: float) -> Sealed:
    return seal_key(key, lesson, follow_share).to_data()


def sealed(self: "MasterLesson") -> dict[str, Sealed]:
    return {name: key.to_data() for name, key in self.sealed_keys().items()}


def tabulate(key: authored.Key, source: str, step: Any, parts: dict[str, Fingerprint]) -> Key:
    made = table_of(key, source, step, parts)
    return {"from": source, "how": made.how, "table": made.content}


counts = property(lambda key: key.type == "numbers" and are_counts(key.answer))


def trial_run(request: dict[str, Any], folder: Path = Path()) -> dict[str, Any]:
    # Heavy: they load nbgrader.
    from autograder.authoring.verify import mark_copy
    from autograder.runner.skeleton import Skeleton

    name = request["name"]
    key_file = folder / lesson_file.FOLDER / f"{name}.json"
    keys = lesson_file.read(key_file)["keys"]
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path != key_file
    }
    checks = {cell_id: keys[answer] for cell_id, answer in request["checks"].items()}
    copy = Skeleton(name, request["cells"], {}, checks, key_file.read_bytes(), {})
    shares, errors = mark_copy(copy, files)
    return {"shares": shares, "errors": errors}


def judge(name: str, keys: Mapping[str, Key], answers: Mapping[str, Any]) -> Verdict:
    return judging.judge(name, read_keys(keys), answers)


def mark(lesson: str, name: str, answers: Mapping[str, Any]) -> Verdict:
    return judge(name, lesson_file.read(lesson_file.locate(lesson))["keys"], answers)


def add_judge(name: str, function: Callable[[Any, Key], Verdict]) -> None:
    """Let `function` judge the keys that are read from now on, if they name this "judge"."""
    usual: Any = kind_named(name) if name in table.ANSWER_KINDS else SealedKey

    class Added(usual):
        @classmethod
        def recognises(cls, key: Declaration) -> bool:
            return usual is not SealedKey and usual.recognises(key)

        @classmethod
        def from_data(cls, data: Any) -> Self:
            by_type = usual is SealedKey and data["type"] in table.ANSWER_KINDS.keys() - {name}
            key: Any = (kind_named(data["type"]) if by_type else usual).from_data(data)
            key.verdict_on = lambda answer: function(answer, data)
            if data.get("judge"):
                key.add_remarks, key.keeps_example = lambda *_: None, True
            return key

    globals()[f"_added_{name}"] = Added
    table.ANSWER_KINDS[name] = f"{__name__}:_added_{name}"


def judge_choice(answer: Any, key: Key) -> Verdict:
    return ChoiceKey.from_data(key).verdict_on(answer)


def judge_function(answer: Any, key: Key) -> Verdict:
    if callable(answer) and not isinstance(answer, Function):
        answer = Answers.of({key["name"]: answer})[key["name"]]
    return FunctionKey.from_data(key).verdict_on(answer)


def judge_numbers(answer: object, key: Key) -> Verdict:
    return NumbersKey.from_data(key).verdict_on(answer)


def judge_sets(answer: Any, key: Key) -> Verdict:
    return SetsKey.from_data(key).verdict_on(answer)


def judge_tree(answer: object, key: Key) -> Verdict:
    return TreeKey.from_data(key).verdict_on(answer)


def judge_structure_tree(answer: object, key: Key) -> Verdict:
    return StructureKey.from_data(key).verdict_on(answer)


def judge_form(answer: Any, form: Key) -> Verdict:
    return kind_named(form["type"]).form_class.from_data(form).verdict_on(answer)


def form_of(key: Key) -> Key:
    typed = read_key(key)
    return typed.form_class.of(typed).to_data()


def slip_in_form(answer: Any, key: Key) -> str:
    return ChoiceForm.from_data(key).slip(answer)


def follows(rule: Key, key: Key, keys: Mapping[str, Key], answers: Mapping[str, Any]) -> bool:
    typed = Rule(rule["from"], rule["how"], rule["table"])
    return follow_through.follows(typed, read_key(key), read_keys(keys), answers)


def add_remarks(
    verdict: Verdict,
    name: str,
    keys: Mapping[str, Key],
    answers: Mapping[str, Any],
    outcome: Callable[[str], str],
) -> None:
    read_key(keys[name]).add_remarks(verdict, answers, outcome)


def token(label: str, value: float) -> str:
    return f"{label}:{locks.bucket(value, WIDTH)}"


def matches(label: str, given: float, key: Key) -> dict[int, Any]:
    return _entries_key(key).matches(label, given)


def look_up(given: dict[str, float], key: Key) -> tuple[Verdict | None, list[str]]:
    return _entries_key(key).look_up(given)


def _entries_key(key: Key) -> NumbersKey:
    """The key may be a function's, which has no shape."""
    return NumbersKey.from_data({"shape": None, "tolerance": 0} | key)


def is_list_of_sets(answer: Any) -> bool:
    declared: Any = SimpleNamespace(answer=answer)
    return SetsKey.recognises(declared)


def recognised(answer: object, key: Key) -> Node:
    return (StructureKey if "structure" in key else TreeKey).from_data(key).recognised(answer)


def part_prints(key: Key) -> dict[str, Fingerprint]:
    return {kind: part["fingerprint"] for kind, part in key["parts"].items()}


def problem_of(key: Key) -> Problem:
    return Problem(StructureKey.from_data(key).opened())


def in_order(structure: model.Structure) -> list[model.Part]:
    return structure.in_order()


class _Switch:
    def __init__(self, view: Any, name: str) -> None:
        self._view, self._name = view, name

    @property
    def value(self) -> bool:
        return self._name in self._view.comparison.events()

    @value.setter
    def value(self, occurs: bool) -> None:
        if bool(occurs) != self.value:
            self._view.act("event", self._name)


controls = property(lambda view: {name: _Switch(view, name) for name in view.comparison.links})


def counterexample(tree: Node, oracle: Oracle) -> str:
    return find(tree, oracle)[0]


def situations(parts: int) -> "NDArray[np.bool_]":
    """Which parts have failed: a row for each situation, those with the fewest failures first."""
    import numpy as np  # heavy

    failed, everywhere = failure_tables(parts)
    rows = range(everywhere.bit_length())
    return np.array([[column >> row & 1 for column in failed] for row in rows], dtype=bool)


def says(tree: Node, pairing: Pairing, failed: "NDArray[np.bool_]") -> "NDArray[np.bool_]":
    """Whether the tree's top event occurs in each situation."""
    import numpy as np  # heavy

    tables = [sum(1 << row for row in np.flatnonzero(column).tolist()) for column in failed.T]
    top = top_table(tree, pairing, tables, (1 << len(failed)) - 1)
    return np.array([top >> row & 1 for row in range(len(failed))], dtype=bool)
