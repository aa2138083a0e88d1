"""What HTTP itself asks of a server, and what other programs make of its answers."""
import socket
from urllib.parse import urljoin

import jsonschema
import pytest

from daemon import PATIENCE
from support import TINY, read_csv


@pytest.fixture(scope="module")
def job(daemon):
    return daemon.run(TINY)["id"]


def exchange(daemon, line, host="localhost"):
    with socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE) as client:
        client.sendall(f"{line} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n".encode())
        head, _, body = client.makefile("rb").read().partition(b"\r\n\r\n")
    return int(head.split()[1]), body


@pytest.mark.parametrize("count", [460, 480, 1000])
def test_a_parameter_may_be_repeated_for_each_job_of_a_comparison(daemon, job, count):
    query = "&".join([f"jobs={job:07}"] * count)
    assert daemon.get(f"/v1/compare?{query}").ok() == daemon.get(f"/v1/compare?jobs={job}").ok()


def test_too_many_are_refused(daemon):
    query = "&".join(f"jobs={i}" for i in range(1, 1002))
    assert daemon.get(f"/v1/compare?{query}").problem() == (422, "too-many-jobs")
    assert exchange(daemon, "GET /v1/compare?" + "jobs=1&" * 4700)[0] == 414


def test_a_query_is_decoded(daemon):
    job = daemon.submit({**TINY, "name": "a&b=100% ü+"})
    found = daemon.get("/v1/jobs?&flag&=x&%51=a%26b=100%+%C3%bc%2B&q=other").ok()["jobs"]
    assert [each["id"] for each in found] == [job]


@pytest.mark.parametrize("route", ["events", "levels"])
def test_head_has_no_body(daemon, job, route):
    assert exchange(daemon, f"HEAD /v1/jobs/{job}/{route}") == (200, b"")


def test_an_absolute_target_names_the_host(daemon, job):
    path = f"/v1/jobs/{job}/levels?format=csv"
    assert exchange(daemon, f"GET HTTP://127.0.0.1:1{path}", "x") == (200, daemon.get(path).body)
    assert exchange(daemon, "GET http://localhost")[1] == daemon.get("/").body
    assert exchange(daemon, "GET http://example.org/healthz")[0] == 403


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/jobs/"])
def test_location_keeps_a_proxys_prefix(daemon, route):
    answer = daemon.post(route, TINY)
    assert urljoin(f"https://example.org/saddle{route}?wait=1", answer.headers["Location"]) == (
        f"https://example.org/saddle/v1/jobs/{answer.json()['id']}")


def test_refusing_every_format(daemon, job):
    answer = daemon.get(f"/v1/jobs/{job}/levels", {"Accept": "text/html, */*;q=0"})
    assert answer.problem() == (406, "not-acceptable")


def specs_with_a_null(schema):
    for key, field in schema.get("anyOf", [schema])[-1].get("properties", {}).items():
        yield {key: None}
        yield from ({key: inner} for inner in specs_with_a_null(field))


def test_the_schema_allows_null_where_the_server_does(daemon):
    schema = daemon.get("/v1/schema").ok()
    specs = [spec for spec in specs_with_a_null(schema)
             if daemon.post("/v1/validate", spec).status == 200]
    assert {"threads": None} in specs and {"levels": {"last": None}} in specs
    for spec in *specs, {"algorithm": {"type": "cmucg", "alpha": None}}:
        jsonschema.Draft202012Validator(schema).validate(spec)


def test_latex_gets_commands_for_greek_and_csv_a_guard(daemon):
    study = daemon.post("/v1/studies?wait=100", {
        "base": {**TINY, "problem": {"parameters": {"ν": 1}, "viscosity": "ν"}},
        "vary": {"parameters.ν": [1], "name": ["Größe Ω² ≤ 中"], "problem.f": [["-x", 0]],
                 "problem.g": ["-x+0.5"]}}).ok()
    table = f"/v1/studies/{study['id']}/levels?format="
    latex = daemon.get(table + "latex").text
    assert r"$\nu$" in latex and "ν" not in latex
    assert r"Größe $\Omega$${}^2$ $\leq$ \ifdefined\Umathchar{}中\else{}(U+4E2D)\fi{}" in latex
    assert read_csv(daemon.get(table + "csv"))[0]["problem.g"] == "'-x+0.5"
