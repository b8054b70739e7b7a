from pathlib import Path

import click

from autograder.course import Course
from autograder.course.words import some
from autograder.roster import class_list


@click.command("roster")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--add", is_flag=True, help="Keep the people who are not in FILE.")
@click.option("--id-column", metavar="HEADER", help="The column with the ids for nbgrader.")
@click.option("--group-column", metavar="HEADER", help="The column with the groups.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--encoding", metavar="NAME", help="That of an old text file, such as cp1250.")
@click.option("--regroup", is_flag=True, help="Change groups of finished assignments too.")
def command(
    file: Path | None,
    add: bool,
    id_column: str | None,
    group_column: str | None,
    regroup: bool,
    sheet: str | None = None,
    encoding: str | None = None,
) -> None:
    """Read the class list from FILE: CSV or xlsx from Brightspace, Canvas, Moodle or Excel.

    It replaces the students on the list; marks are never removed. Without FILE, show the list.
    """
    course = Course.find()
    known = class_list.read(course)
    if file is None:
        for p in known:
            click.echo("\t".join((p.id, p.name, p.email, p.group, p.role)))
        click.echo(class_list.summary(known))
        return

    from autograder.lms import owners
    from autograder.roster.class_list_file import read_people

    people, remarks = read_people(
        file, known, id_column=id_column, group_column=group_column, sheet=sheet, encoding=encoding
    )
    listed = class_list.by_alias(people)
    absent = [person for person in known if person.id.casefold() not in listed]
    # An LMS's gradebook lists no staff, so a file without instructors removes none.
    roles = {person.role for person in people}
    kept = [person for person in absent if add or person.role not in roles]
    finished = class_list.save(course, [*kept, *people], regroup=regroup)
    remarks += owners.apply_class_list(course)
    if gone := [person.id for person in absent if person not in kept]:
        remarks.append(f"No longer on the list: {some(gone)}. Their marks are kept.")
    if finished:
        remarks.append(f"The earlier groups still hold for {some(finished)}; see --regroup.")
    click.echo("\n".join([class_list.summary([*kept, *people]), *remarks]))
