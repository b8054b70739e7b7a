"""Units of rain and periods, against sizes that are worked out by hand."""

import pytest

from ftlib.files.units import Depth, depths_in, period_in

DEPTHS = {
    (1, None): "mm; rain_mm; rainMm; rain 24h (mm); rain_mm_1h; rain in mm; mm in Delft; l/m²; "
    "kg m**-2; litres per square metre; gauge 2 mm; rain_mm_a; g1-rainfall-t-900-mm-qualified",
    (0.1, None): "0.1mm; 0,1 mm; rain_0_1mm; tenths of mm; 1/10 mm; mm/10; 10^-1 mm",
    (10, None): "rain (cm); centimeters",
    (1000, None): "tp (m); rain in metres",
    (25.4, None): "inch; Rain (in.); rain_in; precip (in) total",
    (0.254, None): "hundredths of an inch; 0.01 in",
    (1, 1): "mm/h; mm h-1; mm·h⁻¹; mm.h^-1; mm/uur; mmh; MillimetersPerHour; rain_mm_per_hour",
    (25.4, 1): "in/hr; inches per hour",
    (1, 1 / 6): "mm/10min; mm per 10 minutes",
    (1, 1 / 3600): "mm/s; kg m-2 s-1; kg/m2/s",
    (1e-4, 1 / 3600): "l/s/ha",
    (1, 24): "mm/day; mm/24h; mm d-1",
    (1, 0): "mm/step; mm per interval",
}


@pytest.mark.parametrize(("size", "texts"), DEPTHS.items())
def test_a_depth_in_any_spelling(size, texts):
    for text in texts.split("; "):
        (found,) = depths_in(text)
        assert found == pytest.approx(size), text
        assert depths_in(str(found)) == [pytest.approx(size)]


@pytest.mark.parametrize(
    "text",
    [
        "PRCP",
        "rain in Delft",
        "rain at 10 m",
        "dd/mm/yyyy",
        "Time (HH:MM)",
        "Date (MM/DD/YYYY)",
        "tijd [uu:mm:ss]",
        "yyyy-mm-dd hh:mm",
        "Temp CM22",
        "mm/0h",
        "m3/s",
        "l",
    ],
)
def test_what_is_no_depth(text):
    assert depths_in(text) == []


@pytest.mark.parametrize("text", ["rain_mm_hr", "rain rate (mm)", "mm/fortnight"])
def test_what_may_be_an_amount_or_an_intensity(text):
    assert depths_in(text) == [Depth(1, 0), Depth(1, 1)]


@pytest.mark.parametrize(
    ("texts", "hours"),
    [
        ("p (1/h); h^-1; per million hours; per 1000 hours", 1),
        ("faalkans (per jaar); /yr; yr⁻¹; annual probability; % per year", 8760),
        ("per 10^6 h; per 1,000,000 hours", 1e6),
        ("FIT", 1e9),
        ("per demand; n/a; per 1000 demands; 2010-2020; p", None),
    ],
)
def test_periods(texts, hours):
    assert {period_in(text) for text in texts.split("; ")} == {hours}
