"""The skills of the course, and what a verdict shows of them."""

from typing import Literal, NamedTuple

from autograder.judging.verdict import Verdict
from ftlib import FaultTreeError

AND_OR = "AND against OR"
K_OF_N = "k out of n"
SHARED_SUPPORT = "A shared support"
CUT_SETS = "Cut sets"
RATE = "Rate against probability"
COMMON_CAUSE = "A common cause"
YEAR = "A demand against a year"
MEASURE = "Choosing a measure"


class Skill(NamedTuple):
    question: str  # what it lets one answer
    lessons: str  # where it is taught


# In the order in which practice brings them in. Their names are stored in keys and learners' files.
SKILLS = {
    AND_OR: Skill("Is one failure enough, or must all parts fail?", "lessons 0 and 1a"),
    K_OF_N: Skill("How many of the parts must fail?", "lessons 0 and 1b"),
    SHARED_SUPPORT: Skill("Which one part serves several others?", "lessons 1c and 2b"),
    CUT_SETS: Skill("Which smallest sets of failures are enough?", "lesson 2b"),
    RATE: Skill("How does a rate per hour become a probability?", "lessons 2b and 2d"),
    COMMON_CAUSE: Skill("Which one event stops several parts?", "lessons 2d, 3 and 3b"),
    YEAR: Skill("How does a probability per demand become one per year?", "lesson 2d"),
    MEASURE: Skill("Which improvement helps most?", "lessons 2 and 2b"),
}

# The mistakes that the judges find by themselves, in a task about any skill.
NO_SKILL = ""
BUILT_IN = {
    "A forgotten back-up": AND_OR,
    "Success logic": AND_OR,
    "A threshold off by one": K_OF_N,
    "A shared part copied": SHARED_SUPPORT,
    "A forgotten support": SHARED_SUPPORT,
    "A shared store or person forgotten": SHARED_SUPPORT,
    "The wrong supplier": SHARED_SUPPORT,
    "An event at the wrong level": SHARED_SUPPORT,
    "Too few or too many copies": SHARED_SUPPORT,
    "A forgotten common cause": COMMON_CAUSE,
    "A forgotten room": COMMON_CAUSE,
    "A shared cause that strikes too much": COMMON_CAUSE,
    "A rate used as a probability": RATE,
    "The whole test interval": RATE,
    "Half the running time": RATE,
    "A part left out": NO_SKILL,
    "An event left out": NO_SKILL,
    "An event that does not belong": NO_SKILL,
    "A need that is not there": NO_SKILL,
    "A part that does not matter": NO_SKILL,
    "A forgotten failure mode": NO_SKILL,
    "A recovery that comes too late": NO_SKILL,
    "A source that is too small": NO_SKILL,
    "A slip in the power of ten": NO_SKILL,
    "The library's version": NO_SKILL,
    "A choice without the numbers behind it": NO_SKILL,
}

Result = Literal["right", "wrong"]


def named(name: str) -> str:
    """Give a skill's name as it is stored, whatever its capitals."""
    for known in SKILLS:
        if str(name).casefold() == known.casefold():
            return known
    listed = ", ".join(f'"{known}"' for known in SKILLS)
    raise FaultTreeError(f"There is no skill {name!r}. The skills are {listed}.")


def results(verdict: Verdict) -> dict[str, Result]:
    """A right answer shows all its task's skills. A wrong one counts against one, at most."""
    tested = [skill for skill in verdict.detail.get("skills", ()) if skill in SKILLS]
    if not tested or verdict.outcome in ("right", "follows"):
        return dict.fromkeys(tested, "right")
    lacking = _lacking(verdict, tested)
    return {lacking: "wrong"} if lacking in SKILLS else {}


def _lacking(verdict: Verdict, tested: list[str]) -> str:
    if "skill" in verdict.detail:  # whoever foresaw the mistake has named it
        return str(verdict.detail["skill"])
    lacking = BUILT_IN.get(verdict.mistake or "", tested[0])
    if lacking not in (AND_OR, K_OF_N):
        return lacking
    # Both are about how many must fail, and the judges' titles do not always tell them apart.
    if verdict.detail.get("at_k_of_n"):
        return K_OF_N
    return lacking if lacking in tested else AND_OR
