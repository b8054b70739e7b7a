"""Working through a lesson in this process, with the sealed key that grading uses."""

import os
import tempfile
from pathlib import Path
from unittest import mock

from autograder.authoring.build import build
from autograder.checks import lesson_file
from autograder.course import notebook, resources


class Learner:
    """`Learner("1a-culvert").verdict("gate", gate="gate = Jg")`.

    Keywords replace answer cells by their id. Other answers are the master's solutions.
    """

    def __init__(self, lesson, masters=resources.MASTERS):
        (self.master,) = Path(masters).glob(f"*/{lesson}.ipynb")

    def verdict(self, name, /, **answers):
        built, variables = build(self.master), {}
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, f"{built.name}.json").write_text(built.grading_file(), "utf-8")
            with mock.patch.dict(os.environ, {lesson_file.FOLDER_VARIABLE: folder}):
                for cell in built.cells:
                    cell_id = notebook.role(cell).get("grade_id")
                    if cell_id == built.sealed_keys[name].test_cell:
                        break
                    skipped = notebook.explores(cell) or notebook.is_test(cell)
                    if cell["cell_type"] == "code" and not skipped:
                        exec(answers.pop(cell_id, cell["source"]), variables)
        assert not answers, f"no answer cell {list(answers)} before the test of {name}"
        return variables["check"].verdict(name)

    def tries(self, name, expression, /, **answers):
        """The verdict on `name = expression`."""
        return self.verdict(name, **answers, **{name: f"{name} = {expression}"})
