"""Starting, stopping, backing up and watching a server."""
import contextlib
import json
import os
import re
import socket
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import PATIENCE, PROGRAM, eventually, is_alive, saddle
from support import TINY, events, numbers, on_mesh, square_mesh, start_frozen, study_of


def serve(data, *options, **settings):
    return saddle("serve", "--port", 0, "--data", data, *options, **settings)


def test_sigterm_answers_those_who_wait_and_queues_the_job_again(start_daemon):
    daemon = start_daemon()
    job, worker = start_frozen(daemon)
    stream = events(daemon.open("GET", f"/v1/jobs/{job}/events"))
    with ThreadPoolExecutor() as pool, socket.create_connection(("127.0.0.1", daemon.port)):
        waiter = pool.submit(daemon.wait, job)
        eventually(lambda: daemon.metric("saddle_http_streams") == 2)
        daemon.stop()
    assert waiter.result()["status"] == "running" and not is_alive(worker)
    assert "end" not in [name for _, name, _ in stream]
    assert daemon.start("--workers", 0, same_port=False).job(job)["status"] == "queued"


def test_a_folder_or_port_in_use_is_refused(daemon, tmp_path):
    second = serve(daemon.data)
    assert second.returncode == 1 and f"process {daemon.process.pid}" in second.stderr
    taken = serve(tmp_path, "--port", daemon.port)
    assert taken.returncode == 1 and "--port" in taken.stderr
    daemon.run(TINY)


@pytest.mark.parametrize("options, words", [
    (["--launcher", "pbs"], "local or slurm"), (["--launcher", "slurm"], "srun"),
    (["--workers", "-1"], "--workers")])
def test_bad_options(tmp_path, options, words):
    refused = serve(tmp_path / "data", *options, env={"PATH": str(tmp_path)})
    assert refused.returncode == 2 and words in refused.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize("change, words", [
    ("PRAGMA user_version = 999", "newer version"), ("PRAGMA application_id = 5", "not a Saddle")])
def test_a_database_it_does_not_know_is_refused_untouched(tmp_path, change, words):
    data = tmp_path / "data"
    saddle("token", "add", "ada", "--data", data)
    with contextlib.closing(sqlite3.connect(data / "saddle.db")) as database:
        database.execute(change)
    before = {path: path.read_bytes() for path in data.iterdir()}
    for refused in (serve(data), saddle("token", "add", "bob", "--data", data),
                    saddle("backup", tmp_path / "backup.tar", "--data", data)):
        assert refused.returncode == 1 and words in refused.stderr
    assert {path: path.read_bytes() for path in data.iterdir()} == before


def test_other_accounts_can_read_nothing_in_a_folder_that_was_open(start_daemon, tmp_path):
    tmp_path.chmod(0o755)
    start_daemon(data=tmp_path).run(TINY)
    modes = {path.name: path.stat().st_mode & 0o077 for path in tmp_path.iterdir()}
    assert "saddle.db-wal" in modes and not any(modes.values()), modes


