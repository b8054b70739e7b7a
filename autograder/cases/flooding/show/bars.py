"""Named horizontal bars, alone or in pairs."""

from collections.abc import Mapping, Sequence

from ftlib.drawing import Axis, Chart

_COLOURS = ("blue", "orange")


def bars(
    rows: Mapping[str, Sequence[float]], axis: Axis, form: str, series: Sequence[str] = ()
) -> Chart:
    """Each row has a value for each of `series`, or just one. `form` writes a value."""
    count = max(len(series), 1)
    listed = "; ".join(f"{name} {' and '.join(map(form.format, v))}" for name, v in rows.items())
    names = {-float(at): name for at, name in enumerate(rows)}
    chart = Chart(
        axis,
        Axis(0.4 - len(rows), 0.6, " " if series else "", ticks=names),
        f"{axis.label} {' and '.join(series)}: {listed}.",
        height=(90 if series else 70) + (12 + 14 * count) * len(rows),
        right=60,
    )
    thickness = 0.76 / count
    for at, values in enumerate(rows.values()):
        for place, value in enumerate(values):
            top = 0.38 - at - place * thickness
            chart.bar((0, top), (value, top - 0.92 * thickness), _COLOURS[place])
            x, y = chart.at(value, top - thickness / 2)
            chart.box(x + 2, y - 6, 8 * len(form.format(value)), 12, "none", "paper")
            chart.write(x + 6, y, form.format(value), align="left")
    chart.legend(dict(zip(series, _COLOURS, strict=False)))
    return chart


def percentages(label: str, most: float = 1) -> Axis:
    ticks = {most * step / 5: f"{20 * most * step:g} %" for step in range(6)}
    return Axis(0, most, label, ticks=ticks)
