"""The hook in `nbgrader generate_assignment`, which `ftcourse release` and Formgrader run too."""

import contextlib
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.api import Gradebook
from nbgrader.converters.base import NbGraderException

from autograder.authoring import helper_files
from autograder.authoring.build import Build, build_all
from autograder.course import Course, earlier_releases, notebook
from autograder.course.file_rules import FileRules
from autograder.course.release_draft import draft_of
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError

__all__ = ["ReleaseExporter"]

_EACH_ITS_OWN = "*This is variant 1. `ftcourse mark` shows each answer beside that of its variant.*"


class ReleaseExporter(NotebookExporter):
    """Has nbgrader work in a draft: by itself, it starts by deleting the earlier release.

    nbgrader makes its exporter just before it converts, which is the moment to step in.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        converter: Any = self.parent
        self._convert, converter.convert_notebooks = converter.convert_notebooks, self._convert_each
        self._draft: Course | None = None

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        return super().from_filename(filename, resources | {"draft": self._draft}, **options)

    def _convert_each(self) -> None:
        converter: Any = self.parent
        for source, masters in sorted(converter.assignments.items()):
            assignment, converter.notebooks = Path(source).name, masters
            # Without --force, nbgrader skips what is there already, and says so.
            if converter.force or converter.init_destination(assignment, "."):
                try:
                    with _changed(converter, assignments={source: masters}):
                        self._release(Course(converter.coursedir.root), assignment)
                except FaultTreeError as error:
                    converter.log.error(str(error))
                    raise NbGraderException(str(error)) from error
                converter.run_post_convert_hook()

    def _release(self, course: Course, assignment: str) -> None:
        converter: Any = self.parent
        folders = converter.coursedir
        rules = FileRules.of(course, assignment, converter.config)
        builds = build_all(course.masters(assignment), rules)
        files = helper_files.handout(course.root / "source" / assignment, rules)
        Gradebook(course.db_url, course.id).close()  # makes its tables
        with (
            course.assignment_lock(assignment, converter.log.warning),
            draft_of(course, assignment) as draft,
        ):
            self._draft, release = draft, draft.root / "release" / assignment
            for path in release.glob("*.ipynb"):
                earlier_releases.note(draft, assignment, path.stem, notebook.read_cells(path))
            with (
                _changed(
                    folders,
                    release_directory=str(release.parent.relative_to(course.root)),
                    db_url=draft.db_url if folders.db_url == course.db_url else folders.db_url,
                    ignore=list(rules.ignored),
                ),
                _changed(converter, run_post_convert_hook=lambda: None),
            ):
                self._convert()
            for name in files.keys() & rules.editable:
                (release / name).unlink(missing_ok=True)  # it may be read-only
                write_whole(release / name, files[name])
            shutil.make_archive(str(release), "zip", release.parent, assignment)
            guide = draft.root / "keys" / assignment / "marking-guide.md"
            guide.parent.mkdir(exist_ok=True)
            write_whole(guide, _marking_guide(assignment, builds))


@contextlib.contextmanager
def _changed(target: object, **values: object) -> Iterator[None]:
    """Unlike nbgrader's `temp_attrs`, it also undoes the change after an error."""
    before = {name: getattr(target, name) for name in values}
    try:
        for name, value in values.items():
            setattr(target, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(target, name, value)


def _marking_guide(assignment: str, builds: Sequence[Build]) -> str:
    parts = [f"# Marking {assignment}: the written answers"]
    for built in builds:
        for number, cell in enumerate(built.cells):
            role = notebook.role(cell)
            if role.get("grade") and role.get("solution"):
                parts += [
                    f"## {built.name}: {role['grade_id']} ({role['points']:g} points)",
                    built.cells[number - 1]["source"],
                    _EACH_ITS_OWN if built.variants else "",
                    built.solutions()[role["grade_id"]],
                ]
    return "\n\n".join(filter(None, parts)) + "\n"
