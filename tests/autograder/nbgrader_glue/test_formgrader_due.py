"""Formgrader's form for an assignment, in a browser. The course's clock is Amsterdam's."""

from datetime import datetime
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect

from tests.autograder.classroom import ONE, ftcourse, gradebook
from tests.browser import chromium, marking_server, new_page

pytestmark = pytest.mark.slow


def test_a_due_date_is_shown_and_saved_on_the_course_s_clock(course, tmp_path):
    def save(day=None, zone=None):
        """Returns what the form showed, and what is then stored, in UTC."""
        row.locator(".edit a").click()
        shown = page.locator("input.modal-duedate").input_value()
        for field, text in (("duedate", day), ("timezone", zone)):
            if text is not None:
                page.locator(f"input.modal-{field}").fill(text)
        page.locator("button.save").click()
        expect(page.locator(".modal, .modal-backdrop")).to_have_count(0)
        with gradebook(course) as book:
            return shown, book.find_assignment(ONE).duedate

    with marking_server(course, ONE, tmp_path) as (address, _), chromium() as browser:
        page = new_page(browser, 1366, 650)
        page.request.get(address)  # logs in
        row = page.locator("tr", has_text=ONE)
        for due, shown, utc in [
            ("2026-01-15 17:00", "2026-01-15T17:00", datetime(2026, 1, 15, 16)),
            ("2026-07-15", "2026-07-15T23:59:59", datetime(2026, 7, 15, 21, 59, 59)),
            # The clocks have just gone forward; and the first time that it is 02:30.
            ("2026-03-29 03:30", "2026-03-29T03:30", datetime(2026, 3, 29, 1, 30)),
            ("2026-10-25 02:30 +02:00", "2026-10-25T02:30", datetime(2026, 10, 25, 0, 30)),
        ]:
            ftcourse(course, "due", ONE, due)
            page.goto(urljoin(address, "/formgrader/manage_assignments"))
            assert save() == (shown, utc)
        assert save("2026-12-01T12:00")[1] == datetime(2026, 12, 1, 11)
        assert save("2026-06-01T12:00", "")[1] == datetime(2026, 6, 1, 10)
        assert save(zone="+0500")[1] == datetime(2026, 6, 1, 7)
        assert save(zone="Moon")[1] == datetime(2026, 6, 1, 7)
        expect(row).to_contain_text("Not saved")
        assert save("")[1] is None
