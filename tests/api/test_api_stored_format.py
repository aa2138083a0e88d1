"""Every later version must serve a data folder of the first format."""
import contextlib
import json
import sqlite3

import pytest

from daemon import ROOT, Client
from support import TINY, events, on_mesh, read_csv, square_mesh

TOKEN = "saddle_" + "0" * 64


@pytest.fixture
def stored(tmp_path):
    """Unpacks the folder into tmp_path, and gives its files and its jobs' results."""
    with contextlib.closing(sqlite3.connect(tmp_path / "saddle.db")) as database:
        database.executescript((ROOT / "tests/api/formats/1.sql").read_text(encoding="utf-8"))
        files = dict(database.execute("SELECT name, bytes FROM folder"))
        results = {job: json.loads(text)
                   for job, text in database.execute("SELECT job, result FROM documents")}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    return files, results


def holds(whole, part):
    """A later version may add members, but must keep these."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def test_what_was_stored_is_read(stored, start_daemon, tmp_path):
    files, results = stored
    daemon = start_daemon("--workers", 0, data=tmp_path)
    ada = Client(daemon, TOKEN)
    assert daemon.get("/v1/jobs").status == 401
    jobs = ada.get("/v1/jobs?owner=ada").ok()["jobs"][::-1]
    assert [job["status"] for job in jobs] == [
        "succeeded", "succeeded", "failed", "cancelled", "queued", "queued"]
    assert all(holds(job, results[job["id"]]) for job in jobs)
    assert (jobs[0]["name"], jobs[0]["spec"]["domain"]["id"]) == ("Übung 1", 1)
    assert [job["settings"] for job in jobs[1:3]] == [["algorithm.alpha=1"], ["algorithm.alpha=50"]]
    for words, found in [("mesh+cmucg", [5, 1]), ("Own+Taylor-Hood+Cascadic", [5, 1]),
                         ("algorithm.alpha=50", [3]),
                         (f"{1000 * jobs[0]['seconds']:.0f}+ms&utc_offset=0", [1])]:
        assert [job["id"] for job in ada.get(f"/v1/jobs?q={words}").ok()["jobs"]] == found

    history = list(events(ada.open("GET", "/v1/jobs/2/events")))
    assert holds([data for _, name, data in history if name == "level"], results[2]["levels"])
    steps = ada.get("/v1/jobs/2/iterations").ok()
    assert steps[-1]["residual"] == results[2]["levels"][-1]["residual"]
    assert holds(ada.get("/v1/studies/1").ok(), {"name": "alpha", "jobs": [2, 3]})
    table = read_csv(ada.get("/v1/studies/1/levels?format=csv"))
    assert [(row["algorithm.alpha"], row["unknowns"]) for row in table] == [
        ("1", "187"), ("1", "659")]

    assert holds(ada.get("/v1/meshes/1").ok(), {"name": "box.msh", "cells": 8, "measure": 1})
    assert files["meshes/1.msh"] == square_mesh(2)
    assert ada.get("/v1/jobs/1/solution.vtu").body == files["fields/1.vtu"]
    assert ada.get("/v1/jobs/1/sample").body == files["fields/1.json"]


def test_work_goes_on(stored, start_daemon, tmp_path):
    ada = Client(start_daemon(data=tmp_path), TOKEN)
    queued, interrupted = ada.wait(5), ada.wait(6)
    assert (queued["status"], queued["attempts"]) == ("succeeded", 1)
    assert (interrupted["status"], interrupted["attempts"]) == ("succeeded", 2)
    repeated = on_mesh(1, levels={"first": 0, "last": 1})
    assert ada.post("/v1/jobs", repeated, {"Idempotency-Key": "first"}).ok()["id"] == 5
    assert ada.submit(TINY) == 8  # 7 was deleted

    old = ada.job(1)
    [before], [after] = old["levels"], ada.run(old["spec"])["levels"]
    assert after["error_u"] == pytest.approx(before["error_u"], rel=0.05)
    assert ada.delete("/v1/jobs/1").status == 204 and not (tmp_path / "fields/1.vtu").exists()


def test_an_old_job_compares_with_a_new_one(stored, start_daemon, tmp_path):
    ada = Client(start_daemon(data=tmp_path), TOKEN)
    old = ada.job(1)
    output = {**old["spec"]["output"], "integrals": {"area": 1}}
    new = ada.run({**old["spec"], "output": output})
    before, after = ada.get(f"/v1/compare?jobs=1,{new['id']}").ok()
    assert list(before) == list(after) and "output.l2_error" not in before
    assert before["probe1.u_x"] == old["outputs"]["probes"][0]["u"][0]
    assert after["probe1.u_x"] == pytest.approx(before["probe1.u_x"], rel=0.05)
    assert (before["area"], after["area"]) == (None, pytest.approx(1))


def test_it_becomes_the_same_database_as_a_new_one(stored, start_daemon, tmp_path):
    """This fails if a released migration is edited."""
    def layout(daemon):
        daemon.stop()
        with contextlib.closing(sqlite3.connect(daemon.data / "saddle.db")) as database:
            return sorted(database.execute("SELECT name, sql FROM sqlite_schema"))

    assert layout(start_daemon("--workers", 0, data=tmp_path)) == layout(start_daemon())
