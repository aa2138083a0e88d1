"""The check of a study is bounded, shared between its jobs, and cancelled with its request."""
import http.client
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from daemon import eventually
from support import TINY, square_mesh

BASE = {"domain": {"id": 1}, "levels": {"first": 0, "last": 0},
        "problem": {"parameters": {"a": 1, "b": 0}, "g": "a*(x-0.5) + b"}}
SLOW = {"base": BASE, "vary": {"parameters.a": [1 + i / 5000 for i in range(5000)]}}


@pytest.fixture
def lab(start_daemon):
    daemon = start_daemon("--workers", 0)
    daemon.post("/v1/meshes", square_mesh(70)).ok()
    return daemon


def is_checking(daemon):
    return daemon.metric("saddle_http_heavy_requests") > 0


def test_a_client_that_leaves_ends_the_check_and_queues_nothing(lab):
    client = http.client.HTTPConnection("127.0.0.1", lab.port)
    client.request("POST", "/v1/studies", json.dumps(SLOW))
    eventually(lambda: is_checking(lab))
    assert lab.post("/v1/validate", TINY).status == 200
    client.close()
    eventually(lambda: not is_checking(lab))
    assert lab.get("/v1/jobs").ok()["jobs"] == []


def test_stopping_ends_the_checks_that_run_and_those_that_wait(lab):
    with ThreadPoolExecutor() as pool:
        answers = [pool.submit(lab.post, "/v1/studies", SLOW) for _ in range(3)]
        eventually(lambda: lab.metric("saddle_http_heavy_requests") == 3)
        lab.stop()
    assert [answer.result().problem() for answer in answers] == [(503, "stopping")] * 3


def test_jobs_with_the_same_data_share_the_balance_so_the_last_data_are_reached(lab):
    """Unshared, the first half of these jobs would use up the time for balances."""
    costly = "b" + "".join(f" + sin(2*pi*x+{k})" for k in range(1, 100))
    vary = {"parameters.b": [0, 1], "problem.g": [costly], "name": [str(i) for i in range(40)]}
    refusal = lab.post("/v1/validate", {"base": BASE, "vary": vary})
    assert refusal.status == 422 and "net inflow of 1," in refusal.json()["detail"]


def test_a_balance_that_costs_too_much_is_left_to_the_worker(start_daemon):
    daemon = start_daemon()
    daemon.post("/v1/meshes", square_mesh(70)).ok()
    job = daemon.submit({**BASE, "problem": {"g": "x" + " + 0*y" * 400}})
    assert "net inflow of 0.5," in daemon.wait(job)["error"]["message"]


def test_jobs_keep_their_order_when_the_mesh_changes_fastest(lab):
    lab.post("/v1/meshes", square_mesh(1)).ok()
    vary = {"name": ["a", "b"], "domain.id": [2, 1], "parameters.a": [3, 4]}
    study = lab.post("/v1/studies", {"base": {**BASE, "levels": {"last": 1}}, "vary": vary}).ok()
    specs = [lab.job(job)["spec"] for job in study["jobs"]]
    assert [(s["name"], s["domain"]["id"], s["problem"]["parameters"]["a"]) for s in specs] == [
        (name, mesh, a) for name in "ab" for mesh in (2, 1) for a in (3, 4)]
