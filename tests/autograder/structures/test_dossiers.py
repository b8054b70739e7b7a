"""Dossiers: the worked case, the generated ones, and what their papers and offers give away."""

import re
from collections import Counter
from dataclasses import replace
from itertools import product
from math import prod
from random import Random

import pytest

import ftlib as ft
from autograder import practice
from autograder.judging.truth_table import Situations, tree_table
from autograder.structure_model import mistakes
from autograder.structure_model.model import TOP
from autograder.structure_model.simulator import outages, simulate
from autograder.structures.examples import TIDAL_SLUICE
from autograder.structures.measures import RULES, idle_parts
from autograder.structures.problem import Problem

SLUICE = Problem(TIDAL_SLUICE)


@pytest.fixture(scope="module")
def dossiers():
    return [practice(4, seed) for seed in range(1000)]


def without(tree, *names):
    return tree.replace(lambda node: ft.House(node.name, False) if node.name in names else None)


def test_the_worked_sluice():
    tree, decision = SLUICE.solution(), SLUICE.decision
    assert decision.probabilities == pytest.approx({"D": 1.445892e-2, "Dr": 5.982036e-3}, rel=1e-6)
    assert tree.probability() == pytest.approx(1.843325e-3, rel=1e-6)
    assert len(SLUICE.cut_sets()) == 19
    assert list(tree.cut_sets())[:2] == [{"Z", "HP"}, {"H", "HP"}]
    assert (f"{SLUICE.per_year:.2e}", SLUICE.norm, decision.meets_norm) == ("5.53e-05", 4e-5, False)
    for name, year in (("Z", 3.33e-5), ("I", 4.93e-5), ("Dr", 5.48e-5)):
        assert decision.yearly(without(tree, name).probability()) == pytest.approx(year, abs=5e-8)
    assert decision.after["D"] == pytest.approx(5.43e-5, abs=1e-7)
    assert decision.best_measure == "Z"


def test_the_simulator_gives_the_worked_sluice_state_by_state():
    parts, total = TIDAL_SLUICE.parts, 0
    situations = Situations(TIDAL_SLUICE.by_name)
    for failed in situations.listed(
        outages(TIDAL_SLUICE, situations.failed, situations.everywhere)[TOP]
    ):
        total += prod(part.p if part.name in failed else 1 - part.p for part in parts)
    assert total == pytest.approx(1.843325e-3, rel=1e-6)


def test_a_thousand_model_trees_equal_the_forward_model_in_every_state(dossiers):
    for problem in dossiers:
        situations = Situations(problem.events)
        everything = situations.failed, situations.everywhere
        truth = outages(problem.structure, *everything)[TOP]
        assert tree_table(problem.solution(), *everything) == truth, problem.seed


def works(structure, name, failed, path=(), motor=None):
    """The rules of inference once more, backward and for one state."""
    part = structure[name]
    rooms = {structure[event].room for event in failed if structure[event].kind == "hazard"}
    is_hit = part.room in rooms or any(name in structure[event].strikes for event in failed)
    if name in failed or name in path or is_hit or part.late or motor in part.too_small_for:
        return False
    for need in part.needs:
        load = (motor or name) if need.supply == "power" else None
        live = [works(structure, other, failed, (*path, name), load) for other in need.suppliers]
        if sum(live) < need.count:
            return False
    return True


def test_the_simulator_follows_the_rules_of_inference(dossiers):
    chance = Random(4)
    for structure in (problem.structure for problem in dossiers[:150]):
        parts = [part.name for part in structure.parts if not part.is_cause]
        for _ in range(20):
            failed = set(chance.sample(list(structure.by_name), chance.randint(0, 3)))
            expected = {name for name in parts if works(structure, name, failed)}
            assert simulate(structure, failed).working & {*parts} == expected


def test_each_takes_two_to_four_rules_and_each_family_has_them_all(dossiers):
    seen = Counter()
    for problem in dossiers[:300]:
        assert 2 <= len(problem.rules) <= 4
        assert 1 <= len(idle_parts(problem.structure)) <= 2
        parts = problem.structure.parts
        assert any(part.interval for part in parts) and any(part.hours for part in parts)
        seen.update((problem.structure.family, rule) for rule in problem.rules)
    assert len(seen) == 3 * len(RULES) and min(seen.values()) >= 15


