"""Each submission with the variant that the course's records give it, whatever it says itself."""

from collections.abc import Sequence
from pathlib import Path

from autograder.course import Course
from autograder.grading.gradebook_entry import conditions, digest
from autograder.grading.submission import Submission
from autograder.nbgrader_glue.file_rules import FileRules
from autograder.roster import records, unread
from autograder.roster.variants import Allotment
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton


class Submissions:
    def __init__(
        self,
        course: Course,
        assignment: str,
        skeletons: Sequence[Skeleton],
        settings: GradingSettings,
        rules: FileRules | None = None,
    ) -> None:
        self._rules = rules or FileRules.of(course, assignment)
        self._skeletons, self._conditions = skeletons, conditions(skeletons, settings)
        if (used := (self._rules.editable, self._rules.ignored)) != ((), FileRules.ignored):
            self._conditions += repr(used).encode()
        self._record = records.read(course, assignment)
        self._release = course.release / assignment
        count = max(len(skeleton.variants) for skeleton in skeletons)
        self._allotment = Allotment(course, assignment, count) if count else None

    def open(self, folder: Path) -> tuple[Submission, str]:
        """The submission in submitted/STUDENT/ASSIGNMENT, and a fingerprint of all that its marks
        depend on."""
        skeletons, variant = self._skeletons, b""
        if self._allotment:
            number = self._allotment.number(folder.parent.name)
            skeletons, variant = [s.with_variant(number) for s in skeletons], b"%d" % number
        causes = unread.at_collection(self._record, folder.parent.name)
        causes = causes or unread.archives(folder, self._release)
        submission = Submission(folder, skeletons, self._rules, causes)
        return submission, digest(self._conditions + submission.fingerprint() + variant)
