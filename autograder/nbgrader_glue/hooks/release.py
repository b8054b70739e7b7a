"""The hook in `nbgrader generate_assignment`, which `ftcourse release` and Formgrader run too."""

import shutil
from pathlib import Path
from typing import Any

from autograder.authoring import helper_files
from autograder.authoring.build import build_all
from autograder.authoring.release_draft import draft_of
from autograder.course import earlier_releases, lock, notebook
from autograder.gradebook import book
from autograder.grading import marking_guide
from autograder.nbgrader_glue.calls import FileRules
from autograder.nbgrader_glue.hooks.exporter import CourseExporter, with_values
from autograder.roster import dealing
from ftlib.atomic import write_whole


class ReleaseExporter(CourseExporter):
    """Has nbgrader work in a draft: by itself, it starts by deleting the earlier release."""

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        return super().from_filename(filename, resources | {"draft": self._draft}, **options)

    def convert(self) -> None:
        converter = self.converter
        for source, masters in sorted(converter.assignments.items()):
            assignment, converter.notebooks = Path(source).name, masters
            # Without --force, nbgrader skips what is there already, and says so.
            if converter.force or converter.init_destination(assignment, "."):
                with with_values(converter, assignments={source: masters}):
                    self._release(assignment)
                converter.run_post_convert_hook()

    def _release(self, assignment: str) -> None:
        course, converter = self.course, self.converter
        folders = converter.coursedir
        rules = FileRules.of(course, assignment, converter.config)
        dealing.make_room(course, assignment)
        with lock.let_go(course):
            builds = build_all(course.masters(assignment), rules)
        files = helper_files.handout(course.source / assignment, rules)
        with book.opened(course, assignment), draft_of(course, assignment) as draft:
            self._draft, release = draft, draft.release / assignment
            for path in release.glob("*.ipynb"):
                earlier_releases.note(draft, assignment, path.stem, notebook.read_cells(path))
            with (
                with_values(
                    folders,
                    release_directory=str(release.parent.relative_to(course.root)),
                    db_url=draft.db_url if folders.db_url == course.db_url else folders.db_url,
                    ignore=list(rules.ignored),
                ),
                with_values(converter, run_post_convert_hook=lambda: None),
            ):
                super().convert()
            for name in files.keys() & rules.editable:
                (release / name).unlink(missing_ok=True)  # it may be read-only
                write_whole(release / name, files[name])
            if dealt := dealing.for_release(course, assignment, builds):
                dealt.save(draft, assignment)
                release.with_name(f"{assignment}.zip").unlink(missing_ok=True)
                dealing.publish(draft, assignment, dealt)
            shutil.make_archive(str(release), "zip", release.parent, assignment)
            guide = draft.marking_guide(assignment)
            guide.parent.mkdir(exist_ok=True)
            write_whole(guide, marking_guide.text_of(assignment, builds))
