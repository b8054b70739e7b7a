"""What a kind of answer has to provide, and what it is sealed from."""

import builtins
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self

from autograder.judging.verdict import Verdict
from ftlib import Node


@dataclass
class Foreseen:
    """An answer that the author expects, and what to say to it."""

    value: Any
    verdict: Verdict
    exact: bool = False
    optional: bool = False
    step: Callable[..., Any] | None = None  # of a mistake: how it comes from earlier answers


@dataclass
class Declaration:
    """All that a master says of an exercise. The methods of its `Key` fill this in."""

    name: str
    title: str
    answer: Any
    earlier: Mapping[str, "Declaration"]
    known_kinds: list[str]
    hints: list[str] = field(default_factory=list)
    rules: list[tuple[str, Any]] = field(default_factory=list)
    parts: dict[str, tuple[Node, str]] = field(default_factory=dict)
    outcomes: tuple[str, str] = ("the top event occurs", "the top event does not occur")
    places: dict[str, str] = field(default_factory=dict)
    implications: list[tuple[str, str]] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    visible_inputs: list[Sequence[Any]] = field(default_factory=list)
    hidden_inputs: list[Sequence[Any]] = field(default_factory=list)
    forbidden: list[str] = field(default_factory=list)
    rounding: bool = True
    structure: tuple[Any, str] | None = None  # a Problem, and its event that the tree is about
    has_levels: bool = field(default=False, init=False)
    skills: list[str] = field(default_factory=list, init=False)
    typed: bool = field(default=False, init=False)
    has_own_margin: bool = field(default=False, init=False)
    type: str = field(init=False)
    relative_error: float = field(init=False)
    foreseen: list[Foreseen] = field(init=False)  # the right answer first

    def notes(self) -> Iterator[tuple[Foreseen, dict[str, Any]]]:
        """Yield each foreseen answer, with the note to file under it for `from_note`."""
        unset = Verdict("blank").to_dict()
        for number, known in enumerate(self.foreseen):
            verdict = {k: v for k, v in known.verdict.to_dict().items() if v != unset[k]}
            yield known, {"case": number, "verdict": verdict}


class Rule(NamedTuple):
    """How an answer follows from the earlier answer `source`. Its table is encrypted."""

    source: str
    how: str
    table: str


@dataclass(kw_only=True)
class SealedKey:
    """A key as it is stored. Each kind of answer is a subclass, with fields of its own.

    It must write `recognises`, `seal` and `verdict_on`; all else has a default. Fields are stored
    in their order, and any change in the stored text has every submission graded again.
    """

    name: str = ""
    title: str = ""
    type: str = ""
    hints: list[str] = field(default_factory=list)
    salt: str = ""
    follow_share: float = 0.0
    follows: Sequence[Rule] = ()
    points: float = 0.0
    test_cell: str = ""
    answer_cell: str = ""
    # Each of these is stored only if it is set.
    skills: Sequence[str] = ()
    typed: bool = False  # code that works the answer out earns nothing
    wrong_steps: Sequence[str] = ()  # mistakes as steps from earlier answers, encrypted

    form_class: ClassVar[builtins.type["Form"]]  # what an assessed release gets; by default `Form`
    is_form: ClassVar[bool] = False
    keeps_example: ClassVar[bool] = False  # when a wrong answer follows from an earlier one

    @classmethod
    def recognises(cls, key: Declaration) -> bool:
        """Tell whether the master's answer is of this kind."""
        raise NotImplementedError

    @classmethod
    def usual_error(cls, answer: Any) -> float:
        """Give the relative error that is allowed unless the master sets another."""
        return 0.01

    @classmethod
    def seal(cls, key: Declaration, salt: str) -> Self:
        """Make a key with this kind's own fields. Those above are filled in afterwards."""
        raise NotImplementedError

    def verdict_on(self, answer: Any) -> Verdict:
        """Judge an answer. A FaultTreeError makes it wrong.

        It comes as data: of an object that is no number, text, collection, tree or function, only
        `str(answer)` is left.
        """
        raise NotImplementedError

    def add_remarks(
        self, verdict: Verdict, answers: Mapping[str, Any], outcome: Callable[[str], str]
    ) -> None:
        """Make a verdict more telling, but change no mark. `outcome` is that of another answer."""

    def is_attempt(self, answer: Any, verdict: Verdict) -> bool:
        """Tell whether a learner could come to this answer by trying, as follow-through asks."""
        return verdict.outcome in ("right", "follows") or bool(verdict.mistake or verdict.share)

    def follow_through(self, answer: Any, verdict: Verdict) -> tuple[float, str]:
        """Give the share of a wrong answer that is a sound step, and any sentence on that mark."""
        return max(self.follow_share, verdict.share), ""

    def secret_numbers(self, answer: Any) -> list[float]:
        """List the numbers in the right answer that a release may not show."""
        return []

    def for_students(self) -> Self:
        """Leave out what only grading may have."""
        return self

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """Read a stored key. A field that an earlier format lacks takes its default."""
        values = {f.name: data[f.name] for f in fields(cls) if f.name in data}
        values["follows"] = [Rule(r["from"], r["how"], r["table"]) for r in data.get("follows", ())]
        return cls(**values)

    def to_data(self) -> dict[str, Any]:
        """Give the key as it is stored."""
        data = {name: getattr(self, name) for name in _COMMON}
        data["follows"] = [{"from": r.source, "how": r.how, "table": r.table} for r in self.follows]
        place = {name: data.pop(name) for name in ("points", "test_cell", "answer_cell")}
        for name in ("skills", "typed", "wrong_steps"):
            if not data[name]:
                del data[name]
        return data | self._own_fields() | (place if self.test_cell else {})

    def _own_fields(self) -> dict[str, Any]:
        """An optional field, whose default is None, is stored only if it has a value."""
        return {
            f.name: value
            for f in fields(self)
            if f.name not in _COMMON
            and ((value := getattr(self, f.name)) is not None or f.default is not None)
        }


class Form(SealedKey):
    """What an assessed release has in place of a key. It says only whether the form is right.

    It gets a key's name and type, and each attribute for which a subclass has a field. All else
    stays with the grader.
    """

    is_form = True

    @classmethod
    def of(cls, key: SealedKey) -> Self:
        own = {f.name: getattr(key, f.name) for f in fields(cls) if f.name not in _COMMON}
        return cls(name=key.name, type=key.type, typed=key.typed, **own)

    def verdict_on(self, answer: Any) -> Verdict:
        """Accept the answer. A subclass first raises a FaultTreeError for a wrong form."""
        return Verdict(
            "noted",
            "This assignment is assessed, so the check does not say whether your answer is right. "
            "You will read that in your feedback.",
        )

    def to_data(self) -> dict[str, Any]:
        own = self._own_fields()
        last: dict[str, Any] = {n: own.pop(n) for n in ("events", "arguments") if n in own}
        own |= {"typed": True} if self.typed else {}
        return {"name": self.name, "type": self.type, **own, "judge": "form", **last}


SealedKey.form_class = Form
_COMMON = [common.name for common in fields(SealedKey)]
Keys = Mapping[str, SealedKey]
