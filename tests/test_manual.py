"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from autograder.cli import COMMANDS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(page):
    """Each block of Python, with the text block right under it, which is what it prints."""
    return re.findall(
        r"(?ms)^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page.read_text("utf-8")
    )


def anchors(page):
    """Those that GitHub gives to its headings."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    variables = {}
    for number, (example, printed) in enumerate(examples(page), 1):
        exec(compile(example, f"{page.name}, example {number}", "exec"), variables)
        assert capsys.readouterr().out.split() == printed.split() or not printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_commands_exist(page):
    text = page.read_text("utf-8")
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert not [link for link in links if not (page.parent / link).exists()]
    for link, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text):
        assert anchor in anchors(page.parent / link if link else page), link
    assert set(re.findall(r"(?m)(?:^|`|bin/)ftcourse ([a-z]+)", text)) <= set(COMMANDS)
