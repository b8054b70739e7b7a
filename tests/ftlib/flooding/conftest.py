import pandas as pd
import pytest

from autograder.cases.flooding import Case, synthetic
from autograder.checks.tables import Tables
from ftlib import flooding
from tests.support import ROOT


@pytest.fixture
def write(tmp_path):
    def written(text, name="file.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return written


@pytest.fixture
def rain_file(write):
    """Four weeks from Monday 1 January 2024. It rains on the 2nd-3rd, 6th, 13th and 15th."""
    mm = {2: 3, 3: 22, 6: 8, 13: 1, 15: 45}
    rows = "".join(f"2024-01-{day:02},{mm.get(day, 0)}\n" for day in range(1, 29))
    return write(f"date,rain (mm)\n{rows}", "rain.csv")


@pytest.fixture
def calls_file(write):
    return write(
        "date,address,description\n"
        "2024-01-01,Quay 1,No problem found\n"
        "2024-01-02,Quay 1,Street flooded. Gully blocked\n"
        "2024-01-03,QUAY  1,Street flooded. Gully blocked\n"
        "2024-01-03,Mill 2,Water in the basement. Gully blocked and sewer blocked\n"
        "2024-01-06,Mill 2,Gully blocked\n"
        "2024-01-08,Dam 3,Straat blank. Kolk verstopt\n"
        "2024-01-15,Dam 3,Puddle in the garden\n"
        "some day,Dam 3,Gully blocked\n"
        "2024-02-20,Dam 3,Gully blocked\n",
        "calls.csv",
    )


@pytest.fixture
def found(calls_file, rain_file):
    return flooding.Incidents(flooding.read_calls(calls_file), flooding.read_rain(rain_file))


@pytest.fixture
def hourly():
    def record(wet_hours, hours=240):
        mm = pd.Series(0.0, pd.date_range("2024-01-01", periods=hours, freq="h"))
        mm.iloc[list(wet_hours)] = 1.0
        return flooding.Rain(mm)

    return record


@pytest.fixture(scope="session")
def case():
    return Case(Tables(ROOT / "course" / "data"))


@pytest.fixture(scope="session")
def example(case):
    return synthetic.example(case)


@pytest.fixture(scope="session")
def synthetic_incidents(example):
    calls, rain = flooding.read_calls(example.calls_file), flooding.read_rain(example.rain_file)
    return flooding.Incidents(calls, rain, monday="if-dry")
