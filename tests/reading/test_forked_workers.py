"""Reading in a process that was forked, before and after Polars has started its threads."""

import os
import subprocess
import sys

import pytest

WORKER = """
import multiprocessing, sys, polars, slotfit
def ids():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(slotfit.read, sys.argv[1:]).get(60).ids
print(ids())
slotfit.read(sys.argv[1])
try:
    ids()
except RuntimeError as error:
    print(error)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_worker_reads_or_names_spawn(tmp_path):
    (path := tmp_path / "jobs.csv").write_text("id,deadline\nA,1\n")
    done = subprocess.run([sys.executable, "-c", WORKER, path], capture_output=True, text=True)
    before, after = done.stdout.splitlines()
    assert before == "('A',)"
    assert "spawn" in after
