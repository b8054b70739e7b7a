"""From a learner's variables to a verdict. The same judge serves the notebook and the marks."""

import contextlib
import io
import warnings
from collections.abc import Mapping
from typing import Any

from autograder.answer_kinds.follow_through import (
    CALCULATION,
    RESTS_ON,
    follows,
    implausible,
    shows_a_step,
    wrong_steps_taken,
)
from autograder.answer_kinds.sealed_key import Keys, Rule, SealedKey
from autograder.judging.answer_data import SHORT, Unreadable
from autograder.judging.answers import Answers
from autograder.judging.verdict import Verdict
from ftlib import FaultTreeError, Node

_UNFOUNDED = "A choice without the numbers behind it"
Verdicts = dict[str, Verdict]


def judge(name: str, keys: Keys, answers: Mapping[str, Any]) -> Verdict:
    """Judge the answer `name`, with follow-through from the answers before it."""
    variables, answers = answers, Answers.of(answers)
    # A print or a warning in a learner's function must not reach the cell that is marked.
    with (
        contextlib.redirect_stdout(_Discard()),
        contextlib.redirect_stderr(_Discard()),
        warnings.catch_warnings(action="ignore"),
    ):
        known: Verdicts = {}
        verdict = _judged(keys[name], keys, answers, known)
        is_named = _name_wrong_step(keys[name], verdict, keys, answers, known)
        keys[name].add_remarks(verdict, answers, lambda n: _on_its_own(keys[n], answers).outcome)
        if keys[name].typed and verdict.outcome != "blank" and not answers.is_typed(name):
            verdict = _not_typed(keys[name])
    if verdict.outcome == "wrong" and verdict.share and not verdict.detail.get("unfinished"):
        verdict.outcome = "partial"
    if verdict.path is not None:  # the key has seen a copy of the tree
        written = variables[name]
        verdict.point_at(written if isinstance(written, Node) else answers[name], verdict.path)
    verdict.name, verdict.title = name, keys[name].title
    is_readable = not verdict.detail.pop("unreadable", False)
    if keys[name].skills and is_readable and (is_named or _shows_skill(keys[name], verdict, known)):
        verdict.counts_towards(keys[name].skills)
    if verdict.outcome != "blank" and not callable(answers[name]):
        verdict.answer = SHORT.repr(answers[name])
    return verdict


def _not_typed(key: SealedKey) -> Verdict:
    """It says nothing of the value, or the check would be a way to test code for any variant."""
    how = {
        "numbers": "Use only numbers, as on a calculator: `0.02 * (0.1 + 0.3)`, or `8e-3`.",
        "sets": 'Write each name in quotes, as in `[{"X"}, {"Y", "Z"}]`.',
    }.get(key.type, "Write `True`, `False`, or a name in quotes.")
    message = f"Work out `{key.name}` yourself, and type it: other code earns no marks here. {how}"
    return Verdict("wrong", message, mistake="Not typed", detail={"unreadable": True})


def _name_wrong_step(
    key: SealedKey, verdict: Verdict, keys: Keys, answers: Mapping[str, Any], known: Verdicts
) -> bool:
    """Name a known mistake that was made on top of an earlier one. This changes no mark."""
    if verdict.outcome != "wrong" or verdict.detail.get("unreadable") or not key.wrong_steps:
        return False
    if any(follows(rule, key, keys, answers) for rule in _steps(key)):
        return False
    for step in wrong_steps_taken(key, keys, answers):
        earlier = ((name, _judged(keys[name], keys, answers, known)) for name in step["sources"])
        source = next((name for name, found in earlier if found.outcome != "right"), None)
        if source or not verdict.mistake:  # a right answer may be rounded
            named = Verdict(**step["verdict"])
            verdict.mistake, verdict.detail = named.mistake, verdict.detail | named.detail
            verdict.message = named.message + (_also_builds_on(source) if source else "")
            return True
    return False


def _also_builds_on(name: str) -> str:
    return f" This also builds on `{name}`, which is not right yet: start there."


def _shows_skill(key: SealedKey, verdict: Verdict, known: Verdicts) -> bool:
    """A blank says nothing of a skill, and nor does an error that comes from an earlier answer."""
    if verdict.outcome == "blank" or verdict.detail.get("unfinished"):
        return False
    if key.type == "tree":
        is_refuted = verdict.outcome != "follows" and (verdict.mistake or verdict.example)
        return verdict.outcome == "right" or bool(is_refuted)
    if verdict.outcome == "partial" and not verdict.mistake:
        return False  # such as a design that is safe, but not the cheapest
    earlier = (known[rule.source].outcome for rule in key.follows if rule.source in known)
    return verdict.outcome in ("right", "follows") or all(o in ("right", "blank") for o in earlier)


def _on_its_own(key: SealedKey, answers: Mapping[str, Any]) -> Verdict:
    answer = answers.get(key.name, ...)
    entries = answer.values() if isinstance(answer, dict) else answer
    unfilled = isinstance(answer, list | dict) and answer and all(e is ... for e in entries)
    if answer is ... or answer is None or unfilled:
        return Verdict("blank")
    if isinstance(answer, Unreadable):
        return _unreadable(answer.problem)
    try:
        return key.verdict_on(answer)
    except FaultTreeError as error:
        return _unreadable(str(error))
    except (TypeError, ValueError, OverflowError) as error:
        return _unreadable(f"The check cannot read this answer: {str(error)[:200]}")


