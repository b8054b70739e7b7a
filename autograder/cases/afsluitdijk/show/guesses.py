"""The guesses of the culvert lessons. Each one's result comes from the picture that answers it."""

from autograder.widgets.guess import Guess, Guesses

SCENARIOS = ("one open culvert", "two open culverts", "three open culverts")
_ALL = [
    Guess(
        "overlap",
        "With full dependence,",
        [
            "OR and AND both become likelier",
            "OR becomes likelier, and AND rarer",
            "OR becomes rarer, and AND likelier",
            "OR and AND both become rarer",
        ],
        shown_as={
            "OR and AND both become likelier": "OR and AND both go up",
            "OR becomes likelier, and AND rarer": "OR goes up, and AND goes down",
            "OR becomes rarer, and AND likelier": "OR goes down, and AND goes up",
            "OR and AND both become rarer": "OR and AND both go down",
        },
    ),
    Guess("product", "The product is", ["too high", "just right", "too low"]),
    Guess("paths", "Cause by cause covers", ["all 9", "6 of the 9", "3 of the 9"]),
    Guess(
        "rarer",
        "The best measure is",
        ["rarer jams", "rarer failures of its control"],
        shown_as={
            "rarer jams": "fewer jams",
            "rarer failures of its control": "a better culvert control",
        },
    ),
    Guess("one_open", "Exactly one stays open with probability", ["0.081", "0.1", "0.243", "0.3"]),
    Guess(
        "tenfold",
        "Two failures become about",
        ["10 times rarer", "20 times rarer", "100 times rarer"],
        shown_as={f"{n} times rarer": f"{n} times less likely" for n in (10, 20, 100)},
    ),
    Guess("scenario", "Most floods come through", SCENARIOS),
    Guess(
        "head",
        "With two open, the head difference for a flood is",
        ["just as large", "half as large", "a quarter as large"],
    ),
    Guess(
        "part",
        "The part that matters most is",
        ["Cp", "Ep", "HE", "Cc", "Ec", "CC", "Cg", "Eg", "Jg"],
    ),
    Guess(
        "third_gate",
        "A third sluice gate lowers the probability of a flood by",
        ["less than 5 %", "5 to 50 %", "more than 50 %"],
    ),
    Guess(
        "doubt",
        "The largest threat to the design comes from",
        ["more culverts", "uncertain figures", "common causes"],
    ),
    Guess("cut_sets", "The number of minimal cut sets is", ["6", "9", "12", "18"]),
    Guess(
        "has_failed",
        "A flood is most likely after",
        ["a human error", "a failure of one culvert's control", "a jam of one sluice gate"],
    ),
    Guess(
        "worlds",
        "The improved design meets the norm in",
        ["less than 75 % of the worlds", "75 to 99 % of the worlds", "over 99 % of the worlds"],
    ),
    Guess(
        "double_jam",
        "With the common cause, a double jam is",
        ["about 10 % more likely", "about twice as likely", "over 10 times as likely"],
        shown_as={"about twice as likely": "2 to 10 times as likely"},
    ),
]
_GUESSES = Guesses(_ALL)
guess, with_result = _GUESSES.guess, _GUESSES.with_result
