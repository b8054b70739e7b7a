"""Published models against their known results, and random probabilities against SCRAM."""

import csv
import json
import os
import random
import re
import subprocess
from xml.etree import ElementTree

import pytest

import ftlib as ft
from tests.ftlib.files.test_mef import number, valued
from tests.ftlib.trees import afsluitdijk, random_tree
from tests.support import SHARED, need_program, shared

EXPECTED = SHARED / "open-psa" / "expected.csv"
ABSENT = [{"files": EXPECTED.name}]  # so that `shared` reports it
ROWS = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.exists() else ABSENT
# Together these take minutes. FTCOURSE_TEST_ALL_MODELS=1 runs them too.
SLOW = re.compile(r"cea9601|das9701|nus9601|edf9204|edfpa14[boq]")
QUICK = "baobab1 baobab2 chinese das9201 das9202 das9204 das9205 das9206 das9209 das9601 edf9201 "
QUICK += "edf9202 edf9206 edfpa15p isp9601 isp9602 isp9604 isp9605 isp9606"


def scram(path, *options):
    command = [need_program("scram"), "--bdd", "--probability", "1", *options, path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr + path.read_text()
    return ElementTree.fromstring(done.stdout)


def scram_probability(path):
    found = scram(path, "-l", "1").find(".//sum-of-products").get("probability")
    return pytest.approx(float(found), rel=1e-5, abs=0)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["files"])
def test_known_results(row, analyse):
    paths = [shared(f"open-psa/{name}") for name in row["files"].split()]
    if SLOW.search(row["files"]) and not os.environ.get("FTCOURSE_TEST_ALL_MODELS"):
        assert len(ft.load(*paths).events()) == int(row["basic_events"])
    elif re.search("das9701|nus9601", row["files"]):
        assert "node limit" in analyse(*paths, status=2)
    else:
        found = json.loads(
            analyse(*paths, "--json", *["--cut-sets=3"] * bool(row["minimal_cut_sets"]))
        )
        digits = 1e-9 if row["files"].startswith("aralia") else 5e-6
        assert found["probability"] == pytest.approx(float(row["probability"]), rel=digits, abs=0)
        assert found["basic_events"] == int(row["basic_events"])
        assert str(found.get("cut_set_count", "")) == row["minimal_cut_sets"]


@pytest.mark.parametrize("name", QUICK.split())
def test_random_probabilities(name, write):
    rng, text = random.Random(name), shared(f"open-psa/aralia/{name}.xml").read_text()
    path = write(re.sub("<float [^>]*>", lambda _: number(10 ** rng.uniform(-4, -1)), text))
    tree = ft.load(path)
    assert len({event.p for event in tree.events().values()}) == len(tree.events())
    assert tree.probability() == scram_probability(path)


def test_cut_sets_and_importance(write):
    rng, text = random.Random(0), shared("open-psa/aralia/chinese.xml").read_text()
    path = write(re.sub("<float [^>]*>", lambda _: number(rng.uniform(0.01, 0.3)), text))
    tree, report = ft.load(path), scram(path, "--importance", "1")
    products = {frozenset(e.get("name") for e in product) for product in report.iter("product")}
    assert set(tree.cut_sets()) == products
    theirs = {
        event.get("name"): [float(event.get(key)) for key in ("MIF", "CIF", "RAW", "RRW")]
        for event in report.find("results/importance")
    }
    for name, ours in ft.importance(tree).items():
        expected = pytest.approx(theirs[name], rel=1e-5)
        assert [ours.birnbaum, ours.criticality, ours.raw, ours.rrw] == expected


def test_scram_takes_what_we_save(tmp_path):
    odd = ft.Event("1 <é> & 水", 0.1, "two\nlines") | ft.Event("-", 0.2, "")
    grouped = afsluitdijk(change_culvert=lambda culvert: ft.common_cause(culvert, "Jg", 0.1))
    for tree in (afsluitdijk(), grouped, odd, odd.inputs[0], *map(random_tree, range(30))):
        tree.save(tmp_path / "tree.xml")
        assert tree.probability() == scram_probability(tmp_path / "tree.xml")


@pytest.mark.parametrize(
    "distribution",
    [ft.Lognormal(mean=0.2, error_factor=5), ft.Beta(0.5, 2), ft.Uniform(0, 0.4), "BSCU"],
    ids=repr,
)
def test_scram_samples_our_distributions_as_we_do(distribution, tmp_path):
    if distribution == "BSCU":
        tree = ft.load(shared("open-psa/small/BSCU.xml"))
    else:
        part = ft.Event("x", 0.2, distribution=distribution)
        tree = ft.common_cause(part.copy("1") & part.copy("2"), "x", 0.1)
    tree.save(tmp_path / "tree.xml")
    assert tree.probability() == scram_probability(tmp_path / "tree.xml")
    report = scram(tmp_path / "tree.xml", "--uncertainty", "1", "--num-trials", "50000")
    expected = pytest.approx(float(report.find(".//measure/mean").get("value")), rel=0.04)
    assert ft.uncertainty(tree, samples=50_000).mean == expected


@pytest.mark.parametrize(
    ("tag", "args"),
    [
        ("GLM", (0.01, 1e-3, 2e-2, 100)),
        ("Weibull", (1000, 1.5, 50, 400)),
        ("Weibull", (1000, 1.5, 500, 400)),
        *(("periodic-test", (1e-3, 100, 30, time)) for time in (10, 30, 130, 175)),
        ("sub", (0.9, 0.2, 0.3)),
        ("div", (0.9, 2, 3)),
        ("mean", (0.1, 0.2, 0.6)),
        ("pow", (0.3, 2.5)),
        ("log10", (2,)),
        ("lognormal-deviate", (-7, 0.8)),
        ("lognormal-deviate", (1e-3, 3, 0.9)),
        ("normal-deviate", (0.3, 0.04)),
        ("gamma-deviate", (2, 0.001)),
    ],
)
def test_expressions(tag, args, write):
    path = write(valued(f"<{tag}>{number(*args)}</{tag}>"))
    tree = ft.load(path)
    assert tree.probability() == scram_probability(path)
    if tag.endswith("deviate"):
        report = scram(path, "--uncertainty", "1", "--num-trials", "50000")
        expected = float(report.find(".//standard-deviation").get("value"))
        assert ft.uncertainty(tree, samples=50_000).samples.std() == pytest.approx(
            expected, rel=0.06
        )
