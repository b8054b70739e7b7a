"""The practice's way from a dossier's tree to a decision: a form that asks one step at a time."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from html import escape

from autograder.judging.verdict import Verdict
from autograder.structure_model.words import fault
from autograder.structures import papers
from autograder.structures.problem import Problem
from autograder.widgets.workbench.editor import Refused
from ftlib.notation import scientific

TAB = "Decision"
# The workbench works out the probability per demand, once the tree and its figures are right.
_STEPS = {
    "probabilities": "From rates to probabilities",
    "per_year": "From a demand to a year",
    "meets_norm": "The norm",
    "best_measure": "The best measure",
}
_HINTS = {
    "probabilities": "A part that is tested every T hours is down with about λT/2. A part that "
    "must work for t hours stops with about λt.",
    "per_year": "Multiply the demands a year, your tree's probability, and the chance that the top "
    "event leads to a flood. A chance of 2 % is 0.02.",
    "meets_norm": "Once in 1,000 years is 0.001 a year. May this structure use all of the norm?",
    "best_measure": "Leave out what costs too much. For each other one, add the shares of the cut "
    "sets that have its event. Dividing by 5 takes away 4/5 of that.",
}
_WORTH_SHOWING = 0.005  # of the risk, for a cut set
_OPERATIONS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}


class DecisionForm:
    """`done` counts the steps that are right, and `typed` is the last try at the next one."""

    def __init__(self, problem: Problem, saved: object = None) -> None:
        self._problem, self._decision = problem, problem.decision
        self.tree_is_right, self.done = False, 0
        self.typed: dict[str, str] = {}
        self.shows_hint = False
        match saved:
            case {"tree": bool(tree), "done": int(done), "typed": dict(typed)} if 0 <= done <= 4:
                self.tree_is_right, self.done = tree, done
                self.typed = {name: str(text) for name, text in typed.items()}

    def to_data(self) -> dict[str, object]:
        return {"tree": self.tree_is_right, "done": self.done, "typed": self.typed}

    @property
    def is_complete(self) -> bool:
        return self.done == len(_STEPS)

    @property
    def _question(self) -> str | None:
        """The step at hand. All but the first wait for the tree."""
        if self.is_complete or (self.done and not self.tree_is_right):
            return None
        return list(_STEPS)[self.done]

    def submit(self, typed: Mapping[str, str]) -> Verdict:
        """Judge the fields of the step at hand. `Refused` says what cannot be read."""
        if not (question := self._question):
            raise Refused("There is no question to answer now.")
        self.typed = dict(typed)
        answer: object = typed.get(question)
        if question == "probabilities":
            rows = self._decision.probabilities
            answer = {name: _number(typed.get(name, ""), name) for name in rows}
        elif question == "per_year":
            answer = _number(typed.get(question, ""), "the year")
        elif not answer:
            raise Refused("Choose an answer first.")
        elif question == "meets_norm":
            answer = answer == "Yes"
        verdict = self._decision.verdict(question, answer)
        if verdict.outcome == "right":
            self.done, self.typed, self.shows_hint = self.done + 1, {}, False
            verdict.message = self._result(question)
        return verdict

    def html(self) -> str:
        """The step at hand comes first, so that it is in view."""
        past = "".join(
            f"<div>✓ {escape(self._result(question))}</div>"
            for question in list(_STEPS)[: self.done]
        )
        if question := self._question:
            title = f"Step {self.done + 1} of {len(_STEPS)}: {_STEPS[question]}."
            button = '<button class="ftw-main" type="submit">Check this step</button>'
            ask, fields, aid = self._step(question)
            hint = f"<p><b>Hint.</b> {_HINTS[question]}</p>" * self.shows_hint
            # Once the tree is right, the workbench's own Check is for this form too.
            start = f'<form data-key="{question}"{" data-is-next" * self.tree_is_right}>'
            form = f"{start}<p><b>{title}</b> {ask}</p>{hint}{fields}{button}</form>"
            return f"{form}{aid}{past}"
        if not self.is_complete:
            return f"<p><b>Now finish the tree, and check it.</b> The next step needs it.</p>{past}"
        return past

    def _step(self, question: str) -> tuple[str, str, str]:
        """Its question, its fields, and what helps to answer it."""
        structure, decision = self._problem.structure, self._decision
        assert structure.dossier
        if question == "probabilities":
            ask = "What is each probability on demand? You may type a formula, with * / and exp( )."
            rows = (structure[name] for name in decision.probabilities)
            labels = {row.name: f"{escape(fault(row))}<br>{papers.figure(row)}" for row in rows}
            return ask, "".join(self._field(*item) for item in labels.items()), ""
        if question == "per_year":
            ask = (
                f"Your tree gives {scientific(decision.per_demand)} on each demand. What is the "
                "probability of a flood in a year? The note has the figures."
            )
            return ask, self._field(question, "A flood in a year"), ""
        if question == "meets_norm":
            ask = "Does the structure, as it is now, meet the norm in the note?"
            return ask, self._options(question, {"Yes": "Yes", "No": "No"}), ""
        offers = {
            name: f"{escape(text)} ({price}): {escape(effect)}"
            for name, text, effect, price in papers.offers(structure.dossier)
        }
        ask = papers.budget(structure.dossier)
        return ask, self._options(question, offers), self._cut_sets()

    def _field(self, name: str, label: str) -> str:
        value = escape(self.typed.get(name, ""))
        return (
            f'<label data-key="{name}"><span>{label}</span><input name="{name}" data-key="{name}" '
            f'value="{value}" size="16" autocomplete="off" spellcheck="false"></label>'
        )

    def _options(self, name: str, labels: Mapping[str, str]) -> str:
        return "".join(
            f'<label><input type="radio" name="{name}" value="{escape(value)}"'
            f"{' checked' * (self.typed.get(name) == value)}><span>{label}</span></label>"
            for value, label in labels.items()
        )

    def _cut_sets(self) -> str:
        events = self._problem.events
        chances = {
            ", ".join(sorted(names)): math.prod(events[name].p for name in names)
            for names in self._problem.cut_sets()
        }
        total = sum(chances.values())
        shares = " · ".join(
            f"{{{escape(names)}}} {100 * chance / total:.0f} %".replace(" ", "&nbsp;")
            for names, chance in sorted(chances.items(), key=lambda item: -item[1])
            if chance > _WORTH_SHOWING * total
        )
        return f"<p><b>Your main cut sets,</b> with their share of the risk: {shares}</p>"

    def _result(self, question: str) -> str:
        decision = self._decision
        if question == "probabilities":
            rows = decision.probabilities.items()
            return f"On demand: {', '.join(f'{name} {scientific(p)}' for name, p in rows)}."
        if question == "per_year":
            return f"A flood has probability {scientific(decision.per_year)} a year."
        if question == "meets_norm":
            meets = "meets" if decision.meets_norm else "does not meet"
            return f"The structure {meets} the norm of {scientific(decision.norm, 2)} a year."
        after = decision.after[decision.best_measure or ""]
        meets = "meets" if after <= decision.norm else "still does not meet"
        return (
            f"With the measure for {decision.best_measure}, a flood has probability "
            f"{scientific(after)} a year. That {meets} the norm."
        )


def _number(text: str, name: str) -> float:
    """Read a number or a formula, with a decimal point or comma."""
    if re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d|e)", text):
        raise Refused(f"Write the number for {name} without a comma: it can be read in two ways.")
    plain = re.sub(r"(math\.|np\.)?exp|\be\s*(\^|\*\*)(?=\s*\()", "E", text.lower())
    plain = plain.translate(str.maketrans(",×x·−:", ".***-/"))
    plain = plain.replace("^", "**").replace("%", "/100").strip()
    try:
        value = _value(ast.parse(plain[:200], mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError, KeyError):
        value = math.nan
    if not math.isfinite(value):
        raise Refused(f"Give a number or a formula for {name}, such as 3.6e-3 or 1 / 500.")
    return value


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(number) | float(number)):
            return float(number)
        case ast.BinOp(left, operation, right):
            return _OPERATIONS[type(operation)](_value(left), _value(right))
        case ast.UnaryOp(operation, operand):
            return _OPERATIONS[type(operation)](_value(operand))
        case ast.Call(ast.Name("E"), [power], []):
            return math.exp(_value(power))
    raise ValueError
