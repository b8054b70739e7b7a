"""What a check concludes. Showing it is the job of `autograder.checks.display`."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from autograder.judging.counterexample import CounterExample

Outcome = Literal["blank", "right", "follows", "partial", "wrong", "noted"]

HEADINGS: dict[Outcome, str] = {
    "blank": "Not attempted yet",
    "right": "Right",
    "follows": "Follows from your earlier answer",
    "partial": "Partly right",
    "wrong": "Not right yet",
    "noted": "Has the right form",  # all that an assessed release can say
}


@dataclass
class Verdict:
    """All text is plain text, in which `backticks` mark code."""

    outcome: Outcome
    message: str = ""
    share: float = 0.0  # of the question's points, from 0 to 1
    mistake: str | None = None  # the title of a known mistake
    example: str = ""  # a counter-example, in words
    name: str = ""  # the answer's variable
    title: str = ""  # the question, in a few words
    answer: str = ""  # the learner's answer, in short
    picture: str = ""  # the learner's tree as SVG; filled in when grading
    detail: dict[str, Any] = field(default_factory=dict)  # a design's points, probability, norm
    situation: CounterExample | None = None  # the counter-example as data, for Show me

    def to_dict(self) -> dict[str, Any]:
        """Give what is stored of it."""
        return {name: value for name, value in asdict(self).items() if name != "situation"}


def from_note(note: dict[str, Any]) -> Verdict:
    """Read the verdict that a key has filed for a foreseen answer."""
    return Verdict(**note["verdict"])
