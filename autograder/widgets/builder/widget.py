"""The builder as a widget. The browser reports each step, and shows the view that comes back."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import anywidget
import traitlets

import ftlib as ft
from autograder.widgets.builder import code, picture
from autograder.widgets.builder.draft import SUMMIT, TOP, VOTING, Branch, Draft, OwnEvent, Use
from autograder.widgets.builder.editor import Editor, Refused
from autograder.widgets.builder.palette import Stock, choices
from autograder.widgets.builder.reading import read
from autograder.widgets.scripts import bundle

_FRONT = Path(__file__).with_name("front")
_GATES = [
    ("OR", "OR", "OR", "One input is enough"),
    ("AND", "AND", "AND", "It takes all inputs"),
    ("AtLeast", "≥k", "At least k", "k or more inputs occur"),
    ("Exactly", "=k", "Exactly k", "k inputs occur, and the others do not"),
    ("NOT", "NOT", "NOT", "Its input does not occur"),
    ("", "?", "Decide later", "Name an event first, and choose its gate later"),
]
Reply = dict[str, Any]


class Builder(anywidget.AnyWidget):
    """What the builder of an answer cell and the free-standing one have in common."""

    _esm = bundle(_FRONT / "builder.js")
    _css = "".join((_FRONT / name).read_text("utf-8") for name in ("builder.css", "picture.css"))

    # The variable of the answer cell to open from and write to. Empty: it stands on its own.
    answer = traitlets.Unicode().tag(sync=True)
    gates = traitlets.List[dict[str, str]]().tag(sync=True)
    view = traitlets.Dict().tag(sync=True)  # empty while the builder is closed

    def __init__(self, name: str, button: str, **traits: Any) -> None:
        gates = [
            {"logic": logic, "name": title, "help": text}
            | {"icon": picture.icon(logic or "open", "" if word == title else word)}
            for logic, word, title, text in _GATES
        ]
        super().__init__(gates=gates, **traits)
        self._name, self._button = name, button
        self._editor = Editor(Stock(), Draft())
        self.on_msg(self._reply)

    @property
    def code(self) -> str:
        """The tree as `ftlib` code, with `...` where it is not finished."""
        stock = self._editor.stock
        return code.write(self._editor.draft, self._name, stock.taken, stock.lists)

    def handle(self, step: str, **details: Any) -> Reply:
        """Take one step for the browser, and give the reply to it."""
        try:
            return self._step(step, **details)
        except (Refused, ft.FaultTreeError) as refusal:
            self._show(str(refusal), refused=True)
            return {"refused": True}

    def _reply(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        ticket, reply = request.pop("ticket"), {"refused": True}
        try:
            reply = self.handle(**request)
        finally:  # the browser waits for it
            self.send(reply | {"ticket": ticket})

    def _step(self, step: str, **details: Any) -> Reply:
        self._show(self._editor.apply(step, **details))
        return {}

    def _finished_tree(self) -> ft.Node:
        draft = self._editor.draft
        for place, gap in draft.gaps().items():
            draft.selected = place
            raise Refused(f"Not finished yet: {gap}")
        return draft.tree()

    def _advice(self) -> str:
        draft = self._editor.draft
        if gaps := draft.gaps():
            return f"Next: {gaps.get(draft.selected) or next(iter(gaps.values()))}"
        use = draft.use(draft.selected)
        gate = use.part if draft.is_branch(use) else draft.selected.gate
        return f"The palette adds under “{draft.title(Use(gate))}”."

    def _show(self, message: str = "", refused: bool = False) -> None:
        editor, draft = self._editor, self._editor.draft
        palette = [
            {"key": key, "group": choice.group, "name": choice.name, "detail": choice.detail}
            for key, choice in choices(editor.stock, draft).items()
        ]
        self.view = {
            "picture": picture.picture(draft),
            "palette": palette,
            "ownEvents": editor.stock.own_events,
            "selected": str(draft.selected),
            "fields": _fields(draft),
            "canUndo": bool(editor.past),
            "canRedo": bool(editor.future),
            "message": message,
            "refused": refused,
            "next": "" if refused else self._advice(),
            "code": self.code,
            "button": self._button,
        }


class TreeBuilder(Builder):
    """Build a tree of the `given` events; `on_tree` gets it when the learner presses `button`.

    The keys of `given` are the expressions that stand for the events in the code, which gives
    the tree to the variable `name`. `top` words the top event, and `tree` is one to start from.
    """

    def __init__(
        self,
        given: Mapping[str, ft.Node],
        *,
        on_tree: Callable[[ft.Node], object],
        top: str = "",
        tree: ft.Node | None = None,
        name: str = "tree",
        button: str = "Check my tree",
    ) -> None:
        super().__init__(name, button)
        self._on_tree = on_tree
        self.start(given, top=top, tree=tree)

    def start(
        self, given: Mapping[str, ft.Node], *, top: str = "", tree: ft.Node | None = None
    ) -> None:
        """Begin again, with other events."""
        draft = Draft({TOP: Branch(name=top)}) if tree is None else read(tree, given)
        taken = {re.split(r"\W", expression)[0] for expression in given}
        self._editor = Editor(Stock(dict(given), taken=taken), draft)
        self._show()

    def _step(self, step: str, **details: Any) -> Reply:
        if step != "finish":
            return super()._step(step, **details)
        tree = self._finished_tree()
        self._show()
        self._on_tree(tree)
        return {}


def _fields(draft: Draft) -> dict[str, str]:
    """What can be changed about the selected box."""
    use = draft.use(draft.selected)
    part, fields = draft.parts[use.part], {}
    if isinstance(part, Branch):
        fields = {"name": part.label or part.name, "logic": part.logic}
        if part.logic in VOTING:
            fields["k"] = str(part.k)
    elif isinstance(part, OwnEvent):
        fields = {"name": part.name, "p": part.p_code, "label": part.label}
    if draft.selected != SUMMIT and (use.tags or not fields):
        fields["tag"] = use.tags[-1] if use.tags else ""
    return fields
