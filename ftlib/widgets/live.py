"""Showing ipywidgets in a notebook: with a still picture, and usable without mouse or screen."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any
from uuid import uuid4

import anywidget
import ipywidgets
from IPython.display import display


class _Accessible(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("accessible.js").read_text("utf-8")


def display_live(rows: Sequence[Any], still: str, text: str) -> Callable[[str, str], None]:
    """Show the HTML `still` first, which the widgets hide for as long as they have a kernel.

    The function that it returns puts another still and text in their place.
    """
    mark, output = f"ft-still-{uuid4().hex[:8]}", ".jp-OutputArea-child"

    def show_still(still: str, text: str, update: bool = True) -> None:
        style = f"{output}:has(.ft-still) + {output}:not(:has(.ft-live)) {{display:none}}"
        html = f'<div class="ft-still {mark}">{still}<style>{style}</style></div>'
        display({"text/html": html, "text/plain": text}, raw=True, display_id=mark, update=update)

    hide = ipywidgets.HTML(
        f'<style class="ft-live">.{mark}, {output}:has(.{mark}) {{display:none}} '
        ".ft-explorer .widget-html-content {min-width:0}</style>",
        layout={"display": "none"},
    )
    live = ipywidgets.VBox([hide, *rows, _Accessible()]).add_class("ft-explorer")
    show_still(still, text, update=False)
    display(live._repr_mimebundle_() | {"text/plain": ""}, raw=True)
    return show_still


def sentence(text: str) -> str:
    """Plain text as a paragraph of HTML."""
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="line-height:1.5;margin:4px 0;'
        f'max-width:60em;color:var(--jp-content-font-color1)">{escape(text)}</div>'
    )
