"""Studies, and comparing jobs."""
import pytest

from daemon import eventually, is_alive
from support import LONG, TINY, numbers, read_csv, solve_here, study_of

STUDY = {"name": "two by two", "base": TINY,
         "vary": {"algorithm": ["cmug", "cmucg"], "level_change.constant": [0.01, 0.1]}}


@pytest.fixture(scope="module")
def study(daemon):
    return daemon.post("/v1/studies?wait=100", STUDY).ok()


def test_a_study_runs_each_combination(daemon, study):
    assert study["status"] == "succeeded" and study["finished"] and study["vary"] == STUDY["vary"]
    assert study["progress"]["total"] == study["progress"]["succeeded"] == 4
    assert daemon.get(f"/v1/studies/{study['id']}").json() == study
    assert daemon.get("/v1/studies?q=by").json() == {"studies": [study], "next": None}
    jobs = daemon.get(f"/v1/jobs?study={study['id']}").json()["jobs"][::-1]
    assert [job["id"] for job in jobs] == study["jobs"]
    expected = solve_here({**TINY, "algorithm": "cmucg", "level_change": 0.01})
    assert numbers(jobs[2]["levels"]) == numbers(expected["levels"])


def test_its_table_is_tidy(daemon, study):
    path = f"/v1/studies/{study['id']}/levels"
    rows = read_csv(daemon.get(path + "?format=csv"))
    assert [(row["algorithm"], row["level_change.constant"], row["level"]) for row in rows] == [
        (algorithm, constant, level) for algorithm in ("cmug", "cmucg")
        for constant in ("0.01", "0.1") for level in "23"]
    assert [row["error_u"] for row in daemon.get(path).json()] == [
        level["error_u"] for job in study["jobs"] for level in daemon.job(job)["levels"]]
    assert daemon.get(path + "?format=markdown").text.count("cmucg") == 4
    assert daemon.get(path + "?format=latex").text.count("cmucg") == 4


def test_compare_has_a_column_for_what_differs(daemon, study):
    first, second, third, _ = study["jobs"]
    rows = daemon.get(f"/v1/compare?jobs={third},{first},{third}").json()
    assert [(row["job"], row["algorithm"]) for row in rows[::2]] == [
        (third, "cmucg"), (first, "cmug")]
    assert not {"level_change", "element", "threads"} & set(rows[0])
    assert "algorithm" not in daemon.get(f"/v1/compare?jobs={first},{second}").json()[0]
    assert daemon.get(f"/v1/compare?jobs={first},987654").problem() == (404, "not-found")
    assert daemon.get("/v1/compare?jobs=" + ",".join(map(str, range(1, 1002)))).status == 422


def test_one_bad_combination_queues_nothing(daemon):
    before = daemon.get("/v1/jobs").json()
    answer = daemon.post("/v1/studies", {"base": TINY, "vary": {"element": ["p2-p1", "rt0-p0"]}})
    assert answer.status == 422 and "rt0-p0" in answer.text
    huge = {"from": 0.1, "to": 1, "count": 1000}
    assert daemon.post("/v1/studies", {"vary": {"level_change": huge, "problem.viscosity": huge}}
                       ).status == 422
    assert daemon.get("/v1/jobs").json() == before


def test_validate_takes_a_study(daemon):
    checked = daemon.post("/v1/validate", {"base": TINY, "vary": {"levels.last": [3, 4, 2]}}).ok()
    assert (checked["jobs"], checked["unknowns"]) == (3, 2 * 33 ** 2 + 17 ** 2)


def test_a_study_with_a_failed_job_has_failed(daemon):
    body = {"base": {**TINY, "algorithm": "cmu"}, "vary": {"algorithm.alpha": [1, 50]}}
    study = daemon.post("/v1/studies?wait=100", body).ok()
    assert study["status"] == "failed"
    assert (study["progress"]["succeeded"], study["progress"]["failed"]) == (1, 1)


def test_studies_are_listed_by_status(start_daemon):
    daemon = start_daemon("--workers", 0)
    queued, cancelled = (daemon.post("/v1/studies", study_of(2)).ok()["id"] for _ in range(2))
    daemon.post(f"/v1/studies/{cancelled}/cancel")
    for status, ids in ("queued", [queued]), ("cancelled,running", [cancelled]), ("failed", []):
        listed = daemon.get(f"/v1/studies?status={status}").ok()["studies"]
        assert [one["id"] for one in listed] == ids


def test_compare_takes_its_jobs_as_repeated_parameters_too(daemon, study):
    first, second = study["jobs"][:2]
    rows = daemon.get(f"/v1/compare?jobs={first}&format=json&jobs={second}").ok()
    assert [row["job"] for row in rows] == [first, first, second, second]


def test_cancel_and_delete(daemon):
    body = {"base": LONG, "vary": {"level_change.constant": [1e-3, 2e-3, 3e-3, 4e-3]}}
    study = daemon.post("/v1/studies", body).ok()
    path = f"/v1/studies/{study['id']}"
    eventually(lambda: daemon.job(study["jobs"][0])["levels"])
    workers = daemon.workers()
    assert daemon.get(path).json()["status"] == "running"
    cancelled = daemon.post(path + "/cancel").ok()
    assert (cancelled["status"], cancelled["progress"]["cancelled"]) == ("cancelled", 4)
    assert daemon.get(path + "/levels").json()[0]["status"] == "cancelled"
    eventually(lambda: not any(map(is_alive, workers)))
    assert daemon.delete(path).status == 204
    assert daemon.get(path).status == daemon.get(f"/v1/jobs/{study['jobs'][0]}").status == 404


def test_queued_jobs_are_limited_for_each_user(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queued", 5, tokens=["ada", "bob"])
    ada, key = daemon.user("ada"), {"Idempotency-Key": "friday"}
    study = ada.post("/v1/studies", study_of(4), key).ok()
    assert study["status"] == "queued"
    assert ada.post("/v1/studies", study_of(2)).problem() == (429, "queue-full")
    ada.submit(TINY)
    refusal = ada.post("/v1/jobs", TINY)
    assert refusal.problem() == (429, "queue-full") and refusal.headers["Retry-After"]
    assert ada.post("/v1/studies", study_of(4), key).ok() == study
    daemon.user("bob").submit(TINY)
    ada.post(f"/v1/studies/{study['id']}/cancel")
    ada.submit(TINY)
