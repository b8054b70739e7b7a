import time

import click

from autograder import operations
from autograder.course.history_file import moved_in_words
from autograder.course.words import counted, quoted
from ftlib.values import printable

_MOST_LISTED = 20


@click.command("grade")
@click.argument("assignment")
@click.option("--force", is_flag=True, help="Also grade the submissions that have not changed.")
@click.option("--student", "students", multiple=True, metavar="ID", help="Grade only this student.")
@click.option("--why", default="", metavar="TEXT", help="A reason, for the history of the marks.")
def command(assignment: str, force: bool, students: tuple[str, ...], why: str = "") -> None:
    """Grade the submissions of ASSIGNMENT that are new, or whose files or answer key have changed.

    Manual marks and comments are kept, and each mark that changes is listed. You can stop it at
    any time: the next run continues from there.
    """
    course, began = operations.find_course(), time.monotonic()

    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    try:
        with Progress(*columns, console=console, disable=not console.is_terminal) as bar:
            task = bar.add_task("Grading", total=None)
            summary = operations.grade(
                course,
                assignment,
                force,
                students=students,
                why=why,
                say=lambda text: console.print(text, markup=False, soft_wrap=True),
                progress=lambda done, total: bar.update(task, completed=done, total=total),
            )
    except KeyboardInterrupt:
        click.echo(
            "Stopped. What was graded is saved. Run this command again to continue.", err=True
        )
        raise SystemExit(130) from None

    if not summary.graded and not summary.unchanged and not summary.failed:
        click.echo(f"Nothing to grade yet. Run `ftcourse collect {quoted(assignment)}` first.")
        return
    count, seconds = len(summary.graded), time.monotonic() - began
    click.echo(
        f"Graded {counted(count, 'submission')} in {seconds:.0f} s; {summary.unchanged} unchanged."
    )
    if changed := summary.changed:
        whose = counted(len({mark.student for mark in changed}), "submission")
        click.echo(f"That changed {counted(len(changed), 'mark')} of {whose}, as listed above.")
    for line in moved_in_words(summary.moved):
        click.echo(line)
    lines = [f"{student}, {text}" for student, texts in summary.flagged.items() for text in texts]
    if lines:
        click.echo(f"Please look at {len(summary.flagged)} of them:")
        for line in sorted(lines)[:_MOST_LISTED]:
            click.echo(f"  {printable(line)}")
        if len(lines) > _MOST_LISTED:
            click.echo(f"  … and more. `ftcourse report {quoted(assignment)}` lists them all.")
    for student, problem in summary.failed.items():
        click.echo(
            f"ftcourse: {student} could not be graded, and will be tried again in the next run: "
            f"{problem}",
            err=True,
        )
    if summary.failed:
        raise SystemExit(1)
