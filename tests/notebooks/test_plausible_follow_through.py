"""Follow-through is for a right method on a plausible earlier answer, and for nothing less."""

import pytest

import ftlib as ft
from autograder.answer_kinds.judge import judge
from autograder.authoring.key import Key
from tests.notebooks.declared import declared, sealed, verdict_in

LESSONS = ["1a-culvert", "1b-bernoulli", "1c-system", "2b-developing-trees", "3-scale-up"]
LESSONS += ["4a-rates", "2d-dossiers"]
L1A, L1B, L1C, _, L3, L4A, _ = LESSONS


def nonsense(key, number, event):
    if key.type == "tree":
        return event
    if key.type == "function":
        return lambda *arguments: number
    if key.type == "sets":
        return [{event.name}]
    if key.type == "choice":
        return not key.answer
    return [number] * len(key.answer) if isinstance(key.answer, list) else number


@pytest.mark.parametrize("lesson", LESSONS)
def test_one_number_and_one_event_for_every_answer_earn_no_follow_through(lesson):
    authors, keys = declared(lesson)
    trees = [key.answer for key in authors.values() if key.type == "tree"]
    events = {event.kind: event for tree in trees for event in tree.events().values()}
    pairs = [(x, ft.Event("x", min(x, 1))) for x in (0.123, 0, 1, 0.5, 42, 0.05, 1e-30)]
    pairs += [(0.123, ft.Event(kind, 0.123)) for kind in events]
    pairs += [(event.p, event) for event in events.values()]
    for number, event in pairs:
        answers = {name: nonsense(key, number, event) for name, key in authors.items()}
        # A choice does follow from a number that happens to be near the right one.
        near = 1e-7 < number < 1e-4
        followers = [n for n, k in keys.items() if k.follows and (k.type != "choice" or not near)]
        earning = [name for name in followers if judge(name, keys, answers).outcome == "follows"]
        assert not earning, (number, event)


@pytest.mark.parametrize(
    ("lesson", "name", "answers"),
    [
        (L1A, "both_gates", {"gate": "gate = Cp"}),
        (L1A, "culvert", {"both_gates": "both_gates = Cp"}),
        (L1A, "p_culvert", {"culvert": "culvert = Jg | Cp | Ep"}),
        (L1B, "p_open", {"p_culvert": "p_culvert = 0.123"}),
        (L1B, "p_open", {"bernoulli": "bernoulli = lambda i, n, p: 0.123"}),
        (L1B, "p_open", {"bernoulli": "bernoulli = lambda i, n, p: i"}),
        (
            L1B,
            "p_open",
            {"p_culvert": "p_culvert = 0.123", "bernoulli": "bernoulli = lambda i, n, p: p**i"},
        ),
        (L1C, "p_system", {"p_culvert": "p_culvert = 0.123"}),
        (L1C, "meets_norm", {"p_system": "p_system = 1e-20"}),
        (L3, "p_bounds", {"system_15": "system_15 = Qmore"}),
    ],
)
def test_a_right_method_on_nonsense_earns_nothing_and_is_told_why(lesson, name, answers):
    verdict = verdict_in(lesson, name, answers)
    assert verdict.share == 0 and "too far from the right answer" in verdict.message


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_foreseen_mistake_is_a_plausible_start(lesson):
    authors, keys = declared(lesson)
    right, tried = {name: key.answer for name, key in authors.items()}, 0
    for name, key in authors.items():
        for source, step in key.rules:
            for known in authors[source].foreseen:
                if known.verdict.outcome == "right":
                    continue
                if callable(step) and isinstance(known.value, list):
                    answer = [step(entry) for entry in known.value]
                elif callable(step):
                    answer = step(known.value)
                elif authors[source].type == "function":
                    answer = [known.value(*(right.get(a, a) for a in row)) for row in step]
                    answer = answer if isinstance(key.answer, list) else answer[0]
                else:
                    continue
                verdict = judge(name, keys, right | {source: known.value, name: answer})
                assert "too far" not in verdict.message, (name, known.verdict.mistake)
                tried += verdict.outcome == "follows"
    assert tried or lesson == "2b-developing-trees"


@pytest.mark.parametrize(
    ("lesson", "name", "answers"),
    [
        (
            L1A,
            "p_both_gates",
            {
                "both_gates": "both_gates = Jg.copy(1) & Jg.copy(2)",
                "p_both_gates": "p_both_gates = Jg.p ** 2",
            },
        ),
        (
            L1A,
            "p_culvert",
            {"culvert": "culvert = ft.Event('Both', p_both_gates) | Ec | CC"},
        ),
        (
            L1A,
            "p_culvert",
            {
                "p_both_gates": "p_both_gates = 2 * Jg.p",
                "p_culvert": "p_culvert = p_both_gates + Cc.p + Ec.p + CC.p",
            },
        ),
        (L1B, "p_open", {"p_culvert": "p_culvert = 5.5e-3"}),  # OR between the gates, in 1a
        (L1B, "p_open", {"p_culvert": "p_culvert = 0.0396"}),  # a percentage
        (L1B, "p_open", {"bernoulli": "bernoulli = lambda i, n, p: p**i + (1 - p) ** (n - i)"}),
        (L1B, "p_open", {"bernoulli": "bernoulli = lambda i, n, p: n / i * p**i"}),
        (L1C, "meets_norm", {"p_system": "p_system = 1.1e-6"}),
        (
            L3,
            "p_bounds",
            {"system_15": "system_15 = ft.OR(Pnc.copy(i) for i in range(15)) & Qmore"},
        ),
        (L4A, "p_year", {"rate": "rate = 0.02"}),
    ],
)
def test_an_ordinary_slip_that_nobody_foresaw_is_a_plausible_start(lesson, name, answers):
    assert verdict_in(lesson, name, answers).share == 0.5


def test_a_tree_with_other_figures_does_not_make_its_bounds_right():
    authors, keys = declared("3-scale-up")
    tree = authors["system_15"].answer.replace(
        lambda node: ft.Event(node.name, 0.01, kind="Pnc") if "Pnc" in (node.name or "") else None
    )
    answers = {"system_15": tree, "q_bounds": authors["q_bounds"].answer}
    answers["p_bounds"] = [tree.probability({"Qmore": q}) for q in answers["q_bounds"]]
    assert judge("p_bounds", keys, answers).share == 0


def test_a_step_that_rightly_keeps_the_number_may_repeat_it():
    first = Key("first", "", 0.2, {}, [])
    largest = Key("largest", "", 0.2, {"first": first}, [])
    largest.follows(lambda first: max(first, 0.1))
    assert judge("largest", sealed(first, largest), {"first": 0.3, "largest": 0.3}).share == 0.5