def test_a_log_that_nobody_reads_stops_nothing(tmp_path):
    with subprocess.Popen([PROGRAM, "serve", "--port", "0"], cwd=tmp_path, pipesize=4096,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            port = int(process.stdout.readline().rpartition(b":")[2])
            for _ in range(200):
                with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as client:
                    client.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
                    assert b" 200 " in client.recv(100)
        finally:
            process.kill()
    assert (tmp_path / "saddle-data" / "saddle.db").exists()


def test_a_backup_of_a_running_server_restores_everything(start_daemon, tmp_path):
    daemon = start_daemon("--workers", 1, tokens=["ada"])
    ada = daemon.user("ada")
    mesh = ada.post("/v1/meshes", square_mesh(3)).ok()
    done = ada.run(on_mesh(mesh["id"], output={"solution": True}))
    fields = ada.get(f"/v1/jobs/{done['id']}/solution.vtu").body
    running, _ = start_frozen(ada)
    study = ada.post("/v1/studies", study_of(2)).ok()
    archive, restored = tmp_path / "backup.tar", tmp_path / "restored"
    assert saddle("backup", archive, "--data", daemon.data).returncode == 0
    assert list(tmp_path.iterdir()) == [archive]
    ada.delete(f"/v1/jobs/{done['id']}")

    restored.mkdir()
    subprocess.run(["tar", "-xf", archive, "-C", restored], check=True)
    ada.daemon = start_daemon("--workers", 2, data=restored)
    assert ada.post(f"/v1/jobs/{running}/cancel").ok()["attempts"] == 2
    assert ada.job(done["id"]) == done and ada.get(f"/v1/meshes/{mesh['id']}").json() == mesh
    assert ada.get(f"/v1/jobs/{done['id']}/solution.vtu").body == fields
    assert numbers(ada.run(done["spec"])["levels"]) == numbers(done["levels"])
    assert ada.get(f"/v1/studies/{study['id']}?wait=100").json()["status"] == "succeeded"


def test_what_is_deleted_during_a_backup_is_left_out_whole(start_daemon, tmp_path):
    daemon, archive = start_daemon(), tmp_path / "backup.tar"
    kept, deleted = (daemon.run({**TINY, "output": {"solution": True}})["id"] for _ in range(2))
    # A pipe in place of the first file holds the backup up, after it has taken its snapshot.
    pipe = daemon.data / "fields" / f"{kept}.json"
    pipe.unlink()
    os.mkfifo(pipe)
    with subprocess.Popen([PROGRAM, "backup", archive, "--data", daemon.data]) as backup:
        try:
            eventually(lambda: any(os.path.getsize(f) for f in tmp_path.glob("*/saddle.db")))
            daemon.delete(f"/v1/jobs/{deleted}")
        finally:
            writer = os.open(pipe, os.O_RDWR)
    os.close(writer)
    assert backup.returncode == 0
    subprocess.run(["tar", "-xf", archive, "-C", tmp_path], check=True)
    restored = start_daemon(data=tmp_path)
    assert [job["id"] for job in restored.get("/v1/jobs").json()["jobs"]] == [kept]
    assert restored.get(f"/v1/jobs/{kept}/solution.vtu").status == 200


def test_a_backup_with_a_gap_replaces_no_earlier_one(start_daemon, tmp_path):
    daemon = start_daemon()
    mesh = daemon.post("/v1/meshes", square_mesh(1)).ok()["id"]
    archive = tmp_path / "backup.tar"
    archive.write_text("last week's")
    for needed in "saddle.db", "saddle.db-wal", f"fields/../meshes/{mesh}.msh":
        assert saddle("backup", daemon.data / needed, "--data", daemon.data).returncode == 2
    assert saddle("backup", archive, "--data", tmp_path / "misspelt").returncode == 1
    (daemon.data / "meshes" / f"{mesh}.msh").unlink()
    refused = saddle("backup", archive, "--data", daemon.data)
    assert refused.returncode == 1 and f"{mesh}.msh is missing" in refused.stderr
    assert sorted(tmp_path.iterdir()) == [archive, tmp_path / "backup.tar.incomplete"]
    assert archive.read_text() == "last week's"


def test_metrics(start_daemon):
    daemon = start_daemon("--workers", 3)
    daemon.run(TINY)
    daemon.post("/v1/jobs", json.dumps({"element": "none"}))
    assert daemon.metric('saddle_jobs{status="succeeded"}') == 1
    assert daemon.metric("saddle_workers") == 3
    for status in "2xx", "4xx":
        assert daemon.metric(
            f'saddle_http_requests_total{{method="POST",route="/v1/jobs",status="{status}"}}') == 1
    declared = None
    for line in daemon.get("/metrics").text.splitlines():
        if match := re.fullmatch(r"# TYPE (\w+) (counter|gauge)", line):
            declared = match[1]
        elif not line.startswith("# HELP "):
            assert re.fullmatch(rf'{declared}(\{{(\w+="[^"]*",?)+\}})? [\d.e+-]+', line)
