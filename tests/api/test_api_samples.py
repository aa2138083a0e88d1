"""The picture of the fields covers the domain, holds the solution, and stays small."""
import json

import meshio
import numpy
import pytest
from domains import annulus, levels, rectangle, stokes, velocity
from pytest import approx
from support import square_mesh

PLANE = {"type": "stokes", "exact": {"u": ["x+2*y", "3*x-y"], "p": "0"}}
SPACE = {"type": "stokes", "exact": {"u": ["x+2*y", "3*x-y", "x"], "p": "0"}}
TETRAHEDRON = {"type": "mesh", "vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 1], [0, 0, 1]],
               "cells": [[0, 1, 2, 3]]}


def sample_of(daemon, spec):
    job = daemon.run({**spec, "output": {"solution": True}})
    assert job["status"] == "succeeded", job["error"]
    with daemon.open("GET", f"/v1/jobs/{job['id']}/sample") as response:
        return json.load(response)


@pytest.mark.parametrize("spec, area, height", [
    ({"problem": PLANE, "levels": levels(2, 2)}, 1, 0),
    ({"problem": PLANE, "levels": levels(3, 7)}, 1, 0),
    ({"problem": PLANE, "levels": levels(2, 3), "domain": {"type": "l-shape", "grading": 0.3}},
     3, 0),
    ({"problem": PLANE, "levels": levels(1, 3), "domain": annulus()}, 3 * numpy.pi, 0),
    ({"problem": PLANE, "levels": levels(0, 0), "domain": rectangle(2, 1, 130, 65),
      "element": "p1-p1-pspg", "algorithm": "direct"}, 2, 0),
    ({"problem": SPACE, "levels": levels(1, 3), "domain": "unit-cube", "algorithm": "cmucg"},
     1, 0.5),
    ({"problem": SPACE, "levels": levels(1, 3), "domain": TETRAHEDRON, "algorithm": "cmucg"},
     0.25, 0.5),
], ids=["small", "fine", "graded", "curved", "raster", "cube", "tetrahedron"])
def test_a_sample_shows_the_flow(daemon, spec, area, height):
    sample = sample_of(daemon, spec)
    points, triangles = numpy.array(sample["points"]), numpy.array(sample["triangles"])
    x, y, z = points.T
    corners = points[triangles, :2]
    assert len(triangles) <= 16384 and (z == height).all()
    assert abs(numpy.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 2 == approx(area, 1e-3)
    assert abs(numpy.array(sample["u"])[:, :2] - numpy.array([x + 2*y, 3*x - y]).T).max() < 1e-6


def test_a_periodic_cell_is_drawn_with_both_of_its_sides(daemon):
    spec = {"domain": {"periodic": [["left", "right"]]}, "problem": {"f": [1, 0]},
            "levels": levels(2, 3)}
    sides = daemon.post("/v1/validate", spec).ok()["mesh"]["boundaries"]
    assert [len(side["facets"]) for side in sides] == [2, 2, 2, 2]
    sample = sample_of(daemon, spec)
    x, y, _ = numpy.array(sample["points"]).T
    assert (x == 0).any() and (x == 1).any()
    assert numpy.array(sample["u"])[:, 0] == approx(y * (1 - y) / 2, abs=1e-6)


def test_div_curl_has_no_pressure(daemon):
    sample = sample_of(daemon, {"problem": "div-curl", "levels": levels(2, 3)})
    assert sample["p"] == [None] * len(sample["points"])


def test_an_uploaded_cavity_gives_its_fields(daemon, tmp_path):
    mesh = daemon.post("/v1/meshes", square_mesh(4)).ok()
    job = daemon.run({"domain": {"type": "mesh", "id": mesh["id"]}, "levels": levels(0, 4),
                      "problem": stokes(velocity(7, 1, 0)),
                      "output": {"solution": True, "stream_function": True, "boundaries": ["lid"]}})
    assert job["outputs"]["stream_function"]["min"] == approx(-0.10007, rel=1e-3)
    assert job["outputs"]["boundaries"]["lid"]["force"][0] < 0
    (tmp_path / "a.vtu").write_bytes(daemon.get(f"/v1/jobs/{job['id']}/solution.vtu").body)
    psi = meshio.read(tmp_path / "a.vtu").point_data["stream_function"]
    assert (len(psi), psi.min()) == (129**2, approx(-0.10007, rel=1e-3))
