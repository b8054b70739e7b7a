"""Giving each team a variant of its own, and writing that into the release."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from autograder.authoring.built import Build
from autograder.authoring.variant_draws import released_variants
from autograder.checks import lesson_file
from autograder.checks.variant import Deal, number_for
from autograder.course import Course, attempts, release_options
from autograder.course.release_options import ReleaseOptions
from autograder.course.words import counted, quoted, some
from autograder.roster import submissions
from autograder.roster.variants import Allotment, Dealt
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError

_FEWEST_SPARES = 10


def with_spares(teams: int) -> int:
    """Give the size of a pool that has room for those who join later."""
    return teams + max(_FEWEST_SPARES, teams // 10)


def make_room(course: Course, assignment: str, afresh: bool = False) -> None:
    """Before a release: enlarge the pool, if it is too small to give each team its own."""
    if not release_options.has_variants(course, assignment):
        return
    options, given = release_options.read(course, assignment), Allotment.of(course, assignment)
    size, teams = options.variants, len(given.teams())
    if afresh and _has_work(course, assignment):
        raise FaultTreeError(
            f"Work on {assignment} has been handed in, so everyone must keep their variant. Leave "
            "out --reshuffle."
        )
    if _starts_afresh(given, size):
        require_size(course, assignment, size)
    if options.shared:
        return
    if not (afresh or _starts_afresh(given, size)):
        given.dealt.count = size
        _deal(course, given)
        size += with_spares(waiting) if (waiting := len(given.waiting())) else 0
    elif teams > size or size == ReleaseOptions.variants:
        size = max(size, with_spares(teams))
    if size != options.variants:
        release_options.save(course, assignment, replace(options, variants=size))


def require_size(course: Course, assignment: str, size: int) -> None:
    """Refuse another size of the pool once work is in."""
    released = Allotment.of(course, assignment).count
    if released not in (0, size) and _has_work(course, assignment):
        raise FaultTreeError(
            f"Work on the {released} variants of {assignment} has been handed in, so you cannot "
            f"choose another number. Leave out --variants, or give --variants {released}. The "
            "pool grows by itself when new teams need that."
        )


def for_release(
    course: Course, assignment: str, builds: Sequence[Build], afresh: bool = False
) -> Dealt | None:
    """Deal the variants of these masters. Whoever had one keeps it, unless it starts `afresh`."""
    pools = [built.variants for built in builds if built.variants]
    if not pools:
        return None
    given, size = Allotment.of(course, assignment), len(pools[0])
    if afresh := afresh or _starts_afresh(given, size):
        given.dealt = Dealt(size, size)
    given.dealt.count, given.dealt.repeats = size, []
    seen = _seen_in_earlier_attempt(course, assignment)
    for number, entry in enumerate(pools[0], 1):
        given.dealt.repeats += [number] * (entry["variant"]["given"] in seen)
        seen.add(entry["variant"]["given"])
    _deal(course, given, afresh)
    return given.dealt


def to_newcomers(course: Course, assignment: str) -> None:
    """After a change of the class list: give each new team one of the spare variants."""
    if (given := Allotment.of(course, assignment)).count:
        before = replace(given.dealt, teams=dict(given.dealt.teams))
        _deal(course, given)
        if given.dealt != before or not course.dealt_variants(assignment).exists():
            given.dealt.save(course, assignment)


def publish(course: Course, assignment: str, dealt: Dealt) -> None:
    """Tell the released notebooks who has which variant."""
    folder, deal = course.release / assignment, dealt.deal(assignment)
    texts: dict[Path, str] = {}
    for path in sorted((folder / lesson_file.FOLDER).glob("*.json")):
        if _must_be_told(assignment, dealt) and "variants" in (content := lesson_file.read(path)):
            now = content | {"format": lesson_file.FORMAT, "deal": deal.to_data()}
            texts |= {path: lesson_file.dumps(now)} if now != content else {}
    if not texts:
        return
    # The zip comes first: whatever stops this, the next call still finds the folder out of date.
    if (archive := folder.with_name(f"{assignment}.zip")).exists():
        new = {path.relative_to(course.release).as_posix(): text for path, text in texts.items()}
        packed = io.BytesIO()
        with zipfile.ZipFile(archive) as old, zipfile.ZipFile(packed, "w") as fresh:
            for entry in old.infolist():
                fresh.writestr(entry, new.get(entry.filename) or old.read(entry))
        write_whole(archive, packed.getvalue())
    for path, text in texts.items():
        write_whole(path, text)


def changes(now: Course, then: Course, assignment: str) -> Iterator[str]:
    """Say what another class list, which is in `then`, does to the variants."""
    before, after = (Allotment.of(course, assignment) for course in (now, then))
    new = sorted(after.dealt.teams.items() - before.dealt.teams.items())
    if new and before.dealt.teams:
        yield f"{assignment}, variants of new teams: {some([f'{t} has {n}' for t, n in new])}."
    if before.dealt.ids != after.dealt.ids and _must_be_told(assignment, after.dealt):
        archive = (now.release / f"{assignment}.zip").relative_to(now.root)
        yield (
            f"This list changes who has which variant in {archive}. If students get that through "
            "an LMS or a site, put the new zip there, or build the site again."
        )
    if new or after.count and after.waiting():
        yield from remarks(then, assignment)


def remarks(course: Course, assignment: str) -> Iterator[str]:
    """Say which teams have no variant of their own, and what to do about it."""
    given = Allotment.of(course, assignment)
    release = f"ftcourse release {quoted(assignment)}"
    if not given.count:
        return
    if waiting := given.waiting():
        yield (
            f"{assignment} has no spare variant left for {some(waiting)}. Run `{release}` to make "
            "and verify more. Everyone else keeps theirs."
        )
    numbers = [given.dealt.teams[team] for team in given.teams() - set(waiting)]
    uses = Counter(numbers)
    if sharing := sum(uses[number] > 1 for number in numbers):
        if release_options.read(course, assignment).shared:
            why = f"you asked for only {counted(given.count, 'variant')}."
        else:
            why = "it was released that way, and a released variant stays."
            if not _has_work(course, assignment):
                why += f" If nobody has started, `{release} --reshuffle` gives each their own."
        yield f"In {assignment}, {sharing} teams share a variant with another team: {why}"
    if repeats := len(uses.keys() & given.dealt.repeats):
        yield (
            f"Mind: in {assignment}, the variant of {counted(repeats, 'team')} has the same "
            "figures as another one. Let draw_variant in answer_key.py choose from more values."
        )


def _must_be_told(assignment: str, dealt: Dealt) -> bool:
    """While a hash gives each team's variant, the release stays readable for version 0.1.0."""
    hashed = {team: number_for(team, assignment, dealt.count) for team in dealt.teams}
    return dealt.is_new or hashed != dealt.teams


