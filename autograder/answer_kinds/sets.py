"""A list of sets, such as minimal cut sets. The order does not count, at either level."""

import contextlib
import json
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any, Self

from autograder.answer_kinds.sealed_key import Declaration, Form, SealedKey
from autograder.course.words import counted, some
from autograder.judging import locks
from autograder.judging.answer_data import plain
from autograder.judging.locks import Locks
from autograder.judging.verdict import Verdict, from_note
from ftlib import Event, FaultTreeError, Node

Sets = set[frozenset[str]]

_MOST_SUBSETS, _MOST_CUT_SETS = 5000, 10_000


def as_sets(answer: Any, name: str = "answer") -> Sets:
    """Read an answer as sets. An event counts by its name, and one on its own as a set of one."""
    form = f'`{name}` should be a list of sets of names, such as `[{{"A"}}, {{"B", "C"}}]`.'
    if not isinstance(answer, list | tuple | set | frozenset):
        raise FaultTreeError(form)
    found = set()
    for entry in answer:
        members = entry if isinstance(entry, list | tuple | set | frozenset) else [entry]
        if not all(isinstance(member, Event | str | int | float) for member in members):
            raise FaultTreeError(form)
        found.add(frozenset(str(m.name if isinstance(m, Event) else m).strip() for m in members))
    return found


def misspelt(answer: Any, variables: Iterable[Any]) -> str:
    """Point out a name such as Door1, if a tree among the learner's variables has Door[1]."""
    events = {name for tree in variables if isinstance(tree, Node) for name in tree.events()}
    near = {re.sub(r"[\W_]", "", name).casefold(): name for name in sorted(events)}
    with contextlib.suppress(FaultTreeError):
        for name in sorted(set().union(*as_sets(plain(answer))) - events):
            if meant := near.get(re.sub(r"[\W_]", "", name).casefold()):
                return f"No event in your trees is called `{name}`. Did you mean `{meant}`?"
    return ""


def token(sets: Iterable[Iterable[str]]) -> str:
    return json.dumps(sorted(map(sorted, sets)))


def are_cut_sets(answer: Any, tree: Node, largest: int | None = None) -> bool:
    """Tell whether the answer lists just the tree's minimal cut sets of up to `largest` events."""
    cut_sets = tree.cut_sets(_MOST_CUT_SETS)
    expected = as_sets([one for one in cut_sets if largest is None or len(one) <= largest])
    return bool(expected) and as_sets(answer) == expected


class SetsForm(Form):
    def verdict_on(self, answer: Any) -> Verdict:
        as_sets(answer, self.name)
        return super().verdict_on(answer)


@dataclass(kw_only=True)
class SetsKey(SealedKey):
    locks: Locks
    members: Locks  # each set of the right answer by itself, with the number of those sets

    form_class = SetsForm

    @classmethod
    def recognises(cls, key: Declaration) -> bool:
        answer = key.answer
        if not isinstance(answer, Collection) or hasattr(answer, "items") or not len(answer):
            return False
        return all(isinstance(entry, set | frozenset) for entry in answer)

    @classmethod
    def seal(cls, key: Declaration, salt: str) -> Self:
        right = as_sets(plain(key.answer), key.name)
        notes = ((token(as_sets(plain(k.value), key.name)), note) for k, note in key.notes())
        members = ((token([one]), len(right)) for one in right)
        return cls(locks=locks.seal(salt, notes), members=locks.seal(salt, members))

    def verdict_on(self, answer: Any) -> Verdict:
        given = as_sets(answer, self.name)
        if notes := locks.unlock(self.salt, self.locks, [token(given)]):
            return from_note(notes[0])

        def filed(sets: Iterable[Iterable[str]]) -> list[int]:
            return locks.unlock(self.salt, self.members, (token([one]) for one in sets))

        right = {one: found[0] for one in given if (found := filed([one]))}
        wrong = sorted(given - right.keys(), key=lambda one: (len(one), sorted(one)))
        too_large = [one for one in wrong[:50] if filed(_subsets(one))]
        extra = [one for one in wrong if one not in too_large]
        missing = max(right.values(), default=0) - len(right)
        findings = {}
        if too_large:
            findings["A cut set that is not minimal"] = (
                f"Not minimal: {_listed(too_large)}. In a minimal cut set, every event is needed."
            )
        if extra:
            findings["A set that does not belong"] = (
                f"The task does not ask for: {_listed(extra)}. Does it ask for sets of that size? "
                "If so, check the names: with only those failures, does the top event occur?"
            )
        if missing or not right:
            lacking = counted(missing, "set") if missing else "every set"
            findings["A cut set left out"] = (
                f"Your list is missing {lacking}. What else is enough to cause the top event?"
            )
        return Verdict("wrong", " ".join(findings.values()), mistake=next(iter(findings)))


def _subsets(one: frozenset[str]) -> Iterable[tuple[str, ...]]:
    smaller = (part for size in range(1, len(one)) for part in combinations(sorted(one), size))
    return islice(smaller, _MOST_SUBSETS)


def _listed(sets: list[frozenset[str]]) -> str:
    return some([f"`{{{', '.join(sorted(one))[:80]}}}`" for one in sets], 3)
