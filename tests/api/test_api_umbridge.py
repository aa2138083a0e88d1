"""Jobs as UM-Bridge models. Debian lacks the makers' client, so that is used only where it is
installed (pip install umbridge). Our own, which sends the same requests, always runs."""
import json
import re
import socket
import types
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import requests
from daemon import PATIENCE, ROOT, eventually, saddle
from support import on_mesh, solve_here, square_mesh

# Poiseuille flow, which Taylor-Hood elements hold exactly.
CHANNEL = {
    "parameters": {"nu": 1, "U": 1}, "algorithm": "direct", "levels": {"first": 2, "last": 3},
    "problem": {"type": "stokes", "viscosity": "nu", "boundary": [
        {"on": ["left", "right"], "velocity": ["4*U*y*(1-y)", 0]}]},
    "output": {"probes": [[0.25, 0.5]], "solution": True, "matrices": True}}


class PlainModel:
    def __init__(self, url, name):
        self.url, self.name = url, name
        assert requests.get(url + "/Info").json() == {"protocolVersion": 1.0, "models": [name]}
        assert self.ask("ModelInfo")["support"]["Evaluate"]

    def ask(self, route, **members):
        return requests.post(f"{self.url}/{route}", json={"name": self.name, **members}).json()

    def __call__(self, vectors, config=None):
        assert {type(vectors), *map(type, vectors)} == {list}, "the makers' client takes no arrays"
        return self.ask("Evaluate", input=vectors, config=config or {})["output"]


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def ask(client, job, route, **members):
    """Without a Content-Type, as in the protocol's own tests."""
    return client.post(f"/v1/jobs/{job}/umbridge/{route}", {"name": "forward", **members})


def error(answer):
    return answer.status, answer.json()["error"]["type"]


@pytest.mark.parametrize("accounts", [[], ["ada"]], ids=["open", "accounts"])
@pytest.mark.parametrize("client", ["plain", "umbridge"])
def test_the_manuals_monte_carlo_study(start_daemon, client, accounts, capsys):
    names = {"numpy": numpy, "requests": requests.Session(),
             "umbridge": types.SimpleNamespace(HTTPModel=PlainModel) if client == "plain"
             else pytest.importorskip("umbridge")}
    daemon = start_daemon(tokens=accounts)
    page = (ROOT / "docs/other-tools.md").read_text()
    code = re.search(r"import numpy, requests, umbridge\n(.*?)```", page, re.DOTALL)[1]
    code = code.replace("http://localhost:8080", daemon.url)
    if accounts:
        daemon.token = daemon.tokens["ada"]
        names["requests"].headers["Authorization"] = f"Bearer {daemon.token}"
        code = code.replace('HTTPModel(f"{server}',
                            f'HTTPModel(f"http://ada:{daemon.token}@127.0.0.1:{daemon.port}')
    with names["requests"]:
        exec(code, names)
    mean, deviation = map(float, capsys.readouterr().out.split("+-"))

    # The flow is linear in U and in U a, whose means are 1 and 0.
    truth = solve_here({**names["job"]["spec"], "levels": {"first": 4, "last": 6}})
    assert abs(mean - truth["outputs"]["probes"][0]["u"][0]) < 3 * deviation < 0.2 * abs(mean)
    assert 0 < max(map(abs, names["correction"])) < 0.05 * abs(mean)
    jobs = daemon.get("/v1/jobs?q=evaluation").json()["jobs"]
    assert sorted(job["levels"][-1]["level"] for job in jobs) == [3] * 24 + [5] * 4
    assert {job["owner"] for job in jobs} == set(accounts or ["local"])
    assert "saddle_" not in daemon.log.read_text()


def test_evaluations_side_by_side_give_the_exact_flow(daemon):
    model = daemon.submit(CHANNEL)
    assert ask(daemon, model, "InputSizes", config=[]).ok() == {"inputSizes": [2]}
    assert ask(daemon, model, "OutputSizes").ok() == {"outputSizes": [3]}
    assert daemon.post("/v1/validate", CHANNEL).ok()["quantities"] == [
        "probe1.u_x", "probe1.u_y", "probe1.p"]
    inputs = [[0.5 + i, 0.1 + 0.2 * i] for i in range(4)]
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(lambda x: ask(daemon, model, "Evaluate", input=[x]), inputs))
    for (nu, U), answer in zip(inputs, answers):
        assert answer.ok() == {"output": [pytest.approx([U, 0, 2 * nu * U], abs=1e-10)]}
        job = daemon.job(answer.headers["Saddle-Job"])
        assert job["spec"]["problem"]["parameters"] == {"nu": nu, "U": U}
        assert not job["has_solution"] and not job["has_matrices"]
    assert daemon.get(f"/v1/jobs/{model}/umbridge//Info").status == 200


