"""The manual's script."""

import re

from tests.autograder.classroom import ONE, exported, ftcourse, zipped
from tests.support import ROOT


def test_the_manuals_script_takes_a_late_hand_in_to_an_export(graded, monkeypatch, capsys):
    page = (ROOT / "docs/public.md").read_text("utf-8")
    (script,) = re.findall(r"(?s)<!-- example: operations -->\n```text\n(.*?)```", page)
    ftcourse(graded, "due", ONE, "2026-03-01")
    work = {f"fay/{p.name}": p.read_bytes() for p in graded.glob(f"submitted/eve/{ONE}/*.ipynb")}
    (graded / "download.zip").write_bytes(zipped(work))
    monkeypatch.chdir(graded)
    exec(script, {})
    assert capsys.readouterr().out.split() == ["['fay']", str(graded / f"exports/{ONE}-canvas.csv")]
    marks = exported(graded)
    assert marks["bob"]["duedate"] == "2026-03-09 17:00:00+01:00"
    assert marks["fay"]["raw_score"] == marks["eve"]["raw_score"] != "0"
    assert list(graded.glob(f"feedback/fay/{ONE}/*.html"))
