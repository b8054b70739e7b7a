"""What is left of the names of earlier releases. `ftlib/__init__.py` installs it."""

from ftlib._old_paths.finder import Finder

__all__: list[str] = []

# Within `ftlib`; finder.py has the forms of a line.
MOVED = {
    "files.code_pages": "files.text",
    "files.code_pages:judge": "files.text:check_code_page",
    "files.mef.event_trees": "files.mef.reader",
    "files.mef.names": "files.mef.elements",
    "files.table": "files.tables",
    "files.tree_rows": "files.tree_table",
    "files.workbook:read_workbook": "_old_paths.forwards",
    "flooding.call_counts": "flooding.calls",
    "flooding.call_texts": "flooding.labels",
    "flooding.calls:MOST_LABELS": "flooding.labels",
    "flooding.rain_overlap": "flooding.rain_amounts",
    "flooding.report:rate_chart": "flooding.plots",
    "flooding.report:save_report": "_old_paths.forwards",
    "flooding.sample": "flooding.incidents",
    "flooding.spells": "flooding.counting",
    "flooding.validation:against_model": "_old_paths.forwards",
    "flooding.validation:against_rain": "_old_paths.forwards",
    "flooding.validation:left_out": "_old_paths.forwards",
    "flooding.validation:moment": "flooding.period",
    "flooding.validation:warnings": "_old_paths.forwards",
}


def install() -> None:
    Finder("ftlib", MOVED).install()
