"""`python run_lessons.py OUT.json NOTEBOOK...` runs every cell, and draws what each one shows."""

import contextlib
import json
import os
import re
import sys
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


def outcomes(shell, notebook):
    shell.reset()
    found = {}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            source = "".join(cell["source"])
            with contextlib.chdir(notebook.parent):
                shell.run_cell(source).raise_error()
                for name in re.findall(r'(?m)^check\("(\w+)"\)', source):
                    found[name] = shell.user_ns["check"].verdict(name).outcome
    return found


def main(target, *notebooks):
    os.environ["MPLBACKEND"] = "agg"
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    # IPython only prints an error that arises while it draws a value.
    errors = []
    shell.showtraceback = lambda *args, **options: errors.append(repr(sys.exception()))
    found = {name: outcomes(shell, Path(name).resolve()) for name in notebooks}
    assert not errors, errors
    Path(target).write_text(json.dumps(found), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
