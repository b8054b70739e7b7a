#!/usr/bin/env python3
"""Set up the course in a virtual environment, and start it.

python3 run.py            open the course in JupyterLab
python3 run.py test       run the tests; further arguments go to pytest
python3 run.py ARGUMENTS  run `ftcourse ARGUMENTS`; try --help
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
STAMP = ENVIRONMENT / "installed.txt"


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (any Python may be asked to run this file)
        stop("The course needs Python 3.11 or later. Install it from https://www.python.org/.")
    command = arguments[0] if arguments else ""
    install({"test": {"test", "hub"}, "hub": {"hub"}}.get(command, set()))
    if command == "test":
        workers = [] if arguments[1:] else ["-n", "auto", "--dist", "loadfile"]
        return run(["-m", "pytest", *workers, *arguments[1:]], HERE)
    # -P: files in the working folder must not stand in for installed modules.
    ftcourse = ["-P", "-m", "autograder"]
    return run(ftcourse + (arguments or ["study", str(HERE / "my-course-work")]), Path.cwd())


def install(extras: "set[str]") -> None:
    """Do nothing if the environment is whole and up to date, so later starts need no network."""
    # Even an editable install holds a copy of the JupyterLab extension.
    extension = sorted((HERE / "autograder" / "labextension").glob("*.js*"))
    files = [HERE / "pyproject.toml", HERE / "constraints.txt", *extension]
    recipe = b"".join(file.read_bytes() for file in files)
    # The folder's path counts too: an environment does not survive being moved.
    version = hashlib.sha256(recipe + os.fsencode(HERE)).hexdigest()
    stamp = STAMP.read_text("utf-8").split() if STAMP.exists() and PYTHON.exists() else []
    if stamp[:1] == [version] and extras.issubset(stamp):
        return
    extras = extras.union(stamp[1:])
    say(f"Installing the course in {ENVIRONMENT}. This takes a few minutes, once.")
    if not has_pip() and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        stop(
            "Python could not make a virtual environment. On Debian or Ubuntu, run "
            "`sudo apt install python3-venv` and try again."
        )
    project = f".[{','.join(sorted(extras))}]" if extras else "."
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([str(PYTHON), *pip, "-c", "constraints.txt", "-e", project], cwd=HERE):
        stop(
            "The installation failed; pip's message is above. Check the network and run this "
            "again. On Windows, a short folder name such as C:\\course avoids overlong paths."
        )
    STAMP.write_text(" ".join([version, *sorted(extras)]), "utf-8")


def has_pip() -> bool:
    if not PYTHON.exists():
        return False
    return not subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode


def run(arguments: "list[str]", folder: Path) -> int:
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    os.chdir(folder)
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    # Windows has no exec. Ctrl+C reaches the child too, so wait for it to finish.
    with subprocess.Popen([str(PYTHON), *arguments]) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return child.wait()


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def stop(message: str) -> None:
    say(message)
    sys.exit(2)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        say("Stopped. Run the same command to go on.")
        sys.exit(130)
