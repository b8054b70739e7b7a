"""Each undocumented part of nbgrader that we use, tried on nbgrader alone.

If one fails after an upgrade, its name says which module of autograder/nbgrader_glue/ to mend.
"""

import glob
import inspect
import logging
import pkgutil
import re
import sys
from datetime import datetime
from importlib import import_module
from pathlib import Path

import nbformat
import nbgrader
import pytest
from nbconvert.exporters import HTMLExporter, NotebookExporter
from nbformat.v4 import new_notebook, new_output
from nbgrader import converters, preprocessors, utils
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.plugins import LateSubmissionPlugin

from autograder import nbgrader_glue
from autograder.nbgrader_glue import calls
from autograder.nbgrader_glue.hooks import literal_names
from tests.autograder.authoring.masters import KERNEL, answer, checked, written

FORMGRADER = Path(nbgrader.__file__).parent / "server_extensions" / "formgrader"
posix = pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange needs POSIX")


def notebook():
    return new_notebook(cells=[answer("x", "x = 1"), checked("x", "assert x", 2)], metadata=KERNEL)


@pytest.fixture
def folders(tmp_path):
    for stage in ("source", "submitted/ann", "autograded/ann"):
        (tmp_path / stage / "quiz").mkdir(parents=True)
        nbformat.write(notebook(), tmp_path / stage / "quiz" / "one.ipynb")
    return CourseDirectory(root=str(tmp_path), assignment_id="quiz", course_id="course")


def resources(folders):
    names = {"notebook": "one", "assignment": "quiz", "student": "ann", "db_url": folders.db_url}
    return {"nbgrader": names}


@pytest.mark.parametrize("name", ["GenerateAssignment", "Autograde", "GenerateFeedback"])
def test_exporter_is_made_after_the_files_are_listed_and_can_replace_the_conversion(folders, name):
    listed = []

    class Spy(NotebookExporter):
        def __init__(self, **options):
            super().__init__(**options)
            self.parent.convert_notebooks = lambda: listed.append(self.parent.assignments)

    getattr(converters, name)(folders, exporter_class=Spy, preprocessors=[]).start()
    ((folder, (path,)),) = listed[0].items()
    assert (Path(folder).name, Path(path).name) == ("quiz", "one.ipynb")


def test_release_can_ask_whether_there_is_work_and_run_the_instructors_hook(folders):
    ran = []
    converter = converters.GenerateAssignment(folders, post_convert_hook=lambda **_: ran.append(1))
    assert converter.init_destination("quiz", ".")
    Path(folders.root, "release", "quiz").mkdir(parents=True)
    assert not converter.init_destination("quiz", ".")
    converter.run_post_convert_hook()
    assert ran == [1]


def test_release_steps_get_the_new_cells_before_the_gradebook_does(folders):
    found = []

    class Spy(preprocessors.SaveCells):
        def _create_notebook(self, nb):
            kinds = ("grade", "solution", "task", "source")
            found.extend(list(getattr(self, f"new_{kind}_cells")) for kind in kinds)
            found.append((self.assignment_id, self.notebook_id, self.gradebook.assignments))

    Spy().preprocess(notebook(), resources(folders))
    assert found == [["x-test"], ["x"], [], ["x", "x-test"], ("quiz", "one", [])]


def test_release_steps_can_give_each_cell_a_stub_of_its_own():
    step = preprocessors.ClearSolutions()
    step.code_stub, step.text_stub = {"python": "x = ..."}, "Write."
    cells = [answer("x", "x = 1"), written("why", "Because.")[1]]
    stubs = [step.preprocess_cell(cell, {"language": "python"}, 0)[0].source for cell in cells]
    assert stubs == ["x = ...", "Write."]


