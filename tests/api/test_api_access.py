"""Tokens, roles, and other websites."""
import re

import pytest

from daemon import OPENAPI, ROOT, Client, Daemon, saddle
from support import TINY, on_mesh, square_mesh, study_of

ROUTES = [(method.upper(), path) for path, item in OPENAPI["paths"].items() for method in item]
BODIES = {"/v1/jobs": TINY, "/v1/validate": TINY, "/v1/studies": study_of(1),
          "/v1/meshes": square_mesh(1)}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server with tokens, and a finished job of its "owner". It starts no further jobs."""
    daemon = Daemon(tmp_path_factory.mktemp("lab"))
    for name in "owner", "other", "admin", "revoked":
        daemon.add_token(name, admin=name == "admin")
    daemon.start()
    output = {"solution": True, "matrices": True}
    daemon.finished = daemon.user("owner").run({**TINY, "output": output})["id"]
    daemon.stop()
    daemon.start("--workers", 0, same_port=False)
    assert daemon.user("revoked").get("/v1/whoami").status == 200
    assert saddle("token", "revoke", "revoked", "--data", daemon.data).returncode == 0
    daemon.tokens["nobody"] = None
    yield daemon
    daemon.stop()


def test_the_openapi_file_describes_exactly_the_routes():
    table = re.findall(r'\{"([A-Z]+)", "(/[^"]*)"', (ROOT / "server/http/routes.c").read_text())
    assert sorted(table) == sorted(ROUTES)


@pytest.mark.parametrize("role", ["nobody", "revoked", "other", "owner", "admin"])
@pytest.mark.parametrize("method, route", [each for each in ROUTES if "umbridge" not in each[1]])
def test_each_route_for_each_role(lab, method, route, role):
    owner, collection = lab.user("owner"), route.partition("/{id}")[0]
    changes = "{id}" in route and method != "GET"
    if "{id}" in route and (changes or collection != "/v1/jobs"):
        record = owner.post(collection, BODIES[collection]).ok()["id"]
    else:
        record = lab.finished
    path = route.format(id=record) + (f"?jobs={record}" if route == "/v1/compare" else "")
    answer = lab.user(role).request(method, path, BODIES.get(route) if method == "POST" else None)

    if role in ("nobody", "revoked") and route != "/healthz":
        assert answer.status == 401 and answer.headers["WWW-Authenticate"].startswith("Bearer")
    elif changes and role == "other":
        assert answer.problem() == (403, "forbidden")
    else:
        assert 200 <= answer.status < 300
    if changes:
        after = owner.get(f"{collection}/{record}")
        changed = after.status == 404 or after.json().get("status") == "cancelled"
        assert changed == (role in ("owner", "admin"))
    if answer.status == 201:
        assert answer.json()["owner"] == role


def test_the_page_needs_no_token_and_has_a_strict_policy(lab):
    page = lab.get("/")
    policy = page.headers["Content-Security-Policy"]
    assert page.status == 200 and page.headers.get_content_type() == "text/html"
    assert "default-src 'none'" in policy and "unsafe" not in policy
    files = re.findall(r'(?:src|href)="\.?/?([\w./-]+)"', page.text)
    assert {"js", "css"} <= {file.rpartition(".")[2] for file in files}
    for file in files:
        assert lab.get("/" + file).status == 200
    assert lab.get("/v1/nothing").status == 401


def test_everyone_may_use_an_uploaded_mesh(lab):
    mesh = lab.user("owner").post("/v1/meshes", square_mesh(2)).ok()["id"]
    assert lab.user("other").post("/v1/jobs", on_mesh(mesh)).status == 201


def test_tokens_are_neither_stored_nor_logged(lab):
    token = lab.tokens["owner"]
    assert lab.get(f"/v1/jobs?access_token={token}").status == lab.get(f"/{token}").status == 401
    assert lab.get("/v1/whoami", {"Authorization": f"bearer  {token}"}).json()["name"] == "owner"
    assert Client(lab, token[:-1]).get("/v1/whoami").status == 401
    assert re.search(r"127.0.0.1 owner GET /v1/whoami 200 [\d.]+ms\n", lab.log.read_text())
    listing = saddle("token", "list", "--data", lab.data).stdout
    assert [line.split()[:2] for line in listing.splitlines()] == [
        ["admin", "admin"], ["other", "user"], ["owner", "user"]]
    for file in lab.log, *lab.data.glob("saddle.db*"):
        assert token[-40:-1].encode() not in file.read_bytes()


@pytest.mark.parametrize("arguments", [
    ["add", "owner"], ["add", ""], ["add", "two\nlines"], ["add", "x" * 65], ["add"],
    ["revoke", "stranger"], ["list", "--admin"], ["remove", "owner"]])
def test_bad_token_commands(lab, arguments):
    refused = saddle("token", *arguments, "--data", lab.data)
    assert (refused.returncode, refused.stdout) == (2, "") and refused.stderr


def test_the_first_token_closes_a_running_server(start_daemon):
    daemon = start_daemon()
    assert daemon.get("/v1/whoami").json()["login"] is False
    daemon.add_token("ada")
    assert daemon.get("/v1/whoami").status == 401
    assert daemon.user("ada").get("/v1/whoami").json()["login"] is True


def test_a_public_address_never_goes_without_tokens(start_daemon, tmp_path):
    refused = saddle("serve", "--host", "0.0.0.0", "--port", 0, "--data", tmp_path / "data")
    assert refused.returncode == 2 and "saddle token add" in refused.stderr
    daemon = start_daemon("--host", "0.0.0.0", tokens=["ada"])
    saddle("token", "revoke", "ada", "--data", daemon.data)
    assert daemon.get("/v1/jobs").status == 401


@pytest.mark.parametrize("host, origin, status", [
    ("localhost:9000", None, 201),
    ("LOCALHOST", "http://localhost", 201),
    ("[::1]:80", "http://[::1]:80", 201),
    ("evil.example", None, 403),
    ("evil.example", "http://evil.example", 403),
    ("localhost.evil.example", None, 403),
    ("127.0.0.1.evil.example:80", None, 403),
    ("[::1].evil.example", None, 403),
    ("localhost:80", "http://evil.example", 403),
    ("localhost:80", "http://localhost:81", 403),
    ("localhost:80", "null", 403),
])
def test_other_sites_cannot_drive_a_local_server(daemon, host, origin, status):
    answer = daemon.post("/v1/jobs", TINY, {"Host": host, **({"Origin": origin} if origin else {})})
    assert answer.status == status and "Access-Control-Allow-Origin" not in answer.headers


def test_with_tokens_it_goes_by_any_name_but_only_for_its_own_page(lab):
    owner, host = lab.user("owner"), {"Host": "lab.example"}
    assert owner.get("/v1/whoami", {**host, "Origin": "https://lab.example"}).status == 200
    assert owner.get("/v1/whoami", {**host, "Origin": "https://evil.example"}).status == 403
