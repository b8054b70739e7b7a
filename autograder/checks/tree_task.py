"""What a lesson hands to the workbench under the check of a tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from autograder.checks.display import Viewer
from autograder.checks.variant import Variant
from autograder.judging.verdict import Verdict

if TYPE_CHECKING:
    from autograder.answer_kinds.sealed_key import SealedKey


@dataclass
class TreeTask:
    name: str
    key: "SealedKey"
    verdict: Verdict  # of the check that has just run
    check: Callable[[], Verdict]  # judges again, and notes the progress
    still: Callable[[Verdict], tuple[str, str]]  # HTML and text, for a page without Python
    hides_numbers: Callable[[], bool]  # while a later task still asks for them
    hints: Sequence[str]
    footer: str  # after the last hint
    viewer: Viewer | None
    variant: Variant | None
