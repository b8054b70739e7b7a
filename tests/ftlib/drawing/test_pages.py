"""A tree on pages is the whole tree, and can be read on paper."""

import random
import re
import zlib
from collections import defaultdict
from itertools import combinations

import pytest
from PIL import Image

import ftlib as ft
from ftlib.drawing import Sketch
from tests.ftlib.drawing.paper import MM, Area, Page

WORDS = ["gate", "Überlastung", "hydraulic pump", "does not start", "10 m³/s", "<b>&$x$"]
PAPERS = {"A4": {210, 297}, "a4 Portrait": {210, 297}, "A4 LANDSCAPE": {210, 297}}
PAPERS |= {"A3": {297, 420}, "letter landscape": {215.9, 279.4}}


def events(count, start="e", label=None):
    return [ft.Event(f"{start}{n}", 1.23e-105 if n == 1 else 1e-3, label) for n in range(count)]


def random_tree(seed):
    chance = random.Random(seed)

    def label():
        return " ".join(chance.choices(WORDS, k=chance.choice([0, 1, 2, 3, 2 + seed % 4 * 4])))

    free = [ft.Event(f"e{n}", chance.random() ** 9, label(), undeveloped=n == 0) for n in range(24)]
    free += [ft.House("h0", True), *(ft.OR(events(2, "c"), name="g0").copy(n) for n in range(3))]
    gates = []
    while len(free) > 1:
        chance.shuffle(free)
        count = chance.choice([1, 2, 2, 3, 4, 11])
        inputs = free[:count] + chance.sample(gates, len(gates) > 2 and chance.random() < 0.4)
        sorts = [ft.AND, ft.OR, lambda *a, **k: ft.AtLeast(2, *a, **k)]
        sorts = {1: [ft.NOT], 2: [*sorts, ft.XOR]}.get(len(inputs), sorts)
        gates.append(chance.choice(sorts)(inputs, name=f"g{len(gates) + 1}", label=label()))
        free[:count] = [gates[-1]]
    return free[0]


def chain(length):
    tree = ft.Event("e99", 0.5)
    for number, event in enumerate(events(length)):
        tree = (ft.AND, ft.OR)[number % 2](tree, event, name=f"g{number}")
    return tree


def structure(node):
    if not node.inputs:
        return node.name
    word = (
        f"≥{node.k} of {len(node.inputs)}" if isinstance(node, ft.AtLeast) else type(node).__name__
    )
    return node.name, word, [structure(child) for child in node.inputs]


def saved(picture, folder, page="A4"):
    picture.save(folder / "t.svg", page=page)
    return [Page(file) for file in sorted(folder.iterdir())]


def read_structure(pages):
    """Follow lines and transfers from the top, and check that both ends of a transfer agree."""
    starts, came_from, seen = {}, defaultdict(set), set()
    for number, page in enumerate(pages, 1):
        for frame in page.frames:
            if heading := page.heading(frame):
                assert starts.setdefault(heading[0], (number, frame, heading[1]))[1] is frame

    def read(number, frame):
        seen.add(frame)
        under = pages[number - 1].under(frame)
        name = re.search(r"(?m)^[ceghp]\d+(\[\d\])?$", frame.text)
        if transfer := re.fullmatch(r"(\w+) on page (\d+)", under):
            there, start, _ = starts[transfer[1]]
            assert there == int(transfer[2]) and (start.text == frame.text or not name)
            came_from[transfer[1]].add(number)
            return read(there, start)
        inputs = [part for child in frame.inputs for part in read(number, child)]
        if frame.text.startswith("More inputs"):
            assert not under  # it is no gate
            return inputs
        return [(name[0], under, inputs) if inputs else name[0]]

    (tree,) = read(1, pages[0].frames[0])
    assert came_from == {letter: start[2] for letter, start in starts.items()}
    assert len(seen) == sum(len(page.frames) for page in pages)
    return tree