def test_overlooking_a_rule_gets_that_rules_diagnosis(dossiers):
    for problem in dossiers[:30]:
        trees = (mistake.tree() for mistake in problem.mistakes() if mistake.title in RULES)
        assert {RULES[problem.verdict(tree).mistake] for tree in trees} == {*problem.rules}


def test_a_room_is_named_also_beside_a_second_slip():
    verdict = SLUICE.verdict(without(SLUICE.solution(), "Z", "U"))
    assert verdict.mistake == "A forgotten room" and "cellar" in verdict.message
    assert "hand pump HP leaks; the cellar floods (Z)." in verdict.example
    too_wide = SLUICE.verdict(SLUICE.solution() | SLUICE.events["Z"])
    assert too_wide.mistake == "A shared cause that strikes too much"


def test_a_cause_is_named_only_if_the_counter_example_has_it():
    verdict = SLUICE.verdict(without(SLUICE.solution(), "Z", "I") | SLUICE.events["G"])
    assert verdict.detail["failed"] == ["G"] and "cellar" not in verdict.message
    assert "ice" not in verdict.message


def test_a_rate_in_a_right_tree_is_named():
    rate = ft.Event("D", 4e-5)
    verdict = SLUICE.verdict(SLUICE.solution().replace(lambda n: rate if n.name == "D" else None))
    assert verdict.outcome == "right" and "rate per hour" in verdict.message
    assert "0.014" not in verdict.message


def numbers(pattern, text):
    return [float(found.replace(",", "")) for found in re.findall(pattern, text)]


def test_the_notes_minutes_and_kilowatts_say_what_the_model_does(dossiers):
    seen = Counter()
    for problem in dossiers:
        structure = problem.structure
        minutes = numbers(r"(\d+) minutes", problem.note)
        late = [part for part in structure.parts if part.late]
        if len(minutes) == 3:
            travel, work, limit = minutes
            turns = 2 if "one after the other" in problem.note and not late else 1
            assert travel < limit and (travel + turns * work - limit) * (1 if late else -1) >= 5
            seen["late" if late else "in time"] += 1
        else:
            assert not late
        heavy = {name for part in structure.parts for name in part.too_small_for}
        if rating := numbers(r"(?:at most|can give) (\d+) kW", problem.note):
            groups = re.findall(r"((?:[A-Z]\w?(?:, | and )?)+) uses? (\d+) kW", problem.note)
            loads = {n: int(kw) for names, kw in groups for n in re.findall(r"[A-Z]\w?", names)}
            fed = {motor.name for motor in structure.motors_on(structure.of_kind("diesel")[0].name)}
            started = {name for name in fed if loads[name] <= rating[0]}
            if never := re.search(r"We never run (.*?) on ", problem.note):
                started -= set(re.findall(r"[A-Z]\w?", never[1]))
            assert fed - started == heavy
            assert sum(loads[name] for name in started) < rating[0]
            seen["too small" if heavy else "large enough"] += 1
        else:
            assert not heavy
    assert len(seen) == 4 and min(seen.values()) > 100


def test_the_note_has_the_figures_of_the_year(dossiers):
    for problem in dossiers[:200]:
        note = problem.note
        (demands,) = numbers(r"(\d+) (?:heavy storms|tides|times a year)", note)
        (too_much,) = [1 / n for n in numbers(r"out of (\d+)", note)] + [
            n / 100 for n in numbers(r"is ([\d.]+) %", note)
        ]
        (years,), (percent,) = (
            numbers(r"in ([\d,]+) years", note),
            numbers(r"use (\d+) %", note) or [100],
        )
        assert problem.per_year == pytest.approx(
            demands * too_much * problem.solution().probability()
        )
        assert problem.norm == pytest.approx(percent / 100 / years)


def test_the_papers_list_no_needs_and_no_answers(dossiers):
    for problem in dossiers[:40]:
        pages = [repr(problem), problem._repr_mimebundle_()["text/html"]]
        assert not re.search(r"\bneeds?\b|enough\)", problem.note)
        for page in pages:
            assert not re.search(r"1 of \d", page) and all(name in page for name in problem.events)
            assert not any(f"{p:g}" in page for p in problem.decision.probabilities.values())
    openings = {tuple(p.split()[0] for p in problem.note.split("\n\n")) for problem in dossiers}
    assert len(openings) > 900


def test_about_half_meet_the_norm_and_none_by_a_hair(dossiers):
    ratios = [problem.per_year / problem.norm for problem in dossiers]
    assert 400 < sum(ratio < 1 for ratio in ratios) < 600
    assert not any(0.9 < ratio < 1.1 for ratio in ratios)


