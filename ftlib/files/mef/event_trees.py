"""MEF's event tree layer. It uses the fault trees but is no part of them, so it is skipped."""

from ftlib.files.mef.elements import Element
from ftlib.values import first_few

_SORTS = "event-tree initiating-event initiating-event-group rule consequence consequence-group"
EVENT_TREE_TAGS = [f"define-{sort}" for sort in _SORTS.split()]


def skipped_note(skipped: list[Element]) -> str:
    """The sentences that tell the user which of these definitions were not read."""
    elements = list(skipped)
    names = [
        f"the {each.tag.removeprefix('define-').replace('-', ' ')} {each['name']!r}"
        for each in elements
    ]
    note = f"Only the fault trees were read. Skipped: {first_few(names, 10)}."
    for element in elements:
        elements += element.children
    if any(element.tag in ("set-house-event", "set-gate", "set-parameter") for element in elements):
        note += " What they set in the fault trees, such as house events, was not applied."
    return note
