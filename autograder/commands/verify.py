import click

from autograder import operations
from ftlib.errors import FaultTreeError


@click.command("verify")
@click.argument("assignments", nargs=-1, metavar="[ASSIGNMENT]...")
@click.option("--tasks", is_flag=True, help="Also list each task's answer name and points.")
def command(assignments: tuple[str, ...], tasks: bool) -> None:
    """Test the masters (lessons with solutions) of ASSIGNMENT, or of all assignments.

    The solutions must score full marks, and blank answers zero. Each known mistake must be
    recognised. The student version must not give away an answer.
    """
    course = operations.find_course()
    chosen = [course.masters(name) for name in assignments or course.assignments()]

    from autograder.operations.verifying import summary, task_list, verify

    refusals = []
    for masters in chosen:
        try:
            builds = verify(masters)
        except FaultTreeError as error:  # other figures may break several: tell them all
            refusals.append(str(error))
            continue
        for built in builds:
            click.echo("\n".join([summary(built), *(task_list(built) if tasks else ())]))
    if refusals:
        raise FaultTreeError("\n\n".join(dict.fromkeys(refusals)))
