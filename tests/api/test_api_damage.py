"""Accidents to the data folder: nothing else is lost, and the message names the cure."""
import contextlib
import os
import shutil
import sqlite3
import subprocess
import tarfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import Daemon, eventually, saddle
from support import TINY, on_mesh, square_mesh

USERS_FILES = ["meshes/1.msh", "fields/1.vtu", "fields/1.json"]
ACCIDENTS = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: os.truncate(path, 0),
    "halved": lambda path: os.truncate(path, path.stat().st_size // 2),
    "clipped": lambda path: os.truncate(path, max(path.stat().st_size - 5, 0)),
}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """One folder as a clean stop leaves it, and the same as a crash does."""
    folder = tmp_path_factory.mktemp("originals")
    daemon = Daemon(folder, data=folder / "stopped").start()
    daemon.run(TINY | {"output": {"solution": True}})
    daemon.stop()
    daemon.start(same_port=False).post("/v1/meshes", square_mesh(2)).ok()
    daemon.run(on_mesh(1, output={"solution": True}))
    daemon.kill()
    shutil.copytree(folder / "stopped", folder / "killed")
    daemon.start(same_port=False).stop()
    return folder


@pytest.fixture
def data(originals, tmp_path):
    return shutil.copytree(originals / "stopped", tmp_path / "data")


def contents(data, but=()):
    return {name: path.read_bytes() for path in data.rglob("*") if path.is_file()
            and (name := str(path.relative_to(data))) not in (*but, "saddle.db-shm")}


def refusal(data):
    refused = saddle("serve", "--port", 0, "--data", data)
    assert refused.returncode == 1 and "tar -xf BACKUP" in refused.stderr, refused.stderr
    return refused.stderr


@pytest.mark.parametrize("accident", ACCIDENTS)
@pytest.mark.parametrize("end, name", [
    ("stopped", "saddle.db"), ("killed", "saddle.db"), ("killed", "saddle.db-wal")])
def test_a_harmed_database_is_refused_untouched(originals, tmp_path, end, name, accident):
    data = shutil.copytree(originals / end, tmp_path / "data")
    ACCIDENTS[accident](data / name)
    before = contents(data, but=[name])
    assert name in refusal(data)
    assert contents(data, but=[name]) == before


@pytest.mark.parametrize("accident", ["deleted", "emptied"])
def test_no_command_replaces_a_lost_database(data, accident):
    ACCIDENTS[accident](data / "saddle.db")
    (data / "commits").unlink()
    before = contents(data)
    assert saddle("token", "add", "ada", "--data", data).returncode == 1
    assert saddle("serve", "--port", 0, "--accept-loss", "--data", data).returncode == 1
    assert "missing or empty" in refusal(data) and contents(data) == before


def test_lost_tokens_do_not_open_the_server(tmp_path):
    saddle("token", "add", "ada", "--data", tmp_path)
    (tmp_path / "saddle.db").unlink()
    assert "missing or empty" in refusal(tmp_path)


