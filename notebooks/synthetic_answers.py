"""What synthetic students answer. The shares are worked out by hand, for the shipped figures.

These are a slip away from the solutions, so they are kept, and hidden, with the masters.
"""

from autograder.demo.student_answers import BLANK, FOLLOWS, Attempt


def _gates(code: str, p_culvert: float, mistake: str, weight: int) -> Attempt:
    answers: dict[str, tuple[str | None, float]] = {
        "both_gates": (f"both_gates = {code}", 0),
        "p_both_gates": ("p_both_gates = both_gates.probability()", FOLLOWS),
        "culvert": (None, FOLLOWS),
        "p_culvert": (None, p_culvert),
    }
    return Attempt(weight, answers, (mistake,))


def _formula(code: str, p_open: float, mistake: str, weight: int) -> Attempt:
    function = f"def bernoulli(i, n, p):\n    return {code}"
    return Attempt(weight, {"bernoulli": (function, 0), "p_open": (None, p_open)}, (mistake,))


def _system(part: str, top: str, meets_norm: float, mistake: str, weight: int) -> Attempt:
    code = (
        'Pnc = ft.Event("Pnc", p_culvert, label="Culvert stays open")\n'
        f'culverts = [{part}.copy(tag) for tag in ("C1", "C2", "C3")]\n'
        "one, two, three = (ft.Exactly(i, culverts) for i in (1, 2, 3))\n"
        f'system = ft.OR({top}, name="Flood")'
    )
    answers = {"system": (code, 0.0), "p_system": (None, FOLLOWS), "meets_norm": (None, meets_norm)}
    return Attempt(weight, answers, (mistake,))


def _design(arguments: str, share: float, weight: int, *mistakes: str) -> Attempt:
    return Attempt(weight, {"design": (f"design = Design({arguments})", share)}, mistakes)


_SAME_CAUSE = 'ft.OR(part.copy("G1") & part.copy("G2") for part in (Cg, Eg, Jg))'
_FLOODS = "one & Q1, two & Q2, three & Q3"

ATTEMPTS = {
    "1a-culvert": [
        Attempt(8),
        # This slip moves the culvert's probability by 0.2 %, so that number is still right.
        _gates(_SAME_CAUSE, 1, "Both gates fail for the same cause", 5),
        _gates("gate & gate", FOLLOWS, "The same gate used twice", 2),
        _gates('gate.copy("G1") | gate.copy("G2")', FOLLOWS, "OR between the gates", 1),
        Attempt(2, {"culvert": ("culvert = both_gates | Cc | Ec", 0)}),
        Attempt(1, {"culvert": (BLANK, 0), "p_culvert": (BLANK, 0)}),
    ],
    "1b-bernoulli": [
        Attempt(10),
        _formula("p**i * (1 - p) ** (n - i)", FOLLOWS, "Binomial coefficient left out", 4),
        _formula("comb(n, i) * p**i", 1, "The factor (1 − p) left out", 2),
        Attempt(
            2,
            {"p_open": ("p_open = [bernoulli(i, 3, p_culvert) for i in range(3)]", 0)},
            ("Counted from zero",),
        ),
    ],
    "1c-system": [
        Attempt(7),
        _system("Pnc", _FLOODS, FOLLOWS, "Primary failures left out", 4),
        _system(
            "(Pnc | Cp | Ep | HE)", _FLOODS, FOLLOWS, "Primary failures copied into each culvert", 3
        ),
        _system("Pnc", "one, two, three, Cp, Ep, HE", 1, "Hydraulic condition left out", 2),
        Attempt(1, dict.fromkeys(("system", "p_system", "meets_norm"), (BLANK, 0))),
    ],
    "2-design": [
        Attempt(5),
        _design('["Cp", "Ep"]', 0.5, 4),
        _design('["Cp", "Ep", "Cc"]', 0.5, 2),
        _design('["Ep"]', 0, 2, "The design misses the norm"),
        Attempt(
            3,
            {
                "most_influential": ('most_influential = "Jg"', 0),
                "design": ("design = Design(gates=3)", 0),
            },
            (
                "The likeliest failure taken for the most important",
                "More gates, where gates are not the problem",
            ),
        ),
    ],
}
