"""The `ftcourse` command. Each subcommand is a module in `autograder.commands`."""

import contextlib
import os
import sys
from importlib import import_module

import click

from autograder.course import Course
from autograder.gradebook import file
from ftlib.errors import FaultTreeError, FileError

# In the order of a term. Listed here so that --help need not import nbgrader.
COMMANDS = {
    "study": "Make or reopen a learner's folder, and open JupyterLab.",
    "demo": "Try all the steps of a course with a synthetic class.",
    "init": "Make a course folder. The commands below run inside it.",
    "roster": "Read the class list, with groups and roles.",
    "new": "Start an assignment of your own, with a short master.",
    "verify": "Test the masters (lessons with solutions) before a release.",
    "release": "Verify an assignment and hand it out.",
    "solution": "Write the assignment with its solutions, for one variant.",
    "due": "Set a due date, or give an extension.",
    "collect": "Collect submissions from the exchange or from an LMS zip.",
    "grade": "Grade new or changed submissions automatically.",
    "variants": "List who has which variant, or change a student's variant.",
    "mark": "Mark the written answers yourself, in your browser.",
    "feedback": "Write the feedback pages and return them.",
    "resit": "Give some students another attempt, with new variants.",
    "excuse": "Take an assignment out of a student's total.",
    "export": "Write the marks, or the term's grades, plain or for an LMS.",
    "history": "List each change to a student's marks, with who and why.",
    "report": "Write a one-page report of the class's results.",
    "status": "Show the state of each assignment, and what to do next.",
    "site": "Build the browser edition, as static files.",
    "hub": "Start JupyterHub for the class.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"autograder.commands.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fault-tree-course")
def ftcourse() -> None:
    """Study or teach the fault tree course."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page cannot print every student's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Half of nbgrader's start-up is this optional check of web addresses, which notebooks lack.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    file.put_alembic_on_path()
    try:
        ftcourse(prog_name="ftcourse")
    except Exception as error:
        if not (explained := _explain(error)):
            raise
        click.echo(f"ftcourse: {explained}", err=True)
        sys.exit(2)
    finally:
        _hand_back()


def _hand_back() -> None:
    """On a hub, what root writes in the course must belong to the course's account."""
    if sys.platform == "linux" and os.geteuid() == 0:
        with contextlib.suppress(FaultTreeError, FileNotFoundError):  # no course, or no folder
            course = Course.find()
            from autograder.hub import accounts  # it cannot be imported on Windows

            accounts.hand_back(course)


def _explain(error: Exception) -> FaultTreeError | None:
    """None if it is a fault of ours, which needs its traceback."""
    if found := file.explain(error):
        return found
    if isinstance(error, OSError) and error.filename is not None:
        return FileError(error.filename, f"{error.strerror}. Check the path and its permissions.")
    return error if isinstance(error, FaultTreeError) else None
