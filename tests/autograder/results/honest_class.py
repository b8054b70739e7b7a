"""Synthetic answers to afsluitdijk-1, written without looking at anyone else's.

The shortest right answers are the masters' own, but for their comments, as they are in any class.
"""

NAMES = {
    "gate": ["Gate stays open", "Gate fails", "Gate open", "gate"],
    "both_gates": ["Both gates stay open", "Both gates fail", "Both open"],
    "culvert": ["Culvert does not close", "Culvert fails", "Culvert open"],
    "system": ["IJsselmeer floods", "Flood", "System fails"],
}
COMMENTS = ["# OR gate", "# see the hint", "# any failure is enough", "# two gates", "# TODO check"]
# By question: what students say, in parts that they order and word in their own way.
PHRASES = [
    ["I think", "We believe", "In our view", "It seems that", "Clearly", "No,", ""],
    ["the gates", "both gates", "the culverts", "these parts", "the two doors"],
    ["can fail", "may break", "could stop", "might stay open", "go wrong"],
    ["for different reasons", "independently", "through a shared cause", "at the same time"],
    ["so", "and therefore", "which means that", "hence", "and because of that"],
    ["the probability", "the chance", "the risk", "the result", "our figure"],
    ["is higher than", "is lower than", "differs from", "is about three times", "is close to"],
    ["the norm.", "what the colleague says.", "the first estimate.", "the formula gives."],
    ["One jams while the other has no power.", "Power is shared.", "A jam is most likely.", ""],
    ["We should", "The minister must", "It is best to", "Our advice is to", "One could"],
    ["add a back-up", "inspect more often", "redo the tree", "study the supply", "train staff"],
    ["first.", "soon.", "this year.", "before building.", "anyway."],
]
SHORT_TEXTS = [
    "No.",
    "No, the culverts are not independent.",
    "The norm is not met.",
    "I do not know.",
]


def code_answers(chance):
    """By answer: the code, and whether it is wrong."""

    def gate(name, word, inputs):
        inputs = chance.sample(inputs, len(inputs)) if chance.random() < 0.4 else inputs
        if chance.random() < 0.35:
            return {"OR": " | ", "AND": " & "}[word].join(inputs)
        label = f', name="{chance.choice(NAMES[name])}"' if chance.random() < 0.4 else ""
        return f"ft.{word}({', '.join(inputs)}{label})"

    def tree(name, word, inputs, strays):
        slip = chance.choices(["none", "gate", "left out", "extra"], [16, 1, 2, 1])[0]
        if slip == "gate":
            word = "AND" if word == "OR" else "OR"
        elif slip == "left out":
            inputs = chance.sample(inputs, len(inputs) - 1)
        elif slip == "extra":
            inputs = [*inputs, chance.choice(strays)]
        return f"{name} = {gate(name, word, inputs)}", slip != "none"

    def number(name, value, formulas):
        factor = chance.choices([1, 2, 3, 0.5, 1 / 3, 10, 0.1, 1.37], [40, 2, 1, 2, 1, 1, 1, 1])[0]
        if factor == 1 and chance.random() < 0.7:
            return chance.choice(formulas), False
        digits = chance.choice([2, 2, 3, 3, 4])
        return f"{name} = {value * factor:.{digits - 1}e}", factor != 1

    def twins(part, count):
        tag = chance.choice(['"G{}"', '"C{}"', '"{}"', "{}"])
        return [f"{part}.copy({tag.format(n + 1)})" for n in range(count)]

    one, two, three = chance.choice(
        [("one_open", "two_open", "all_open"), ("one", "two", "three"), ("n1", "n2", "n3")]
    )
    primary = chance.choices([["Cp", "Ep", "HE"], ["Cp", "Ep"], []], [7, 1, 2])[0]
    system = [
        'Pnc = ft.Event("Pnc", p_culvert)',
        f"culverts = [{', '.join(twins('Pnc', 3))}]",
        f"{one} = ft.Exactly(1, culverts)",
        f"{two} = ft.Exactly(2, culverts)",
        f"{three} = {' | '.join(['ft.Exactly(3, culverts)', *primary])}",
        f"system = {gate('system', 'OR', [f'({one} & Q1)', f'({two} & Q2)', f'({three} & Q3)'])}",
    ]
    formulas = ["comb(n, i) * p**i * (1 - p) ** (n - i)", "p**i * (1-p)**(n-i) * comb(n, i)"]
    slips = [
        "comb(n, i) * p**i * (1 - p) ** n",
        "comb(i, n) * p**i * (1 - p) ** (n - i)",
        "n * p**i",
    ]
    formula = chance.choices([*formulas, *slips], [30, 10, 1, 1, 0.4])[0]
    by_hand = "p_gate = Cg.p + Eg.p + Jg.p\np_both_gates = p_gate"
    return {
        "gate": tree("gate", "OR", ["Cg", "Eg", "Jg"], ["Cc", "Ec", "CC"]),
        "both_gates": tree("both_gates", "AND", twins("gate", 2), ["gate", "Cc"]),
        "p_both_gates": number("p_both_gates", 6.64e-6, [f"{by_hand} * p_gate", f"{by_hand}**2"]),
        "culvert": tree("culvert", "OR", ["both_gates", "Cc", "Ec", "CC"], ["gate", "Jg", "Cp"]),
        "p_culvert": number("p_culvert", 3.961e-4, ["p_culvert = culvert.probability()"]),
        "bernoulli": (f"def bernoulli(i, n, p):\n    return {formula}", formula in slips),
        "p_open": ("p_open = [bernoulli(i, 3, p_culvert) for i in (1, 2, 3)]", False),
        "system": ("\n".join(system), len(primary) < 3),
        "p_system": number("p_system", 2.85e-5, ["p_system = system.probability()"]),
        "meets_norm": chance.choice(
            [("meets_norm = p_system <= norm", False), ("meets_norm = True", True)]
        ),
    }


def commented(code, chance):
    return f"{chance.choice(COMMENTS)}\n{code}" if chance.random() < 0.2 else code


def written(question, chance):
    if chance.random() < 0.2:
        return chance.choice(SHORT_TEXTS)
    quoted = question if chance.random() < 0.1 else ""
    return " ".join([quoted, *map(chance.choice, PHRASES)])
