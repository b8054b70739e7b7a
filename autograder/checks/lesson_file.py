"""The file that goes with a student's notebook: its figures and its sealed keys."""

import json
import os
from pathlib import Path
from typing import Any

from autograder.course.stored import require_format
from ftlib.errors import FileError

FORMAT = 3
FOLDER = "lesson-data"
# Grading points this at the grading keys, so nothing that a student hands in is trusted.
FOLDER_VARIABLE = "FTCOURSE_LESSON_DATA"


def locate(lesson: str) -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE, FOLDER)).resolve() / f"{lesson}.json"


def read(path: Path) -> dict[str, Any]:
    try:
        content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        version = content["format"]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise FileError(
            path,
            f"is missing or damaged, and the checks need it. Keep the notebook beside its "
            f"`{FOLDER}` folder, or get that folder again from your course (in self-study: delete "
            "the file and run `ftcourse study`).",
        ) from error
    require_format(path, version, FORMAT)
    return content


def dumps(content: dict[str, Any]) -> str:
    return json.dumps({"format": FORMAT, **content}, indent=1, ensure_ascii=False) + "\n"


def without_keys(grading_file: bytes) -> bytes:
    """All that a notebook gets of its lesson file while it is graded."""
    content = json.loads(grading_file)
    given = {part: content[part] for part in ("tables", "variant") if part in content}
    return dumps(given | {"keys": {}}).encode()
