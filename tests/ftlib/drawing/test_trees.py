import itertools
import random
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

import ftlib as ft
from ftlib.drawing.lettering import wrap
from ftlib.drawing.tree import TreeDrawing
from tests.browser import chromium, new_page
from tests.support import shared

Jg, Eg = ft.Event("Jg", 2.4e-3, "Gate jams"), ft.Event("Eg", 1.5e-4, "Gate power fails")
GATE = ft.OR(Jg, Eg, name="Gate stays open")
WORDS = [
    "WWWW",
    "gate",
    "Überlastung",
    "a_long_identifier_of_a_valve_0017",
    "水門が閉まらない",
    "I",
]


def texts(diagram):
    root = ElementTree.fromstring(diagram.svg)
    return ["".join(e.itertext()) for e in root.iter("{http://www.w3.org/2000/svg}text")]


def random_tree(seed):
    chance = random.Random(seed)

    def label():
        return " ".join(chance.choices(WORDS, k=chance.randint(1, 5)))

    nodes = [ft.Event(f"e{i}", chance.random() ** 9, label(), undeveloped=i == 0) for i in range(6)]
    nodes.append(ft.House("house", True))
    for number in range(7):
        inputs = chance.sample(nodes[-6:], chance.randint(2, 3))
        inputs += [inputs[0].copy(f"{number}{tag}") for tag in "ab"] * (number == 2)
        gate = chance.choice([ft.AND, ft.OR, lambda *a, **k: ft.AtLeast(2, *a, **k)])
        nodes.append(gate(inputs, name=label() if number % 2 else None))
    return ft.OR(nodes[-1], ~nodes[-2], nodes[-3] ^ nodes[0])


@pytest.mark.parametrize("seed", range(40))
def test_boxes_never_overlap_and_lines_never_cross(seed):
    for row in TreeDrawing(random_tree(seed), {}, depth=20).rows:
        assert all(right.x - left.x > 0.999 for left, right in itertools.pairwise(row))
        for box in filter(lambda box: box.children, row):
            assert box.children[0].x - 1e-9 <= box.x <= box.children[-1].x + 1e-9


@pytest.mark.slow
def test_in_a_browser_no_text_touches_other_text_or_leaves_the_picture():
    measure = """svg => [svg, ...svg.querySelectorAll('text')].map(e => {
        const r = e.getBoundingClientRect(), m = e == svg ? 0 : r.height / 5;
        return [r.left, r.top + m, r.right, r.bottom - m, e.textContent] })"""
    with chromium() as browser:
        page = new_page(browser)
        for seed in range(6):
            page.set_content(random_tree(seed).draw(depth=20).svg)
            whole, *boxes = page.locator("svg").evaluate(measure)
            boxes = [box for box in boxes if box[4]]
            assert all(whole[0] <= b[0] and b[2] <= whole[2] and b[3] <= whole[3] for b in boxes)
            for a, b in itertools.combinations(boxes, 2):
                assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (a, b)


def test_each_node_has_its_probability_and_the_text_says_the_same():
    drawn = ft.AND(GATE.copy(1), GATE.copy(2), name="Both").draw(values={"Jg": 0.5, "Eg": 0.2})
    numbers = [text for text in texts(drawn) if re.fullmatch(r"[\d.]+", text)]
    assert sorted(numbers) == ["0.2", "0.2", "0.36", "0.5", "0.5", "0.6", "0.6"]
    assert drawn.text.splitlines()[:3] == [
        "Both [AND]: 0.36",
        "  Gate stays open[1] [OR]: 0.6",
        "    Gate jams (Jg[1]): 0.5",
    ]
    assert set(GATE._repr_mimebundle_()) == {"text/html", "image/svg+xml", "text/plain"}


def test_a_tree_can_be_drawn_without_numbers():
    drawn = GATE.draw(numbers=False)
    assert "Gate jams" in texts(drawn) and not re.search(r"\d", "".join(texts(drawn)) + drawn.text)


def test_a_repeated_subtree_is_drawn_once():
    rebuilt = ft.OR(Jg, Eg, name="Gate stays open")
    drawn = ft.OR(GATE & ft.Event("a", 0.1), rebuilt & ft.Event("b", 0.1)).draw()
    assert texts(drawn).count("Gate jams") == 1 and texts(drawn).count("A") == 2
    assert "marked A" in drawn.text and "see A" in drawn.text


def test_copies_are_stacked_only_while_they_agree():
    tree = ft.AtLeast(2, [GATE.copy(number) for number in range(8)])
    assert "8 copies" in tree.draw().text
    changed = tree.draw(values={"Jg[3]": 0.5}).text
    assert "7 copies" in changed and "(Jg[3]): 0.5" in changed


def test_a_large_tree_folds_to_a_depth_or_from_a_gate():
    tree = ft.load(shared("open-psa/aralia/das9201.xml"))
    assert tree.draw().width < 2000 and "not shown further" in tree.draw().text
    assert len(tree.draw(depth=1).text.splitlines()) == 1 + len(tree.inputs)
    gate = next(node for node in tree.inputs if node.inputs)
    assert tree.draw(top=gate.name, depth=2).text == gate.draw(depth=2).text


def test_a_tree_that_cannot_be_calculated_is_still_drawn():
    tree = ft.load(shared("open-psa/aralia/cea9601.xml"))
    before = ft.set_node_limit(20_000)
    try:
        assert tree.draw(depth=1).text.splitlines()[0].endswith(": ?")
    finally:
        assert ft.set_node_limit(before) == 20_000


def test_a_long_chain_and_a_wide_gate_stay_readable():
    chain = Jg
    for number in range(1200):
        chain = (ft.AND, ft.OR)[number % 2](chain, ft.Event(f"e{number}", 0.5))
    assert chain.draw().height < 2000
    assert "489 more inputs" in ft.OR([ft.Event(f"e{i}", 1e-4) for i in range(500)]).draw().text


def test_a_users_text_stays_text(tmp_path):
    label = '<b>&"$x^$\x00'
    drawn = ft.Event("</desc><script>", 0.1, label).draw()
    assert '<b>&"$x^$' in texts(drawn) and "<script" not in drawn.svg + drawn.html
    drawn.save(tmp_path / "odd.png")


def test_it_saves_as_svg_png_and_pdf(tmp_path):
    for name in ("tree.svg", "tree.PNG", "tree.pdf"):
        GATE.save(tmp_path / name)
    assert "Gate jams" in (tmp_path / "tree.svg").read_text("utf-8")
    assert (tmp_path / "tree.pdf").read_bytes().startswith(b"%PDF")
    pixels = imread(tmp_path / "tree.PNG")
    assert pixels.shape[1] == 2 * round(GATE.draw().width) and 0.7 < pixels[..., :3].mean() < 0.99


def test_wrapping_loses_no_word():
    text = "Gate stays open in a_storm of-the century"
    assert "".join(wrap(text, 60, 12)).replace(" ", "") == text.replace(" ", "")
    assert wrap("word " * 100, 60, 12, most_lines=2)[-1].endswith("…")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depth": -1}, "number of levels"),
        ({"top": "Gate stay open"}, "Did you mean 'Gate stays open'"),
        ({"values": {"Jg": np.array([0.1, 0.2])}}, "but Jg has a list"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ft.FaultTreeError, match=message):
        GATE.draw(**options)
