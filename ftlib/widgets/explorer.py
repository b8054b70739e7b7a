"""Controls, and one view that follows them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any
from uuid import uuid4

import ipywidgets
from IPython.display import display

from ftlib.drawing import Diagram
from ftlib.errors import FaultTreeError

View = Diagram | str | Sequence[Diagram | str]


class Explorer:
    """Controls, and a picture or sentence that follows them. It shows itself in a notebook.

    Use it in place of `interact` and `Output`, which can stall a notebook that runs without a
    browser.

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
            part.html if isinstance(part, Diagram) else _sentence(part) for part in parts
        )

    def __repr__(self) -> str:
        return self.text

    def _ipython_display_(self) -> None:
        """A still picture first, which the live widget hides for as long as it has a kernel."""
        mark, output = f"ft-still-{uuid4().hex[:8]}", ".jp-OutputArea-child"
        still = (
            f'<div class="ft-still {mark}">{self.view.value}'
            f"{_sentence('This is a still picture. Run the cell to get its controls.')}<style>"
            f"{output}:has(.ft-still) + {output}:not(:has(.ft-live)) {{display:none}}</style></div>"
        )
        hide = ipywidgets.HTML(
            f'<style class="ft-live">.{mark}, {output}:has(.{mark}) {{display:none}} '
            ".ft-explorer .widget-html-content {min-width:0}</style>",
            layout={"display": "none"},
        )
        row = [*self.controls.values(), self.reset_button]
        panel = ipywidgets.Box(row, layout={"flex_flow": "row wrap", "grid_gap": "0 4px"})
        live = ipywidgets.VBox([hide, panel, self.view]).add_class("ft-explorer")
        display({"text/html": still, "text/plain": self.text}, raw=True)
        display(live._repr_mimebundle_() | {"text/plain": ""}, raw=True)


def _tidy(value: Any) -> Any:
    """A slider comes back from the browser with noise in its last digits."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


def _sentence(text: str) -> str:
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="line-height:1.5;margin:4px 0;'
        f'max-width:60em;color:var(--jp-content-font-color1)">{escape(text)}</div>'
    )
