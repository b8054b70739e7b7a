"""A very small synthetic register and rain record, to try things on."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ftlib.flooding.calls import read_calls
from ftlib.flooding.incidents import Incidents
from ftlib.flooding.rain_file import read_rain

_MM_BY_DAY = {2: 12, 3: 3, 10: 25, 17: 1}
_CALLS = """date,address,description
2024-01-02,Quay 1,Street flooded. Gully blocked
2024-01-03,Quay 9,Street flooded. Gully blocked
2024-01-10,Mill 2,Water in the basement. Gully blocked and sewer overloaded
2024-01-17,Dam 3,Puddle in the garden
2024-01-22,Quay 1,Gully blocked
"""


def example() -> Incidents:
    """The `Incidents` of five made-up calls in three weeks, to try things on.

    >>> import ftlib as ft
    >>> ft.flooding.example().causes["incidents"].to_dict()
    {'Gully pot blocked': 2, 'Sewer overloaded': 1, 'cause unknown': 1}
    """
    days = "".join(f"2024-01-{day:02},{_MM_BY_DAY.get(day, 0)}\n" for day in range(1, 29))
    with TemporaryDirectory() as folder:
        calls, rain = Path(folder, "synthetic-calls.csv"), Path(folder, "synthetic-rain.csv")
        calls.write_text(_CALLS)
        rain.write_text(f"date,mm\n{days}")
        return Incidents(read_calls(calls), read_rain(rain))
