"""An instructor's own structure, starting from the files in the manual."""

import codecs
import json
import random
import re

import pytest

import ftlib as ft
from autograder import practice
from autograder.structure_model.file import from_data, to_data
from autograder.structures.examples import POLDER
from autograder.structures.problem import Problem
from tests.support import ROOT

MANUAL = (ROOT / "docs" / "structures.md").read_text("utf-8")
POLDER_FILE, SLUICE_FILE = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
(DOSSIER_FILE,) = re.findall(
    r"(?s)```toml\n(.*?)```", (ROOT / "docs/dossiers.md").read_text("utf-8")
)


def opened(tmp_path, content):
    file = tmp_path / "mine.toml"
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    return practice(file=file)


@pytest.mark.parametrize(
    "content",
    [
        POLDER_FILE,
        codecs.BOM_UTF8 + POLDER_FILE.replace("\n", "\r\n").encode(),
        POLDER_FILE.encode("utf-16"),
        POLDER_FILE.encode("cp1252"),
        POLDER_FILE.replace("kind", "Kind").replace('"pump"', '" Pump"').replace(" or ", " OR "),
        POLDER_FILE.replace("L2, L3", "L2 and L3").replace('["D"]', '"D"'),
        POLDER_FILE.replace(" = ", "\N{NO-BREAK SPACE}= "),
    ],
    ids=["plain", "windows", "utf-16", "cp1252", "capitals", "spelling", "pasted"],
)
def test_the_manuals_polder_is_the_worked_example(tmp_path, content):
    assert opened(tmp_path, content).structure == POLDER


def test_the_manuals_barrier(tmp_path):
    problem = opened(tmp_path, SLUICE_FILE)
    assert set(map(frozenset, problem.solution().cut_sets())) == {
        frozenset(names.split()) for names in ("M", "K3", "K1 K2", "G K2")
    }
    assert "Flap gate K2 is pushed shut by the sea" in repr(problem)


def test_text_stays_text(tmp_path):
    hostile = SLUICE_FILE.replace("Twin sluice", "<b onclick=x>").replace("flap gate", "<script>")
    page = opened(tmp_path, hostile)._repr_mimebundle_()["text/html"]
    assert "<script>" not in page and "<b onclick" not in page and "&lt;script&gt;" in page


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "has no format"),
        ("format = 1", "format = 3", "newer release"),
        ("p = 5e-2", "p = 0,05", "line 8, column .*decimal point"),
        ('"grid"', "“grid”", "line 7, column .*straight quotes"),
        ("demand", "demnad", "Did you mean 'demand'"),
        ("demand = 10", "", "no top event"),
        ("demand = 10", "demand = 25", "give 20 m³/s in all"),
        ("demand = 10", "demand = nan", "demand must be a number"),
        ('"diesel"', '"generator"', "part D: there is no kind 'generator'"),
        ("p = 1e-1", "p = 10", "part M: p must be a probability"),
        ("p = 1e-1", 'p = "0.1"', "part M: p must be a number"),
        ('name = "D"', 'name = "G"', "G is used twice"),
        ('name = "D"', 'name = "the diesel"', "part 2: 'the diesel' cannot be a name"),
        ('"G or S"', '"G or s"', "part B: it needs s, .* Did you mean 'S'"),
        ('"G or S"', '"G and S"', "cannot be read"),
        ('"G or S"', '"G or M"', "do not all give power"),
        ('"G or S"', '"G or B"', "names B once too often"),
        ('"G or S"', '"P1"', "a pump supplies nothing"),
        ('"2 of', '"4 of', "must ask for 1 to 3"),
        (', needs = ["G"]', "", "part A: nothing feeds it"),
        ('needs = ["D"]', 'needs = ["D", "R"]', "only a pump needs a rack"),
        ("p = 5e-2", 'p = 5e-2, needs = ["S"]', "D and S wait for each other"),
        ("capacity = 10, ", "", "part P3: a pump needs a capacity"),
        ("parts = [", "parts = [ 7,", "part 1: must be a table"),
        ('["K3"]', '["K3", "K1"]', "gate K1 is listed 2 times"),
        ('["K3"]', '["G"]', "passage 2: 'G' is not a gate"),
        ("tolerated = 0", "tolerated = 2", "Set tolerated to 1 or less"),
        ("tolerated = 0", "demand = 2", "Choose one family"),
        ("the south", "the north", "used twice"),
    ],
)
def test_a_bad_file_names_the_place_and_the_mend(tmp_path, old, new, message):
    text = POLDER_FILE if old in POLDER_FILE else SLUICE_FILE
    assert old in text
    with pytest.raises(ft.FileError, match=f"mine.toml.*{message}"):
        opened(tmp_path, text.replace(old, new, 1))


def test_the_manuals_dossier(tmp_path):
    problem = opened(tmp_path, DOSSIER_FILE)
    expected = ("A", "J", "P1 P2", "G P1", "G D", "G Dr", "G Z")
    assert set(problem.cut_sets()) == {frozenset(names.split()) for names in expected}
    assert problem.events["D"].p == pytest.approx(1.445892e-2)
    assert problem.per_year == pytest.approx(4 * 0.02 * problem.solution().probability())
    assert problem.decision.best_measure == "A" and problem.note.count("\n") == 2
    assert from_data(json.loads(json.dumps(to_data(problem.structure)))) == problem.structure
    for spelling in (
        DOSSIER_FILE.replace("\n", "\r\n").encode("utf-16"),
        DOSSIER_FILE.replace('"cellar", fault', '"The Cellar", fault').replace("norm =", "Norm ="),
    ):
        assert opened(tmp_path, spelling).structure == problem.structure