def test_a_level_overrides_the_first_and_a_target(daemon):
    mesh = daemon.post("/v1/meshes", square_mesh(2)).ok()["id"]
    model = daemon.submit(on_mesh(mesh, levels={"first": 2, "last": 3}, target_error=1e-9,
                                  output={"boundaries": "lid"}))
    answer = ask(daemon, model, "Evaluate", input=[[]], config={"level": 1})
    [row] = daemon.job(answer.headers["Saddle-Job"])["levels"]
    assert row["level"] == 1
    assert answer.ok()["output"] == [[value for key, value in row.items() if key[:4] == "lid."]]
    assert ask(daemon, model, "OutputSizes").ok()["outputSizes"] == [len(answer.ok()["output"][0])]


def test_errors_have_the_protocols_form(daemon):
    model = daemon.submit(CHANNEL)
    for route in "ModelInfo", "InputSizes", "OutputSizes", "Evaluate", "Gradient":
        assert error(ask(daemon, model, route, name="inverse")) == (400, "ModelNotFound")
    for route in "Gradient", "ApplyJacobian", "ApplyHessian":
        assert error(ask(daemon, model, route)) == (400, "UnsupportedFeature")
    for members, said in [
            *(({"input": bad}, "[[nu, U]]") for bad in
              [None, [1, 1], [[1]], [[1, 1, 1]], [[1, "1"]], [[1, 1], []], {"a": [1, 1]}]),
            *(({"config": bad}, "level") for bad in
              [{"levle": 3}, {"level": 2.5}, {"level": "3"}, {"level": 20}, 3, [3]]),
            ({"input": [[-1, 1]]}, "viscosity"), ({"input": [[float("nan"), 1]]}, "column")]:
        answer = ask(daemon, model, "Evaluate", **{"input": [[1, 1]], **members})
        assert error(answer) == (400, "InvalidInput") and said in answer.text.lower() + answer.text
    assert daemon.get("/v1/jobs").json()["jobs"][0]["id"] == model
    assert error(ask(daemon, 9999, "Evaluate")) == (404, "ModelNotFound")

    singular = daemon.submit({**CHANNEL, "problem": {"type": "stokes", "f": ["sqrt(U-x)", 0]}})
    answer = ask(daemon, singular, "Evaluate", input=[[1, 0.5]])
    assert error(answer) == (500, "InvalidOutput") and "non-finite" in answer.text


def test_doubts_are_in_a_header(daemon):
    twice = [{"on": "top", "velocity": [f"{sign}x^2*(1-x)^2", 0]} for sign in "+-"]
    model = daemon.submit({"problem": {"type": "stokes", "boundary": twice}, "levels": {"last": 3}})
    answer = ask(daemon, model, "Evaluate", input=[[]])
    assert answer.ok() == {"output": [[]]}
    assert "unused-condition" in answer.headers.get_all("Saddle-Doubts")


def test_basic_credentials_open_these_routes_only(start_daemon):
    daemon = start_daemon(tokens=["ada", "bob"])
    model, token = daemon.user("ada").submit(CHANNEL), daemon.tokens["bob"]
    url = f"{daemon.url}/v1/jobs/{model}"
    body = {"name": "forward", "input": [[1, 1]]}
    answer = requests.post(url + "/umbridge/Evaluate", json=body, auth=("anyone", token))
    assert daemon.user("ada").job(answer.headers["Saddle-Job"])["owner"] == "bob"
    assert ask(daemon.user("bob"), model, "ModelInfo").status == 200
    assert requests.get(url, auth=("bob", token)).status_code == 401
    assert requests.post(url + "/umbridge/Evaluate", json=body, auth=("bob", token),
                         headers={"Origin": "http://elsewhere.example"}).status_code == 403
    for header in None, "Basic", "Basic !", "Basic Ym9i", "Basic " + "QUFB" * 300:
        answer = daemon.get(f"/v1/jobs/{model}/umbridge/Info", header and {"Authorization": header})
        assert answer.status == 401 and "Basic" in str(answer.headers)
    assert saddle("token", "revoke", "bob", "--data", daemon.data).returncode == 0
    assert requests.get(url + "/umbridge/Info", auth=("bob", token)).status_code == 401


def test_a_waiting_evaluation_ends_with_its_client_its_job_or_the_server(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-streams", 1)
    model, query = daemon.submit(CHANNEL), {"name": "forward", "input": [[1, 1]]}
    body = json.dumps(query)
    with socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE) as client:
        client.sendall(f"POST /v1/jobs/1/umbridge/Evaluate HTTP/1.1\r\nHost: localhost\r\n"
                       f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        eventually(lambda: daemon.get("/v1/jobs/2").status == 200)
        assert error(ask(daemon, model, "Evaluate", **query)) == (429, "too-many-streams")
    eventually(lambda: daemon.job(2)["status"] == "cancelled")
    with ThreadPoolExecutor() as pool:
        for job, end, expected in [
                (3, lambda: daemon.post("/v1/jobs/3/cancel"), (500, "InvalidOutput")),
                (4, daemon.stop, (503, "stopping"))]:
            waiting = pool.submit(ask, daemon, model, "Evaluate", **query)
            eventually(lambda: daemon.get(f"/v1/jobs/{job}").status == 200)
            end()
            assert error(waiting.result()) == expected
