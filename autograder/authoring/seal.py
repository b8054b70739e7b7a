"""From an author's key to the sealed form that the judges read."""

from collections.abc import Iterator, Sequence
from typing import Any

from autograder.authoring.follow_through_tables import tabulate
from autograder.authoring.key import Foreseen, Key
from autograder.checks import counterexample as examples
from autograder.checks import fingerprints, locks, numbers, sets
from autograder.checks.answer_data import plain
from autograder.checks.choices import as_choice
from autograder.checks.tree_data import to_rows
from autograder.checks.verdict import Verdict
from autograder.structures import marking
from autograder.structures.file import to_data
from autograder.structures.problem import Problem
from ftlib import FaultTreeError, Node

Sealed = dict[str, Any]


def seal(key: Key, lesson: str, follow_share: float) -> Sealed:
    """The result is the same each time, so an unchanged key causes no regrading.

    Its "hidden" entry, if any, is for grading alone.
    """
    salt = f"{lesson}/{key.name}"
    parts: dict[str, fingerprints.Fingerprint] = {
        kind: fingerprints.fingerprint(tree) for kind, (tree, _) in key.parts.items()
    }
    if key.structure:
        particulars = _structure(*key.structure, salt)
    elif key.type == "tree":
        particulars = _tree(key, salt, parts)
    else:
        sealers = {"numbers": _numbers, "function": _function, "choice": _choice, "sets": _sets}
        particulars = sealers[key.type](key, salt)
    rules = [tabulate(key, source, step, parts) for source, step in key.rules]
    return {
        "name": key.name,
        "title": key.title,
        "type": key.type,
        "hints": key.hints,
        "salt": salt,
        "follow_share": follow_share,
        "follows": [rule | {"table": locks.encrypt(salt, rule["table"])} for rule in rules],
        **particulars,
    }


def _notes(key: Key) -> Iterator[tuple[Foreseen, dict[str, Any]]]:
    unset = Verdict("blank").to_dict()
    for number, known in enumerate(key.foreseen):
        verdict = {k: v for k, v in known.verdict.to_dict().items() if v != unset[k]}
        yield known, {"case": number, "verdict": verdict}


def _tree(key: Key, salt: str, parts: dict[str, fingerprints.Fingerprint]) -> Sealed:
    notes, subtrees = [], {kind: to_rows(tree) for kind, (tree, _) in key.parts.items()}
    right = fingerprints.fingerprint(key.answer, parts)
    for known, note in _notes(key):
        mark = fingerprints.fingerprint(known.value, parts)
        if known.verdict.share:  # a fingerprint finds the note; only the same logic earns marks
            note |= {"tree": to_rows(known.value), "subtrees": subtrees}
        elif not known.optional and fingerprints.same(mark, right):  # only probabilities are wrong
            note["figures"] = {event.kind: event.p for event in known.value.events().values()}
        notes.append((locks.bucket(mark[0], fingerprints.WIDTH), note | {"value": mark}))
    inner = {
        kind: sorted({event.kind for event in tree.events().values()})
        for kind, (tree, _) in key.parts.items()
    }
    used = {event.kind for event in key.answer.events().values()}
    trees = [key.answer, *(tree for tree, _ in key.parts.values())]
    figures = sorted({(event.kind, event.p) for tree in trees for event in tree.events().values()})
    return {
        "locks": locks.seal(salt, notes),
        "figures": locks.seal(
            salt, ((locks.bucket(p, numbers.WIDTH), {"kind": k, "value": p}) for k, p in figures)
        ),
        "oracle": locks.encrypt(salt, _oracle(key)),
        "levels": key.has_levels,
        "known_kinds": sorted(used.union(key.known_kinds, *inner.values())),
        "parts": {
            kind: {
                "fingerprint": parts[kind],
                "kinds": inner[kind],
                "message": f"The logic at this level is sound, but the tree inside each {noun} is "
                "not right yet. Check it in the lesson where you built it.",
                "unequal": f"The check takes each event of your own for one {noun}, but yours "
                f"have different probabilities. Give each {noun} a copy of one event, and let "
                "gates such as `ft.Exactly` do the counting.",
                "tangled": f"The check cannot find a separate tree for each {noun} in yours: they "
                f"differ, or share a part. Build one {noun}, and make the others with `.copy`. "
                f"Or let an event of kind `{kind}` stand for each.",
            }
            for kind, (_, noun) in key.parts.items()
        },
    }


