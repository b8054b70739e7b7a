"""Showing verdicts, hints and solutions. Colours are translucent, to suit light and dark themes."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from autograder.judging.answer_data import plain
from autograder.judging.counterexample import CounterExample
from autograder.judging.summary import Summary, summary
from autograder.judging.truth_table import node_tables
from autograder.judging.verdict import Outcome, Verdict
from ftlib import Node

# From a learner's tree and its counter-example to something to display. None: it does not apply.
Viewer = Callable[[Node, CounterExample], Any]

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
    named = f" · {verdict.mistake}" if verdict.mistake else ""
    return f"{_LOOKS[verdict.outcome][0]} {verdict.heading}{named}"


def as_text(verdict: Verdict) -> str:
    """The short verdict. Text cannot fold, so the rest comes last."""
    title, short = _in_short(verdict)
    more = f"More: {' '.join(short.more)}" if short.more else ""
    return "\n".join(filter(None, [title, short.diagnosis, short.example, short.place, more]))


def as_html(verdict: Verdict, hints: Sequence[str] = (), footer: str = "") -> str:
    """What is wrong, one counter-example and one question. The rest opens under More."""
    colour, (title, short) = _LOOKS[verdict.outcome][1], _in_short(verdict)
    stop = "." if short.diagnosis and title[-1] not in ".?!" else ""
    lines = [f"<strong>{rich_text(title)}{stop}</strong> {rich_text(short.diagnosis)}"]
    lines += [rich_text(text) for text in (short.example, short.place) if text]
    if short.more:
        lines[-1] += (
            ' <details class="ft-more" style="display: inline"><summary style="display: inline; '
            'cursor: pointer; text-decoration: underline">More</summary>'
            f"{''.join(map(_paragraph, short.more))}</details>"
        )
    body = "".join(f"<div>{line}</div>" for line in lines)
    if verdict.detail.get("not_run"):
        body += _RUN_ABOVE
    # Each hint lies inside the one before, so help comes a step at a time.
    steps = _paragraph(footer) if footer else ""
    for number, hint in reversed(list(enumerate(hints, 1))):
        steps = (
            '<details style="margin-top: .4em"><summary style="cursor: pointer">'
            f"Hint {number} of {len(hints)}</summary>{_paragraph(hint)}{steps}</details>"
        )
    return (
        f'<div class="ft-verdict ft-{verdict.outcome}" role="status" style="max-width: 60em; '
        f"padding: .3em .7em; line-height: 1.35; border-left: 4px solid rgb({colour}); "
        f'border-radius: 3px; background: rgba({colour}, .12)">{body}{steps}</div>'
    )


def warn(text: str) -> None:
    """Show a remark under the running cell."""
    from IPython.display import display

    style = (
        f"max-width: 52em; padding: .3em 1em .6em; border-left: 4px solid rgb({_LOOKS['wrong'][1]})"
    )
    page = f'<div class="ft-warning" role="alert" style="{style}">{_paragraph(f"⚠ {text}")}</div>'
    display({"text/html": page, "text/plain": text}, raw=True)


def result(name: str, value: object, drawing: object) -> None:
    """Show the answer of a task that is done for the learner."""
    from IPython.display import display

    if not (isinstance(value, Node) or callable(value)):
        print(f"{name} = {_short(plain(value))}")
    if drawing:
        display(drawing)


def _short(value: object) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{name!r}: {_short(entry)}' for name, entry in value.items())}}}"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(map(_short, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_short, value))}]"
    return f"{value:.4g}" if isinstance(value, float) else repr(value)


def illustration(tree: Node, situation: CounterExample, viewer: Viewer | None) -> Any:
    """Make Show me: what the `viewer` gives, or else the tree alone in that situation."""
    if viewer and (view := viewer(tree, situation)) is not None:
        return view
    if situation["pairing"].keys() != tree.events().keys():
        return None  # the judge took a whole subtree for one event

    from IPython.display import HTML

    from ftlib.drawing.tree import TreeDrawing  # heavy

    failed = set(situation["failed"])
    occurs = {name: 1 for name, parts in situation["pairing"].items() if failed.intersection(parts)}
    states = node_tables(tree, occurs | dict.fromkeys(situation["also"], 1), 1)
    picture = TreeDrawing(tree, None).diagram(states, states=True)
    summary = '<summary style="cursor: pointer">Show me</summary>'
    return HTML(f'<details class="ft-show-me">{summary}{picture.html}</details>')


def _in_short(verdict: Verdict) -> tuple[str, Summary]:
    """The heading, and what follows it."""
    if verdict.outcome == "blank" and not verdict.message:
        message = f"Fill in `{verdict.name}` in the cell above, run that cell, and then this one."
        verdict = replace(verdict, message=message)
    short = summary(verdict)
    return heading(replace(verdict, mistake=short.title)), short


def _paragraph(text: str) -> str:
    return f'<div style="margin-top: .3em">{rich_text(text)}</div>'
