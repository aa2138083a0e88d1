"""Submitting, reading, listing and deleting jobs, and their tables."""
import json
import math
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from urllib.parse import quote

import pytest

from daemon import OPENAPI, saddle
from support import SMALL, TINY, numbers, read_csv, solve_here


@pytest.fixture(scope="module")
def job(daemon):
    return daemon.run({**SMALL, "name": "Größe ∇"})


def test_the_main_job_converges_at_second_order(daemon):
    spec = {"domain": "unit-square", "element": "p2-p1", "algorithm": "cmucg",
            "level_change": 0.0625, "levels": {"first": 4, "last": 6}}
    answer = daemon.post("/v1/jobs?wait=100", spec,
                         {"Content-Type": "application/x-www-form-urlencoded"})
    job = answer.json()
    assert (answer.status, job["status"]) == (201, "succeeded")
    assert daemon.get("/v1/" + answer.headers["Location"]).json() == job
    assert [row["unknowns"] for row in job["levels"]] == [
        2 * (2 * n + 1) ** 2 + (n + 1) ** 2 for n in (16, 32, 64)]
    assert job["levels"][0]["error_u"] == pytest.approx(6.99e-4, rel=0.02)
    assert math.log2(job["levels"][1]["error_u"] / job["levels"][2]["error_u"]) == pytest.approx(
        2, abs=0.2)


def test_the_document_is_that_of_saddle_solve(job):
    here = solve_here(job["spec"])
    assert numbers(job["levels"]) == numbers(here["levels"])
    assert set(here) <= set(job)
    assert job["name"] == "Größe ∇" and job["version"] == saddle("--version").stdout.split()[1]
    times = [datetime.fromisoformat(job[key]) for key in ("created", "started", "finished")]
    assert times == sorted(times) and job["created"].endswith("Z")


def test_the_stored_spec_gives_the_same_job(daemon, job):
    again = daemon.run(job["spec"])
    assert again["spec"] == job["spec"] and numbers(again["levels"]) == numbers(job["levels"])


def test_a_whole_job_sent_back_is_pointed_to_its_spec(daemon, job):
    [fault] = daemon.post("/v1/jobs", job).json()["errors"]
    assert fault["pointer"] == "/spec" and "Give only" in fault["detail"]


def test_a_spec_saved_as_utf_16_runs(daemon):
    assert daemon.run(json.dumps(TINY).encode("utf-16"))["spec"] == daemon.run(TINY)["spec"]


def test_tables_keep_every_digit(daemon, job):
    path = f"/v1/jobs/{job['id']}/levels"
    assert daemon.get(path).json() == job["levels"]
    assert [float(row["error_u"]) for row in read_csv(daemon.get(path + "?format=csv"))] == [
        row["error_u"] for row in job["levels"]]


def test_the_history_has_a_row_for_each_step(daemon, job):
    steps = daemon.get(f"/v1/jobs/{job['id']}/iterations").json()
    assert steps and {step["level"] for step in steps} == {row["level"] for row in job["levels"]}
    for row in job["levels"]:
        taken = [step["iteration"] for step in steps if step["level"] == row["level"]]
        assert [i for i in taken if i > 0] == list(range(1, row["iterations"] + 1))


@pytest.mark.parametrize("table", ["levels", "iterations"])
@pytest.mark.parametrize("query, accept, media_type, start", [
    ("", "*/*", "application/json", "["),
    ("?format=CSV", "application/json", "text/csv", "level,"),
    ("", "text/html, text/csv;q=0.5, text/markdown;q=0.9", "text/markdown", "|"),
    ("?format=latex", "*/*", "application/x-latex", "\\begin"),
    ("", "text/plain", "text/plain", "level "),
    ("", "application/json, text/plain, */*", "application/json", "["),
    ("", "text/*", "text/csv", "level,"),
    ("", "application/json;q=0", "text/csv", "level,"),
    ("", "text/csv;q=0.1, */*", "application/json", "["),
    ("", "TEXT/*; Q=0.9, text/csv;q=0, */*;q=0.1", "text/plain", "level "),
    ("", "*/*, text/markdown", "text/markdown", "|"),
    ("", "text/html", "application/json", "["),
    ("", "application/x-tex", "application/x-latex", "\\begin"),
])
def test_formats(daemon, job, table, query, accept, media_type, start):
    answer = daemon.get(f"/v1/jobs/{job['id']}/{table}{query}", {"Accept": accept})
    assert answer.headers.get_content_type() == media_type and answer.text.startswith(start)


def test_a_failed_solve_is_a_failed_job(daemon):
    failed = daemon.wait(daemon.submit({**SMALL, "algorithm": {"type": "cmu", "alpha": 50}}))
    assert (failed["status"], failed["error"]["code"]) == ("failed", "diverged")
    assert daemon.get(f"/v1/jobs/{failed['id']}/iterations").json()


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/validate"])
def test_bad_specs_get_all_their_faults(daemon, route):
    before = daemon.get("/v1/jobs?limit=1").json()
    answer = daemon.post(route, {"algorithm": "cmucq", "levles": 3})
    faults = {fault["pointer"]: fault["detail"] for fault in answer.json()["errors"]}
    assert answer.problem() == (422, "invalid-spec")
    assert "cmucg" in faults["/algorithm"] and "levels" in faults["/levles"]
    malformed = daemon.post(route, '{\n  "name": "a",\n  oops}')
    assert malformed.problem() == (400, "malformed-json")
    assert (malformed.json()["line"], malformed.json()["column"]) == (3, 3)
    assert daemon.post(route, "").problem() == (400, "malformed-json")
    assert daemon.post(route, "[]").status == 422
    assert daemon.post(route, {"levels": {"first": 4, "last": 20}}).status == 422
    assert daemon.get("/v1/jobs?limit=1").json()["next"] == before["next"]