def _structure(problem: Problem, event: str, salt: str) -> Sealed:
    return {
        "judge": marking.NAME,
        "structure": locks.encrypt(salt, to_data(problem.structure)),
        "event": event,
        # Follow-through reads these of a tree's key.
        "known_kinds": sorted({part.kind for part in problem.events.values()}),
        "figures": {},
        "parts": {},
        "fewest": len(problem.solution(event).events()) // 2,
    }


def _oracle(key: Key) -> Sealed:
    """What happens in each situation, but not why. Where right trees differ, it says nothing."""
    events = examples.ordered_events(key.answer)
    kinds = [event.kind for event in events]
    right = (known.value for known in key.foreseen if known.verdict.outcome == "right")
    return {
        "kinds": kinds,
        "words": [examples.describe(event, key.places) for event in events],
        "truth": examples.truth(right, kinds, key.implications),
        "outcomes": key.outcomes,
        "enough": {kind: _single_cause(tree) for kind, (tree, _) in key.parts.items()},
    }


def _single_cause(tree: Node) -> str | None:
    singles = (name for cut_set in tree.cut_sets(100) if len(cut_set) == 1 for name in cut_set)
    return next((tree.events()[name].kind for name in singles), None)


def _number_locks(key: Key, salt: str, entries_of: Any) -> locks.Locks:
    notes = []
    for known, note in _notes(key):
        tolerance = 0 if known.exact else key.relative_error
        for place, (label, value) in enumerate(entries_of(known.value).items()):
            # The first entry carries the message for all.
            short = {"verdict": {"outcome": known.verdict.outcome}} if place else {}
            entry = note | short | {"value": value, "tolerance": tolerance}
            notes.append((numbers.token(label, value), entry))
    return locks.seal(salt, notes)


def _numbers(key: Key, salt: str) -> Sealed:
    shape: Any = None
    if hasattr(key.answer, "items"):
        shape = [str(label) for label, _ in key.answer.items()]
    elif hasattr(key.answer, "__len__"):
        shape = len(key.answer)
    return {
        "shape": shape,
        "tolerance": key.relative_error,
        "rounding": key.rounding and not key.counts,
        "locks": _number_locks(key, salt, lambda value: numbers.entries(value, key.name, shape)),
    }


def _function(key: Key, salt: str) -> Sealed:
    if not key.visible_inputs or not key.hidden_inputs:
        raise FaultTreeError(
            f"`{key.name}` is a function. Give it arguments: key.inputs(visible=[…], hidden=[…])."
        )

    def on(inputs: list[Sequence[Any]], salt: str) -> Sealed:
        def results(function: Any) -> dict[str, float]:
            return {str(i): float(function(*row)) for i, row in enumerate(inputs)}

        return {"inputs": inputs, "salt": salt, "locks": _number_locks(key, salt, results)}

    return on(key.visible_inputs, salt) | {
        "rounding": False,
        "forbidden": key.forbidden,
        "hidden": on(key.hidden_inputs, f"{salt}/hidden"),
    }


def _choice(key: Key, salt: str) -> Sealed:
    truth_value = as_choice(key.answer) in ("True", "False")
    answer = plain(key.answer)
    nested = isinstance(answer, list | tuple | set) and any(
        isinstance(entry, list | tuple | frozenset) for entry in answer
    )
    notes = ((as_choice(plain(known.value), nested), note) for known, note in _notes(key))
    return {
        "nested": nested,
        "options": ["True", "False"] if truth_value else key.choices,
        "made_with": type(key.answer).__name__ if hasattr(key.answer, "as_choice") else "",
        "unordered": isinstance(key.answer, set | frozenset),
        "locks": locks.seal(salt, notes),
    }


def _sets(key: Key, salt: str) -> Sealed:
    def read(value: Any) -> sets.Sets:
        return sets.as_sets(plain(value), key.name)

    right = read(key.answer)
    return {
        "locks": locks.seal(salt, ((sets.token(read(k.value)), note) for k, note in _notes(key))),
        "members": locks.seal(salt, ((sets.token([one]), len(right)) for one in right)),
    }