def check_looks(pages, millimetres):
    for number, page in enumerate(pages, 1):
        assert set(page.millimetres) == millimetres
        assert page.width == pytest.approx(page.millimetres[0] * MM, abs=0.01)  # units are points
        assert min(page.sizes) >= 7 and page.title_size == pages[0].title_size
        assert f"Page {number} of {len(pages)}" in [word.text for word in page.words]
        inside = Area(20 * MM, 20 * MM, page.width - 20 * MM, page.height - 20 * MM)
        assert all(map(inside.holds, page.words + page.shapes))
        solid = page.frames + page.triangles
        loose = [word for word in page.words if not any(area.holds(word) for area in solid)]
        for group in (page.words, solid + loose):
            assert not [(a, b) for a, b in combinations(group, 2) if a.touches(b)]


@pytest.mark.parametrize("seed", range(10))
def test_the_pages_of_a_random_tree(seed, tmp_path):
    tree, page = random_tree(seed), list(PAPERS)[seed % 5]
    pages = saved(tree, tmp_path, page)
    assert read_structure(pages) == structure(tree)
    check_looks(pages, PAPERS[page])
    if " " in page:
        assert (pages[0].width > pages[0].height) == ("landscape" in page.lower())


SHARED = ft.OR(events(2, "p"), name="g99")
SPECIAL = {
    "one event": ft.Event("e0", 0.1),
    "wide OR": ft.OR(events(40), name="g0"),
    "wide vote": ft.AND(ft.AtLeast(2, events(100), name="g1"), ft.Event("p0", 0.1), name="g0"),
    "chain": chain(40),
    "long labels": ft.AND(events(9, label="a long label " * 20), name="g0", label="long " * 50),
    "often used": ft.OR(
        [ft.AND(e, SHARED, name=f"g{n + 1}") for n, e in enumerate(events(30))], name="g0"
    ),
}


@pytest.mark.parametrize("name", SPECIAL)
def test_the_pages_of_an_unusual_tree(name, tmp_path):
    pages = saved(SPECIAL[name], tmp_path)
    assert read_structure(pages) == structure(SPECIAL[name])
    check_looks(pages, PAPERS["A4"])


def test_a_pdf_has_true_pages_and_real_text(tmp_path):
    tree = chain(12)
    count = len(saved(tree, tmp_path, "A4 landscape"))
    tree.save(tmp_path / "t.pdf", page="A4 landscape")
    pdf = (tmp_path / "t.pdf").read_bytes()
    sizes = re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf)
    assert [[round(float(side) / MM, 2) for side in size] for size in sizes] == [[297, 210]] * count
    streams = b"".join(map(zlib.decompress, re.findall(rb"(?s)>>\nstream\n(.*?)\nendstream", pdf)))
    assert count > 1 and b"/FontFile2" in pdf and b"/ToUnicode" in pdf
    assert 7 <= min(map(float, re.findall(rb"/F\d+ (\S+) Tf", streams))) < 9


def test_a_png_has_the_size_of_its_paper(tmp_path, monkeypatch):
    from matplotlib.text import Text

    sizes, draw = [], Text.draw
    monkeypatch.setattr(
        Text, "draw", lambda text, on: sizes.append(text.get_size()) or draw(text, on)
    )
    ft.OR(events(2)).save(tmp_path / "t.png", page="A4")
    with Image.open(tmp_path / "t.png") as image:
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert image.size == pytest.approx((2480, 3508), abs=1)
    assert min(sizes) >= 7 and b"ftlib-page" in (tmp_path / "t.png").read_bytes()[:200]


def words_on(pages):
    return [word.text for page in pages for word in page.words]


