"""Stored data keeps opening: what each release made gives the same results today."""

import html
import re
import shutil

import pytest

from tests.released import observe
from tests.released.observe import ftcourse


def assert_same_marks(course, assignment, then):
    assert observe.gradebook(course, assignment) == then["gradebook"]
    assert observe.ticks(course, assignment) == then.get("ticks", {})
    if "variants" in then:
        assert observe.variants(course, assignment) == then["variants"]
    for layout, rows in observe.exports(course, assignment).items():
        released = then["exports"][layout]
        if layout in ("canvas", "moodle"):  # a row without a mark would erase the one there
            released = [row for row in released if row[assignment]]
        assert [{column: row[column] for column in released[0]} for row in rows] == released


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page.read_text("utf-8"))).split())


def assert_same_pages(course, assignment, then):
    for made in [*course.glob(f"feedback/*/{assignment}"), course / "reports"]:
        shutil.rmtree(made, ignore_errors=True)
    for command in ("feedback", "report"):
        ftcourse(course, command, assignment)
    report = words_of(course / "reports" / f"{assignment}.html")
    for row in then["exports"]["plain"]:
        if author := row["submitted_by"]:
            page = words_of(min(course.glob(f"feedback/{row['student_id']}/{assignment}/*.html")))
            assert f"{round(float(row['score']), 2):g} / {float(row['max_score']):g}" in page
            assert all(text in page for text in then["gradebook"][author]["comments"].values())
            for items in then.get("ticks", {}).get(author, {}).values():
                assert all(words in page for words, _, _ in items)
            assert all(title in report for title in then["mistakes"][author])
    status = " ".join(ftcourse(course, "status", assignment).split())
    counts = re.findall(r"(?m)^  (?:Due|Collected|Graded|To mark|Feedback) .*", then["status"])
    assert len(counts) == 5 and all(" ".join(line.split()) in status for line in counts), status


def test_an_upgrade_alone_changes_no_mark(release, then):
    course = release / "course"
    for assignment, results in then["course"].items():
        assert_same_pages(course, assignment, results)
        said = ftcourse(course, "grade", assignment)
        assert "Graded 0 submissions" in said
        assert f"Another version of fault-tree-course graded {len(results['gradebook'])} " in said
        assert_same_marks(course, assignment, results)


@pytest.mark.slow
def test_a_course_grades_and_releases_again_with_the_same_results(release, then):
    course = release / "course"
    for assignment, results in then["course"].items():
        graded = f"Graded {len(results['gradebook'])} submission"
        said = ftcourse(course, "grade", assignment, "--force")
        assert graded in said and "Another version" not in said
        assert_same_marks(course, assignment, results)
        assert_same_pages(course, assignment, results)

        ftcourse(course, "release", assignment)
        assert graded in ftcourse(course, "grade", assignment, "--force")
        assert_same_marks(course, assignment, results)


@pytest.mark.slow
def test_a_learners_folder_keeps_its_work_and_progress(release, then):
    folder, results = release / "learner", then["learner"]
    work = {path: path.read_bytes() for path in folder.glob("*/**/*.ipynb")}
    (folder / "start.ipynb").unlink()  # so that its table is made from the stored progress
    ftcourse(folder, "study", "--no-launch")
    assert {path: path.read_bytes() for path in work} == work
    assert results["progress"].items() <= observe.progress(folder).items()
    assert "done" in results["progress"].values()
    if "kept" in results:
        assert observe.kept_by_learner(folder) == results["kept"]

    # With the pictures and widgets, which grading skips.
    solved = results["solved"]
    assert {outcome for found in solved.values() for outcome in found.values()} == {"right"}
    assert observe.run_lessons(folder, [*results["work"], *solved]) == results["work"] | solved
    ftcourse(folder, "study", "--no-launch")
    assert results["progress"].items() <= observe.progress(folder).items()


def test_saved_trees_structures_and_keyword_rules_load_as_they_did(release, then):
    assert {path.name: observe.tree(path) for path in release.glob("trees/*")} == then["trees"]
    if "inputs" in then:
        assert observe.inputs(release / "inputs") == then["inputs"]


def test_a_new_class_list_changes_no_mark_of_a_release(release, then):
    """Those who handed in leave the course, and all others are put in one group."""
    course = release / "course"
    authors = {name for results in then["course"].values() for name in results["gradebook"]}
    listed = [line.split("\t") for line in ftcourse(course, "roster").splitlines()[:-1]]
    staying = [row[0] for row in listed if row[0] not in authors and row[-1] == "student"]
    assert staying
    (course / "new.csv").write_text("id,group\n" + "".join(f"{name},Z\n" for name in staying))
    assert "No mark changes." in ftcourse(course, "roster", "new.csv")
    for assignment, results in then["course"].items():
        assert "Graded 0 submissions" in ftcourse(course, "grade", assignment)
        before, after = (
            {r["student_id"]: (r["score"], r["submitted_by"]) for r in rows if r["submitted_by"]}
            for rows in (results["exports"]["plain"], observe.exports(course, assignment)["plain"])
        )
        assert before and after == before


def test_released_variants_stay_when_others_join_and_the_history_starts(release, then):
    if not (results := then["course"].get("own-structure")):
        pytest.skip("this release had no variants")
    course, joiners = release / "course", [f"joiner{n}" for n in range(3)]
    (course / "late.csv").write_text("\n".join(["username", *joiners]))
    said = ftcourse(course, "roster", "late.csv", "--add")
    now = observe.variants(course, "own-structure")
    assert results["variants"].items() <= now.items()
    for name in joiners:
        assert list(now.values()).count(now.get(name)) == 1 or name in said.split("no spare")[1]
    assert "Graded 0 submissions" in ftcourse(course, "grade", "own-structure")
    row = next(row for row in results["exports"]["plain"] if row["submitted_by"])
    entry = f"own-structure: no mark -> {round(float(row['score']), 2):g}\n"
    assert entry in ftcourse(course, "history", row["student_id"])
