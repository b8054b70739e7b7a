"""Rubric items in the report and the feedback, and both pages on a phone."""

import re
import shutil
from dataclasses import replace

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from autograder.course import Course
from autograder.operations.marking import mark_question
from autograder.pages import feedback, report
from autograder.results import mark_sheet, questions
from tests import browser
from tests.autograder.classroom import ONE, TWO, words

pytestmark = pytest.mark.slow

ADDED = [("No unit", -0.5), ("Neat", 0), ("No unit", -0.25)]
# What is wrong with a page's layout. Text in an SVG shrinks with the picture.
FAULTS = """() => {
    const shown = query => [...document.querySelectorAll(query)].filter(e => e.checkVisibility());
    const size = text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
    const scrolls = box => box.scrollWidth > box.clientWidth;
    const isCut = text => {
        const [own, all] = [text, text.ownerSVGElement].map(e => e.getBoundingClientRect());
        return own.left < all.left || own.right > all.right;
    };
    const isSqueezed = cell => {
        const range = document.createRange();
        range.selectNodeContents(cell);
        return cell.offsetWidth < 170 && range.getBoundingClientRect().height > 30;
    };
    return [
        ...shown("html, main > .scroll, main > * > .ft-diagram").filter(scrolls),
        ...shown("main > * > .ft-diagram text").filter(text => size(text) < 11 || isCut(text)),
        ...shown("table:not(.variant *) :is(th, td)").filter(isSqueezed),
    ].map(element => `${element.tagName}: ${element.textContent.slice(0, 40)}`);
}"""


@pytest.fixture(scope="module")
def sheet(demo_course, tmp_path_factory):
    """The first written question gets more items. Two answers are judged on them, one is not."""
    course = Course(shutil.copytree(demo_course, tmp_path_factory.mktemp("rubric") / "course"))
    before = mark_sheet.read(course, ONE)
    question = next(question for question in before.questions if question.by_hand)
    teams = {result.team.counts: result.team for result in before.results if result.graded}
    with mark_question(course, ONE, question.place, question.points, teams) as marks:
        for answer in marks.answers:
            marks.give(answer, [1])
            marks.confirm(answer, "")
        for text, points in ADDED:
            marks.change_item(None, text, points)
        marks.give(marks.answers[0], [1, 2, 3, 4, 5])
        marks.give(marks.answers[1], [1, 5])
        marks.change_item(None, "Too long", -1)
    return mark_sheet.read(course, ONE)


def test_deductions_and_notes_are_counted_apart_from_merits(sheet):
    table = re.search(r'(?s)<table class="stack rubric">.*?</table>', report.page(sheet))[0]
    merits, deductions, notes = map(words, table.split("<tbody>")[1:])
    assert merits.startswith("Merits Points Met by") and "+1 3 of 3" in merits
    assert "No unit" not in merits and "Neat" not in merits
    assert deductions == (
        "Deductions Points Applied to No unit −0.5 1 of 2 (50 %) No unit −0.25 2 of 2 (100 %) "
        "Too long −1 None judged yet"
    )
    assert notes == "Notes, without points Points Noted for Neat 0 1 of 2 (50 %)"


def test_feedback_shows_a_deduction_or_a_note_only_where_it_was_ticked(sheet):
    pages = [words(feedback.page(sheet, result)) for result in sheet.results if result.graded]
    row = r"(?:Met|Not met|Subtracted|Noted) (?:No unit|Neat|Too long) \S+"
    assert sorted(re.findall(row, page) for page in pages) == [
        [],
        ["Subtracted No unit −0.25"],
        ["Subtracted No unit −0.5", "Subtracted No unit −0.25", "Noted Neat 0"],
    ]


def test_a_rubric_is_headed_by_its_lesson_title_and_answer_name(sheet):
    lessons = [
        replace(lesson, questions=[replace(q, title="Explain") for q in lesson.questions])
        for lesson in sheet.lessons
    ]
    page = report.page(replace(sheet, lessons=lessons))
    assert [words(text) for text in re.findall("<caption>(.*?)</caption>", page)] == [
        f"{lesson.title} Explain {question.cell}"
        for lesson in lessons
        for question in lesson.questions
        if question.by_hand
    ]


def test_ordinary_notebooks_with_the_same_heading_get_different_titles(course):
    folder = course / "release" / "plain"
    folder.mkdir()
    for name, text in {"a": "# Homework", "b": "# Homework", "c": "# Extra", "d": "Hi"}.items():
        nbformat.write(new_notebook(cells=[new_markdown_cell(text)]), folder / f"{name}.ipynb")
    titles = [lesson.title for lesson in questions.lessons(Course(course), "plain")]
    assert titles == ["Homework (a)", "Homework (b)", "Extra", "d"]


def test_the_pages_fit_a_phone(sheet):
    designs, variants = (mark_sheet.read(sheet.course, name) for name in (TWO, "own-structure"))
    pages = [report.page(sheet), report.page(designs)]
    for each in (sheet, variants):
        pages.append(feedback.page(each, next(r for r in each.results if r.graded)))
    with browser.chromium() as chromium:
        page = browser.new_page(chromium, 360, 740)
        for html in pages:
            page.set_content(html)
            assert page.evaluate(FAULTS) == []
        page.set_content(pages[1])
        for media, chart in (("screen", ".narrow svg"), ("print", ".wide svg")):
            page.emulate_media(media=media)
            assert (
                page.locator("svg:visible").count() == page.locator(f"{chart}:visible").count() == 2
            )
