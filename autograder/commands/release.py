from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from autograder import operations
from autograder.course.folder import Folders

if TYPE_CHECKING:
    from autograder.operations.releasing import Released


@click.command("release")
@click.argument("assignment")
@click.option(
    "--assessed/--practice",
    default=None,
    help="--assessed has no answer keys or hints: a check only tests the form of an answer. With "
    "--practice, a check says whether the answer is right.",
)
@click.option(
    "--individual/--groups",
    default=None,
    help="Give each student their own mark and variant, or give one to each group on the class "
    "list.",
)
@click.option(
    "--variants",
    type=click.IntRange(1, 2000),
    metavar="N",
    help="The number of variants to make. The default is 100, or more if that is too few to give "
    "each team its own. With fewer variants than teams, some share one.",
)
@click.option(
    "--reshuffle",
    is_flag=True,
    help="Deal the variants again, one to each team. Only before anyone has started.",
)
def command(
    assignment: str,
    assessed: bool | None,
    individual: bool | None,
    variants: int | None,
    reshuffle: bool = False,
) -> None:
    """Verify ASSIGNMENT, make the student version in release/, and put it in the exchange.

    The course folder remembers each option, also for nbgrader and Formgrader. By default, an
    assignment with variants is assessed, and any other is for practice.

    Run it again after you change a master (a lesson in source/). Manual marks and comments are
    kept, and everyone keeps their variant.
    """
    choices: dict[str, Any] = {"assessed": assessed, "individual": individual, "variants": variants}
    choices["reshuffle"] = reshuffle
    done = operations.release(operations.find_course(), assignment, **choices, say=click.echo)
    click.echo("\n".join(lines(done)))


def lines(done: "Released") -> Iterator[str]:
    names = Folders("")
    folder = names.release / done.assignment
    yield f"Student version: {folder}, and {folder}.zip for an LMS."
    if done.assessed:
        yield (
            "It is an assessed release: it has no answer keys or hints, and its checks only test "
            "the form of an answer."
        )
    if done.individual:
        yield "Each student works alone on it, and gets their own mark."
    yield f"Rubrics and model answers for the markers: {names.marking_guide(done.assignment)}."
    if done.in_exchange:
        yield f"Released {done.assignment} to the exchange."
    else:
        yield "nbgrader's exchange does not run on Windows. Hand out the zip instead."
