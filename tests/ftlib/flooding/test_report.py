from html.parser import HTMLParser

from ftlib.cli import main
from ftlib.flooding import Incidents, read_calls


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, text):
        self.texts.append(text.strip())


def test_the_report_has_the_results_and_the_tree_and_loads_nothing(calls_file, rain_file, write):
    report, floods = calls_file.with_name("report.html"), write("date\n2024-01-13\n")
    words = ["incidents", calls_file, "--rain", rain_file, "--modelled", floods, "--report", report]
    assert main(list(map(str, words))) == 0
    page = Page(report)
    assert page.tags.count("svg") == 2 and "OR" in page.texts
    assert not {"src", "href"} & page.attributes and "script" not in page.tags
    # 1 − e^(−n/4) for 3 incidents, 5 with the doubtful ones, and 2 rain events.
    assert {"0.528", "0.713", "0.393", "not reported", "Puddle in the garden"} <= set(page.texts)
    assert any("line 9: 'some day'" in text for text in page.texts)


def test_a_users_text_stays_text(found, write, tmp_path):
    text = "<i>x</i> & {{ 1 }}"
    rows = [f"2024-01-02,{text},{text},a", f"2024-01-02,,,{text}", *[f"{text},a,b,c"] * 4]
    calls = read_calls(write("\n".join(["date,cause,consequence,text", *rows, *rows[:2] * 3])))
    Incidents(calls, found.rain).save_report(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.tags.count("i") == 1  # the journal's title
    assert page.texts.count(text) >= 5


def test_a_period_without_incidents_and_a_register_with_many_causes(found, write, tmp_path):
    report = tmp_path / "report.html"
    Incidents(found.register, found.rain, start="2024-01-20").save_report(report)
    assert "No call in this period points to an incident." in Page(report).texts
    calls = read_calls(write("date,cause\n" + "".join(f"2024-01-02,c{n}\n" for n in range(60))))
    Incidents(calls, found.rain).save_report(report)
    assert {f"c{n}" for n in range(60)} <= set(Page(report).texts)