def _starts_afresh(given: Allotment, size: int) -> bool:
    """A pool can grow without a change for anyone, once a class list says whose each is."""
    return not given.count or size < given.count or (size > given.count and not given.dealt.teams)


def _has_work(course: Course, assignment: str) -> bool:
    collected = course.students_in(course.submitted, assignment)
    return bool(collected or submissions.waiting(course, assignment))


def _deal(course: Course, given: Allotment, afresh: bool = False) -> None:
    dealt, assignment = given.dealt, given.assignment
    before, shared = dealt.deal(assignment), release_options.read(course, assignment).shared
    # Without a class list, anyone may have started on the variant that their id picked.
    started = set() if afresh or dealt.teams else given.teams()
    senders = course.students_in(course.submitted, assignment)
    started |= set() if afresh else {given.team_id(name) for name in senders}
    new = sorted(given.teams() - dealt.teams.keys())
    for team in new:
        person = given.people.get(team.casefold())
        earlier = [dealt.teams[n] for n in (person.ids if person else ()) if n in dealt.teams]
        if earlier or team in started:
            dealt.teams[team] = earlier[0] if earlier else before.number(team)
    uses, repeats = Counter(dealt.teams.values()), set(dealt.repeats)
    for team in (team for team in new if team not in dealt.teams):
        # If it is free, the one that an earlier copy of the release gives them.
        start = before.for_stranger(team)
        numbers = [*range(start, dealt.count + 1), *range(1, start)]
        number = min(numbers, key=lambda number: (uses[number], number in repeats))
        if shared or not uses[number]:
            dealt.teams[team] = number
            uses[number] += 1
    if afresh and dealt.teams:
        dealt.is_new = True
        dealt.spare = [n for n in range(1, dealt.count + 1) if not uses[n] and n not in repeats]
    dealt.ids = Deal.digests(assignment, given.numbers_by_name())


def _seen_in_earlier_attempt(course: Course, assignment: str) -> set[str]:
    takers = attempts.takers(course, assignment)
    if not (takers.resit_of and (pool := released_variants(course, takers.resit_of))):
        return set()
    earlier = Allotment(course, takers.resit_of, len(pool))
    return {pool[earlier.number(name) - 1]["variant"]["given"] for name in takers.named}
