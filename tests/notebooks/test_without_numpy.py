"""Lessons 0 to 2 and 6 run in a browser's Python, which has no numpy or matplotlib."""

import shutil

import pytest

from tests.notebooks.kernel import kernel

pytestmark = pytest.mark.slow

BLOCK = """import sys
assert "numpy" not in sys.modules

class Missing:
    def find_spec(self, name, path=None, target=None):
        if name in ("numpy", "matplotlib", "pandas", "scipy"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Missing())"""
WRONG = {
    "0-gates": {"no_pumps": "motor_1 | motor_2 | power", "norm": "0.5"},
    "1a-culvert": {"culvert": "both_gates | Cc"},
    "1b-bernoulli": {"bernoulli": "lambda i, n, p: p"},
    "1c-system": {"system": "ft.OR(culverts) & Q1"},
    "2-design": {"design": "Design(gates=3)"},
    "2b-developing-trees": {"no_signal": "C | G | U", "cut_sets": "[{C}]"},
    "2c-practice": {},
    "2d-dossiers": {"underpass_tree": "(P1 | A | G) & (W | U)", "per_year": "3.33e-5"},
    "6-own-dossier": {"tree": "ft.OR(events.values())", "p_year": "p_demand"},
}


@pytest.mark.parametrize(
    "assignment", ["basics", "afsluitdijk-1", "afsluitdijk-2", "developing-trees", "own-dossier"]
)
def test_every_cell_and_the_diagnosis_of_a_wrong_answer(assignment, study_folder, tmp_path):
    folder = shutil.copytree(
        study_folder / "solutions" / assignment, tmp_path / "work" / assignment
    )
    with kernel(folder) as open_notebook:
        for number, path in enumerate(sorted(folder.glob("*.ipynb"))):
            lesson = open_notebook(path.stem)
            assert number or lesson.run("own cell", BLOCK) == ""
            for cell in lesson.cells.values():
                shown = lesson.run(cell.id) if cell.cell_type == "code" else "✓ Right"
                assert not (cell.cell_type == "code" and lesson.failed), shown
                assert "✓ Right" in shown or not cell.id.endswith("-test")
            for name, wrong in WRONG[path.stem].items():
                shown = lesson.answer(name, f"{name} = {wrong}")
                assert "✗ Not right yet" in shown and not lesson.failed, shown
