"""Controls, and one view that follows them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets

from ftlib.drawing import Diagram
from ftlib.errors import FaultTreeError
from ftlib.widgets.live import display_live, sentence

View = Diagram | str | Sequence[Diagram | str]


class Explorer:
    """Controls, and a picture or sentence that follows them. It shows itself in a notebook.

    Use it in place of `interact` and `Output`, which can stall a notebook that runs without a
    browser. The lists `above` and `below` take sentences or widgets to show with it.

    Args:
        controls: {name: control}, such as a `slider` or a `switch`.
        render: Your function. It gets each control's value by that name, and returns a picture,
            a sentence, or a list of those.

    >>> import ftlib as ft
    >>> def render(pumps):
    ...     return f"All fail with probability {0.1**pumps:g}."
    >>> explorer = ft.widgets.Explorer({"pumps": ft.widgets.slider("Pumps", 2, 1, 4)}, render)
    >>> explorer.controls["pumps"].value = 3
    >>> explorer
    All fail with probability 0.001.
    """

    def __init__(self, controls: Mapping[str, Any], render: Callable[..., View]) -> None:
        self.controls, self._render = dict(controls), render
        self._start = {key: control.value for key, control in controls.items()}
        self._resetting = False
        self.view = ipywidgets.HTML(layout={"width": "100%", "margin": "6px 0 0 0"})
        self.view.add_class("ft-announce")
        self.above: list[Any] = []
        self.below: list[Any] = []
        self.text = ""
        self.reset_button = ipywidgets.Button(
            description="Reset", icon="undo", layout={"width": "84px"}
        )
        self.reset_button.on_click(lambda _: self.reset())
        for control in controls.values():
            control.observe(self._update, "value")
        self._update()

    def reset(self) -> None:
        """Put every control back at its start, as the Reset button does.

        >>> import ftlib as ft
        >>> explorer = ft.widgets.failures(ft.Event("Pump", 0.1))
        >>> explorer.controls["Pump"].value = True
        >>> explorer.reset()
        >>> explorer.controls["Pump"].value
        False
        """
        self._resetting = True
        for key, value in self._start.items():
            self.controls[key].value = value
        self._resetting = False
        self._update()

    def _update(self, change: object = None) -> None:
        if self._resetting:
            return
        values = {key: _tidy(control.value) for key, control in self.controls.items()}
        try:
            view = self._render(**values)
        except FaultTreeError as error:  # from a callback, it would go unseen to Jupyter's log
            view = str(error)
        parts = [view] if isinstance(view, Diagram | str) else view
        self.text = "\n".join(map(str, parts))
        self.view.value = "".join(
            part.html if isinstance(part, Diagram) else sentence(part) for part in parts
        )

    def __repr__(self) -> str:
        return self.text

    def _ipython_display_(self) -> None:
        row = [*self.controls.values(), self.reset_button]
        panel = ipywidgets.Box(row, layout={"flex_flow": "row wrap", "grid_gap": "0 4px"})
        above, below = (
            [ipywidgets.HTML(sentence(note)) if isinstance(note, str) else note for note in notes]
            for notes in (self.above, self.below)
        )
        still = "".join(note.value for note in above if isinstance(note, ipywidgets.HTML))
        still += self.view.value
        still += sentence("This is a still picture. Run the cell to get its controls.")
        display_live([*above, panel, self.view, *below], still, self.text)


def _tidy(value: Any) -> Any:
    """A slider comes back from the browser with noise in its last digits."""
    return float(f"{value:.6g}") if isinstance(value, float) else value