def test_without_its_dossier_the_description_states_the_logic(tmp_path):
    text = repr(opened(tmp_path, DOSSIER_FILE.partition("[dossier]")[0]))
    assert "If the cellar floods (Z), that stops diesel D." in text
    assert "too small to drive pump P2" in text and "PM cannot be at work in time" in text


def test_a_dossiers_text_stays_text(tmp_path):
    marked = re.sub("cellar|Renew|storms", r"<i>\g<0>", DOSSIER_FILE)
    page = opened(tmp_path, marked)._repr_mimebundle_()["text/html"]
    assert "<i>" not in page and page.count("&lt;i&gt;") >= 4


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rate = 2e-3, hours = 8", "rate = 2e-3", "part G: give p alone, or a rate"),
        ("rate = 2e-3,", "p = 0.1, rate = 2e-3,", "part G: give p alone, or a rate"),
        ("rate = 2e-3,", "rate = 17,", "Give it per hour"),
        ('"G or D"]', '"G or D"], room = "celar"', "rooms 'cellar' and 'celar'"),
        ("demand = 2", "demand = 30", "can never meet the demand"),
        ('"cellar", fault', '"celar", fault', "part Z: its room is empty.*cellar"),
        (', fault = "The cellar floods"', "", "part Z: say what happens"),
        ('strikes = ["D"]', 'strikes = ["Q"]', "strikes names 'Q', which is no part"),
        ('strikes = ["D"]', 'strikes = ["D", "A"]', "a mode belongs to one part"),
        ('["P1", "P2"]', '["P1", "Z"]', "strikes something that is no part"),
        ('strikes = ["P1", "P2"],', "", "part J: .*Name the parts"),
        ('for = ["P2"]', 'for = ["PM"]', "gives no power to PM"),
        ('for = ["P2"]', 'for = ["A"]', "A only passes power on"),
        ("late = true", 'late = "yes"', "late must be true or false"),
        ("demand = 2", "demand = 6", "PM can never work"),
        ("norm = 1e-4", "norm = 10000", "dossier: norm must be a probability"),
        ("demands = 4", "", "dossier: give a note, and the demands"),
        ("budget = 60", "budget = 6", "pays for no measure"),
        ("factor = 5", "factor = 0.2", "measure 1: .*factor above 1"),
        ('part = "A"', 'part = "Z"', "two measures are for one part"),
    ],
)
def test_a_bad_dossier_names_the_place_and_the_mend(tmp_path, old, new, message):
    assert DOSSIER_FILE.count(old) == 1
    with pytest.raises(ft.FileError, match=f"mine.toml.*{message}"):
        opened(tmp_path, DOSSIER_FILE.replace(old, new))


def test_a_missing_file(tmp_path):
    with pytest.raises(ft.FileError, match="does not exist"):
        practice(file=tmp_path / "none.toml")


def tangle(dice):
    """Wiring that the generator would never make: loops, votes on power, powered sensors."""
    power, signal = ["G", "D", "A", "B", "T", "S"], ["L", "C", "M"]
    kinds = dict(
        zip(
            power,
            ["grid", "diesel", "switchboard", "switchboard", "tie", "changeover"],
            strict=True,
        )
    )
    kinds |= {"L": "sensor", "C": "controller", "M": "operator"}
    barrier = dice.random() < 0.5
    kinds |= dict.fromkeys(["X1", "X2", "X3"], "gate" if barrier else "pump")
    parts = []
    for name, kind in kinds.items():
        needs = []
        for sources, chance in ((power, 1 if name in "ABTS" else 0.4), (signal, 0.25)):
            if name != "G" and dice.random() < chance:
                chosen = dice.sample([s for s in sources if s != name], dice.randint(1, 2))
                needs.append(f"{dice.choice([1, 1, len(chosen)])} of {', '.join(chosen)}")
        size = {"capacity": dice.randint(1, 3)} if kind == "pump" else {}
        parts.append({"name": name, "kind": kind, "p": 0.1, "needs": needs} | size)
    passages = [{"parts": ["X1", "X2"]}, {"parts": ["X3"]}]
    water = {"passages": passages} if barrier else {"demand": dice.randint(1, 5)}
    for part in parts:
        part |= {"room": dice.choice(["", "", "cellar", "shed"]), "late": dice.random() < 0.05}
    parts[1]["too_small_for"] = dice.sample(["X1", "X2", "C"], dice.randint(0, 1))
    parts.append({"name": "Z", "kind": "hazard", "p": 0.1, "room": "cellar", "fault": "It floods"})
    return {"format": 2, "parts": parts} | water


def test_any_structure_that_is_accepted_gets_everything():
    dice, accepted, loops = random.Random(1), 0, 0
    while accepted < 40:
        try:
            problem = Problem(from_data(tangle(dice)))
        except ft.FileError:
            continue
        accepted += 1
        loops += any(name in problem.structure.upstream(name) for name in problem.events)
        assert problem.verdict(problem.solution()).outcome == "right"
        assert problem.verdict(~problem.solution()).example
        assert "<svg" in problem._repr_mimebundle_()["text/html"]
    assert loops >= 8
