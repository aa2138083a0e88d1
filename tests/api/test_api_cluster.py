"""What a cluster or a machine does to jobs. The stand-ins for srun quote Slurm 22.05, and
test_api_slurm.py does the quicker of these to the real one."""
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from daemon import PROGRAM, eventually
from support import LONG, TINY, events, numbers, solve_here, start_frozen, study_of

RUN_WORKER = 'while [ "${1#--}" != "$1" ]; do shift; done; exec "$@"'
TARGET = {"target_error": 1e-4, "threads": 1}


def srun(gate, trouble):
    """The trouble comes until the gate is open."""
    gate.replace_srun(f'#!/bin/sh\ncd "$(dirname "$0")"; echo "$@" >>calls\n'
                      f'if [ ! -e open ]; then {trouble}; fi\n{RUN_WORKER}\n')


def calls(gate):
    return (gate.folder / "calls").read_text().splitlines()


def dying(words, first=":"):
    return f"""echo '{{"start": {{}}}}'; {first}; echo '{words}' >&2; exit 143"""


@pytest.mark.parametrize("words", [
    "Required partition not available (inactive or drain)",
    "Unable to contact slurm controller (connect failure)"])
def test_jobs_wait_for_a_cluster_that_takes_none(gate, words):
    srun(gate, f"echo 'srun: error: Unable to allocate resources: {words}' >&2; exit 1")
    daemon = gate.start("--workers", 2)
    study = daemon.post("/v1/studies", study_of(20)).ok()
    for job in study["jobs"][0], study["jobs"][-1]:
        assert words in eventually(lambda: daemon.job(job)["waiting"])
    assert daemon.get(f"/v1/studies/{study['id']}").ok()["progress"]["queued"] == 20
    assert len(calls(gate)) < 20
    gate.open()
    assert daemon.get(f"/v1/studies/{study['id']}?wait=100").ok()["status"] == "succeeded"
    assert {(job["attempts"], job["waiting"]) for job in daemon.get("/v1/jobs").ok()["jobs"]} == {
        (1, None)}


@pytest.mark.parametrize("words, reason", [
    ("slurmstepd: error: *** STEP 3.0 ON a CANCELLED AT 9:52 DUE TO PREEMPTION ***", "pre-empted"),
    ("srun: error: Node failure on a", "node failed")])
def test_a_job_that_the_cluster_ends_runs_again_on_the_same_stream(gate, words, reason):
    srun(gate, dying(words, first="until [ -e open ]; do sleep 0.02; done"))
    daemon = gate.start()
    job = daemon.submit(TINY)
    stream = events(daemon.open("GET", f"/v1/jobs/{job}/events"))
    seen = [next(stream)]
    gate.open()
    seen += stream
    assert [name for _, name, _ in seen[:3]] == ["start", "waiting", "start"]
    assert reason in seen[1][2]["message"] and [e[0] for e in seen] == sorted({e[0] for e in seen})
    done = seen[-1][2]
    assert (done["status"], done["attempts"], done["error"]) == ("succeeded", 2, None)
    assert numbers(done["levels"]) == numbers(solve_here(TINY)["levels"])


@pytest.mark.parametrize("words, code, attempts", [
    ("srun: error: Node failure on a", "interrupted", 10),
    ("slurmstepd: error: *** STEP 3.0 ON a CANCELLED DUE TO TIME LIMIT ***", "time-limit", 1),
    ("srun: error: a: task 0: Out Of Memory", "memory-limit", 1)])
def test_what_may_be_the_jobs_fault_is_not_tried_for_ever(gate, words, code, attempts):
    srun(gate, dying(words))
    daemon = gate.start()
    job = daemon.wait(daemon.submit(TINY))
    assert (job["error"]["code"], job["attempts"]) == (code, attempts)


def test_requests_stay_within_the_servers_caps(gate):
    srun(gate, "exit 1")
    daemon = gate.start("--memory-mb", 150, "--max-seconds", 3600)
    daemon.wait(daemon.submit({"levels": {"last": 8}}))
    assert {"--mem=150M", "--time=60"} <= set(calls(gate)[0].split())


