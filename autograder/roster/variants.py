"""Who has which variant of an assignment, according to the course's records."""

from autograder.checks.variant import number_for, plain_id
from autograder.course import Course, release_options
from autograder.roster import class_list


def variant_ids(course: Course, assignment: str) -> dict[str, str]:
    """Give each person's id the id that picks their variant: as recorded, or by the class list."""
    listed = class_list.ClassList.load(course)
    found = listed.shares(course, assignment)
    individual = release_options.read(course, assignment).individual
    ids = {p.id: p.id if individual else p.shared_group or p.id for p in listed.people}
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

    def knows(self, name: str) -> bool:
        return name.casefold() in self.people or plain_id(name) in self._groups

    def team_id(self, name: str) -> str:
        """What they should type in the notebook: their group's name, or else their own id."""
        if person := self.people.get(name.casefold()):
            return self._ids[person.id]
        return self._groups.get(plain_id(name), name)

    def teams(self) -> set[str]:
        return {self.team_id(p.id) for p in self.people.values() if p.role == "student"}

    def drawn(self, typed: str) -> int:
        return number_for(typed, self.assignment, self.count)

    def number(self, name: str) -> int:
        """The variant that they are marked against."""
        return self.number_of_team(self.team_id(name))

    def number_of_team(self, team: str) -> int:
        accepted = self.accepted.get(team, 0)
        return accepted if 0 < accepted <= self.count else self.drawn(team)
