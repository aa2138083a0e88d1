"""A job's limits hold inside SuiteSparse too."""
import json
import os
import subprocess

import pytest

from daemon import PROGRAM, saddle


@pytest.mark.skipif(bool(os.environ.get("SANITIZE")), reason="the sanitizer's memory would count")
def test_lu_factors_stay_within_the_memory_limit():
    """Pivoting on this mesh fills in more than the estimate expects: 360 MB without a limit."""
    spec = {"domain": {"type": "l-shape", "grading": 0.01}, "algorithm": "direct", "threads": 1,
            "levels": {"first": 6, "last": 6}}
    limit = json.loads(saddle("solve", "-", "--check", input=json.dumps(spec)).stdout)["memory_mb"]
    spec["limits"] = {"memory_mb": limit}
    job = json.loads(saddle("solve", "-", "--format", "json", input=json.dumps(spec)).stdout)
    assert job["peak_memory_mb"] <= limit
    assert job["status"] == "succeeded" or job["error"]["code"] == "memory-limit"


def test_cholesky_starts_no_threads_of_its_own():
    spec = {"algorithm": {"type": "cmucg", "inner": "cholesky"}, "levels": {"first": 6, "last": 6}}
    with subprocess.Popen([PROGRAM, "solve", "-", "--threads", "1"], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, text=True,
                          env={**os.environ, "OPENBLAS_NUM_THREADS": "4"}) as process:
        with process.stdin:
            json.dump(spec, process.stdin)
        most = 0
        while process.poll() is None:
            most = max(most, len(os.listdir(f"/proc/{process.pid}/task")))
    assert process.returncode == 0 and most == 2  # the solver, and the one that keeps the time
