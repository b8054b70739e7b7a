"""The course folder: its paths, settings, times, notebooks and versioned files."""

from autograder.course.folder import (
    NOT_RELEASED,
    SETTINGS_FILE,
    Course,
    CourseSettings,
    course_root_of_master,
)

__all__ = ["NOT_RELEASED", "SETTINGS_FILE", "Course", "CourseSettings", "course_root_of_master"]
