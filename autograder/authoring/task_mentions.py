"""Text that speaks of a task: by its number, or between <!-- if NAME --> and <!-- end -->."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from autograder.authoring.task_settings import Plan
from autograder.authoring.tasks import HEADER, POINTS, WORDS

_NUMBER = re.compile(r"(?P<number>\d+)(?P<letter>[a-z])?\b(?![.,]\d)")
_LATER = r"(?:(?:,? (?:and|or|to|en|of|t/m) |, |[-–])\d+[a-z]?\b)*"
_MENTION = re.compile(
    rf"(?i)\b(?P<word>{WORDS})(?P<plural>s)? (?P<numbers>\d+[a-z]?\b(?(plural){_LATER}))(?![.,]\d)"
    r"(?=,? (?:of|in) lesson (?P<lesson>\w+)|)"
)
CONDITION = re.compile(r"(?s)<!-- if (\S+) -->(.*?)<!-- end -->")


@dataclass
class Mention:
    """Words such as "task 5", "tasks 2 and 3", or "task 5 of lesson 1a"."""

    found: re.Match[str]
    plan: Plan  # of the lesson that has the tasks

    def tasks(self) -> Iterator[tuple[re.Match[str], int | None]]:
        """Yield each number, with its place in the outline's `numbered` if there is such a task."""
        names = [header["name"].lower() for header in self.plan.outline.headers]
        for one in _NUMBER.finditer(self.found["numbers"]):
            name = f"{self.found['word']} {one['number']}".lower()
            yield one, names.index(name) if name in names else None

    def renumbered(self) -> str:
        """A task that was dropped is now a worked example, and each of several is then named."""
        word, text, tasks = self.found["word"], self.found["numbers"], list(self.tasks())
        has_example = any(i is not None and self.plan.numbers[i] is None for _, i in tasks)
        for one, index in reversed(tasks):
            number = one["number"] if index is None else self.plan.numbers[index]
            said = f"{word.lower()} " * has_example + f"{number}{one['letter'] or ''}"
            if index is not None and number is None:
                said = _example(self.plan.outline.headers[index]["title"])
            text = text[: one.start()] + said + text[one.end() :]
        if has_example:
            return text[0].upper() + text[1:] if word[0].isupper() else text
        return f"{word}{self.found['plural'] or ''} {text}"


def mentions(text: str, plan: Plan, plans: list[Plan]) -> Iterator[Mention]:
    """Find them in a cell of the master that `plan` is for. A task's own header is none."""
    own = {header[0] for header in plan.outline.headers}
    headers = [found.start("name") for found in HEADER.finditer(text) if found[0] in own]
    for found in _MENTION.finditer(text):
        named = [p for p in plans if p.outline.name.partition("-")[0] == found["lesson"]]
        meant = named if found["lesson"] else [plan]
        if found.start() not in headers and len(meant) == 1:
            words = {header["word"].lower() for header in meant[0].outline.headers}
            if found["word"].lower() in words:
                yield Mention(found, meant[0])


def with_new_numbers(text: str, plan: Plan, plans: list[Plan]) -> str:
    for mention in reversed(list(mentions(text, plan, plans))):
        text = text[: mention.found.start()] + mention.renumbered() + text[mention.found.end() :]
    return text


def as_asked(text: str, plan: Plan) -> str:
    """Leave out the text that is only for tasks which students do not get."""
    if not CONDITION.search(text):
        return text
    return CONDITION.sub(lambda found: found[2] if plan.asks(found[1]) else "", text).strip()


def _example(title: str) -> str:
    # It may stand inside a string of Python, or in HTML.
    title = re.sub(r"""["'\\{}<>&]""", "", POINTS.sub("", title)).strip(" ·:.-–")
    return f"the example “{title}”" if title else "the worked example"
