"""--launcher slurm, against a real one-node cluster that has a network of its own."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from daemon import ROOT, Daemon, eventually
from support import LONG, TINY, numbers, on_mesh, square_mesh

PATH = f"{ROOT}/build/slurm:{os.environ['PATH']}:/usr/sbin"


class Cluster:
    def __init__(self, folder, process):
        self.enter = ["env", f"SLURM_CONF={folder}/slurm.conf",
                      "nsenter", "--target", str(process.pid), "--net"]

    def ask(self, program, *arguments):
        command = [*self.enter, shutil.which(program, path=PATH), *arguments]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    def jobs(self):
        return self.ask("squeue", "--noheader", "--format=%j %T %C %m %l").splitlines()


@pytest.fixture(scope="module")
def hidden(tmp_path_factory):
    return tmp_path_factory.mktemp("hidden")


@pytest.fixture(scope="module")
def cluster(hidden):
    if os.geteuid() != 0 or subprocess.run(["unshare", "--net", "--mount", "true"]).returncode:
        pytest.skip("a private Slurm needs root, for its namespaces")
    if not shutil.which("slurmctld", path=PATH):
        pytest.skip("Slurm's programs are missing; `make test` unpacks them")
    script = Path(__file__).with_name("slurm-cluster")
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w") as log:
        os.chmod(folder, 0o755)
        with subprocess.Popen(["unshare", "--net", "--mount", script, folder, hidden],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log,
                              env={**os.environ, "PATH": PATH}) as process:
            assert process.stdout.readline(), Path(log.name).read_text()
            cluster = Cluster(folder, process)
            eventually(lambda: cluster.ask("sinfo", "-h", "-p", "lab", "-o", "%t") == "idle")
            yield cluster


@pytest.fixture(scope="module")
def server(cluster, hidden):
    """Its srun enters the cluster's network, and its data folder is hidden from the node."""
    srun = hidden / "srun"
    real = shutil.which("srun", path=PATH)
    srun.write_text(f'#!/bin/sh\nexec {" ".join(cluster.enter)} {real} "$@"\n')
    srun.chmod(0o755)
    daemon = Daemon(hidden, "--launcher", "slurm", "--workers", 3, "--cores", 2,
                    "--memory-mb", 100000, env={"PATH": f"{hidden}:{PATH}"})
    yield daemon.start()
    daemon.stop()


def test_meshes_and_fields_travel_through_srun(server, daemon):
    results = []
    for each in server, daemon:
        mesh = each.post("/v1/meshes", square_mesh(50)).ok()["id"]
        job = each.run(on_mesh(mesh, levels={"first": 0, "last": 0}, output={"solution": True}))
        fields = each.get(f"/v1/jobs/{job['id']}/solution.vtu")
        results.append((numbers(job["levels"]), fields.status, fields.body))
    assert results[0] == results[1] and results[0][1] == 200


def test_it_asks_for_the_jobs_needs_and_cancel_frees_them(server, cluster):
    spec = {**LONG, "threads": 2, "limits": {"seconds": 300}}
    running = server.submit(spec)
    eventually(lambda: server.job(running)["levels"])
    name, state, cores, memory, time = cluster.jobs()[0].split()
    assert (name, state, cores, time) == (f"saddle-{running}", "RUNNING", "2", "6:00")
    estimate = server.post("/v1/validate", spec).ok()["memory_mb"]
    assert estimate < float(memory[:-1]) * {"M": 1, "G": 1024}[memory[-1]] < 2 * estimate + 200

    pending = server.submit(TINY)
    eventually(lambda: any(f"saddle-{pending} PENDING" in job for job in cluster.jobs()))
    waiting = eventually(lambda: (job := server.job(pending))["waiting"] and job)
    assert (waiting["status"], waiting["started"]) == ("queued", None)
    assert str(waiting["slurm_job"]) == cluster.ask("squeue", "-h", "-t", "PENDING", "-o", "%i")
    assert f"as job {waiting['slurm_job']}" in waiting["waiting"]
    for job in pending, running:
        assert server.post(f"/v1/jobs/{job}/cancel").ok()["status"] == "cancelled"
    eventually(lambda: not cluster.jobs())


def test_limits(server):
    late = server.wait(server.submit({**LONG, "limits": {"seconds": 0.3}}))
    assert late["error"]["code"] == "time-limit"
    refused = server.wait(server.submit({**LONG, "levels": {"first": 2, "last": 12}}))
    assert refused["error"]["code"] == "launch-failed" and "srun" in refused["error"]["message"]


def test_a_drained_partition_makes_jobs_wait(server, cluster):
    cluster.ask("scontrol", "update", "partition=lab", "state=drain")
    job = server.submit(TINY)
    assert "inactive or drain" in eventually(lambda: server.job(job)["waiting"])
    cluster.ask("scontrol", "update", "partition=lab", "state=up")
    assert server.wait(job)["status"] == "succeeded"


def test_a_job_outlasts_preemption_and_a_failed_node(server, cluster):
    job = server.submit({**LONG, "threads": 2})
    first = eventually(lambda: (now := server.job(job))["levels"] and now)
    cluster.ask("srun", "--partition=urgent", "--cpus-per-task=2", "--chdir=/", "true")
    second = eventually(lambda: (now := server.job(job))["attempts"] == 2 and now)
    assert second["status"] == "running" and second["slurm_job"] > first["slurm_job"]
    node = "node=" + cluster.ask("sinfo", "-h", "-p", "lab", "-o", "%N")
    cluster.ask("scontrol", "update", node, "state=down", "reason=test")
    eventually(lambda: "node not available" in (server.job(job)["waiting"] or ""))
    cluster.ask("scontrol", "update", node, "state=resume")
    eventually(lambda: server.job(job)["attempts"] == 3)
    server.delete(f"/v1/jobs/{job}")
    eventually(lambda: not cluster.jobs())


def test_a_killed_daemon_leaves_nothing_on_the_cluster(server, cluster):
    job = server.submit(LONG)
    eventually(lambda: server.job(job)["levels"])
    server.kill()
    eventually(lambda: not cluster.jobs())
    assert server.start("--workers", 0, same_port=False).job(job)["status"] == "queued"