def test_autograde_finds_the_gradebook_on_the_late_plugins_parent_only_while_grading(folders):
    found = []

    class Spy(LateSubmissionPlugin):
        def late_submission_penalty(self, student_id, score, total_seconds_late):
            found.append((type(self.parent.gradebook), self.parent.assignment_id))

    with Gradebook(folders.db_url) as gradebook, gradebook.db.no_autoflush:
        gradebook.add_assignment("quiz", duedate=datetime(2026, 3, 6))
        gradebook.add_notebook("one", "quiz")
        gradebook.add_student("ann")
        gradebook.add_submission("quiz", "ann", timestamp=datetime(2026, 3, 7))
    step = preprocessors.AssignLatePenalties(plugin_class=Spy)
    step.init_plugin()
    assert not hasattr(step.plugin_inst.parent, "gradebook")
    step.preprocess(notebook(), resources(folders))
    assert found == [(Gradebook, "quiz")]


@posix
def test_exchange_folder_can_have_a_folders_name_read_and_files_left_out(folders):
    from nbgrader.exchange import default

    record = default.ExchangeCollect(coursedir=folders)._path_to_record(
        "/inbound/ann+quiz+2026-03-06 12:00:00.000000 UTC+abc"
    )
    assert (record["username"], record["timestamp"]) == ("ann", datetime(2026, 3, 6, 12))
    assert record["filename"].endswith("+abc")
    unwanted = utils.ignore_patterns(["*.pyc"], ["*"], 100, logging.getLogger())
    assert unwanted(folders.root, ["a.pyc", "a.py"]) == ["a.pyc"]
    assert len({utils.notebook_hash(None, None, s, n) for s in "ab" for n in "cd"}) == 4


@posix
def test_exchange_folder_finds_the_paths_of_a_release_and_of_feedback(folders, tmp_path):
    from nbgrader.exchange import default

    home = tmp_path / "exchange" / "course"
    release = default.ExchangeReleaseAssignment(coursedir=folders, root=str(home.parent))
    feedback = default.ExchangeReleaseFeedback(coursedir=folders, root=str(home.parent))
    release.init_dest(), feedback.init_dest()
    assert (Path(release.course_path), Path(release.dest_path)) == (home, home / "outbound/quiz")
    assert Path(feedback.dest_path) == home / "feedback"


@posix
def test_each_method_that_a_hook_replaces_is_still_called_as_we_define_it():
    replaced = 0
    for module in pkgutil.walk_packages(nbgrader_glue.__path__, f"{nbgrader_glue.__name__}."):
        for ours in vars(import_module(module.name)).values():
            if not (inspect.isclass(ours) and ours.__module__ == module.name):
                continue
            for name, method in vars(ours).items():
                bases = [b for b in ours.__mro__ if b.__module__.startswith("nbgrader.")]
                theirs = getattr(bases[0], name, None) if bases else None
                if inspect.isfunction(method) and theirs and not name.startswith("__"):
                    count = len(inspect.signature(theirs).parameters)
                    inspect.signature(method).bind(*[None] * count)
                    replaced += 1
    assert replaced >= 24  # fewer, if nbgrader has renamed one


def test_hub_pages_and_formgrader_view_find_what_they_replace_in_formgrader():
    from nbgrader.server_extensions.assignment_list import handlers
    from nbgrader.server_extensions.formgrader.handlers import SubmissionHandler, static_path

    assert "prefix + path" in Path(static_path, "js", "utils.js").read_text("utf-8")
    assert "assignment_list_manager" in inspect.getsource(handlers.BaseAssignmentHandler)
    assert "{{ mathjax() }}" in (FORMGRADER / "templates/formgrade/index.html.j2").read_text()
    classic = HTMLExporter(template_name="classic").environment
    extended, *_ = classic.loader.get_source(classic, "index.html.j2")
    assert "'mathjax.html.j2' import mathjax" in extended
    page = inspect.getsource(SubmissionHandler)
    assert all(
        f"'{n}':" in page for n in ("submission_id", "assignment_id", "notebook_id", "student")
    )


