"""Every tree task of the workshop can be built from nothing, with the workbench's steps alone."""

import shutil

import pytest

import ftlib as ft
from autograder.course import notebook
from autograder.widgets.workbench.answer import AnswerBench
from autograder.widgets.workbench.draft import TOP, Given, OwnEvent

TASKS = {
    "basics/0-gates": {"ring", "station", "no_pumps"},
    "afsluitdijk-1/1a-culvert": {"gate", "both_gates", "culvert"},
    "afsluitdijk-1/1c-system": {"system"},
    "developing-trees/2d-dossiers": {"underpass_tree", "culvert_tree", "sluice_tree"},
}


def opened(name, variables, answer, above):
    bench = AnswerBench(name, variables, None)
    bench.handle("open", cells={"answer": answer, "above": above, "below": []}, failed=False)
    return bench


def rebuild(bench, model):
    """Take the steps that a learner would take to copy the draft `model`."""
    first_places = {}

    def step(name, **details):
        assert "write" in bench.handle(name, **details), bench.shown["view"]["message"]
        return bench.shown["view"]["selected"]

    def develop(branch, place):
        step("gate", logic=branch.logic, at=place)
        for field in ("name", "k"):
            if field in bench.shown["view"]["fields"]:
                step("change", field=field, value=str(getattr(branch, field)))
        key = bench.editor.draft.use(bench.editor.draft.selected).part
        for position, use in enumerate(branch.inputs):
            part, here = model.parts[use.part], f"{key}/{position}"
            if isinstance(part, Given):
                step("add", choice=part.code, at=place)
            elif use.part in first_places:
                step("share", at=first_places[use.part], to=place)
            elif isinstance(part, OwnEvent):
                step("event", at=place)
                step("change", field="name", value=part.name)
                step("change", field="p", value=part.p_code)
            else:
                develop(part, step("gate", logic="", at=place))
            first_places.setdefault(use.part, here)
            step("tag", value="".join(use.tags), at=here)

    develop(model.branch(TOP), bench.shown["view"]["selected"])
    return bench.code


@pytest.mark.parametrize("lesson", TASKS)
def test_each_tree_task_can_be_built_and_is_then_right(lesson, study_folder, tmp_path, monkeypatch):
    folder, name = lesson.split("/")
    monkeypatch.chdir(shutil.copytree(study_folder / "solutions" / folder, tmp_path / "a" / folder))
    variables, above, built = {}, [], set()
    for cell in notebook.read_cells(tmp_path / "a" / folder / f"{name}.ipynb"):
        if cell["cell_type"] != "code" or notebook.explores(cell) or notebook.is_test(cell):
            continue
        exec(cell["source"], variables)
        answer = notebook.role(cell).get("grade_id")
        if notebook.is_answer(cell) and isinstance(variables.get(answer), ft.Node):
            model = opened(answer, variables, cell["source"], above).editor.draft
            exec(rebuild(opened(answer, variables, "", above), model), variables)
            assert variables["check"].verdict(answer).outcome == "right"
            built.add(answer)
        above.append(cell["source"])
    assert built >= TASKS[lesson]
