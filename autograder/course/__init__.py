"""The course folder: its paths, settings, lock, times, notebooks and versioned files."""

from autograder.course.folder import Course

__all__ = ["Course"]
