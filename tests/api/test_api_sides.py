"""The sides of a mesh in the picture that `validate` gives, and the thinning of a large one."""
import collections
import itertools
import math

import numpy
import pytest
from api.support import square_mesh
from domains import disk, extruded, mapped, moved, named, rectangle, ring, turn
from solving import long_run


def picture(daemon, domain):
    """It comes with a refusal too, as of a mesh whose cells are too few for a job."""
    return daemon.post("/v1/validate", {"domain": domain}).json()["mesh"]


def unnamed(mesh):
    return {"vertices": mesh["vertices"], "cells": mesh["cells"]}


def as_set(facets):
    return {frozenset(facet) for facet in facets}


def channel(roof):
    """From x = 0 to 6, above y = 0."""
    return mapped(24, 2, lambda s, t: [6 * s, t * roof(6 * s)])


def check_sides(daemon, domain):
    """The sides part the boundary, and each test selects its own. Returns the sides."""
    sides = picture(daemon, domain)["sides"]
    counts = collections.Counter(frozenset(facet) for cell in domain["cells"]
                                 for facet in itertools.combinations(cell, len(cell) - 1))
    listed = [frozenset(facet) for side in sides for facet in side["facets"]]
    assert len(listed) == len(set(listed))
    assert set(listed) == {facet for facet, count in counts.items() if count == 1}
    tests = {str(s): side["test"] for s, side in enumerate(sides) if side["test"]}
    assert all(side["test"] for side in sides if side["shape"] == "flat" or "radius" in side.get(
        "curve", {}))
    for boundary in picture(daemon, {**domain, "boundaries": tests})["boundaries"]:
        assert as_set(boundary["facets"]) == as_set(sides[int(boundary["name"])]["facets"])
    return sides


SHAPES = {
    "rectangle": (rectangle(5, 1, 5, 2), {"flat": 4}),
    "ring of hexagons": (ring(6), {"curved": 2}),
    "nozzle": (channel(lambda x: numpy.interp(x, [2, 4], [1, 0.7])), {"flat": 6}),
    "wavy roof": (channel(lambda x: 1 + 0.1 * math.sin(2 * x)), {"flat": 3, "free": 1}),
    "ellipse": (disk(24, 2, 1), {"curved": 1}),
    "coarse pipe": (extruded(ring(8), 3, 2), {"curved": 2, "flat": 2}),
    "box": (extruded(rectangle(2, 1, 2, 2), 1, 2), {"flat": 6}),
}


@pytest.mark.parametrize("name", SHAPES)
def test_sides_do_not_depend_on_the_units_the_place_or_the_direction(daemon, name):
    mesh, expected = SHAPES[name]
    dimension = len(mesh["vertices"][0])
    rotation = turn(0.4) if dimension == 2 else turn(0.4, 1.1, 2.3)
    placings = [(1, numpy.eye(dimension), 0), (1e-7, rotation, 3), (250, rotation, 20)]
    for scale, matrix, shift in placings:
        domain = unnamed(moved(mesh, lambda *x: scale * (matrix @ x + shift)))
        sides = check_sides(daemon, domain)
        assert collections.Counter(side["shape"] for side in sides) == expected, scale


def test_the_tests_of_a_sphere_in_a_tube_can_be_read(daemon):
    sides = check_sides(daemon, unnamed(daemon.example("flow-sphere")["spec"]["domain"]))
    tube, sphere, left, right = sides
    # Its coordinates have three decimals, and the tolerances follow that.
    assert [side["test"] for side in sides] == [
        "abs(sqrt(y^2 + z^2) - 1) < 1e-2", "abs(sqrt(x^2 + y^2 + z^2) - 0.5) < 1e-3",
        "abs(x + 2) < 1e-6", "abs(x - 2) < 1e-6"]
    assert tube["curve"] == {"center": [0, 0, 0], "axis": [1, 0, 0], "radius": 1}
    assert sphere["curve"] == {"center": [0, 0, 0], "radius": 0.5}
    assert (left["normal"], right["normal"]) == ([-1, 0, 0], [1, 0, 0])
    assert left["measure"] == pytest.approx(4 * math.sin(math.pi / 4), rel=1e-3)  # an octagon


def test_a_name_ends_a_side_and_bounds_tell_sides_on_one_line_apart(daemon):
    domain = named(unnamed(rectangle(5, 1, 5, 1)) | {"boundaries": {}},
                   slot=lambda x, y: y == 0 and 2 <= x <= 3)
    tests = [side["test"] for side in picture(daemon, domain)["sides"] if side["normal"] == [0, -1]]
    assert tests == ["abs(y) < 1e-6 and x < 2.005", "abs(y) < 1e-6 and x > 2.995",
                     "abs(y) < 1e-6 and 1.995 < x < 3.005"]


def test_facets_turn_outward(daemon):
    for domain, measure in [("l-shape", 3), ("unit-cube", 1)]:
        mesh = picture(daemon, domain)
        corners = numpy.array(mesh["vertices"])[
            [facet for side in mesh["sides"] for facet in side["facets"]]]
        assert numpy.linalg.det(corners).sum() == measure * math.factorial(mesh["dimension"])


def test_past_the_limit_the_smallest_sides_are_one(daemon):
    saw = mapped(400, 1, lambda s, t: [400 * s, t * (3 + round(400 * s) % 2)])
    sides = check_sides(daemon, unnamed(saw))
    assert len(sides) == 250 and sides[0]["measure"] == pytest.approx(400)
    assert (sides[-1]["shape"], sides[-1]["facet_count"]) == ("rest", 403 - 249)


@long_run
def test_a_large_mesh_is_thinned_and_keeps_its_shape_and_names(daemon):
    n = 200
    upload = daemon.post("/v1/meshes", square_mesh(n)).ok()["id"]
    mesh = picture(daemon, {"id": upload, "regions": {"bed": "y < 0.25"}})
    assert mesh["cell_count"] == 2 * n * n and 10000 < len(mesh["cells"]) < 25000
    points = numpy.array(mesh["vertices"])
    corners = points[mesh["cells"]]
    areas = abs(numpy.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
    bed = next(region for region in mesh["regions"] if region["name"] == "bed")
    assert areas.sum() == pytest.approx(1, rel=0.01)
    assert areas[bed["cells"]].sum() == pytest.approx(0.25, abs=0.01)
    assert [len(side["facets"]) for side in mesh["sides"]] == [n] * 4

    lid = [[mesh["vertex_numbers"][v] for v in facet] for facet in mesh["boundaries"][0]["facets"]]
    again = picture(daemon, {"id": upload, "boundaries": {"listed": lid}})
    assert as_set(again["boundaries"][1]["facets"]) == as_set(again["boundaries"][0]["facets"])


def test_a_study_lists_the_defaults_of_all_its_jobs(daemon):
    elements = ["p2-p1", "p1-p1"]
    values = daemon.post("/v1/validate", {"vary": {"element": elements}}).ok()["values"]
    specs = [daemon.post("/v1/validate", {"element": element}).ok()["spec"] for element in elements]
    assert values["algorithm.type"] == [spec["algorithm"]["type"] for spec in specs]
    assert values["element"] == elements and values["level_change.constant"] == ["auto"]
    assert set(values["levels.last"]) == {spec["levels"]["last"] for spec in specs}
