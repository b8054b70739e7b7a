"""Where the masters and the course template are: in the wheel, or in a checkout."""

import os
from pathlib import Path

from ftlib.errors import FileError

_PACKAGE = Path(__file__).resolve().parent.parent
BUNDLED = _PACKAGE / "bundled"
_HOME = BUNDLED if BUNDLED.exists() else _PACKAGE.parent

MASTERS = _HOME / "notebooks"
TEMPLATE = _HOME / "course"


def readable_masters() -> list[Path]:
    """The published masters; none on a hub, which closes them to instructors' accounts too."""
    return sorted(MASTERS.glob("*/*.ipynb")) if os.access(MASTERS, os.R_OK | os.X_OK) else []


def require_masters() -> None:
    if not os.access(MASTERS, os.R_OK | os.X_OK):
        raise FileError(
            MASTERS,
            "cannot be read from this account. On a class's hub that is on purpose: fetch the "
            "lessons from the Assignment List. Elsewhere, install fault-tree-course again.",
        )
