"""Showing verdicts, hints and solutions. Colours are translucent, to suit light and dark themes."""

import html
import re
from collections.abc import Sequence

from autograder.checks.verdict import HEADINGS, Outcome, Verdict

_LOOKS: dict[Outcome, tuple[str, str]] = {
    "blank": ("○", "128, 134, 145"),
    "right": ("✓", "40, 160, 90"),
    "follows": ("↳", "60, 135, 220"),
    "partial": ("◐", "60, 135, 220"),
    "noted": ("●", "128, 134, 145"),
    "wrong": ("✗", "225, 115, 30"),
}

# The course's JupyterLab extension shows this button, and acts on it.
_RUN_ABOVE = '<button class="ft-run-above" hidden>Run the cells above, and check again</button>'


def rich_text(text: str) -> str:
    """Plain text as HTML, with `backticks` as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))


def heading(verdict: Verdict) -> str:
    if verdict.outcome == "blank" and verdict.detail.get("not_run"):
        return f"{_LOOKS['blank'][0]} Not run yet"
    named = f" · {verdict.mistake}" if verdict.mistake else ""
    return f"{_LOOKS[verdict.outcome][0]} {HEADINGS[verdict.outcome]}{named}"


def as_text(verdict: Verdict) -> str:
    return "\n".join(filter(None, [heading(verdict), _message(verdict), verdict.example]))


def as_html(verdict: Verdict, hints: Sequence[str] = (), footer: str = "") -> str:
    colour = _LOOKS[verdict.outcome][1]
    lines = [f"<div><strong>{rich_text(heading(verdict))}</strong></div>"]
    lines += [_paragraph(text) for text in (_message(verdict), verdict.example) if text]
    if verdict.detail.get("not_run"):
        lines.append(_RUN_ABOVE)
    # Each hint lies inside the one before, so help comes a step at a time.
    steps = _paragraph(footer) if footer else ""
    for number, hint in reversed(list(enumerate(hints, 1))):
        steps = (
            '<details style="margin-top: .4em"><summary style="cursor: pointer">'
            f"Hint {number} of {len(hints)}</summary>{_paragraph(hint)}{steps}</details>"
        )
    return (
        f'<div class="ft-verdict ft-{verdict.outcome}" role="status" style="max-width: 52em; '
        f"padding: .6em 1em; line-height: 1.5; border-left: 4px solid rgb({colour}); "
        f'border-radius: 3px; background: rgba({colour}, .12)">{"".join(lines)}{steps}</div>'
    )


def warn(text: str) -> None:
    """Show a remark under the running cell."""
    from IPython.display import display

    style = (
        f"max-width: 52em; padding: .3em 1em .6em; border-left: 4px solid rgb({_LOOKS['wrong'][1]})"
    )
    page = f'<div class="ft-warning" role="alert" style="{style}">{_paragraph(f"⚠ {text}")}</div>'
    display({"text/html": page, "text/plain": text}, raw=True)


def _message(verdict: Verdict) -> str:
    if verdict.outcome == "blank" and not verdict.message:
        return f"Fill in `{verdict.name}` in the cell above, run that cell, and then this one."
    return verdict.message


def _paragraph(text: str) -> str:
    return f'<div style="margin-top: .3em">{rich_text(text)}</div>'
