"""The results as one HTML page, which needs no network and runs no script."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
import pandas as pd

from ftlib.atomic import write_whole
from ftlib.flooding import display
from ftlib.flooding.plots import poisson_chart, rate_chart

if TYPE_CHECKING:
    from ftlib.flooding.incidents import Incidents

_TEMPLATE = Path(__file__).with_name("report.html")
_LISTED = 20


def save_report(
    found: Incidents, path: str | os.PathLike[str], floods: pd.DataFrame | None
) -> None:
    pages = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    page = pages.from_string(_TEMPLATE.read_text("utf-8")).render(
        found=found,
        extent=display.extent(found),
        estimates=found.estimates["probability"],
        robustness=display.robustness(found),
        poisson_check=display.poisson_check(found),
        poisson_chart=poisson_chart(found),
        poisson_advice=display.poisson_advice(found.against_poisson()),
        chart=rate_chart(found).html,
        tree=found.tree().draw().html,
        ranking=display.ranking(found),
        consequences=display.consequences(found),
        rain_check=display.rain_check(found),
        floods=None if floods is None else display.model_check(floods),
        unknown=display.unknown_texts(found.register),
        listed=_LISTED,
    )
    write_whole(path, page)
