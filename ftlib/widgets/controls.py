"""ipywidgets' controls, with labels that are not cut off and sizes that line up."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets

_LOG_STEP = 0.05  # twenty steps to a power of ten


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider for an `Explorer`. It gives whole numbers if `value` and `step` are whole.

    Args:
        label: The words beside it.
        value: Where it starts.
        low, high: Its ends.
        step: The smallest move.

    >>> import ftlib as ft
    >>> ft.widgets.slider("Gates", 2, 1, 4).value
    2
    """
    if isinstance(value, int) and isinstance(step, int):
        return ipywidgets.IntSlider(value, min=low, max=high, step=step, **_look(label))
    decimals = len(f"{step:f}".rstrip("0").partition(".")[2])
    shown = {"readout_format": f".{decimals}f", **_look(label)}
    return ipywidgets.FloatSlider(value, min=low, max=high, step=step, **shown)


def log_slider(label: str, value: float, low: float, high: float, readout: str = ".1e") -> Any:
    """A slider for an `Explorer`, on which each power of ten takes the same room.

    Args:
        label: The words beside it.
        value: Where it starts.
        low, high: Its ends, both above 0.
        readout: How the number is written, as a format such as ".1e" or ".3f".

    >>> import ftlib as ft
    >>> ft.widgets.log_slider("Jam", 0.001, 1e-5, 0.1).value
    0.001
    """
    # The browser snaps a slider to its steps, so count those from the starting value.
    start = math.log10(value)
    down, up = (int(abs(math.log10(end) - start) / _LOG_STEP + 1e-6) for end in (low, high))
    ends = {"min": start - down * _LOG_STEP, "max": start + up * _LOG_STEP, "step": _LOG_STEP}
    ends["max"] = min(ends["max"], math.log10(high))
    return ipywidgets.FloatLogSlider(value, readout_format=readout, **ends, **_look(label))


def switch(label: str, value: bool = False, tooltip: str = "") -> Any:
    """A button for an `Explorer` that is on (True) or off (False).

    Args:
        label: The words on it.
        value: True if it starts on.
        tooltip: What shows when the mouse rests on it.

    >>> import ftlib as ft
    >>> ft.widgets.switch("Storm").value
    False
    """
    layout = {"width": "auto", "min_width": "56px"}
    button = ipywidgets.ToggleButton(
        value=value, description=label, tooltip=tooltip or label, layout=layout
    )

    def show_state(change: object = None) -> None:
        button.button_style = "primary" if button.value else ""
        button.icon = "check-square" if button.value else "square-o"

    button.observe(show_state, "value")
    show_state()
    return button


def choice(label: str, options: Mapping[str, Any]) -> Any:
    """A menu for an `Explorer`. It starts at the first option.

    Args:
        label: The words beside it.
        options: {text in the menu: value}.

    >>> import ftlib as ft
    >>> ft.widgets.choice("Gates", {"One": 1, "Two": 2}).value
    1
    """
    return ipywidgets.Dropdown(options=list(options.items()), **_look(label))


def _look(label: str) -> dict[str, Any]:
    # Wider in steps, so that the sliders of one widget mostly start at the same place.
    room = 40 if len(label) <= 3 else 110 if len(label) <= 15 else 7 * len(label)
    return {
        "description": label,
        "style": {"description_width": f"{room}px"},
        "layout": {"width": f"{room + 215}px"},
    }
