"""Uploaded meshes, and fields."""
import json
import math

import pytest

from daemon import eventually, saddle
from domains import disk, named, quadratic_file, rectangle
from support import TINY, numbers, on_mesh, square_mesh


def files(daemon):
    return sorted(str(path.relative_to(daemon.data)) for path in daemon.data.glob("*/*"))


def test_an_upload_is_described_and_listed(daemon):
    answer = daemon.post("/v1/meshes?name=square.msh", square_mesh(4))
    mesh = answer.json()
    assert answer.status == 201 and daemon.get("/v1/" + answer.headers["Location"]).json() == mesh
    assert (mesh["dimension"], mesh["vertices"], mesh["cells"]) == (2, 25, 32)
    assert mesh["measure"] == pytest.approx(1) and mesh["bytes"] == len(square_mesh(4))
    assert mesh["boundaries"] == [{"name": "lid", "tag": 7, "facets": 4}]
    assert daemon.get("/v1/meshes?q=square.msh").json()["meshes"] == [mesh]


def test_a_job_on_an_upload_equals_one_on_the_file(daemon, tmp_path):
    gmsh = square_mesh(60)  # large enough to reach the worker in several pieces
    spec = on_mesh(daemon.post("/v1/meshes", gmsh).ok()["id"], levels={"first": 0, "last": 0})
    (tmp_path / "square.msh").write_bytes(gmsh)
    local = {**spec, "domain": {"type": "mesh", "file": "square.msh"}}
    (tmp_path / "spec.json").write_text(json.dumps(local))
    here = json.loads(saddle("solve", tmp_path / "spec.json", "--format", "json").stdout)
    assert numbers(daemon.run(spec)["levels"]) == numbers(here["levels"])


def test_a_large_mesh_is_checked_like_a_small_one(start_daemon):
    daemon, gmsh = start_daemon("--workers", 0), square_mesh(110)
    assert len(gmsh) > 2 ** 20
    spec = on_mesh(daemon.post("/v1/meshes", gmsh).ok()["id"], levels={"first": 0, "last": 0})
    assert daemon.post("/v1/validate", spec).ok()["unknowns"] == 2 * 221 ** 2 + 111 ** 2
    first, again = (daemon.post("/v1/jobs", spec, {"Idempotency-Key": "k"}).ok() for _ in range(2))
    assert first == again


@pytest.mark.parametrize("body", [b"", b"Point(1) = {0, 0, 0};", square_mesh(4)[:-100]])
def test_a_bad_upload_is_refused_and_leaves_nothing(daemon, body):
    before = files(daemon)
    assert daemon.post("/v1/meshes", body).problem() == (422, "invalid-mesh")
    eventually(lambda: files(daemon) == before)


FORM = b'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n%s\r\n--b--\r\n'


@pytest.mark.parametrize("route, body, status, cause", [
    ("meshes", square_mesh(1).replace(b"\n", b""), 422, "line breaks"),
    ("meshes", FORM % square_mesh(1), 422, "a form"),
    ("meshes", b"channel.msh", 422, "name of a file"),
    ("jobs", FORM % b"{}", 400, "a form"),
    ("jobs", b"specs/job.json", 400, "name of a file"),
])
def test_a_slip_in_sending_a_file_is_named(daemon, route, body, status, cause):
    refusal = daemon.post(f"/v1/{route}", body).json()
    assert refusal["status"] == status
    assert cause in refusal["detail"] and "--data-binary @FILE" in refusal["detail"]


def test_no_spec_can_name_a_file_on_the_server(daemon):
    mesh = daemon.post("/v1/meshes", square_mesh(2)).ok()["id"]
    path = str(daemon.data / "meshes" / f"{mesh}.msh")
    for source in {"file": path}, {"id": path}, {"id": f"../meshes/{mesh}"}, {"id": 987654}:
        spec = {**on_mesh(mesh), "domain": {"type": "mesh", **source}}
        study = {"base": on_mesh(mesh), "vary": {"domain": [spec["domain"]]}}
        assert daemon.post("/v1/jobs", spec).status == 422
        assert daemon.post("/v1/validate", spec).status == 422
        assert daemon.post("/v1/studies", study).status == 422


def test_a_mesh_stays_while_a_job_needs_it(start_daemon):
    daemon = start_daemon("--workers", 0)
    mesh = daemon.post("/v1/meshes", square_mesh(2)).ok()["id"]
    job = daemon.submit(on_mesh(mesh))
    assert daemon.delete(f"/v1/meshes/{mesh}").problem() == (409, "conflict")
    daemon.post(f"/v1/jobs/{job}/cancel")
    assert daemon.delete(f"/v1/meshes/{mesh}").status == 204
    assert files(daemon) == [] and daemon.job(job)["status"] == "cancelled"


def test_fields_are_those_of_saddle_solve_and_go_with_their_job(daemon, tmp_path):
    before = files(daemon)
    job = daemon.run({**TINY, "levels": {"first": 5, "last": 6}, "output": {"solution": True}})
    saddle("solve", "-", "--vtu", tmp_path / "here.vtu", input=json.dumps(job["spec"]))
    path = f"/v1/jobs/{job['id']}"
    assert job["has_solution"]
    assert daemon.get(path + "/solution.vtu").body == (tmp_path / "here.vtu").read_bytes()
    with daemon.open("GET", path + "/sample") as response:
        sample = json.load(response)
    assert len(sample["points"]) == len(sample["p"]) > max(map(max, sample["triangles"]))
    daemon.delete(path)
    assert files(daemon) == before


def test_fields_are_kept_only_on_request(daemon):
    job = daemon.run(TINY)
    answer = daemon.get(f"/v1/jobs/{job['id']}/solution.vtu")
    assert not job["has_solution"] and answer.status == 404 and "solution" in answer.text
    kept = daemon.run({**TINY, "output": {"solution": True}})
    assert daemon.get(f"/v1/jobs/{kept['id']}/sample").ok()["dimension"] == 2


def test_the_picture_shows_a_plate_before_it_has_a_condition(daemon):
    domain = named(rectangle(4, 1, 4, 2), plate=lambda x, y: x == 2 and y <= 0.5)
    mesh = daemon.post("/v1/validate", {"domain": domain}).ok()["mesh"]
    (plate,) = [boundary for boundary in mesh["boundaries"] if boundary["name"] == "plate"]
    (line,) = plate["facets"]
    assert [mesh["vertices"][v] for v in line] == [[2, 0], [2, 0.5]]


def test_a_stored_file_of_order_2_keeps_its_shape(daemon):
    text = quadratic_file(disk(8), {"rim": lambda point: point / math.hypot(*point)})
    mesh = daemon.post("/v1/meshes", text).ok()
    job = daemon.run({"domain": {"id": mesh["id"]}, "problem": {"f": ["-y", "x"]},
                      "levels": {"first": 1, "last": 1}, "output": {"integrals": {"area": 1}}})
    segment = 4 / 3 * math.sin(math.pi / 8) * (1 - math.cos(math.pi / 8))  # of a parabola
    assert job["outputs"]["quantities"]["area"]["value"] == pytest.approx(
        mesh["measure"] + 8 * segment, rel=1e-12)