def test_validate_shows_what_would_run(daemon, job):
    checked = daemon.post("/v1/validate", job["spec"]).ok()
    assert checked["spec"] == job["spec"] and checked["unknowns"] == job["levels"][-1]["unknowns"]
    assert len(checked["mesh"]["cells"]) == 8


@pytest.mark.parametrize("path", [
    "/v1/jobs?limit=0", "/v1/jobs?limit=ten", "/v1/jobs?after=-1", "/v1/jobs?status=done",
    "/v1/jobs?study=1%20OR%201", "/v1/jobs/{}?wait=soon", "/v1/jobs/{}?wait=nan",
    "/v1/jobs/{}/levels?format=%FF", "/v1/compare", "/v1/compare?jobs=1,x"])
def test_bad_parameters(daemon, job, path):
    assert daemon.get(path.format(job["id"])).problem() == (400, "bad-parameter")


def test_a_bad_wait_submits_nothing(daemon):
    assert daemon.post("/v1/jobs?wait=-1", {**TINY, "name": "never"}).status == 400
    assert daemon.get("/v1/jobs?q=never").json()["jobs"] == []


@pytest.mark.parametrize("path", [
    "/v1/jobs/987654", "/v1/jobs/abc", "/v1/jobs/0", "/v1/jobs/" + "9" * 30, "/v1/nothing",
    "/%2e%2e/schema/openapi.json", "/../saddle.db"])
def test_what_does_not_exist(daemon, path):
    assert daemon.get(path).problem() == (404, "not-found")


def test_a_wrong_method_is_told_the_right_ones(daemon):
    answer = daemon.request("PUT", "/v1/jobs", TINY)
    assert (answer.status, answer.headers["Allow"]) == (405, "POST, GET")
    assert daemon.request("HEAD", "/healthz").status == 200


def test_listing(start_daemon):
    daemon = start_daemon("--workers", 0)
    names = ["first run", "100% sure", "Second Run", None, "it's"]
    ids = [daemon.submit({**TINY, "name": name}) for name in names]
    ids.append(daemon.submit({**TINY, "domain": "l-shape"}))
    daemon.post(f"/v1/jobs/{ids[0]}/cancel")

    def found(query):
        return [ids.index(job["id"]) for job in daemon.get(f"/v1/jobs?{query}").ok()["jobs"]]

    assert found("") == found("owner=local") == found("limit=5000") == [5, 4, 3, 2, 1, 0]
    assert found("q=RUN") == [2, 0] and found("q=run+second") == [2] and found("q=l-shape") == [5]
    assert found("q=%25") == [1] and found("q=%27") == [4] and found("owner=nobody") == []
    assert found("status=cancelled") == [0] and found("status=queued,failed&q=run") == [2]
    assert found("status=cancelled&q=run&status=queued") == [2, 0]
    page = daemon.get("/v1/jobs?limit=3").json()
    daemon.submit(TINY)
    rest = daemon.get(f"/v1/jobs?limit=3&after={page['next']}").json()
    assert [job["id"] for job in page["jobs"] + rest["jobs"]] == ids[::-1] and not rest["next"]
    assert [job["queue_position"] for job in rest["jobs"]] == [2, 1, None]


def test_search_ignores_case_in_every_alphabet(daemon):
    job = daemon.submit({**TINY, "name": "Übung ΧΆΟΣ Стокс"})
    for words, found in ("übung", [job]), ("χάος СТОКС", [job]), ("ubung", []), ("Стокса", []):
        assert [one["id"] for one in daemon.get(f"/v1/jobs?q={quote(words)}").ok()["jobs"]] == found


def test_a_deleted_job_is_gone_and_its_id_is_not_used_again(daemon):
    gone = daemon.run(TINY)["id"]
    assert daemon.post(f"/v1/jobs/{gone}/cancel").problem() == (409, "conflict")
    assert daemon.delete(f"/v1/jobs/{gone}").status == 204
    assert daemon.get(f"/v1/jobs/{gone}/iterations").status == 404
    assert daemon.run(TINY)["id"] > gone


def test_an_idempotency_key_makes_one_job(start_daemon):
    daemon = start_daemon("--workers", 0, tokens=["ada", "bob"])
    ada, key = daemon.user("ada"), {"Idempotency-Key": "k1"}
    with ThreadPoolExecutor(8) as pool:
        [made] = set(pool.map(lambda _: ada.post("/v1/jobs", TINY, key).ok()["id"], range(8)))
    daemon.kill()
    daemon.start(same_port=False)
    assert ada.post("/v1/jobs", TINY, key).headers["Location"] == f"jobs/{made}"
    assert ada.post("/v1/jobs", SMALL, key).problem() == (422, "key-reused")
    assert ada.post("/v1/studies", TINY, key).problem() == (422, "key-reused")
    assert daemon.user("bob").post("/v1/jobs", TINY, key).ok()["id"] != made
    assert ada.post("/v1/jobs", TINY, {"Idempotency-Key": "k" * 256}).status == 400
    assert len(ada.get("/v1/jobs").json()["jobs"]) == 2


def test_the_reference_routes(daemon):
    assert daemon.get("/v1/openapi.json").json() == OPENAPI
    assert "algorithm" in daemon.get("/v1/schema").json()["properties"]
    examples = daemon.get("/v1/examples").json()
    assert examples and daemon.post("/v1/validate", examples[0]["spec"]).status == 200
