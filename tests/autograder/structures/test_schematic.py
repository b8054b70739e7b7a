"""The drawing is checked as a reader sees it: by where its lines, symbols and words lie."""

import random
import re
import subprocess
import sys
from collections import Counter
from itertools import combinations, product
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from autograder.cases.afsluitdijk.structure import SCOPES, culverts
from autograder.structure_model.model import CAUSES, KINDS, Part, Structure
from autograder.structures.examples import POLDER
from autograder.structures.generator import generate
from autograder.structures.schematic import Schematic, draw, spacing
from autograder.structures.schematic.items import Item
from autograder.structures.schematic.pipework import Pipework
from autograder.structures.schematic.routing import Channel
from autograder.structures.schematic.symbols import SYMBOLS
from tests.autograder.structures.drawings import (
    check_needs,
    check_overlap,
    crossings,
    overlap,
    pipe_pieces,
    tangle,
    thick,
    waterworks,
    word_boxes,
)


@pytest.fixture(scope="module")
def generated():
    return [Schematic(generate(level, seed)) for level in (1, 2, 3) for seed in range(40)]


@pytest.fixture(scope="module")
def schematics(generated):
    dam = [Schematic(culverts(scope), tags=False, inland="lake") for scope in SCOPES]
    own = [*map(tangle, range(12)), *map(waterworks, range(20))]
    return [Schematic(POLDER), *dam, *generated, *map(Schematic, own)]


def test_nothing_overlaps_and_no_line_runs_through_a_symbol_or_a_word(schematics):
    for schematic in schematics:
        for failed in (None, list(schematic.structure.by_name)[::3]):
            check_overlap(schematic, failed)


def test_pipes_meet_only_where_their_water_does(schematics):
    for number, schematic in enumerate(schematics):
        water = schematic.plan.water
        pipes = [points for points, _ in water.pipes()] if isinstance(water, Pipework) else []
        for one, other in combinations(pipes, 2):
            if one[0] != other[0] and one[-1] != other[-1]:
                for a, b in product(pipe_pieces(one), pipe_pieces(other)):
                    assert not overlap(thick(a, 4), thick(b, 4)), number


def test_two_lines_that_swap_places_cross_once_and_do_not_run_together():
    left, right = Item(x=0), Item(x=40)
    channel, wires = Channel([Item(x=0, y=90, feeds=[right]), Item(x=40, y=90, feeds=[left])]), {}
    channel.lay(0, wires)
    assert crossings(SimpleNamespace(wires=wires)) == 1
    assert [wires[item].down[-1][::2] for item in (left, right)] == [(40, 90), (0, 90)]


def test_few_lines_cross(generated):
    counts = [crossings(schematic.plan) for schematic in generated]
    assert sum(counts) / len(counts) < 2.5
    assert max(counts) <= 12


def test_a_generated_structure_fits_beside_a_tree(generated):
    pictures = [schematic.draw([]) for schematic in generated]
    assert max(picture.width for picture in pictures) <= 720
    assert max(picture.height for picture in pictures) <= 620


def test_the_lines_say_what_each_part_needs(schematics):
    for schematic in schematics:
        check_needs(schematic)


def test_the_spacing_is_the_cheapest_there_is():
    chance = random.Random(1)
    for _ in range(30):
        pairs = [chance.sample(range(3), 2) for _ in range(7)] + [(0, 1), (1, 2)]
        wishes = [spacing.Wish(a, b, chance.randint(-3, 3), chance.randint(1, 9)) for a, b in pairs]

        def price(x, wishes=wishes):
            return sum(w.price * max(0, x[w.last] - x[w.first] - w.most) for w in wishes)

        tried = product([0], range(-7, 8), range(-7, 8))
        assert price(spacing._cheapest(wishes)) == min(map(price, tried))


def test_every_kind_has_a_symbol_of_its_own():
    assert SYMBOLS.keys() == KINDS.keys() - set(CAUSES)
    assert len(set(SYMBOLS.values())) == len(SYMBOLS)


def test_the_still_form_holds_shapes_words_and_a_text_alternative():
    picture = draw(POLDER)
    attributes = {name for tag in ElementTree.fromstring(picture.svg).iter() for name in tag.attrib}
    assert not [name for name in attributes if name in ("id", "class") or name.startswith("data")]
    assert {"2 of 3", "10 m³/s", "P3"} <= {text for text, _ in word_boxes(picture)}
    assert "Controller C: power from A; signal from 2 of L1, L2, L3." in picture.text


def test_a_state_shows_without_colour():
    schematic = Schematic(POLDER)
    words = Counter(text for text, _ in word_boxes(schematic.draw(["G"])))
    assert (words["failed"], words["cut off"]) == (1, 4)  # A, C, P1 and P2
    assert "Pumped: 10 m³/s. Needed: 10 m³/s." in words

    dam = Schematic(culverts(), tags=False)  # its crowded row has no room for such words
    states = [[], *([name] for name in dam.structure.by_name)]
    grey = {re.sub(r"#\w{3,6}|<desc>.*</desc>", "", dam.draw(s).svg, flags=re.S) for s in states}
    assert len(grey) == len(states)
    assert "Culvert 2: OPEN" in dict(word_boxes(dam.draw(["Ec[C2]"])))


def test_names_stay_text():
    odd = Structure("<b>&", (Part("<P>", "pump", 0.1, capacity=1, label="$a$ & <i>"),), demand=1)
    texts = [tag.text for tag in ElementTree.fromstring(draw(odd).svg).iter()]
    assert {"<P>", "$a$ & <i>"} <= set(texts)


def test_drawing_needs_no_numpy_matplotlib_or_widgets():
    code = (
        "import sys\n"
        "sys.modules.update(dict.fromkeys(['numpy', 'pandas', 'matplotlib', 'ipywidgets']))\n"
        "from autograder.structures import examples, schematic\n"
        "assert '<svg' in schematic.draw(examples.POLDER).html"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
