"""One slider step on the system tree, against redrawing it with `interact` and matplotlib.

Both sides calculate the same tree and draw the same shapes. The time is the kernel's, from the
new value to the finished picture.
"""

import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import ipywidgets
import numpy as np
from IPython.utils.capture import capture_output

import ftlib as ft
from autograder.cases.afsluitdijk import Case
from autograder.checks.tables import Tables
from autograder.course import resources

STEPS = np.geomspace(1e-6, 1e-3, 40)


def system(case: Case) -> ft.Node:
    Cp, Ep, HE, Cc, Ec, CC, Cg, Eg, Jg, Q1, Q2, Q3 = case.events(
        "Cp Ep HE Cc Ec CC Cg Eg Jg Q1 Q2 Q3"
    )
    gate = Cg | Eg | Jg
    culverts = [((gate.copy("G1") & gate.copy("G2")) | Cc | Ec | CC).copy(i) for i in (1, 2, 3)]
    one, two, three = (ft.Exactly(i, culverts) for i in (1, 2, 3))
    return (one & Q1) | (two & Q2) | ((three | Cp | Ep | HE) & Q3)


def median_step(control: ipywidgets.ValueWidget, picture: Callable[[], object]) -> float:
    seconds, pictures = [], set()
    for value in STEPS:
        began = time.perf_counter()
        control.value = value
        seconds.append(time.perf_counter() - began)
        pictures.add(picture())
    assert len(pictures) == len(STEPS), "a step did not redraw"
    return statistics.median(seconds)


def main() -> None:
    case = Case(Tables(resources.TEMPLATE / "data"))
    tree = system(case)
    widget = ft.widgets.sliders(tree, case.norm)
    ours = median_step(widget.controls["Ep"], lambda: widget.view.value)
    with TemporaryDirectory() as folder, capture_output():
        png, control = Path(folder, "tree.png"), ipywidgets.FloatLogSlider(min=-9, max=0)
        ipywidgets.interact(lambda Ep: tree.draw(values={"Ep": Ep}).save(png), Ep=control)
        peer = median_step(control, png.read_bytes)
    print("| `ft.widgets.sliders` | `interact` and matplotlib | Faster by |")
    print("| --: | --: | --: |")
    print(f"| {1000 * ours:.1f} ms | {1000 * peer:.0f} ms | {peer / ours:.0f} × |")


if __name__ == "__main__":
    main()
