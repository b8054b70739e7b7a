"""Who has which variant of an assignment, according to the course's records."""

from dataclasses import asdict, dataclass, field

from autograder.authoring.variant_draws import released_variants
from autograder.checks.variant import Deal, number_for, plain_id
from autograder.course import Course, attempts, release_options, stored
from autograder.roster import class_list
from autograder.roster.shares import JOINED_LATER


@dataclass
class Dealt:
    """The stored record. A team keeps its entry for good, also when it no longer exists."""

    first: int  # the size of the pool when it was first released
    count: int
    teams: dict[str, int] = field(default_factory=dict)
    is_new: bool = False  # False if the release came before the class list, or before this record
    repeats: list[int] = field(default_factory=list)  # variants with the figures of another
    spare: list[int] = field(default_factory=list)
    ids: dict[str, int] = field(default_factory=dict)

    @classmethod
    def read(cls, course: Course, assignment: str) -> "Dealt | None":
        if not (path := course.dealt_variants(assignment)).exists():
            return None
        found = stored.load_as(cls, path)
        try:
            numbers = [found.first, *found.teams.values(), *found.spare]
            if all(type(number) is int and 0 < number <= found.count for number in numbers):
                return found
        except (TypeError, AttributeError):
            pass
        raise stored.damaged(path)

    def save(self, course: Course, assignment: str) -> None:
        stored.save(course.dealt_variants(assignment), asdict(self))

    def deal(self, assignment: str) -> Deal:
        return Deal(assignment, self.first, self.spare, self.ids)


def variant_ids(course: Course, assignment: str) -> dict[str, str]:
    """Give each person's id the id that picks their variant: as recorded, or by the class list."""
    listed = class_list.ClassList.load(course)
    found = listed.shares(course, assignment)
    individual = release_options.read(course, assignment).individual
    groups = {name: found.name_for(name) for name in {p.shared_group for p in listed.people}}
    ids = {p.id: p.id if individual else groups[p.shared_group] or p.id for p in listed.people}
    for person, share in listed.recorded(found).items():
        then = next(n for n in share.members if n.casefold() in class_list.by_id([person]))
        ids[person.id] = then if individual else share.variant_id
    return ids


class Allotment:
    """`count` is the size of the released pool. A name is a student's alias, or a group's name."""

    def __init__(self, course: Course, assignment: str, count: int) -> None:
        self.assignment, self.count = assignment, count
        self.people = class_list.by_alias(class_list.read(course, assignment))
        self.accepted = release_options.read(course, assignment).accepted
        self._ids = variant_ids(course, assignment)
        in_groups = [person for person in self.people.values() if person.shared_group]
        self._groups = {plain_id(p.group): self._ids[p.id] for p in in_groups}
        self._takers = attempts.takers(course, assignment)
        stored_deal = Dealt.read(course, assignment) if count else None
        self.dealt = stored_deal or Dealt(count, count, self._by_hash() if count else {})

    @classmethod
    def of(cls, course: Course, assignment: str) -> "Allotment":
        """For the pool as it is released. Its `count` is 0 if there is none."""
        keys = (path.read_bytes() for path in (course.keys / assignment).glob("*.json"))
        if not any(b'"variants": [' in key for key in keys):  # far quicker than parsing a pool
            return cls(course, assignment, 0)
        dealt = Dealt.read(course, assignment)
        count = dealt.count if dealt else len(released_variants(course, assignment))
        return cls(course, assignment, count)

    def _by_hash(self) -> dict[str, int]:
        """What a release gave each team before there was a record of it."""
        names = {team: team.partition(JOINED_LATER)[0] for team in self.teams()}
        return {team: number_for(names[team], self.assignment, self.count) for team in names}

    def knows(self, name: str) -> bool:
        return name.casefold() in self.people or plain_id(name) in self._groups

    def team_id(self, name: str) -> str:
        """What they should type in the notebook: their group's name, or else their own id."""
        if person := self.people.get(name.casefold()):
            return self._ids[person.id]
        return self._groups.get(plain_id(name), name)

    def teams(self) -> set[str]:
        students = (p for p in set(self.people.values()) if p.role == "student")
        return {self.team_id(p.id) for p in students if self._takers.includes(p.ids)}

    def waiting(self) -> list[str]:
        """The teams for which no variant was left."""
        return sorted(self.teams() - self.dealt.teams.keys())

    def numbers_by_name(self) -> dict[str, int]:
        """The variant under each name that someone may type, the weightiest names last."""
        teams, deal = self.teams(), self.dealt.deal(self.assignment)
        people = sorted(set(self.people.values()), key=lambda person: person.id)
        names = [
            *((name, p) for name, p in self.people.items()),
            *((p.id, p) for p in people),
            *((p.group, p) for p in people if p.shared_group),
            *((self._ids[p.id], p) for p in people),
        ]
        found: dict[str, int] = {}
        for name, person in names:
            if (team := self._ids[person.id]) in teams or person.role != "student":
                found.pop(name, None)
                lacking = 0 if team in teams else deal.for_stranger(team)
                found[name] = self.dealt.teams.get(team, lacking)
        return found

    def drawn(self, typed: str) -> int:
        """The variant that a notebook gives for this id."""
        return self.dealt.deal(self.assignment).number(typed)

    def drawn_by_any_copy(self, typed: str) -> list[int]:
        """An earlier copy of the release may not know the id."""
        return [self.drawn(typed), self.dealt.deal(self.assignment).for_stranger(typed)]

    def number(self, name: str) -> int:
        """The variant that they are marked against."""
        return self.number_of_team(self.team_id(name))

    def number_of_team(self, team: str) -> int:
        accepted = self.accepted.get(team, 0)
        if 0 < accepted <= self.count:
            return accepted
        return self.dealt.teams.get(team) or self.dealt.deal(self.assignment).for_stranger(team)
