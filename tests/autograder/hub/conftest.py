import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support import need, need_program

collect_ignore_glob = [] if sys.platform == "linux" else ["test_*.py"]


@pytest.fixture(scope="session")
def installed():
    """The bin folder of an installation that other accounts can run."""
    from tests.autograder.hub import rig

    need(os.geteuid() == 0, "root, to make Unix accounts")
    need(find_spec("jupyterhub") and find_spec("hatchling"), "the hub and test extras")
    need(Path(rig.SYSTEM_PYTHON).exists(), rig.SYSTEM_PYTHON)
    need_program("configurable-http-proxy")
    with rig.open_folder() as folder:
        yield rig.install(folder)


@pytest.fixture
def hub(installed, released_course):
    """A hub that is not started yet. Its try-out accounts go when the test ends."""
    from tests.autograder.hub import rig

    with rig.open_folder() as folder:
        hub = rig.Hub(installed, shutil.copytree(released_course, folder / "course"))
        try:
            yield hub
        finally:
            try:
                hub.stop()
            finally:
                if (hub.course / ".hub" / "try-out.json").exists():
                    hub.ftcourse("hub", "--remove-try-out")
