"""Make the fixture of a release: `python tests/released/make_fixture.py COMMIT`.

It exports the commit, lets that code make a course, a learner's folder and saved trees, and packs
them with the results that it gave. The tests take every archive in this folder.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=HERE.parents[1], capture_output=True, check=True)


def unpack(archive, folder):
    archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
    archive.extractall(folder)


def main(commit):
    name, moment = git("log", "-1", "--abbrev=7", "--format=%h %ct", commit).stdout.decode().split()
    with tempfile.TemporaryDirectory() as temporary:
        code, made = Path(temporary, "code"), Path(temporary, "made")
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit).stdout)) as archive:
            unpack(archive, code)
        # The release's own packages, but today's way of looking at them.
        (code / "tests").rename(code / "its-tests")
        path = os.pathsep.join([str(code), str(HERE.parents[1])])
        command = [sys.executable, "-P", "-m", "tests.released.contents", code, made]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True)
        pack(made, HERE / f"{name}.tar.xz", int(moment), [temporary, sys.prefix, str(HERE)])


def pack(folder, target, moment, private_paths):
    def anonymous(entry):
        entry.uid, entry.gid, entry.uname, entry.gname, entry.mtime = 0, 0, "", "", moment
        return None if "__pycache__" in entry.name else entry

    for file in filter(Path.is_file, folder.rglob("*")):
        for path in private_paths:
            if json.dumps(path)[1:-1].encode() in file.read_bytes() and file.suffix != ".pyc":
                sys.exit(f"{file.relative_to(folder)} holds a path of this machine: {path}")
    with tarfile.open(target, "w:xz", preset=9) as archive:
        for part in sorted(folder.iterdir()):
            archive.add(part, part.name, filter=anonymous)
    print(f"Wrote {target.name}, {target.stat().st_size // 1000} kB.")


if __name__ == "__main__":
    main(*sys.argv[1:])
