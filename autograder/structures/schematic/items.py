"""What stands in a schematic, and the room that it takes. Units are pixels, with y downward."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from autograder.structure_model.model import Need, Part, Supply
from autograder.structure_model.simulator import State
from ftlib.drawing.lettering import text_width, wrap

HALF_WIDTH, HALF_HEIGHT = 16, 15  # of a symbol
PORT_PITCH = 12
NAME_SIZE, WORD_SIZE = 12.5, 11
FAILED, CUT_OFF = "failed", "cut off"
_WIDEST_WORD = 76
_SHORT_NOUNS = {
    "grid": "grid",
    "changeover": "switch",
    "switchboard": "board",
    "tie": "tie",
    "sensor": "sensor",
    "hydraulic": "oil unit",
    "rack": "rack",
    "main": "main",
    "sign": "sign",
}
# These symbols have a flat top, on which three lines can end.
_FLAT_TOPPED = ("changeover", "switchboard", "tie", "controller", "hydraulic", "gate")
_LOW = {"valve": 10, "main": 10, "rack": 13, "wall": 10}  # how far these reach down

# Where a part's name and noun go. In a crowded row there is room for the name only.
Side = Literal["right", "left", "under", "name only"]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


@dataclass(eq=False)
class Item:
    """A part, a vote on several lines, a flag that names a far supplier, a passing line or a wall.

    A vote without a name is a junction: its lines simply join. An item that is none of these keeps
    room for something in the water.
    """

    part: Part | None = None
    vote: Need | None = None
    flag: str = ""
    passing: "Item | None" = None  # where the line comes from
    supply: Supply = "power"  # of the line that leaves it
    feeds: list["Item"] = field(default_factory=list)  # the lines that enter it, left to right
    name: str = ""
    word: str = ""  # one line or two
    side: Side = "right"
    left: int = 0  # how far it reaches from (x, y), with its words
    right: int = 0
    rise: int = 0
    drop: int = 0
    slim: int = 0  # how much nearer its words may stand
    x: int = 0
    y: int = 0
    room: str = ""  # whose walls stand around it
    is_wall: bool = False
    tie: str = ""  # that it stands side by side with
    longest_status: str = CUT_OFF  # takes the place of its word

    @property
    def origin(self) -> "Item":
        return self.passing or self

    def is_live(self, state: State) -> bool:
        if self.vote:
            return sum(feed.origin.is_live(state) for feed in self.feeds) >= self.vote.count
        return (self.part.name if self.part else self.flag) in state.working

    def port(self, number: int) -> int:
        """Where this one of its feeds enters, from x."""
        return PORT_PITCH * number - PORT_PITCH * (len(self.feeds) - 1) // 2

    @property
    def has_terminal(self) -> bool:
        """Whether its lines end on a strip above the symbol."""
        if not self.part:
            return False
        most = 3 if self.part.kind in _FLAT_TOPPED else 0 if self.part.kind == "boom" else 1
        return len(self.feeds) > most

    @property
    def half_width(self) -> int:
        """Without its words."""
        ports = PORT_PITCH * len(self.feeds) // 2
        if self.part:
            return max(HALF_WIDTH, ports) if self.has_terminal else HALF_WIDTH
        if self.name:
            return max(ports, round(bold_width(self.name, WORD_SIZE) / 2) + 6)
        return ports if self.vote else 0

    @property
    def word_width(self) -> float:
        """Of the room for its word, or for its status."""
        lines = (*self.word.splitlines(), self.longest_status)
        return max(text_width(line, WORD_SIZE) for line in lines)

    @property
    def box(self) -> Box:
        """Of its symbol."""
        drop = _LOW.get(self.part.kind, HALF_HEIGHT) if self.part else self.drop
        half = self.half_width
        return Box(self.x - half, self.y - self.rise, self.x + half, self.y + drop)

    def measure(self, side: Side = "right") -> None:
        """Set its reach, once its feeds are known."""
        self.side = side
        self.left = self.right = self.half_width
        if not self.part:
            self.rise = self.drop = 8 if self.name else 2 if self.vote else 0
            return
        self.rise = HALF_HEIGHT + (7 if self.has_terminal else 0)
        self.drop = HALF_HEIGHT
        name = round(bold_width(self.name, NAME_SIZE))
        if side != "right" or self.tie:  # a tie's cable runs between the name and the word
            self.word = self.word.replace("\n", " ")
        word = round(self.word_width)
        if side == "right":
            self.right += 4 + max(name, word)
        elif side == "left":
            self.left += 6 + name + 4 + word
        else:
            words = name + 4 + word if side == "under" else name
            self.left = self.right = max(self.half_width, words // 2 + 1)
            self.drop += 15


def item_of(part: Part, tags: bool, alone: bool = False) -> Item:
    """A drawing that stands `alone`, with no description, keeps the nouns that would puzzle."""
    is_whole = part.label or (alone and part.kind in ("hydraulic", "changeover"))
    noun = part.noun if is_whole else _SHORT_NOUNS.get(part.kind, part.noun)
    word = noun
    if text_width(noun, WORD_SIZE) > _WIDEST_WORD:
        word = "\n".join(wrap(noun, _WIDEST_WORD, WORD_SIZE, 2))
    return Item(part, name=part.name if tags else part.symbol, word=word)


def bold_width(text: str, size: float) -> float:
    return 1.1 * text_width(text, size)
