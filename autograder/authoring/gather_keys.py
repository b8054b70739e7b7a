"""Running a master, to gather its keys, its figures and the text that depends on them."""

import json
import re
from typing import Any
from urllib.parse import quote

from autograder.answer_kinds.follow_through import follows, wrong_steps_taken
from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.sealed_key import Keys
from autograder.authoring import own_process, rounded_keys, solved_code
from autograder.authoring.key import Key
from autograder.authoring.master_lesson import MasterLesson
from autograder.checks import lesson_file
from autograder.course import notebook
from autograder.judging.answer_data import to_data
from autograder.judging.answers import Answers
from autograder.judging.verdict import HEADINGS
from ftlib import Event, FaultTreeError
from ftlib.notation import scientific

# An image takes its colour scheme from the page that shows it, and so follows the theme.
_LOOK = "color-scheme:light dark;color:CanvasText;background:Canvas"


def work(request: dict[str, Any], variables: dict[str, Any] | None = None) -> dict[str, Any]:
    """To call it again in one process, pass the same `variables`."""
    cells, variables = request["cells"], {} if variables is None else variables
    offered: dict[str, Any] = {}  # the variables that students are given
    homes: dict[str, int] = {}
    notes: list[list[str]] = []
    number = 0
    needed = [cell | {"source": ""} if notebook.explores(cell) else cell for cell in cells]
    first_answer = next((n for n, cell in enumerate(cells) if notebook.is_answer(cell)), len(cells))
    try:
        for number, result in own_process.run_cells(needed, variables):
            if problem := own_process.failure(result):
                raise FaultTreeError(problem)
            if number < first_answer:
                offered = dict(variables)
            for name in getattr(_lesson(variables), "declared", ()):
                if name not in homes:
                    homes[name] = number
                    _require_test_cell(name, cells[number], homes)
                    solution = cells[_answer_above(cells, number)]["source"]
                    notes += [[name, note] for note in _settle(name, solution, variables)]
        lesson = _lesson(variables)
        if lesson is None or lesson.name != request["name"]:
            number = next(n for n, cell in enumerate(cells) if "open_lesson" in cell["source"])
            raise FaultTreeError(
                f'The set-up must say check = open_lesson("{request["name"]}"), after the name of '
                "the file. If this is a stray copy of a master, remove it."
            )
        if notebook.has_variants(cells) != bool(lesson.drawn):
            number = next((n for n, c in enumerate(cells) if ".variant(" in c["source"]), 0)
            raise FaultTreeError('Write `variant = check.variant("")`, in a cell without a tag.')
        keys = lesson.sealed_keys()
        prose, stills = {}, StillPictures(lesson.name)
        for number, cell in enumerate(cells):
            if cell["cell_type"] == "markdown":
                _refuse_tight_braces(cell["source"], variables)
                prose[number] = notebook.PLACEHOLDER.sub(
                    lambda m: _fill(m[1], variables, stills), cell["source"]
                )
    except FaultTreeError as error:
        return {"error": [notebook.place(number, cells[number]), str(error)]}

    right, given = {name: key.answer for name, key in lesson.declared.items()}, _numbers_in(offered)
    for name, home in homes.items():
        role = notebook.role(cells[home])
        at = _answer_above(cells, home)
        answer = cells[at]
        if lesson.drawn and at != home and solved_code.needs_writing_out(answer["source"]):
            prose[at] = solved_code.written_out(answer["source"], name, right[name], offered)
        elif keys[name].typed and at != home:
            source = prose.get(at, answer["source"])
            prose[at] = solved_code.with_typed_answer(source, name, right[name])
        offered[name] = right[name]
        key = keys[name]
        key.points, key.test_cell = float(role.get("points", 0)), role["grade_id"]
        key.answer_cell = notebook.role(answer)["grade_id"]
    answers = {name: json.dumps(to_data(answer)) for name, answer in right.items() if lesson.drawn}
    mistakes = {
        name: len({known.verdict.mistake for known in key.foreseen} - {None})
        for name, key in lesson.declared.items()
    }
    return {
        **({"variant": lesson.drawn, "answers": answers} if lesson.drawn else {}),
        "tables": lesson.tables.noted,
        "keys": {name: key.to_data() for name, key in keys.items()},
        "prose": prose,
        "pictures": stills.files,
        "given": given,
        "secret_numbers": {
            name: found for name in right if (found := keys[name].secret_numbers(right[name]))
        },
        "mistakes": sum(mistakes.values()),
        "mistakes_in": mistakes,
        "notes": notes,
        "problems": [
            [notebook.place(homes[name], cells[homes[name]]), problem]
            for name, key in lesson.declared.items()
            for problem in _unrecognised(key, keys, variables | right)
        ],
    }


def _lesson(variables: dict[str, Any]) -> MasterLesson | None:
    return next((value for value in variables.values() if isinstance(value, MasterLesson)), None)


def _answer_above(cells: list[notebook.Cell], test: int) -> int:
    return next((n for n in reversed(range(test)) if notebook.is_answer(cells[n])), test)


