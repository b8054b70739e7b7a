"""One drawing for every structure: its supplies as a single-line diagram, over its water.

`plan` lays it out: `network` puts the suppliers in rows and untangles them, `spacing` lines them up
and `routing` joins them. `rooms` puts walls among them, and `pipework` or `passages` adds the
water. `picture` draws it all, with `symbols`, `lines`, `walls` and `legend`, in the state that
`states` lets it show. `text` puts it in words.
"""

from collections.abc import Iterable

from autograder.structure_model.model import Structure
from autograder.structures.schematic.picture import Schematic
from ftlib.drawing import Diagram

__all__ = ["Schematic", "draw"]


def draw(structure: Structure, failed: Iterable[str] | None = None) -> Diagram:
    """The schematic, with these parts failed. Its SVG holds only shapes and words."""
    return Schematic(structure).draw(failed)
