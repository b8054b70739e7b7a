import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from autograder import operations
from autograder.roster import class_list
from ftlib.files.options import role_and_header
from ftlib.files.receipt import title

if TYPE_CHECKING:
    from autograder.operations.enrolling import Enrolled


@click.command("roster")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--add", is_flag=True, help="Keep the people who are not in FILE.")
@click.option("--dry-run", is_flag=True, help="Only say what would change.")
@click.option("--yes", is_flag=True, help="Do not ask before changing.")
@click.option(
    "--id-column", metavar="HEADER", help="The column with the ids that nbgrader will use."
)
@click.option("--group-column", metavar="HEADER", help="The column with the groups.")
@click.option(
    "--groups-named", metavar="TEXT", help="Use only the groups whose name starts with TEXT."
)
@click.option("--no-groups", is_flag=True, help="Ignore groups: everyone in FILE works alone.")
@click.option("--sheet", metavar="NAME", help="The sheet to read, if FILE is an Excel workbook.")
@click.option(
    "--encoding", metavar="NAME", help="The encoding of an old text file, such as cp1250."
)
@click.option("--header-row", type=int, metavar="N", help="The row with the headers; 0 for none.")
@click.option("--separator", metavar="SIGN", help="Between the cells: a sign, or tab.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    help="The column for a role, or with ROLE= none. The roles: id, username, number, lms-id, "
    "first-name, prefix, last-name, name, email, role, group.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON; the usual text goes to stderr.")
@click.option(
    "--same-person",
    multiple=True,
    metavar="ID",
    help="This id is still the same person, although the name or email address differs.",
)
@click.option(
    "--regroup",
    is_flag=True,
    help="Also apply the groups on the class list to work that is already handed in. This changes "
    "marks.",
)
@click.option(
    "--assignment",
    "assignments",
    multiple=True,
    metavar="NAME",
    help="With --regroup: only in this assignment.",
)
@click.option(
    "--for",
    "names",
    multiple=True,
    metavar="NAME",
    help="With --regroup: only this student or group.",
)
def command(
    file: Path | None,
    add: bool,
    id_column: str | None,
    group_column: str | None,
    regroup: bool,
    sheet: str | None = None,
    encoding: str | None = None,
    dry_run: bool = False,
    yes: bool = False,
    columns: Sequence[str] = (),
    as_json: bool = False,
    **options: Any,
) -> None:
    """Read the class list from FILE: CSV or xlsx from Brightspace, Canvas, Moodle or Excel.

    It replaces the students on the list, and first says what that changes. Work that is handed in
    keeps its group, variant and marks. Without FILE, show the list.
    """
    course = operations.find_course()
    if file is None and not (regroup or options.get("assignments") or options.get("names")):
        known = class_list.read(course)
        if as_json:
            return _print_json(known)
        for p in known:
            click.echo("\t".join((p.id, p.name, p.email, p.group, p.role)))
        click.echo(class_list.summary(known))
        return
    from autograder.pages import list_changes  # heavy

    def agree(plan: "Enrolled") -> bool:
        how = [title(str(file)), *(f"  {line}" for line in plan.remarks)] if file else []
        said = [class_list.summary(plan.people), *how, *list_changes.lines(course, plan)]
        click.echo("\n".join(said), err=as_json)
        # A script has nobody to ask.
        asks = not yes and sys.stdin.isatty() and sys.stdout.isatty()
        if asks and not dry_run and list_changes.needs_consent(plan):
            return click.confirm("Apply these changes?", err=as_json)
        return not dry_run

    options |= {"id_column": id_column, "group_column": group_column}
    options |= {
        "sheet": sheet,
        "encoding": encoding,
        "columns": dict(map(role_and_header, columns)),
    }
    done = operations.enrol(course, file, add=add, regroup=regroup, agree=agree, **options)
    ending = "Saved." if done.applied else "Nothing was changed."
    click.echo("\n".join([*done.refiled, ending]), err=as_json)
    if as_json:
        receipt = done.receipt and done.receipt.as_dict()
        _print_json(
            done.people, added=done.added, gone=done.gone, applied=done.applied, receipt=receipt
        )


def _print_json(people: Sequence[class_list.Person], **more: Any) -> None:
    fields = ("id", "name", "email", "group", "role")
    listed = [{name: getattr(person, name) for name in fields} for person in people]
    click.echo(json.dumps({"people": listed, **more}, indent=2))
