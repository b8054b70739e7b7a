"""What a master declares, and the sealed keys that judge it, without a process of their own."""

import contextlib
import json
import os
from functools import cache
from unittest import mock

from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.table import read_keys
from autograder.authoring.seal import seal_key
from autograder.course import notebook, resources


@cache
def declared(lesson):
    """The author's keys by name, and the sealed ones. Change neither."""
    keys = _run(lesson, {})["check"].declared
    return keys, sealed(*keys.values())


def sealed(*keys):
    stored = {key.name: seal_key(key, "lesson", 0.5).to_data() for key in keys}
    return read_keys(json.loads(json.dumps(stored)))


def verdict_in(lesson, name, answers):
    """`answers` replaces answer cells by their id. The others are the master's solutions."""
    keys = declared(lesson)[1]
    return judge(name, keys, _run(lesson, dict(answers), until=name))


def _run(lesson, answers, until=None):
    (master,) = resources.MASTERS.glob(f"*/{lesson}.ipynb")
    variables = {}
    silent = mock.patch.dict(os.environ, NBGRADER_EXECUTION="autograde")
    with contextlib.chdir(master.parent), silent:
        for cell in notebook.read_cells(master):
            cell_id = notebook.role(cell).get("grade_id")
            skipped = notebook.explores(cell) or (until and notebook.is_test(cell))
            if cell["cell_type"] == "code" and not skipped:
                exec(answers.pop(cell_id, cell["source"]), variables)
            if until and cell_id == until:
                break
    assert not answers, f"no answer cell {list(answers)}"
    return variables
