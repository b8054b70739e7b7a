"""The short form of a verdict: what is wrong, one counter-example and one question.

It is cut from the verdict's own sentences. So it also serves an instructor's messages, and the keys
and stored verdicts of earlier releases.
"""

import re
from dataclasses import dataclass

from autograder.judging.verdict import Verdict
from ftlib import Node
from ftlib.model import Voting

_SHORT = 160  # characters: with its heading, a line and a half
_MOST_NAMED = 3

# A sentence ends outside code and quotes, before anything but a small letter.
_SENTENCE = re.compile(
    r"""(?:`[^`]*`|"[^"]*"|.)+?(?:(?<!\be\.g)(?<!\bi\.e)[.?!](?=\s+[^\sa-z])|$)""", re.DOTALL
)
_ASIDE = re.compile(r"Your tree is near enough to earn|This also builds on")
# These lead up to the diagnosis, and are not it.
_LEAD_IN = re.compile(r"A sum or a tree with|Think again about|.* which is too (high|low)")
_PLACE = re.compile(r"Think again about the event")
# What a learner needs in order to act: code, a cell to run, an instruction or an objection.
_NEEDED = re.compile(
    r".*(`|\b[Rr]un\b)|(Add|Build|But|Check|Choose|Compare|Do|Fill|Give|Join|Leave|Let|Look|Make|"
    r"Mend|Or|Put|Remove|Round|So|Start|Try|Type|Use|Write)\b",
    re.DOTALL,
)


@dataclass(frozen=True)
class Summary:
    """Plain text. Any of it may be empty."""

    title: str  # of the mistake, unless two other things say it already
    diagnosis: str
    example: str
    prompt: str  # where to look, and the question
    more: list[str]  # all that is left, in paragraphs


def summary(verdict: Verdict) -> Summary:
    told = sentences(verdict.example)
    effects = [s for s in told[1:-1] if s.startswith("Then ") and told[0].startswith("Suppose ")]
    example = " ".join(s for s in told if s not in effects)
    place = _in_words(verdict.at) if verdict.at is not None and verdict.at.inputs else ""

    said = sentences(verdict.message)
    plain = [s for s in said if not (_ASIDE.match(s) or (place and _PLACE.match(s)))]
    questions = [s for s in plain if s.endswith("?")]
    statements = [s for s in plain if s not in questions and not _LEAD_IN.match(s)]
    shown = plain
    # Without a title or an example it is about Python, a form or a remark: any word may be needed.
    if example or (verdict.mistake and len(" ".join(plain)) > _SHORT):
        second = questions[:1] or ([] if place else statements[1:2])
        shown = [
            s
            for s in plain
            if s in (*statements[:1], *second)
            or (s not in questions and (_LEAD_IN.match(s) or _NEEDED.match(s)))
            or verdict.detail.get("not_run")
        ]

    # The question comes last, since it is about the counter-example.
    asked = [s for s in shown if s in questions[:1] and example]
    prompt = [f"Look at {place}."] if place else []
    prompt += asked or (["Should it occur here?"] if place and example else [])
    title, more = verdict.mistake or "", [" ".join(s for s in said if s not in shown)]
    if title and example and statements:
        title, more = "", [f"Type of mistake: {title}.", *more]
    if effects:
        more.append(f"In that situation, {' '.join(effects).removeprefix('Then ')}")
    diagnosis = " ".join(s for s in shown if s not in asked)
    return Summary(title, diagnosis, example, " ".join(prompt), [*filter(None, more)])


def sentences(text: str) -> list[str]:
    return [sentence.strip() for sentence in _SENTENCE.findall(text.strip())]


def _in_words(gate: Node) -> str:
    """Name a gate, or else tell it by its type and inputs. "Gate" alone may be a sluice gate."""
    if gate.name or gate.label:
        return f'your event "{gate.name or gate.label}"'
    names = [_as_input(child) for child in gate.inputs]
    if names[_MOST_NAMED + 1 :]:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    listed = f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]
    return f"your {_type_of(gate)} gate with {listed}"


def _as_input(node: Node) -> str:
    if node.name:
        return f'"{node.name}"' if node.inputs else f"`{node.name}`"
    return f"{'an' if _type_of(node)[0] in 'AEOX' else 'a'} {_type_of(node)} gate"


def _type_of(gate: Node) -> str:
    return type(gate).__name__ + (f"({gate.k})" if isinstance(gate, Voting) else "")
