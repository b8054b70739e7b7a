"""`ftlib rain` and `ftlib incidents`, and their figures for real files."""

import json
import re

import pytest

from ftlib.cli import main
from tests.support import run, shared


@pytest.fixture
def ftlib(capsys):
    def command(*words, status=0):
        assert main(list(map(str, words))) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in words else out

    return command


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("etmgeg_257.txt", [], [1826, 0, 923, 4189.7, 293]),
        ("neerslaggeg_ESBEEK_831.txt", [], [1947, 1, 1061, 4649.9, 267]),
        ("ghcn_central_park.csv", ["--unit", "inch"], [5538, 0, 1927, 19791.2, 1062]),
    ],
)
def test_real_rain(ftlib, name, flags, expected):
    figures = ftlib("rain", shared(f"rain/{name}"), *flags, "--json")
    assert figures.pop("receipt")["rows"] == expected[0]
    assert list(figures) == ["days", "missing_days", "wet_days", "total_mm", "events"]
    assert [round(value, 1) for value in figures.values()] == expected


@pytest.mark.parametrize(
    ("name", "flags", "cause", "expected"),
    [
        (
            "nyc311_street_flooding.csv",
            ["--cause-column", "descriptor"],
            "Street Flooding (SJ)",
            [1000, 96, 20, 18, 37, 0.7309],
        ),
        (
            "nyc311_street_flooding.csv",
            ["--text-column", "resolution_description", "--rules"],
            "Basin",
            [77, 96, 20, 14, 20, 0.6397],
        ),
        ("nyc_street_flooding_daily.csv", [], "flooding", [27417, 4017, 763, 722, 1463, 0.7158]),
    ],
)
def test_real_calls(ftlib, write, name, flags, cause, expected):
    flags = [*flags, write("label,keywords\nBasin,catch basin\n")] if "--rules" in flags else flags
    rain = ["--rain", shared("rain/ghcn_central_park.csv"), "--unit", "inch"]
    figures = ftlib("incidents", shared(f"calls/{name}"), *rain, *flags, "--json")
    own = figures["causes"][cause]
    counts = [own["calls"], figures["days"], figures["rain_events"], own["incidents"]]
    assert [*counts, own["incidents_max"], round(own["probability"], 4)] == expected
    assert own["rate_per_week"] == pytest.approx(7 * own["incidents"] / figures["days"])


def test_the_ranking_says_what_was_used_and_left_out(ftlib, calls_file, rain_file, write):
    floods = write("date\n2024-01-13\n")
    out = ftlib("incidents", calls_file, "--rain", rain_file, "--modelled", floods)
    assert re.search(r"Gully pot blocked +5 +1 +3 +0\.250", out)
    for words in ("location = address", "line 9", "1 call outside", "1 not reported", "Puddle in"):
        assert words in out


def test_an_error_names_the_flag_and_has_no_traceback(write):
    done = run("ftlib", "rain", write("date,PRCP\n2024-01-13,1\n"), status=2)
    assert "file.csv, line 2, column PRCP" in done.stderr and "--unit inch " in done.stderr
    assert not done.stdout and "Traceback" not in done.stderr


def test_each_file_has_its_own_flag_for_the_date_order(ftlib, write, calls_file, rain_file):
    vague = write("date,mm\n1/2/2024,1\n1/3/2024,1\n")
    assert "--rain-date-order" in ftlib("incidents", calls_file, "--rain", vague, status=2)
    assert " --date-order dmy" in ftlib("incidents", vague, "--rain", rain_file, status=2)


def test_no_input_is_written_over_and_nothing_is_half_done(ftlib, calls_file, rain_file, tmp_path):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    command = ["incidents", calls_file, "--rain", rain_file, "--report", tmp_path / "out"]
    for table in (calls_file, tmp_path / "no" / "t.csv", tmp_path / "out"):
        assert str(table) in ftlib(*command, "--table", table, status=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_callers_text_is_no_formula_in_a_spreadsheet(ftlib, write, rain_file, tmp_path):
    calls = write("date,text\n2024-01-02,=1+1\n")
    ftlib("incidents", calls, "--rain", rain_file, "--unknown", tmp_path / "unknown.csv")
    assert ",'=1+1" in (tmp_path / "unknown.csv").read_text("utf-8")


def test_the_starter_rules_can_be_written_once_and_used(ftlib, calls_file, rain_file, tmp_path):
    for status in (0, 2):
        with pytest.raises(SystemExit, match=str(status)):
            main(["incidents", "--write-rules", str(tmp_path / "rules.csv")])
    out = ftlib("incidents", calls_file, "--rain", rain_file, "--rules", tmp_path / "rules.csv")
    assert "the given rules" in out and "Gully pot blocked" in out