def _settle(name: str, solution: str, variables: dict[str, Any]) -> list[str]:
    """Decide on a rounded answer's margin, and give what its author should know of that."""
    lesson = _lesson(variables)
    if not (lesson and (note := rounded_keys.settle(lesson.declared[name], solution, variables))):
        return []
    lesson.seal_again(name)
    return [note]


def _require_test_cell(name: str, cell: notebook.Cell, homes: dict[str, int]) -> None:
    visible = notebook.HIDDEN.sub("", cell["source"])
    if not notebook.is_test(cell) or ".key(" in visible:
        raise FaultTreeError(
            f"Put the key of `{name}` between ### BEGIN HIDDEN TESTS and ### END HIDDEN TESTS, in "
            'a cell that is marked "Autograder tests" in nbgrader\'s toolbar.'
        )
    if list(homes.values()).count(homes[name]) > 1:
        raise FaultTreeError("This cell holds two keys. Give each answer a test cell of its own.")
    if not re.search(rf"""\(\s*["']{re.escape(name)}["']\s*\)""", visible):
        raise FaultTreeError(f'End this cell with check("{name}"), or learners get no feedback.')


def _fill(expression: str, variables: dict[str, Any], stills: "StillPictures") -> str:
    try:
        value = eval(f"({expression})", variables)
    except Exception as error:
        problem = f"{{{{ {expression} }}}} fails with {type(error).__name__}: {error}"
        raise FaultTreeError(problem) from error
    if is_picture(value):
        return stills.markdown(value)
    if isinstance(value, float):
        return scientific(value).replace(" ", "\N{NO-BREAK SPACE}")
    return str(value)


def _refuse_tight_braces(text: str, variables: dict[str, Any]) -> None:
    for found in re.finditer(r"\{\{((\w+)[^{} ]*)\}\}", re.sub(r"\$+[^$]*\$+", "", text)):
        if found[2] in variables:
            raise FaultTreeError(f"Write {found[0]} with spaces, as {{{{ {found[1]} }}}}.")


def _numbers_in(variables: dict[str, Any]) -> list[float]:
    values = (value.p if isinstance(value, Event) else value for value in variables.values())
    return [value for value in values if isinstance(value, float)]


def _unrecognised(key: Key, keys: Keys, right: dict[str, Any]) -> list[str]:
    """Offer each foreseen answer to the sealed key, as a learner would."""
    problems = []
    for known in key.foreseen:
        meant, got = known.verdict, judge(key.name, keys, right | {key.name: known.value})
        if (got.outcome, got.mistake) != (meant.outcome, meant.mistake) and not known.optional:
            what = f'The mistake "{meant.mistake}"' if meant.mistake else f"The answer {got.answer}"
            seen = got.mistake or HEADINGS[got.outcome]
            problems.append(
                f'{what} is not recognised: the check of `{key.name}` says "{seen}". '
                + (f"{got.message} " if got.outcome == "wrong" and not got.mistake else "")
                + "Make it differ from the other listed answers, or remove it."
            )
        elif known.step and meant.mistake not in _wrong_steps(key, known.value, keys, right):
            problems.append(
                f'The mistake "{meant.mistake}" cannot be followed from a learner\'s own answers. '
                "Its function may calculate with numbers, put trees under gates, or ask for a "
                "tree's plain .probability(). Simplify it, or give the mistake as a value."
            )
    problems += [
        f"The follow-through from `{rule.source}` does not lead to the right `{key.name}`. "
        "Make the step match the solution."
        for rule in keys[key.name].follows
        if not follows(rule, keys[key.name], keys, Answers.of(right))
    ]
    return problems


def _wrong_steps(key: Key, value: Any, keys: Keys, right: dict[str, Any]) -> list[str]:
    taken = wrong_steps_taken(keys[key.name], keys, Answers.of(right | {key.name: value}))
    return [step["verdict"]["mistake"] for step in taken]


class StillPictures:
    """Turns {{ show.dam() }} in a lesson's text into a file, and a Markdown image of it.

    JupyterLab shows no SVG in the outputs or attachments of a notebook that it has not run itself.
    """

    def __init__(self, lesson: str) -> None:
        self._lesson = lesson
        self.files: dict[str, str] = {}  # by name, for the folder of the lesson file

    def markdown(self, diagram: Any) -> str:
        name = f"{self._lesson}-{len(self.files) + 1}.svg"
        svg = diagram.html[diagram.html.index("<svg") : diagram.html.rindex("</svg>")] + "</svg>"
        self.files[name] = re.sub(r' style="[^"]*"', f' style="{_LOOK}"', svg, count=1)
        description = re.sub(r"[\[\]<>$\\\s]+", " ", diagram.text).strip()
        return f"![{description}]({lesson_file.FOLDER}/{quote(name)})"


def is_picture(value: object) -> bool:
    return hasattr(value, "svg") and hasattr(value, "html")