def test_the_options_of_a_drawing_hold_on_pages(tmp_path):
    tree = chain(3)
    words = words_on(saved(tree.draw(values={"e0": 0.25}, top="g0"), tmp_path))
    assert {"0.25", "0.125"} <= set(words) and "g1" not in words
    assert "AND: all inputs" in words and not re.search("OR|Transfer|House", " ".join(words))
    words = words_on(saved(tree.draw(numbers=False, depth=1), tmp_path))
    assert "+" in words and "e0" not in words and not re.search("×|draw\\(", " ".join(words))


def test_a_tree_that_cannot_be_calculated_is_whole_too(tmp_path, node_limit):
    node_limit(10)
    tree = ft.AtLeast(2, events(12), name="g0")
    pages = saved(tree, tmp_path)
    assert read_structure(pages) == structure(tree) and "?" in words_on(pages)
    assert ".probability" not in " ".join(words_on(pages))


def test_text_that_no_box_holds_is_reported(tmp_path):
    with pytest.warns(ft.FileWarning, match="too long for a box.* e0"):
        check_looks(saved(ft.Event("e0", 0.1, "word " * 500), tmp_path), PAPERS["A4"])


def test_files_are_numbered_and_none_is_deleted(tmp_path):
    path = tmp_path / "t.svg"
    (tmp_path / "t-2024.svg").write_text("mine")
    ft.OR(events(400)).draw(numbers=False).save(path, page="A4")
    assert (tmp_path / "t-01.svg").exists() and not path.exists()
    with pytest.warns(ft.FileWarning, match="still there: t-01.svg, t-02.svg"):
        ft.Event("a", 0.1).save(path, page="A4")
    for file in tmp_path.glob("t-??.svg"):
        file.unlink()
    with pytest.warns(ft.FileWarning, match=r"still there: t.svg\. "):
        chain(30).save(path, page="A4")
    assert (tmp_path / "t-1.svg").exists() and (tmp_path / "t-2024.svg").read_text() == "mine"


def test_nothing_is_written_over_another_file_or_before_all_is_drawn(tmp_path, monkeypatch):
    (tmp_path / "t-2.svg").write_text("mine")
    with pytest.raises(ft.FileError, match="t-2.svg: exists, and is not a page"):
        chain(30).save(tmp_path / "t.svg", page="A4")
    drawn = iter([b"one page"])
    monkeypatch.setattr("ftlib.drawing.paper._png", lambda page: next(drawn))
    with pytest.raises(StopIteration):
        chain(30).save(tmp_path / "t.png", page="A4")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("picture", "name", "page", "message"),
    [
        (SHARED, "t.pdf", "A5", "'A5' is not a known page. Use \"A4\""),
        (SHARED, "t.pdf", "A4 sideways", "not a known page"),
        (SHARED, "t.pdf", "", "not a known page"),
        (SHARED, "t.pdf", True, "not a known page"),
        (SHARED, "t.xml", "A4", "has no pages. Leave out page="),
        (SHARED.draw(), "t.doc", "A4", "ending of a picture"),
        (Sketch(9, 9, ""), "t.svg", "A4", "Only the drawing of a tree"),
    ],
)
def test_a_wrong_page_is_explained(picture, name, page, message, tmp_path):
    with pytest.raises(ft.FileError, match=message):
        picture.save(tmp_path / name, page=page)
    assert not list(tmp_path.iterdir())


def test_without_pages_a_file_is_whole_and_only_the_notebook_has_advice(tmp_path):
    tree, path = ft.OR(*events(20), chain(3).copy("a"), chain(3).copy("b")), tmp_path / "t.svg"
    picture = tree.draw()
    assert "draw(" in picture._repr_mimebundle_()["text/html"]
    assert "draw(" not in picture.svg + picture.html + tree.draw(depth=0).svg
    tree.save(path)
    assert all(f" {name}: " in path.read_text("utf-8") for name in tree.events())
    with pytest.warns(ft.FileWarning, match='parts are left out.*page="A4"'):
        ft.OR(events(200)).save(path)
    assert "189 more inputs" in path.read_text("utf-8") and "page=" not in path.read_text("utf-8")
