"""What is left of the names of earlier releases. `ftlib/__init__.py` installs it."""

from ftlib._old_paths.finder import Finder

__all__: list[str] = []

# Within `ftlib`; finder.py has the forms of a line.
MOVED = {
    "cli.rain:DATE_ORDERS": "cli.reading",
    "drawing.tree:symbol_of": "drawing.boxes",
    "files.code_pages": "files.text",
    "files.code_pages:judge": "files.text:check_code_page",
    "files.dates:time_of_day": "_old_paths.readers",
    "files.mef.event_trees": "files.mef.reader",
    "files.mef.names": "files.mef.elements",
    "files.tree_rows": "files.tree_table",
    "files.tree_table:read_rows": "_old_paths.readers",
    "files.tree_table:read_tree_tables": "_old_paths.readers",
    "files.workbook:read_workbook": "_old_paths.forwards",
    "flooding.call_counts:unused_counts": "_old_paths.readers",
    "flooding.call_texts": "flooding.labels",
    "flooding.calls:MOST_LABELS": "flooding.labels",
    "flooding.columns:TIMES": "flooding.times",
    "flooding.columns:counted": "notation",
    "flooding.columns:read": "_old_paths.readers",
    "flooding.columns:read_dates": "_old_paths.readers",
    "flooding.columns:unread_note": "_old_paths.readers",
    "flooding.columns:unread_rows": "_old_paths.readers",
    "flooding.rain_amounts:UNITS": "_old_paths.readers",
    "flooding.rain_amounts:choose_unit": "_old_paths.readers",
    "flooding.rain_amounts:take_unit_from_cells": "_old_paths.readers",
    "flooding.rain_amounts:unit_in": "_old_paths.readers",
    "flooding.rain_amounts:within_records": "_old_paths.readers",
    "flooding.rain_file:UNITS": "_old_paths.readers",
    "flooding.rain_layouts:Layout": "_old_paths.readers",
    "flooding.rain_layouts:find_rain": "_old_paths.readers",
    "flooding.rain_overlap:one_per_moment": "_old_paths.readers",
    "flooding.rain_overlap:without_overlap": "_old_paths.readers",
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
