from pathlib import Path

import click

from autograder import operations


@click.command("solution")
@click.argument("assignment")
@click.option(
    "--for",
    "student",
    metavar="ID",
    help="The student or group whose variant it is; else variant 1.",
)
@click.option(
    "--to",
    "folder",
    metavar="DIR",
    required=True,
    type=click.Path(path_type=Path),
    help="A new or empty folder.",
)
def command(assignment: str, student: str | None, folder: Path) -> None:
    """Write the released ASSIGNMENT with its model answers filled in.

    DIR is then a valid hand-in, as submitted/ID/ASSIGNMENT would be. It holds the rubrics too.
    """
    done = operations.write_solution(operations.find_course(), assignment, folder, student)
    whose = f", that of {done.team}" if done.team else ""
    whose += "" if done.listed else ", who is not on the class list"
    variant = f" It is variant {done.variant}{whose}." if done.variant else ""
    click.echo(f"Wrote the solved {assignment} to {folder}.{variant}")
