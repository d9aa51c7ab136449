import os
import random
import shlex
import zlib

import pytest


@pytest.fixture
def rng(request):
    """Seeded by the test's name, so every run is the same. SLOTFIT_SEED explores further."""
    return random.Random(zlib.crc32(request.node.name.encode()) + int(os.getenv("SLOTFIT_SEED", 0)))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder, on `jobs` as jobs.csv."""
    from typer.testing import CliRunner

    from slotfit.cli.app import app

    monkeypatch.chdir(tmp_path)

    def run(command, jobs=None, *, exit=0, stdin=None):
        if jobs is not None:
            (tmp_path / "jobs.csv").write_bytes(jobs.encode() if isinstance(jobs, str) else jobs)
        done = CliRunner().invoke(app, shlex.split(command), input=stdin)
        assert done.exit_code == exit, done.stderr
        return done

    return run