def test_on_a_cluster_a_target_asks_for_more_memory_as_it_needs_it(gate):
    srun(gate, """touch open; echo '{"start": {}}'; echo '{"memory": 900}'; exec sleep 100""")
    daemon = gate.start("--memory-mb", 8000)
    assert daemon.run({"target_error": 1e-2})["attempts"] == 2
    first, second = (int(call.partition("--mem=")[2].partition("M")[0]) for call in calls(gate))
    assert first < 900 < second <= 8000


def test_jobs_with_a_target_run_side_by_side(start_daemon):
    daemon = start_daemon("--memory-mb", 8000, "--workers", 3)
    slow = {"algorithm": "cmu", "level_change": 1e-3, "target_error": 1e-9, "threads": 1}
    assert daemon.post("/v1/validate", slow).ok()["memory_mb"] > 2000
    for _ in range(3):
        start_frozen(daemon, slow)
    assert daemon.metric("saddle_workers_busy") == 3
    assert daemon.metric("saddle_memory_reserved_bytes") < 1000 * 2 ** 20


def test_a_target_whose_next_level_does_not_fit_waits_for_it(start_daemon, daemon):
    alone = daemon.run(TARGET)
    needed_mb, blocker_mb = (daemon.post("/v1/validate", spec).ok()["memory_mb"] for spec in (
        {"levels": {"last": alone["levels"][-1]["level"]}, "threads": 1}, LONG))
    lab = start_daemon("--workers", 2, "--memory-mb", blocker_mb + needed_mb - 1)
    blocker, _ = start_frozen(lab)
    job = lab.submit(TARGET)
    assert f"needs {needed_mb} MB" in eventually(lambda: lab.job(job)["waiting"])
    lab.delete(f"/v1/jobs/{blocker}")
    done = lab.wait(job)
    assert (done["attempts"], numbers(done["levels"])) == (2, numbers(alone["levels"]))


def test_suspended_time_is_not_counted(gate):
    srun(gate, ":")
    daemon = gate.start()
    job, worker = start_frozen(daemon, {**LONG, "limits": {"seconds": 1}})
    time.sleep(3.5)  # past the limit, and past the two seconds that the daemon adds
    assert daemon.job(job)["status"] == "running"
    os.kill(worker, signal.SIGCONT)
    late = daemon.wait(job)
    assert late["error"]["code"] == "time-limit" and 1 <= late["seconds"] < 3.5


@pytest.mark.parametrize("setting", [
    {"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}, {"GOMP_CPU_AFFINITY": "0"}], ids=str)
def test_openmp_settings_tie_nothing_to_one_core(start_daemon, setting):
    daemon = start_daemon(env=setting)
    _, worker = start_frozen(daemon)
    assert os.sched_getaffinity(worker) == os.sched_getaffinity(daemon.process.pid) == (
        os.sched_getaffinity(0))


def test_the_control_group_sets_the_defaults(start_daemon):
    if os.system("unshare --mount true") or "0::" not in Path("/proc/self/cgroup").read_text():
        pytest.skip("this needs a mount namespace, and control groups of version 2")
    script = ("mount -t tmpfs none /sys/fs/cgroup && echo 1048576000 >/sys/fs/cgroup/memory.max && "
              'echo 50000 100000 >/sys/fs/cgroup/cpu.max && exec "$@"')
    prefix = ["unshare", "--mount", "sh", "-c", script, "sh"]
    limits = start_daemon(prefix=prefix).get("/v1/whoami").ok()["limits"]
    assert (limits["memory_mb"], limits["cores"]) == (900, 1)
    solved = subprocess.run([*prefix, PROGRAM, "solve", "-", "--check"], input=b"{}",
                            capture_output=True, check=True)
    spec = json.loads(solved.stdout)["spec"]
    assert (spec["limits"]["memory_mb"], spec["threads"]) == (900, 1)
