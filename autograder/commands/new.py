import click

from autograder import operations


@click.command("new")
@click.argument("assignment")
def command(assignment: str) -> None:
    """Start an assignment of your own, in source/ASSIGNMENT/.

    Its master (a lesson with solutions) has a tree, a number, a written question with a rubric, and
    a variant for each student. You can release it as it is, or rewrite it for your own structure.
    """
    course = operations.find_course()
    master = operations.new_assignment(course, assignment).relative_to(course.root)
    click.echo(
        f"Made {master}, with three tasks.\n"
        "Beside it, answer_key.py draws each student's figures.\n"
        "Edit both in JupyterLab, which `ftcourse mark` opens; docs/exercises.md says how.\n"
        f"Then run `ftcourse verify {assignment}`."
    )
