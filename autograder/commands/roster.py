from pathlib import Path

import click

from autograder import operations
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
    course = operations.find_course()
    if file is None:
        for p in (known := class_list.read(course)):
            click.echo("\t".join((p.id, p.name, p.email, p.group, p.role)))
        click.echo(class_list.summary(known))
        return
    reading = {"id_column": id_column, "group_column": group_column}
    reading |= {"sheet": sheet, "encoding": encoding}
    done = operations.enrol(course, file, add=add, regroup=regroup, **reading)
    click.echo("\n".join([class_list.summary(done.people), *done.remarks]))
    if done.gone:
        click.echo(f"No longer on the list: {some(done.gone)}. Their marks are kept.")
    if done.earlier_groups:
        click.echo(f"The earlier groups still hold for {some(done.earlier_groups)}; see --regroup.")