def _unreadable(message: str) -> Verdict:
    return Verdict("wrong", message, detail={"unreadable": True})


def _judged(key: SealedKey, keys: Keys, answers: Mapping[str, Any], known: Verdicts) -> Verdict:
    """`known` keeps the verdicts so far, since a chain of answers leads to one tree many times."""
    if key.name not in known:
        verdict = _with_follow_through(key, keys, answers, known)
        known[key.name] = _unfounded(key, verdict, keys, answers, known) or verdict
    return known[key.name]


def _unfounded(
    key: SealedKey, verdict: Verdict, keys: Keys, answers: Mapping[str, Any], known: Verdicts
) -> Verdict | None:
    """Refuse marks that luck can give, to an answer that lacks what it `rests_on`."""
    grounds = [rule.source for rule in key.follows if rule.how == RESTS_ON]
    is_right_choice = verdict.outcome == "right" and key.type == "choice"
    if not (grounds and (is_right_choice or verdict.outcome == "follows")):
        return None
    lead = "This is the right choice, but it earns marks only if your own work leads to it."
    for name in grounds:
        earlier = _judged(keys[name], keys, answers, known)
        with contextlib.suppress(FaultTreeError):
            if earlier.outcome != "blank" and keys[name].is_attempt(answers[name], earlier):
                continue
        state = "is not filled in" if earlier.outcome == "blank" else "is too far from right"
        if is_right_choice:
            return Verdict("wrong", f"{lead} Your `{name}` {state}.", mistake=_UNFOUNDED)
        return Verdict("wrong", f"This step earns no marks, because your `{name}` {state}.")
    steps = _steps(key)
    if is_right_choice and steps and not any(follows(r, key, keys, answers) for r in steps):
        message = f"{lead} It does not follow from your `{steps[-1].source}`."
        return Verdict("wrong", message, mistake=_UNFOUNDED)
    return None


def _steps(key: SealedKey) -> list[Rule]:
    return [rule for rule in key.follows if rule.how != RESTS_ON]


def _with_follow_through(
    key: SealedKey, keys: Keys, answers: Mapping[str, Any], known: Verdicts
) -> Verdict:
    verdict = _on_its_own(key, answers)
    if tree := verdict.detail.pop("only_from", None):
        rule = next(rule for rule in key.follows if rule.source == tree)
        own_tree = _on_its_own(keys[tree], answers).outcome == "right"
        if not (own_tree and follows(rule, key, keys, answers)):
            verdict = Verdict("wrong", f"That is not the probability of a right `{tree}` of yours.")
    if verdict.outcome == "follows":
        verdict.share = key.follow_share
    if verdict.outcome != "wrong":
        return verdict
    earlier = {r.source: _judged(keys[r.source], keys, answers, known) for r in _steps(key)}
    advice = ""
    for rule in _steps(key):
        name, source = rule.source, keys[rule.source]
        if earlier[name].outcome == "blank":
            continue
        sound = follows(rule, key, keys, answers)
        if earlier[name].outcome == "right":
            if sound and _is_as_good_as_right(rule, key, source, earlier):
                rounded = f"This follows from your rounded `{name}`. Round last."
                return Verdict("right", rounded if source.type == "numbers" else "", share=1)
            if sound and source.type == "tree" and not verdict.mistake:
                verdict.message = (
                    f"This does follow from your `{name}`, whose logic is right. So look "
                    "at the probabilities of the events in it."
                )
            continue
        advice = advice or _also_builds_on(name)
        with contextlib.suppress(FaultTreeError):  # a tree too large to compare earns nothing
            if sound and (wild := implausible(rule, key, keys, answers, earlier)):
                if verdict.mistake and not key.keeps_example and rule.how != "branches":
                    verdict = Verdict("wrong", "This step is correct.")  # a mistake by chance
                advice = (
                    f" This builds on `{wild}`, which is too far from the right answer for this "
                    "step to earn marks: start there."
                )
            elif sound and shows_a_step(key, source, answers):
                share, reason = key.follow_through(answers[key.name], verdict)
                message = (
                    f"This step is correct, but it starts from your `{name}`, which is not "
                    f"right yet. Correct `{name}` first. {reason}"
                ).strip()
                example = verdict.example if key.keeps_example else ""
                return Verdict("follows", message, share, example=example, detail=verdict.detail)
    verdict.message += advice
    return verdict


def _is_as_good_as_right(rule: Rule, key: SealedKey, source: SealedKey, earlier: Verdicts) -> bool:
    """A sound step from a right answer can differ from the key by rounding, or by its names."""
    if rule.how == CALCULATION:
        return all(earlier[r.source].outcome == "right" for r in key.follows if r.how == rule.how)
    carries_rounding = rule.how == "curve" and key.type == source.type == "numbers"
    return carries_rounding or rule.how == "cut sets"


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)
