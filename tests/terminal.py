"""Run a shell command as a user would, on a terminal."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest


def on_terminal(command, folder):
    ours, theirs = pytest.importorskip("pty").openpty()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "TERM": "dumb", "COLUMNS": "100", "PATH": path}
    streams = {"stdin": subprocess.DEVNULL, "stdout": theirs, "stderr": theirs}
    with subprocess.Popen(command, shell=True, cwd=folder, env=environment, **streams):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while piece := os.read(ours, 2**16):
                shown += piece
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")
