"""Killing the daemon. `make bench-kills` does it a thousand times."""
import os
import re

import pytest

from daemon import Daemon, eventually, is_alive
from kills import run_trial
from support import TINY, start_frozen

INTERRUPTIONS = 10


def test_no_worker_outlives_the_daemon_and_its_job_starts_clean(start_daemon):
    daemon = start_daemon()
    job, worker = start_frozen(daemon)
    daemon.kill()
    eventually(lambda: not is_alive(worker))
    litter = [daemon.data / "incoming" / "staged-abcdef", daemon.data / "fields" / f"{job}.vtu"]
    for file in *litter, daemon.data / "meshes" / "someones.msh":
        file.write_text("left over")
    again = daemon.start("--workers", 0, same_port=False).job(job)
    assert (again["status"], again["started"], again["levels"]) == ("queued", None, [])
    assert [path.name for path in daemon.data.glob("*/*")] == ["someones.msh"]


@pytest.mark.parametrize("end, code", [(Daemon.kill, "interrupted"), (Daemon.stop, None)])
def test_many_crashes_count_against_a_job_and_clean_stops_do_not(gate, end, code):
    daemon = gate.start()
    job = daemon.submit(TINY)
    for attempt in range(1, INTERRUPTIONS + 1):
        eventually(lambda: daemon.job(job)["attempts"] == attempt)
        end(daemon)
        daemon.start(same_port=False)
    gate.open()
    ended = daemon.wait(job)
    assert ended["status"] == ("failed" if code else "succeeded")
    assert (ended["error"] or {}).get("code") == code


def test_every_acknowledged_job_ends_once_with_the_right_table(start_daemon):
    jobs = run_trial(start_daemon("--workers", 2), kills=8, job_count=40, seed=6)
    assert len(jobs) > 40 and any(job["attempts"] > 1 for job in jobs.values())


def test_a_201_follows_a_sync_and_progress_causes_none(start_daemon, tmp_path):
    """A kill cannot tell a synced commit from an unsynced one, so this watches the system calls."""
    trace = tmp_path / "trace"
    if os.system("strace -o /dev/null true") != 0:
        pytest.skip("strace cannot trace here")
    daemon = start_daemon(env={"ASAN_OPTIONS": "detect_leaks=0"}, prefix=[
        "strace", "-D", "-o", trace, "-e", "trace=fsync,fdatasync,sendto,sendmsg,writev"])
    daemon.run(TINY)
    daemon.get("/v1/nothing")
    job = daemon.submit({**TINY, "algorithm": "cmu", "level_change": 1e-5})
    assert sum(row["iterations"] for row in daemon.wait(job)["levels"]) > 20

    def calls():
        return re.findall(r"sync|(?<=HTTP/1.1 )\d+", trace.read_text().partition(" 404 ")[2])

    eventually(lambda: "200" in calls())
    assert calls()[0] == "sync" and calls().count("sync") == 2 and calls()[-1] == "200"
