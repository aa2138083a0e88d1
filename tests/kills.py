"""Kills the daemon and its workers at random moments of a study, and checks what is stored.

Usage: python3 tests/kills.py [--kills 1000] [--jobs 3000] [--seed 1]

This is `make bench-kills`. tests/api/test_api_crashes.py runs a short form.
"""
import argparse
import contextlib
import http.client
import json
import os
import random
import re
import signal
import sqlite3
import subprocess
import tempfile
import threading
import time
from collections import Counter
from pathlib import Path

from daemon import PROGRAM, Daemon, eventually, saddle

CONSTANTS = [0.01, 0.03, 0.1, 0.3]
BASE = {"levels": {"first": 3, "last": 5}, "output": {"solution": True}, "threads": 1}


def numbers(job):
    return [(row["level"], row["iterations"], row["error_u"], row["error_p"])
            for row in job["levels"]]


class Trial:
    def __init__(self, daemon, seed):
        self.daemon, self.chance = daemon, random.Random(seed)
        self.acknowledged, self.unanswered, self.ended = {}, [], {}

    def read_jobs(self, query="", most=None):
        jobs, after = {}, ""
        while after is not None:
            path = f"/v1/jobs?limit={most or 1000}&after={after}{query}"
            with self.daemon.open("GET", path) as page:
                listed = json.load(page)
            jobs |= {job["id"]: job for job in listed["jobs"]}
            after = None if most else listed["next"]
        return jobs

    def note_ended_jobs(self):
        for job in self.read_jobs("&status=succeeded", most=20).values():
            assert self.ended.setdefault(job["id"], job) == job, "a job changed after its end"

    def submit(self, name):
        """As a careful client does: what got no answer is sent again, with the same key."""
        try:
            with self.daemon.open("POST", "/v1/jobs", {**BASE, "name": name, "level_change": 0.3},
                                  {"Idempotency-Key": name}) as response:
                self.acknowledged[name] = json.loads(response.read())["id"]
        except (OSError, http.client.HTTPException):
            self.unanswered.append(name)

    def kill(self):
        workers, daemon = self.daemon.workers(), self.daemon.process.pid
        for victim in self.chance.choice([[daemon], [daemon, *workers], [*workers, daemon]]):
            with contextlib.suppress(ProcessLookupError):
                os.kill(victim, signal.SIGKILL)

    def kill_while_submitting(self, name):
        killer = threading.Timer(self.chance.uniform(0, 0.04), self.kill)
        killer.start()
        time.sleep(self.chance.uniform(0, 0.04))
        self.submit(self.unanswered.pop() if self.unanswered else name)
        killer.join()
        self.daemon.kill()

    def kill_while_starting(self):
        command = [PROGRAM, "serve", "--port", "0", "--data", self.daemon.data, "--workers", "2"]
        with open(self.daemon.log, "ab") as log, \
                subprocess.Popen(command, stdout=log, stderr=log) as process:
            time.sleep(self.chance.uniform(0, 0.03))
            process.kill()
        assert process.returncode == -signal.SIGKILL

    def check(self, study):
        jobs = self.read_jobs()
        expected = {}
        for constant in CONSTANTS:
            with tempfile.NamedTemporaryFile() as fields:
                solved = saddle("solve", "-", "--format", "json", "--vtu", fields.name,
                                input=json.dumps({**BASE, "level_change": constant}))
                written = Path(fields.name).read_bytes()
            expected[constant] = numbers(json.loads(solved.stdout)), written
        acknowledged = [*study["jobs"], *self.acknowledged.values()]
        assert sorted(jobs) == sorted(acknowledged), "a job was lost or doubled"
        for job in jobs.values():
            assert job["status"] == "succeeded", job
            fields = (self.daemon.data / "fields" / f"{job['id']}.vtu").read_bytes()
            assert (numbers(job), fields) == expected[job["spec"]["level_change"]["constant"]]
        assert self.ended and all(jobs[job] == self.ended[job] for job in self.ended)
        self.daemon.stop()
        log = self.daemon.log.read_text()
        assert max(Counter(re.findall(r"job (\d+) succeeded", log)).values()) == 1
        assert "stored file" not in log and not (self.daemon.data / "orphans").exists()
        with contextlib.closing(sqlite3.connect(self.daemon.data / "saddle.db")) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        return jobs


def run_trial(daemon, kills, job_count, seed):
    """Returns the jobs, which have all succeeded once, with the right table and fields."""
    trial = Trial(daemon, seed)
    vary = {"name": [str(i) for i in range(job_count // len(CONSTANTS))], "level_change": CONSTANTS}
    study = daemon.post("/v1/studies", {"base": BASE, "vary": vary}).ok()
    for kill in range(kills):
        due = 0.9 * job_count * kill / kills  # so that the kills spread over the study
        eventually(lambda: daemon.metric('saddle_jobs{status="succeeded"}') >= due)
        trial.note_ended_jobs()
        trial.kill_while_submitting(f"single {kill}")
        if trial.chance.random() < 0.2:
            trial.kill_while_starting()
        daemon.start(same_port=False)
    while trial.unanswered:
        trial.submit(trial.unanswered.pop())
    eventually(lambda: not trial.read_jobs("&status=queued,running", most=1))
    return trial.check(study)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=3000, help="in the study; 3 a kill will last")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(Path(folder), "--workers", 2).start()
        try:
            jobs = run_trial(daemon, options.kills, options.jobs, options.seed).values()
        finally:
            daemon.stop()
    print(f"{options.kills} kills in {time.monotonic() - start:.0f} s. All {len(jobs)} "
          f"acknowledged jobs succeeded once, after {sum(job['attempts'] - 1 for job in jobs)} "
          f"reruns; the most attempts of one were {max(job['attempts'] for job in jobs)}.")


if __name__ == "__main__":
    main()
