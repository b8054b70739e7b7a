"""How an assignment is released: for practice or assessed, and with which variants."""

import secrets
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from autograder.course import Course, lock, notebook, stored
from ftlib.errors import FileError

FORMAT = 2  # format 1 lacks `shared`


@dataclass(frozen=True)
class ReleaseOptions:
    assessed: bool | None = None  # None: only if its masters have variants
    individual: bool = False  # each student works alone, whatever groups the class list has
    variants: int = 100
    seed: str = ""  # secret
    accepted: dict[str, int] = field(default_factory=dict)  # by team: the variant that it did
    shared: bool = False  # the instructor asked for fewer variants than there are teams


def read(course: Course, assignment: str) -> ReleaseOptions:
    options = stored.load_as(ReleaseOptions, path(course, assignment), FORMAT)
    accepted = options.accepted.values() if isinstance(options.accepted, dict) else [None]
    if not all(type(number) is int and number > 0 for number in (options.variants, *accepted)):
        raise stored.damaged(path(course, assignment))
    return options


def save(course: Course, assignment: str, options: ReleaseOptions) -> None:
    stored.save(path(course, assignment), asdict(options), FORMAT)


def with_seed(course: Course, assignment: str) -> ReleaseOptions:
    """Read the options, and draw a seed if there is none. It stays, so all keep their variant."""
    if (options := read(course, assignment)).seed:
        return options
    with lock.held(course):  # an assignment's masters are run side by side
        options = read(course, assignment)
        if options.seed:
            return options
        keys = (course.keys / assignment).glob("*.json")
        if any(b'"variants": [' in key.read_bytes() for key in keys):
            raise FileError(
                path(course, assignment),
                "is missing. It holds the random seed of the released variants. Restore it from a "
                f"backup. Or delete keys/{assignment}, to give everyone a new variant.",
            )
        options = replace(options, seed=secrets.token_hex(16))
        save(course, assignment, options)
        return options


def is_assessed(course: Course, assignment: str) -> bool:
    """Tell whether the release holds no keys: as chosen, or else if it has variants."""
    chosen = read(course, assignment).assessed
    return has_variants(course, assignment) if chosen is None else chosen


def has_variants(course: Course, assignment: str) -> bool:
    return any(notebook.has_variants(notebook.read_cells(m)) for m in course.masters(assignment))


def path(course: Course, assignment: str) -> Path:
    return course.records / assignment / "release.json"
