"""What is left of the names of earlier releases. `ftlib/__init__.py` installs it."""

from ftlib._old_paths.finder import Finder

MOVED: dict[str, str] = {}


def install() -> None:
    Finder("ftlib", MOVED).install()
