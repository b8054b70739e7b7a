"""The single-fix test and its edits, against brute force on random trees."""

import random
from itertools import product

import ftlib as ft
from autograder.judging.addresses import address, paths, with_addresses
from autograder.judging.single_fix import Reality, Search, find_fix
from autograder.judging.truth_table import Situations, node_tables, tree_table
from autograder.judging.unfinished import open_branches, opened
from autograder.judging.verdict import Verdict

A, B, C = EVENTS = [ft.Event(name, 0.1) for name in "ABC"]
ALL = Situations("ABC")


def random_tree(chance, leaves=EVENTS, gates=4):
    """Its gates may be shared, and of any type."""
    nodes = list(leaves)
    for _ in range(gates):
        a, (b, c), k = nodes[-1], chance.sample(nodes, 2), chance.randint(0, 3)
        plain = [ft.OR(a, b), ft.AND(a, b), ft.OR(c, a), ft.AND(c, a), ft.AtLeast(k, a, b, c)]
        nodes.append(chance.choice([*plain, ft.XOR(a, b), ft.NOT(a), ft.Exactly(k, a, b, c)]))
    return nodes[-1]


def table(tree, **others):
    return tree_table(tree, ALL.failed | others, ALL.everywhere)


def wrong_trees(count):
    chance = random.Random(0)
    for _ in range(count):
        tree, truth = random_tree(chance), table(random_tree(chance))
        unknown = chance.choice([0, chance.getrandbits(8)])
        if wrong := (table(tree) ^ truth) & ~unknown:
            yield tree, Reality(truth, ALL.everywhere, [*ALL.failed.values()], (), unknown), wrong


def test_a_gate_passes_just_if_some_function_in_its_place_mends_the_tree():
    outcomes = []
    for tree, reality, _ in wrong_trees(40):
        search = Search(tree, ALL.failed, reality)
        for gate in (node for node in tree.nodes() if node.inputs):
            cut = tree.replace({gate: ft.Event("X", 0.5)}.get)
            mends = any(
                not (table(cut, X=x) ^ reality.truth) & ~reality.unknown for x in range(256)
            )
            assert search.passes(gate) == mends
            outcomes.append(mends)
    assert 20 < sum(outcomes) < len(outcomes) - 20


def test_the_edit_that_is_found_mends_the_counter_example_and_spoils_nothing():
    found = {False: 0, True: 0}
    for (tree, reality, wrong), cautious in product(wrong_trees(300), found):
        fix = find_fix(tree, ALL.failed, reality, wrong & -wrong, cautious)
        if fix and (edit := fix.edit):
            inputs = [n for place, n in enumerate(fix.gate.inputs) if place != edit.dropped]
            inputs += [] if edit.added is None else [ft.Event("X", 0.5)]
            gate = (ft.Exactly if edit.exact else ft.AtLeast)(edit.threshold, inputs)
            mended = table(tree.replace({fix.gate: gate}.get), X=edit.added)
            left = (mended ^ reality.truth) & ~reality.unknown
            assert not left & ~wrong and not left & wrong & -wrong and not (cautious and left)
            found[cautious] += 1
    assert found[False] > found[True] > 50


def test_a_tree_that_would_take_long_gets_no_gate():
    tree = ft.AND(A, B)
    reality = Reality(table(A | B), ALL.everywhere, [])
    assert find_fix(tree, ALL.failed, reality, ALL.bit("A")).gate is tree
    for _ in range(1400):
        tree = ft.OR(tree, tree)
    assert find_fix(tree, ALL.failed, reality, ALL.bit("A")) is None


def test_a_tree_is_refuted_only_where_no_way_to_develop_its_branches_helps():
    chance, refuted = random.Random(1), 0
    leaves = [*(ft.Event(name, 0, undeveloped=True) for name in "XY"), *EVENTS]
    for _ in range(200):
        tree, truth = random_tree(chance, leaves), table(random_tree(chance))
        rest, stand_in = opened(tree, open_branches(tree))
        wrong = table(rest, **{stand_in: truth}) ^ truth
        surely = ALL.everywhere
        for x, y in product((0, ALL.everywhere), repeat=2):
            surely &= table(tree, X=x, Y=y) ^ truth
        assert not wrong & ~surely
        if not any(isinstance(node, ft.NOT | ft.XOR | ft.Exactly) for node in tree.nodes()):
            assert wrong == surely
            refuted += bool(wrong and open_branches(tree))
    assert refuted > 5


def test_an_address_outlives_rewriting_and_leads_back_to_the_gate():
    tree = random_tree(random.Random(2), gates=8).copy("tagged")
    rewritten = with_addresses(tree).replace(lambda node: None if node.inputs else A)
    for written, twin in zip(
        *([n for n in node_tables(t, {}, 1) if n.inputs] for t in (tree, rewritten)), strict=True
    ):
        verdict = Verdict("wrong")
        verdict.point_at(tree, address(twin))
        assert verdict.at is written and verdict.path == paths(tree)[written]


def test_only_the_path_is_stored_and_only_if_there_is_one():
    released = "outcome message share mistake example name title answer picture detail"
    verdict = Verdict("wrong")
    assert list(verdict.to_dict()) == released.split()
    verdict.point_at(ft.OR(A, ft.AND(B, C)), (1,))
    assert verdict.to_dict() == Verdict("wrong").to_dict() | {"path": [1]}
    assert Verdict(**verdict.to_dict()) == verdict
