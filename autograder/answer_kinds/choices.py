"""One choice out of several: True or False, a symbol, a set of symbols, a design."""

from dataclasses import dataclass
from typing import Any, Self

from autograder.answer_kinds.sealed_key import Declaration, Form, SealedKey
from autograder.judging import locks
from autograder.judging.answer_data import plain
from autograder.judging.locks import Locks
from autograder.judging.verdict import Verdict, from_note
from ftlib import Event, FaultTreeError

_COLLECTIONS = list | tuple | set | frozenset


def as_choice(answer: Any, nested: bool = False) -> str:
    """Spell a choice in one way. Letter case is kept: `Cc` is not `CC`.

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


@dataclass(kw_only=True)
class ChoiceForm(Form):
    options: list[str]
    made_with: str
    unordered: bool
    nested: bool = False

    def verdict_on(self, answer: Any) -> Verdict:
        if slip := self.slip(answer):
            raise FaultTreeError(slip)
        return super().verdict_on(answer)

    def slip(self, answer: Any) -> str:
        """Say why the answer is none of the choices, if that can be told without the right one."""
        if self.made_with and not hasattr(answer, "as_choice"):
            return f"Write it as in the task: `{self.name} = {self.made_with}(…)`."
        choice = self.spelling(answer)
        members = choice.split(", ") if self.unordered else [choice]
        if self.options and not set(members) <= set(self.options):
            form = "a list with some of" if self.unordered else "one of"
            near = choice.casefold() in map(str.casefold, self.options)
            case = " Letter case counts." if near else ""
            return f"`{self.name}` should be {form}: {', '.join(self.options)}.{case}"
        return ""

    def spelling(self, answer: Any) -> str:
        if self.unordered and isinstance(answer, list | tuple):
            answer = set(answer)
        return as_choice(answer, self.nested)


@dataclass(kw_only=True)
class ChoiceKey(SealedKey):
    nested: bool = False
    options: list[str]
    made_with: str  # the class of an answer that spells itself
    unordered: bool
    locks: Locks

    form_class = ChoiceForm

    @classmethod
    def recognises(cls, key: Declaration) -> bool:
        return True

    @classmethod
    def seal(cls, key: Declaration, salt: str) -> Self:
        answer = plain(key.answer)
        nested = isinstance(answer, list | tuple | set) and any(
            isinstance(entry, list | tuple | frozenset) for entry in answer
        )
        notes = ((as_choice(plain(known.value), nested), note) for known, note in key.notes())
        truth_value = as_choice(key.answer) in ("True", "False")
        return cls(
            nested=nested,
            options=["True", "False"] if truth_value else key.choices,
            made_with=type(key.answer).__name__ if hasattr(key.answer, "as_choice") else "",
            unordered=isinstance(key.answer, set | frozenset),
            locks=locks.seal(salt, notes),
        )

    def verdict_on(self, answer: Any) -> Verdict:
        form = ChoiceForm.of(self)
        if notes := locks.unlock(self.salt, self.locks, [form.spelling(answer)]):
            return from_note(notes[0])
        otherwise = "That is not the right choice. What do your own results above say?"
        return Verdict("wrong", form.slip(answer) or otherwise)
