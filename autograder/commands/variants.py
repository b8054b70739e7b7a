import click

from autograder import operations
from autograder.course.words import quoted


@click.command("variants")
@click.argument("assignment")
@click.option(
    "--accept",
    "accepted",
    multiple=True,
    metavar="ID",
    help="Grade this student or group with the variant that their work fits.",
)
@click.option("--number", type=int, metavar="N", help="With --accept: use variant N instead.")
@click.option(
    "--undo",
    "undone",
    multiple=True,
    metavar="ID",
    help="Give this student or group their original variant again.",
)
def command(
    assignment: str, accepted: tuple[str, ...], number: int | None, undone: tuple[str, ...]
) -> None:
    """List who has which variant of ASSIGNMENT, and whose work fits another one."""
    from autograder.operations.arranging import accept_variants, allotment  # heavy
    from autograder.results import needs_review
    from autograder.roster import dealing

    course = operations.find_course()
    if accepted or undone or number is not None:
        for team, variant in accept_variants(course, assignment, accepted, undone, number).items():
            click.echo(f"{team} now has variant {variant}.")
        click.echo(f"Run `ftcourse grade {quoted(assignment)}`.")
        return
    given = allotment(course, assignment)
    fits = needs_review.fitting_others(course, given)
    for team in sorted(
        (given.teams() - set(given.waiting())) | fits.keys(), key=lambda team: (len(team), team)
    ):
        remark = " (accepted)" if team in given.accepted else ""
        if fits.get(team):
            remark += f". {needs_review.whose(given, team, fits[team])}"
        click.echo(f"{team}: variant {given.number_of_team(team)}{remark}")
    spare = given.count - len(set(given.dealt.teams.values()))
    click.echo(f"There are {given.count} variants, of which {spare} are spare for late joiners.")
    for remark in dealing.remarks(course, assignment):
        click.echo(remark)
