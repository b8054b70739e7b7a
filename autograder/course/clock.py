"""Reading and showing times: nbgrader stores UTC, and people use the course's time zone."""

import re
from datetime import UTC, datetime, time
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from autograder.course import Course
from ftlib.errors import FaultTreeError

TIMESTAMP_FILE = "timestamp.txt"
_OFFSET = re.compile(
    r"(.*\d:\d\d)\s*(?:Z|UTC|GMT|(?:UTC|GMT)?([-+]\d\d(?::?\d\d)?))", re.IGNORECASE
)


def zone(course: Course) -> ZoneInfo:
    try:
        return ZoneInfo(course.about.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        problem = f'{course.about.timezone!r} is no time zone. Write one like "Europe/Amsterdam".'
        raise course.setting_error("course", "timezone", problem) from None


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def to_utc(course: Course, moment: datetime) -> datetime:
    """A time on the course's clock, unless it has a zone of its own."""
    return moment.replace(tzinfo=moment.tzinfo or zone(course)).astimezone(UTC).replace(tzinfo=None)


def local(course: Course, moment: datetime) -> datetime:
    return moment.replace(tzinfo=UTC).astimezone(zone(course))


def show(course: Course, moment: datetime) -> str:
    shown = local(course, moment)
    return f"{shown:%a} {shown.day} {shown:%b %Y, %H:%M %Z}"


def deadline(course: Course, text: str) -> datetime:
    """A typed due date, in UTC. A day alone, or 23:59, means the very end of that day."""
    import pandas as pd

    from ftlib.files import dates
    from ftlib.files.cells import AmbiguousError

    mend = 'Write it as "2026-03-06 17:00".'
    offset = _OFFSET.fullmatch(text.strip())
    plain = offset[1] if offset else text.strip()
    try:
        found = dates.parse(pd.Series([plain], dtype=object), None).iloc[0]
    except AmbiguousError:
        raise FaultTreeError(f"{text!r} can have the day or the month first. {mend}") from None
    # A zone by another name would be passed over in silence.
    if pd.isna(found) or re.search(r"(?i)\d\s*([ap]m\s*)?[a-z]{1,3}[sd]?t$", plain):
        raise FaultTreeError(f"{text!r} cannot be read as a date and time. {mend}")
    moment: datetime = found.to_pydatetime()
    if moment.time() == time(23, 59) or (moment.time() == time() and ":" not in plain):
        moment = datetime.combine(moment.date(), time(23, 59, 59))
    if offset:
        moment = datetime.fromisoformat(f"{moment}{offset[2] or 'Z'}")
    return to_utc(course, moment)


def stamp(moment: datetime) -> str:
    """As nbgrader writes it in a submission's timestamp.txt."""
    return f"{moment:%Y-%m-%d %H:%M:%S.%f} UTC"


def stamp_of(folder: Path) -> datetime | None:
    """When a submission was handed in, if it says so."""
    from nbgrader.utils import parse_utc

    try:
        moment: datetime = parse_utc((folder / TIMESTAMP_FILE).read_text("utf-8-sig").strip())
    except (OSError, ValueError, OverflowError):
        return None
    return moment
