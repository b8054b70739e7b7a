from typing import Any

from autograder.runner.skeleton import read_skeletons


def skeletons_of(course: Any, opened: Any) -> Any:
    return read_skeletons(course, opened.assignment, opened._gradebook)