def affordable(problem):
    return [offer for offer in problem.improvements() if offer.price <= problem.decision.budget]


def test_the_best_measure_is_clear(dossiers):
    for problem in dossiers[:200]:
        tree, offers = problem.solution(), affordable(problem)
        second, best = sorted(offers, key=lambda offer: offer.gain(tree) * offer.price)[-2:]
        assert best.gain(tree) * best.price > 1.29 * second.gain(tree) * second.price
        assert best == max(problem.improvements(), key=lambda offer: offer.gain(tree))
        assert best.part == problem.decision.best_measure


def test_the_best_measure_cannot_be_guessed(dossiers):
    def kind(problem, offer):
        return problem.structure[offer.part].kind

    offered = Counter(kind(p, offer) for p in dossiers[:500] for offer in affordable(p))
    won = Counter(p.structure[p.decision.best_measure].kind for p in dossiers[:500])
    clues = [
        lambda p, offer: p.improvements().index(offer),
        lambda p, offer: offer.price,
        lambda p, offer: len(offer.text),
        lambda p, offer: p.events[offer.part].p,
        lambda p, offer: round(p.events[offer.part].p / offer.p, 6),
        lambda p, offer: won[kind(p, offer)] / (offered[kind(p, offer)] + 1),
    ]
    for clue, choose in product(clues, (min, max)):
        guesses = [choose(affordable(p), key=lambda o, p=p: clue(p, o)) for p in dossiers[500:]]
        right = [
            g.part == p.decision.best_measure for g, p in zip(guesses, dossiers[500:], strict=True)
        ]
        assert sum(right) < 0.43 * len(right)


@pytest.mark.parametrize(
    ("question", "answer", "expected"),
    [
        ("probabilities", {"D": 4e-5 * 730 / 2, "Dr": 6e-3}, "right"),
        ("probabilities", {"D": 0.0145, "Dr": 1e-3}, "A rate used as a probability"),
        ("probabilities", {"D": 4e-5 * 730, "Dr": 6e-3}, "The whole test interval"),
        ("probabilities", {"D": 0.0145, "Dr": 3e-3}, "Half the running time"),
        ("probabilities", {"D": 0.0145}, "wrong"),
        ("per_demand", 1.8e-3, "right"),
        ("per_year", 5.5e-5, "right"),
        ("per_year", 3.33e-5, "A forgotten room"),
        ("per_year", 4.93e-5, "A forgotten common cause"),
        ("per_year", 1.84e-3 * 6, "Not every failure is a flood"),
        ("per_year", 1.84e-3 * 0.005, "The demands left out"),
        ("per_year", "5.5e-5", "wrong"),
        ("per_year", ..., "blank"),
        ("meets_norm", False, "right"),
        ("meets_norm", True, "The norm misread"),
        ("best_measure", "Z", "right"),
        ("best_measure", "HP", "Over the budget"),
    ],
)
def test_a_verdict_on_each_step_of_the_decision(question, answer, expected):
    verdict = SLUICE.decision.verdict(question, answer)
    assert (verdict.mistake or verdict.outcome) == expected


def test_a_year_that_counts_on_a_late_recovery_is_named():
    late = Problem(TIDAL_SLUICE.with_parts(replace(TIDAL_SLUICE["HP"], late=True)))
    assert late.decision.verdict("per_year", SLUICE.per_year).mistake == mistakes.TOO_LATE
    assert late.verdict(SLUICE.solution()).mistake == mistakes.TOO_LATE


def test_the_rules_of_thumb_are_accepted_all_the_way(dossiers):
    for problem in dossiers[:200]:
        rows = [part for part in problem.structure.parts if part.rate]
        rough = {part.name: part.rate * (part.hours or part.interval / 2) for part in rows}
        used = {name: p for name, p in rough.items() if name in problem.solution().events()}
        year = problem.decision.yearly(problem.solution().probability(used))
        assert problem.decision.verdict("probabilities", rough).outcome == "right"
        assert year == pytest.approx(problem.per_year, rel=problem.decision.tolerance)


def test_other_levels_have_no_note_and_no_year():
    assert practice(3, 1).note == ""
    with pytest.raises(ft.FaultTreeError, match=r"practice\(level=4\)"):
        _ = practice(3, 1).per_year