def test_formgrader_due_finds_what_it_replaces():
    from nbgrader.apps import api
    from nbgrader.server_extensions.formgrader import apihandlers, handlers

    shown = inspect.getsource(api.NbGraderAPI.get_assignment)
    assert "= as_timezone(db_assignment.duedate" in shown and "= to_numeric_tz(self." in shown
    assert "default_timezone=to_numeric_tz(api.timezone)" in inspect.getsource(handlers)
    saved = inspect.getsource(apihandlers.AssignmentHandler)
    assert "self.get_json_body()" in saved and "if duedate and timezone:" in saved


def test_formgrader_totals_finds_each_table_with_its_rows_and_scores():
    from autograder.nbgrader_glue.hooks.formgrader_totals import _TABLES

    handlers = (FORMGRADER / "handlers.py").read_text("utf-8")
    for template, row in _TABLES.items():
        script = (FORMGRADER / "static/js" / template).with_suffix(".js").read_text("utf-8")
        assert re.search(rf'self\.render\(\s*"{template}"', handlers)
        assert not row or all(p in script for p in ("var views", "this.$score ", f'"{row[1]}"'))


def test_literal_names_reaches_the_file_search_of_each_module():
    for name in literal_names._GLOBBING:
        assert hasattr(vars(import_module(f"nbgrader.{name}"))["glob"], glob.glob.__name__)


def test_calls_reads_the_points_of_a_cell_and_whether_it_was_touched():
    cell, test = notebook().cells
    cell.metadata.nbgrader.checksum = utils.compute_checksum(cell)
    assert calls.is_untouched(cell) and not calls.is_untouched({**cell, "source": "x = 2"})
    assert (calls.points_of(cell), calls.points_of(test)) == (None, 2)
    test.outputs = [new_output("execute_result", {"text/plain": "0.5"})]
    assert calls.points_of(test) == 0.5
    test.outputs = [new_output("error", ename="AssertionError", evalue="", traceback=[])]
    assert calls.points_of(test) == 0


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2026-03-06 12:00:00.000000 UTC", datetime(2026, 3, 6, 12)),
        ("\ufeff2026-03-06 12:00:00 Europe/Amsterdam\n", datetime(2026, 3, 6, 11)),
        ("soon", None),
    ],
)
def test_calls_reads_a_timestamp(tmp_path, text, moment):
    (tmp_path / "timestamp.txt").write_text(text, "utf-8")
    assert calls.handed_in_at(tmp_path) == moment


def test_calls_removes_a_folder_with_read_only_files(tmp_path):
    (tmp_path / "graded").mkdir()
    (tmp_path / "graded" / "file").touch(0o444)
    calls.remove_folder(tmp_path / "graded")
    assert not list(tmp_path.iterdir())


def test_calls_upgrades_an_old_role():
    role = {"grade": True, "solution": False, "locked": False, "grade_id": "a", "points": "2"}
    cell = {"cell_type": "code", "source": "", "metadata": {"nbgrader": role}}
    upgraded = calls.upgraded_metadata(cell)["nbgrader"]
    assert (upgraded["schema_version"], upgraded["points"]) == (3, 2.0)


def test_calls_gets_the_warnings_and_the_cause_of_a_step_that_fails(folders):
    class Step:
        log = logging.Logger("step")

        def start(self):
            self.log.warning("Mind %s.", folders.assignment_id)
            raise ValueError("no room")

    with utils.temp_attrs(folders, assignment_id="other"):
        result = utils.capture_log(Step())
    with pytest.raises(calls.FaultTreeError, match=r"could not go: no room\n\[WARNING\] Mind oth"):
        calls.require_success(result, "go")
    assert folders.assignment_id == "quiz"


def test_calls_can_stop_the_kernel_of_autotest():
    """tests/autograder/authoring/test_assessed.py has it write out tests, which takes a kernel."""
    assert preprocessors.InstantiateTests(autotest_filename="autotests.yml").kc is None
