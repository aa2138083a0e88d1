"""Killing the daemon. For the long form, set SADDLE_KILLS=50 and SADDLE_KILL_JOBS=500."""
import contextlib
import http.client
import json
import os
import random
import re
import signal
import sqlite3
import threading

import pytest

from daemon import Daemon, eventually, is_alive
from support import TINY, numbers, solve_here, start_frozen

KILLS = int(os.environ.get("SADDLE_KILLS", 8))
JOBS = int(os.environ.get("SADDLE_KILL_JOBS", 60))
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


def kill_everything(daemon, workers_first):
    victims = daemon.workers()
    victims.insert(len(victims) if workers_first else 0, daemon.process.pid)
    for victim in victims:
        with contextlib.suppress(ProcessLookupError):
            os.kill(victim, signal.SIGKILL)


def submit_until_killed(daemon, chance, acknowledged):
    """Submits a job, with the kill coming at a random moment before, during or after that."""
    killer = threading.Timer(chance.uniform(0, 0.04), kill_everything,
                             (daemon, chance.random() < 0.5))
    killer.start()
    with contextlib.suppress(OSError, http.client.HTTPException):
        with daemon.open("POST", "/v1/jobs", TINY) as response:
            acknowledged.append(json.loads(response.read())["id"])
    killer.join()
    daemon.kill()


def test_every_acknowledged_job_ends_once_with_the_right_table(start_daemon):
    chance = random.Random(6)
    daemon = start_daemon("--workers", 2)
    constants = [0.01, 0.03, 0.1, 0.3]
    base = {"levels": {"first": 3, "last": 6}}
    vary = {"name": [str(i) for i in range(JOBS // 4)], "level_change": constants}
    study = daemon.post("/v1/studies", {"base": base, "vary": vary}).ok()
    singles, ended = [], {}

    def read_jobs(query=""):
        with daemon.open("GET", "/v1/jobs?limit=1000" + query) as response:
            return {job["id"]: job for job in json.load(response)["jobs"]}

    for kill in range(KILLS):
        due = 0.9 * JOBS * kill / KILLS  # so that the kills spread over the study
        eventually(lambda: daemon.metric('saddle_jobs{status="succeeded"}') >= due)
        for job in read_jobs("&status=succeeded").values():
            assert ended.setdefault(job["id"], job) == job
        submit_until_killed(daemon, chance, singles)
        daemon.start(same_port=False)
    eventually(lambda: not read_jobs("&status=queued,running"))

    jobs = read_jobs()
    tables = [numbers(solve_here({**base, "level_change": c})["levels"]) for c in constants]
    assert {job["status"] for job in jobs.values()} == {"succeeded"}
    assert [numbers(jobs[job]["levels"]) for job in study["jobs"]] == tables * (JOBS // 4)
    assert [numbers(jobs[job]["levels"]) for job in singles] == [
        numbers(solve_here(TINY)["levels"])] * len(singles)
    assert all(jobs[job] == ended[job] for job in ended)
    reruns = sum(job["attempts"] - 1 for job in jobs.values())
    assert reruns > 0
    print(f"{KILLS} kills, {len(jobs)} jobs, {len(ended)} ended before the last, {reruns} reruns")
    daemon.stop()
    with contextlib.closing(sqlite3.connect(daemon.data / "saddle.db")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []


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
