import json
import shutil
from pathlib import Path

import click

from autograder.course import Course
from ftlib.errors import FaultTreeError, FileError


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
    course = Course.find()
    course.masters(assignment)
    if student is not None and not student.strip():
        raise FaultTreeError("--for needs a student's id or a group's name.")
    for handed_out in ("release", "source", "exchange"):
        if folder.resolve().is_relative_to(course.root / handed_out):
            raise FileError(folder, "would reach the students. Choose a folder elsewhere.")
    if file := next((parent for parent in folder.parents if parent.is_file()), None):
        raise FileError(file, "is a file, so no folder can be made in it. Choose another place.")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise FileError(folder, "is in use. Choose a new folder, so that no work is overwritten.")

    from autograder.authoring.solution import solved_files
    from autograder.authoring.variant_draws import released_variants
    from autograder.exchange import parcel
    from autograder.roster.variants import Allotment

    number, argument, whose = 1, "", ""
    count = len(released_variants(course, assignment))
    if count and student:
        allotment = Allotment(course, assignment, count)
        number, team = allotment.number(student), allotment.team_id(student)
        argument = json.dumps(team, ensure_ascii=False) if number == allotment.drawn(team) else ""
        whose = f", that of {team}"
        if allotment.people and not allotment.knows(student):
            whose += ", who is not on the class list"
    files, existed = solved_files(course, assignment, number, argument), folder.exists()
    try:
        parcel.write(files, folder)
    except OSError:
        for made in list(folder.iterdir()) if existed else [folder]:
            if made.is_file():
                made.unlink()
            shutil.rmtree(made, ignore_errors=True)
        raise
    variant = f" It is variant {number}{whose}." if count else ""
    click.echo(f"Wrote the solved {assignment} to {folder}.{variant}")
