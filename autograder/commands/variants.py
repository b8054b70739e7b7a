from dataclasses import replace
from typing import TYPE_CHECKING

import click

from autograder.course import Course, release_options
from autograder.course.words import quoted
from ftlib.errors import FaultTreeError

if TYPE_CHECKING:
    from autograder.roster.variants import Allotment


@click.command("variants")
@click.argument("assignment")
@click.option(
    "--accept",
    "accepted",
    multiple=True,
    metavar="ID",
    help="Mark this student or group against the variant that their work fits.",
)
@click.option(
    "--number", type=int, metavar="N", help="With --accept: against this variant instead."
)
@click.option("--undo", "undone", multiple=True, metavar="ID", help="Give them their own again.")
def command(
    assignment: str, accepted: tuple[str, ...], number: int | None, undone: tuple[str, ...]
) -> None:
    """List who has which variant of ASSIGNMENT, and whose work fits another one."""
    course = Course.find()
    course.masters(assignment)

    from autograder.authoring.variant_draws import released_variants
    from autograder.results import variants
    from autograder.roster.variants import Allotment

    if not (count := len(released_variants(course, assignment))):
        raise FaultTreeError(f"{assignment} has no variants, or is not released.")
    if number is not None and not (accepted and 1 <= number <= count):
        raise FaultTreeError(f"--number goes with --accept, and runs from 1 to {count}.")
    allotment = Allotment(course, assignment, count)
    fits = variants.fitting_others(course, allotment)
    if not accepted and not undone:
        for team in sorted(allotment.teams() | fits.keys(), key=lambda team: (len(team), team)):
            remark = " (accepted)" if team in allotment.accepted else ""
            if fits.get(team):
                remark += f". {variants.whose(allotment, team, fits[team])}"
            click.echo(f"{team}: variant {allotment.number_of_team(team)}{remark}")
        click.echo(f"The pool has {count} variants. An id that is not listed here has one too.")
        return

    chosen = dict(allotment.accepted)
    for team in (_team(allotment, fits, name) for name in undone):
        chosen.pop(team, None)
    for team in (_team(allotment, fits, name) for name in accepted):
        if not (number or fits.get(team) or team in chosen):
            raise FaultTreeError(
                f"Grading found no other variant that the work of {team} fits. Run `ftcourse grade "
                f"{assignment}` first, or name the variant with --number."
            )
        chosen[team] = number or fits.get(team) or chosen[team]
    options = release_options.read(course, assignment)
    release_options.save(course, assignment, replace(options, accepted=chosen))
    allotment.accepted = chosen
    for team in (_team(allotment, fits, name) for name in (*undone, *accepted)):
        click.echo(f"{team} is marked against variant {allotment.number_of_team(team)}.")
    click.echo(f"Run `ftcourse grade {quoted(assignment)}`.")


def _team(allotment: "Allotment", handed_in: dict[str, int], name: str) -> str:
    team = allotment.team_id(name)
    if not allotment.knows(name) and team not in handed_in:
        raise FaultTreeError(
            f"There is no student or group {name!r}. `ftcourse roster` lists them."
        )
    return team