def zero_the_jobs(data):
    with contextlib.closing(sqlite3.connect(data / "saddle.db")) as database:
        [(page, size)] = database.execute(
            "SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size WHERE name = 'jobs'")
    with open(data / "saddle.db", "r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))


def test_a_damaged_page_is_found_at_the_start(data):
    zero_the_jobs(data)
    assert "saddle.db is damaged" in refusal(data)


def test_a_database_that_is_deleted_in_use_acknowledges_nothing(data, start_daemon):
    daemon = start_daemon(data=data)
    (data / "saddle.db").unlink()
    assert daemon.post("/v1/jobs", TINY).problem() == (500, "damaged")
    assert daemon.get("/healthz").problem() == (500, "damaged")


@pytest.mark.parametrize("lost", [["saddle.db-wal"], ["saddle.db-wal", "commits"]])
def test_accepting_a_loss_keeps_the_unknown_files(originals, tmp_path, start_daemon, lost):
    data = shutil.copytree(originals / "killed", tmp_path / "data")
    before = contents(data)
    for name in lost:
        (data / name).unlink()
    assert "--accept-loss" in refusal(data)
    daemon = start_daemon("--accept-loss", data=data)
    assert [job["id"] for job in daemon.get("/v1/jobs").ok()["jobs"]] == [1]
    daemon.post("/v1/meshes", square_mesh(1)).ok()
    daemon.stop()
    for name in "meshes/1.msh", "fields/2.vtu", "fields/2.json":
        assert (data / "orphans" / os.path.basename(name)).read_bytes() == before[name]
    assert start_daemon(data=data).get("/v1/jobs/1/solution.vtu").body == before["fields/1.vtu"]


@pytest.mark.parametrize("accident", ACCIDENTS)
@pytest.mark.parametrize("name", [*USERS_FILES, "lock", "reserve", "commits", "saddle.db-shm"])
def test_any_other_file_harms_only_itself(originals, tmp_path, start_daemon, name, accident):
    data = shutil.copytree(originals / "killed", tmp_path / "data")
    before = contents(data)
    ACCIDENTS[accident](data / name)
    daemon = start_daemon("--workers", 0, data=data)
    answers = [daemon.post("/v1/validate", on_mesh(1)), daemon.get("/v1/jobs/1/solution.vtu"),
               daemon.get("/v1/jobs/1/sample")]
    for file, answer in zip(USERS_FILES, answers):
        if file == name:
            assert answer.problem() == (500, "damaged")
            assert f"tar -xf BACKUP -C DATA {name}" in answer.json()["detail"]
            assert answer.json()["detail"] in daemon.log.read_text()
        else:
            assert answer.status == 200 and (data / file).read_bytes() == before[file]
    assert daemon.job(2)["status"] == "succeeded" and daemon.submit(TINY) == 3


def test_a_queued_job_is_not_solved_on_a_damaged_mesh(data, start_daemon):
    daemon = start_daemon("--workers", 0, data=data)
    job = daemon.submit(on_mesh(1))
    daemon.stop()
    ACCIDENTS["clipped"](data / "meshes/1.msh")
    assert "meshes/1.msh is damaged" in start_daemon(data=data).wait(job)["error"]["message"]


@pytest.mark.parametrize("accident", ["deleted", "halved"])
def test_a_backup_saves_the_rest_and_names_the_gap(data, tmp_path, start_daemon, accident):
    whole = contents(data)
    ACCIDENTS[accident](data / "fields/1.vtu")
    made = saddle("backup", tmp_path / "backup.tar", "--data", data)
    assert made.returncode == 1 and "fields/1.vtu" in made.stderr and "incomplete" in made.stderr
    subprocess.run(["tar", "-xf", "backup.tar"], cwd=tmp_path, check=True)
    restored = start_daemon(data=tmp_path)
    assert restored.job(1)["levels"] and restored.get("/v1/jobs/1/solution.vtu").status == 500
    assert restored.get("/v1/jobs/2/solution.vtu").body == whole["fields/2.vtu"]


@pytest.mark.parametrize("accident", [zero_the_jobs, lambda data: (data / "saddle.db").unlink()])
def test_a_backup_without_a_sound_database_saves_the_files(data, tmp_path, accident):
    accident(data)
    made = saddle("backup", tmp_path / "backup.tar", "--data", data)
    assert made.returncode == 1 and "saddle.db" in made.stderr
    with tarfile.open(tmp_path / "backup.tar") as archive:
        saved = {each.name: archive.extractfile(each).read() for each in archive if each.isfile()}
    unneeded = ["lock", "reserve", "saddle.db-wal"]
    assert {name: saved[name] for name in saved if name not in unneeded} == contents(data, unneeded)


def test_a_backup_belongs_to_the_servers_user(data, tmp_path):
    if os.geteuid() == 0:
        shutil.chown(data / "saddle.db", "daemon", "daemon")
    assert saddle("backup", tmp_path / "backup.tar", "--data", data).returncode == 0
    database = data / "saddle.db"
    with tarfile.open(tmp_path / "backup.tar") as archive:
        assert {(each.uid, each.uname, each.gname) for each in archive} == {
            (database.stat().st_uid, database.owner(), database.group())}
        assert [each.name for each in archive if each.isdir()] == ["meshes", "fields"]


def test_an_outside_lock_delays_only_writes(data, start_daemon):
    daemon = start_daemon(data=data)
    with contextlib.closing(sqlite3.connect(data / "saddle.db", isolation_level=None)) as outside, \
            ThreadPoolExecutor() as pool:
        outside.execute("BEGIN IMMEDIATE")
        writes = [("POST", "/v1/jobs", TINY), ("POST", "/v1/meshes", square_mesh(1)),
                  ("DELETE", "/v1/jobs/1", None)]
        refused = [pool.submit(daemon.request, *write) for write in writes]
        eventually(lambda: daemon.metric("saddle_http_connections") > len(writes))
        assert daemon.get("/healthz").status == 200 and daemon.job(1)["levels"]
        for answer in (each.result() for each in refused):
            assert answer.problem() == (503, "database-locked") and answer.headers["Retry-After"]

        delayed = [pool.submit(daemon.request, *write) for write in writes]
        eventually(lambda: daemon.metric("saddle_http_connections") > len(writes))
        outside.execute("ROLLBACK")
        assert [each.result().status for each in delayed] == [201, 201, 204]
    assert daemon.wait(3)["status"] == "succeeded"
    assert (data / "meshes/2.msh").read_bytes() == square_mesh(1)
