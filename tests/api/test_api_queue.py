"""Workers that crash or hang, and the order in which jobs start."""
import os
import signal
from pathlib import Path
from datetime import datetime

import pytest

from daemon import eventually, is_alive
from support import LONG, TINY, start_frozen, study_of

PASSES = 8


def starts(client):
    """The jobs that have started, in that order."""
    jobs = client.get("/v1/jobs?limit=1000").ok()["jobs"]
    return sorted((job for job in jobs if job["started"]), key=lambda job: job["started"])


def test_cancel_stops_the_worker_and_keeps_the_finished_levels(daemon):
    job, worker = start_frozen(daemon)
    cancelled = daemon.post(f"/v1/jobs/{job}/cancel").ok()
    assert cancelled["status"] == "cancelled" and cancelled["levels"][0]["level"] == 2
    eventually(lambda: not is_alive(worker))
    assert daemon.post(f"/v1/jobs/{job}/cancel").ok() == cancelled
    assert daemon.get(f"/v1/jobs/{job}/iterations").json()


def test_deleting_a_running_job_stops_its_worker(daemon):
    job, worker = start_frozen(daemon)
    assert daemon.get(f"/v1/jobs/{job}/solution.vtu").problem() == (409, "conflict")
    assert daemon.delete(f"/v1/jobs/{job}").status == 204
    eventually(lambda: not is_alive(worker))
    assert daemon.get(f"/v1/jobs/{job}").status == 404


@pytest.mark.parametrize("cause", [signal.SIGKILL, signal.SIGUSR1])
def test_a_crash_fails_that_job_alone_and_for_good(daemon, cause):
    (job, worker), (other, _) = start_frozen(daemon), start_frozen(daemon)
    os.kill(worker, cause)
    if cause != signal.SIGKILL:
        os.kill(worker, signal.SIGCONT)
    crashed = daemon.wait(job)
    assert (crashed["status"], crashed["error"]["code"]) == ("failed", "worker-crashed")
    assert f"signal {cause.value}" in crashed["error"]["message"]
    assert crashed["levels"] and crashed["attempts"] == 1 and crashed["version"]
    if cause == signal.SIGKILL:  # the verdict waits two seconds, which are not the job's
        started, finished = (datetime.fromisoformat(crashed[at]) for at in ("started", "finished"))
        assert crashed["seconds"] < (finished - started).total_seconds() - 0.5
    assert daemon.job(other)["status"] == "running"
    daemon.delete(f"/v1/jobs/{other}")
    daemon.run(TINY)


def test_the_time_limit_holds_even_for_a_worker_that_hangs(gate):
    daemon = gate.start("--max-seconds", 1)
    late = daemon.wait(daemon.submit(TINY))
    assert (late["status"], late["error"]["code"]) == ("failed", "time-limit")
    assert late["spec"]["limits"]["seconds"] == 1


@pytest.mark.parametrize("script, code, words", [
    ("echo 'srun: error: invalid partition' >&2; exit 1", "launch-failed", "invalid partition"),
    ("echo '{\"start\": {}}'; echo rubbish; exec sleep 100", "worker-crashed", "rubbish"),
])
def test_a_failing_launcher_is_quoted(gate, script, code, words):
    gate.replace_srun(f"#!/bin/sh\n{script}\n")
    daemon = gate.start()
    error = daemon.wait(daemon.submit(TINY))["error"]
    assert error["code"] == code and words in error["message"]


def test_a_lone_job_borrows_the_idle_cores_and_holds_up_no_other(start_daemon):
    daemon = start_daemon("--cores", 8, "--workers", 4, env={"LAB": "7", "OMP_THREAD_LIMIT": "99"})
    lone, worker = start_frozen(daemon, {key: LONG[key] for key in LONG if key != "threads"})
    assert (daemon.job(lone)["threads"], daemon.job(lone)["spec"]["threads"]) == (8, 2)
    settings = Path(f"/proc/{worker}/environ").read_text().split("\0")
    assert {"LAB=7", "OPENBLAS_NUM_THREADS=1", "OMP_THREAD_LIMIT=8"} <= set(settings)
    assert "OMP_THREAD_LIMIT=99" not in settings
    assert daemon.run(TINY)["threads"] == 4
    assert daemon.run({**TINY, "threads": 3})["threads"] == 3


def test_a_small_job_does_not_wait_behind_a_study(start_daemon):
    daemon = start_daemon("--workers", 1, tokens=["ada", "bob"])
    ada, bob = daemon.user("ada"), daemon.user("bob")
    blocker, _ = start_frozen(ada)
    study = ada.post("/v1/studies", study_of(5)).ok()
    own, bobs = ada.submit(TINY), [bob.submit(TINY), bob.submit(TINY)]
    order = [bobs[0], own, bobs[1], *study["jobs"]]
    assert [ada.job(job)["queue_position"] for job in order] == list(range(1, 9))
    ada.delete(f"/v1/jobs/{blocker}")
    ada.get(f"/v1/studies/{study['id']}?wait=100")
    assert [job["id"] for job in starts(ada)] == order


def test_only_a_few_jobs_may_delay_one_that_needs_all_cores(start_daemon):
    daemon = start_daemon("--workers", 2, "--cores", 2, tokens=["ada", "bob", "eve"])
    ada, bob, eve = map(daemon.user, daemon.tokens)
    blocker, _ = start_frozen(ada)
    large = bob.submit({**TINY, "threads": 2})
    small = eve.post("/v1/studies", study_of(PASSES + 2)).ok()["jobs"]
    eve.wait(small[PASSES - 1])
    assert ada.metric("saddle_workers_busy") == 1 and bob.job(large)["status"] == "queued"
    ada.delete(f"/v1/jobs/{blocker}")
    eve.wait(small[-1])
    assert bob.job(large)["finished"] <= eve.job(small[PASSES])["started"]


def test_a_job_waits_for_memory_while_those_that_cannot_delay_it_pass(start_daemon, daemon):
    memory_mb = daemon.post("/v1/validate", LONG).ok()["memory_mb"]
    lab = start_daemon("--workers", 2, "--memory-mb", int(1.5 * memory_mb), tokens=["ada", "eve"])
    ada, eve = map(lab.user, lab.tokens)
    blocker, _ = start_frozen(ada)
    large = ada.submit(LONG)
    assert eve.post("/v1/studies?wait=100", study_of(PASSES + 2)).ok()["status"] == "succeeded"
    assert ada.job(large)["status"] == "queued"
    ada.delete(f"/v1/jobs/{blocker}")
    eventually(lambda: ada.job(large)["status"] == "running")


def test_a_job_too_large_for_the_server_is_refused(start_daemon):
    daemon = start_daemon("--memory-mb", 100)
    refusal = daemon.post("/v1/jobs", LONG)
    assert refusal.status == 422 and "100 MB" in refusal.json()["detail"]
