"""From a draft to `ftlib` code, as a person would write it."""

import builtins
import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from autograder.widgets.workbench.draft import TOP, VOTING, Branch, Draft, Given, OwnEvent, Use

_WIDTH, _LONGEST_VARIABLE = 88, 32
_FILLERS = {"the", "is", "are", "do", "does", "has", "have", "of", "to", "from", "in", "and"}
_RESERVED = {"ft", "check", "display", "In", "Out", *keyword.kwlist, *dir(builtins)}


def write(
    draft: Draft,
    answer: str,
    taken: Collection[str] = (),
    lists: Mapping[str, Sequence[str]] | None = None,
) -> str:
    """Code that gives the variable `answer` its tree, and leaves the variables in `taken` alone.

    `lists` has, for each list in the notebook, the expressions of its members.
    """
    return _Writer(draft, answer, taken, lists or {}).code()


def text_code(text: object) -> str:
    """A string literal. Whatever the text holds, it stays text."""
    escaped = (
        f"\\{letter}" if letter in '"\\' else letter if letter.isprintable() else repr(letter)[1:-1]
        for letter in str(text)
    )
    return f'"{"".join(escaped)}"'


def number_code(p: float) -> str:
    """0.05 and 2.4e-3, without losing a digit."""
    return repr(p) if p >= 0.01 or p == 0 else f"{Decimal(repr(p)):e}"


class _Writer:
    def __init__(
        self, draft: Draft, answer: str, taken: Collection[str], lists: Mapping[str, Sequence[str]]
    ) -> None:
        self._draft, self._answer, self._lists = draft, answer, lists
        self._uses = Counter(use for key in draft.below() for use in draft.inputs(key))
        self._reused = {use.part for use, count in self._uses.items() if use.tags or count > 1}
        self._taken = {*_RESERVED, *taken, answer}
        self._written: dict[Use, str] = {}
        self._lines: list[str] = []
        self._stand_ins = draft.stand_ins()

    def code(self) -> str:
        top = self._draft.parts[TOP]
        if not isinstance(top, Branch) or not top.inputs:
            return f"{self._answer} = ..."
        if TOP in self._stand_ins:
            self._stand_in(TOP, self._answer)
        else:
            self._assign(self._answer, *self._gate(top))
        warning = ["# Not finished: a probability from this tree is not right yet."]
        return "\n".join(warning * bool(self._stand_ins) + self._lines)

    def _expression(self, use: Use) -> str:
        if use not in self._written:
            self._written[use] = self._twin(use) if use.tags else self._part(use.part)
        return self._written[use]

    def _twin(self, use: Use) -> str:
        code = self._expression(Use(use.part))
        code += "".join(f".copy({text_code(tag)})" for tag in use.tags)
        if self._uses[use] == 1:
            return code
        variable = self._variable(" ".join([self._written[Use(use.part)], *use.tags]), "twin")
        self._lines.append(f"{variable} = {code}")
        return variable

    def _part(self, key: str) -> str:
        part = self._draft.parts[key]
        if isinstance(part, Given):
            return part.code
        if key in self._stand_ins:
            words = part.variable or self._stand_ins[key].name.lower()
            return self._stand_in(key, self._variable(words, "event"))
        if isinstance(part, OwnEvent):
            variable = self._variable(part.variable or part.name, "event")
            return self._assign(variable, "ft.Event", _event_arguments(part))
        function, arguments = self._gate(part)
        inline = _call(function, arguments)
        if part.name or part.variable or key in self._reused or len(inline) > _WIDTH / 2:
            variable = self._variable(part.variable or part.name.lower(), "branch")
            return self._assign(variable, function, arguments)
        return inline

    def _stand_in(self, key: str, variable: str) -> str:
        """An unfinished tree must run too, or Run All would stop at it."""
        if causes := [self._expression(use) for use in self._draft.inputs(key)]:
            self._lines.append(f"# Its causes so far: {', '.join(causes)}")
        return self._assign(variable, "ft.Event", _event_arguments(self._stand_ins[key]))

    def _gate(self, branch: Branch) -> tuple[str, list[str]]:
        inputs = [self._expression(use) for use in branch.inputs]
        arguments = [str(branch.k)] if branch.logic in VOTING else []
        arguments += self._with_lists(inputs)
        words = {"name": branch.name, "label": branch.label}
        arguments += [f"{word}={text_code(text)}" for word, text in words.items() if text]
        return f"ft.{branch.logic}", arguments

    def _with_lists(self, inputs: list[str]) -> list[str]:
        for name, members in self._lists.items():
            for start in range(len(inputs)):
                end = start + len(members)
                if len(members) > 1 and inputs[start:end] == list(members):
                    whole = len(members) == len(inputs)
                    inputs = [*inputs[:start], name if whole else f"*{name}", *inputs[end:]]
        return inputs

    def _assign(self, variable: str, function: str, arguments: list[str]) -> str:
        line = f"{variable} = {_call(function, arguments)}"
        if len(line) > _WIDTH:
            inside = ", ".join(arguments)
            if len(inside) + 4 > _WIDTH:
                inside = ",\n    ".join(arguments) + ","
            line = f"{variable} = {function}(\n    {inside}\n)"
        self._lines.append(line)
        return variable

    def _variable(self, text: str, otherwise: str) -> str:
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        words = re.findall(r"[A-Za-z0-9]+", plain.replace("'", ""))
        if not text.isidentifier():
            words = words[1:] if words[:1] in (["the"], ["a"], ["an"]) else words
            words = _shortened(words)
        if not words or words[0][0].isdigit():
            words.insert(0, otherwise)
        stem = variable = "_".join(words)
        number = 1
        while variable in self._taken:
            number += 1
            variable = f"{stem}_{number}"
        self._taken.add(variable)
        return variable


def _shortened(words: list[str]) -> list[str]:
    if len("_".join(words)) > _LONGEST_VARIABLE:
        words = [word for word in words if word not in _FILLERS] or words
    while len(words) > 1 and len("_".join(words)) > _LONGEST_VARIABLE:
        words = words[:-1]
    return words


def _call(function: str, arguments: list[str]) -> str:
    return f"{function}({', '.join(arguments)})"


def _event_arguments(event: OwnEvent) -> list[str]:
    arguments = [text_code(event.name), event.p_code]
    words = {"label": event.label, "kind": event.kind}
    arguments += [f"{word}={text_code(text)}" for word, text in words.items() if text]
    return [*arguments, "undeveloped=True"] if event.undeveloped else arguments
