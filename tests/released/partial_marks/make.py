"""Make course.tar.xz: own-structure with wrong trees, as a commit with earlier rules graded it.

    python -m tests.released.partial_marks.make b1ff1b6

The students are synthetic. The releases' own fixtures have only right trees for structures.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.released.make_fixture import git, pack, unpack

HERE = Path(__file__).resolve().parent
OWN = "own-structure"
TREES = {
    "ann": None,
    "bob": "tree = ft.OR(events.values())",
    "cas": 'tree = tree.replace({events[min(tree.cut_sets()[0])]: ft.House("Off", False)}.get)',
}


def main(commit):
    with tempfile.TemporaryDirectory() as temporary:
        code, made = Path(temporary, "code"), Path(temporary, "made")
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit).stdout)) as archive:
            unpack(archive, code)
        made.mkdir()
        course, env = made / "course", os.environ | {"PYTHONPATH": str(code)}

        def ftcourse(*arguments, cwd=course):
            command = [sys.executable, "-P", "-m", "autograder", *arguments]
            subprocess.run(command, cwd=cwd, env=env, check=True)

        ftcourse("init", "course", cwd=made)
        for folder in course.glob("source/*"):
            if folder.is_dir() and folder.name != OWN:
                shutil.rmtree(folder)
        ftcourse("release", OWN, "--variants", "2")
        for student, line in TREES.items():
            folder = course / "submitted" / student / OWN
            ftcourse("solution", OWN, "--for", student, "--to", folder)
            (path,) = folder.glob("*.ipynb")
            nb = json.loads(path.read_text("utf-8"))
            for cell in nb["cells"]:
                if line and cell["metadata"].get("nbgrader", {}).get("grade_id") == "tree":
                    cell["source"] = f"{''.join(cell['source'])}\n{line}"
            path.write_text(json.dumps(nb), "utf-8")
        ftcourse("grade", OWN)
        moment = int(git("log", "-1", "--format=%ct", commit).stdout)
        pack(made, HERE / "course.tar.xz", moment, [temporary, sys.prefix, str(HERE)])


if __name__ == "__main__":
    main(*sys.argv[1:])
