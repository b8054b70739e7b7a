import sys

import pytest

from tests.support import run

SERVER = """
import os, signal, time
signal.signal(signal.SIGTERM, signal.SIG_IGN)
input()
while True:
    os.kill(os.getppid(), signal.{name})
    time.sleep(0.2)
"""
COMMAND = """
import signal, subprocess, sys
from autograder.study import lab
lab._SECONDS_TO_STOP = 0.5
signal.signal(signal.{name}, signal.SIG_IGN)
server = subprocess.Popen([sys.executable, "-c", {server!r}], stdin=subprocess.PIPE)
server.stdin.write(b"\\n")
server.stdin.close()
print(lab._wait_for(server), server.returncode)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends Unix signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_server_that_hangs_while_stopping_is_ended(name):
    code = COMMAND.format(name=name, server=SERVER.format(name=name))
    assert run(sys.executable, "-c", code).stdout.split() == ["0", "-9"]
