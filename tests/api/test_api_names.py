"""What the drawn mesh shows of the boundaries and regions that a spec names."""
import jsonschema
import pytest

from domains import extruded, quadratic_file, rectangle, stokes, velocity


def drawn(daemon, domain, **fields):
    return daemon.post("/v1/validate", {"domain": domain, **fields}).ok()["mesh"]


def centre(mesh, simplex):
    return [sum(axis) / len(simplex) for axis in zip(*(mesh["vertices"][v] for v in simplex))]


def centres(mesh, name):
    group, = (group for group in mesh["boundaries"] + mesh["regions"] if group["name"] == name)
    simplices = group.get("facets") or [mesh["cells"][cell] for cell in group["cells"]]
    return sorted(centre(mesh, simplex) for simplex in simplices)


def test_inner_facets_count_only_if_no_outer_one_passes(daemon):
    mesh = drawn(daemon, {"pattern": "anti-diagonal", "boundaries": {
        "corner": "x < 1e-6 or y < 1e-6", "cut": "abs(x+y-1) < 1e-6"}})
    assert centres(mesh, "corner") == [[0, 0.5], [0.5, 0]]
    assert centres(mesh, "cut") == [[0.5, 0.5]]


@pytest.mark.parametrize("inline", [False, True])
def test_lists_take_the_numbers_that_are_drawn(inline, daemon):
    """The first vertex is in no cell, and the plate doubles others."""
    box = extruded(rectangle(4, 1, 4, 2), 1, 1)
    box = {"vertices": [[9, 9, 9], *box["vertices"]], "boundaries": {},
           "cells": [[v + 1 for v in cell] for cell in box["cells"]]}
    upload = daemon.post("/v1/meshes", quadratic_file(box, {}).encode()).ok()
    assert upload["regions"] == [{"name": None, "tag": 1, "cells": 48}]
    source = box if inline else {"id": upload["id"]}
    named = {"boundaries": {"plate": "abs(x-2) < 1e-6 and y < 0.6", "end": "x > 3.99"},
             "regions": {"near": "x < 1"}}
    mesh = drawn(daemon, {**source, **named}, problem=stokes(velocity("plate", 0, 0, 0)))
    listed = drawn(daemon, {
        **source, "regions": {"near": mesh["regions"][-1]["cells"]},
        "boundaries": {side["name"]: side["facets"] for side in mesh["boundaries"]}})
    for name, count in (("plate", 2), ("end", 4), ("near", 12)):
        assert len(centres(mesh, name)) == count and centres(listed, name) == centres(mesh, name)


def test_a_listed_quadrilateral_brings_both_its_triangles(daemon):
    mesh = drawn(daemon, {"vertices": [[x, y] for x in range(3) for y in range(2)],
                          "cells": [[0, 2, 3, 1], [2, 4, 5, 3]], "regions": {"second": [1, 1]}})
    assert [1 < x < 2 for x, _ in centres(mesh, "second")] == [True, True]
    assert mesh["cell_numbers"] == [0, 0, 1, 1]


def test_a_job_with_values_by_region_fits_the_schema_and_runs(daemon):
    upload = daemon.post("/v1/meshes", quadratic_file(rectangle(2, 1, 2, 1), {}).encode()).ok()
    spec = {"domain": {"id": upload["id"], "boundaries": {"in": "x < 1e-6", "out": [[2, 5]]},
                       "regions": {"clay": "x > 1"}},
            "problem": {"type": "darcy", "permeability": {"regions": {"clay": 1}, "else": 3},
                        "boundary": [{"on": "in", "pressure": 4}, {"on": "out", "pressure": 0}]},
            "levels": {"first": 0, "last": 1}, "output": {"boundaries": ["out"]}}
    jsonschema.validate(spec, daemon.get("/v1/schema").ok())
    assert daemon.run(spec)["levels"][-1]["out.flux"] == pytest.approx(3, rel=1e-5)


def test_a_comparison_tells_apart_the_values_of_a_region_whose_name_has_a_dot(daemon):
    jobs = [daemon.run({"domain": {"regions": {"bed.1": "y < 0.5"}}, "levels": {"last": 1},
                        "problem": {"viscosity": {"regions": {"bed.1": value}, "else": 1},
                                    "f": [1, 0]}}) for value in (2, 3)]
    rows = daemon.get(f"/v1/compare?jobs={jobs[0]['id']},{jobs[1]['id']}&levels=last").json()
    assert [row["problem.viscosity.regions.bed.1"] for row in rows] == [2, 3]
    assert "problem.viscosity.regions.bed.1=2" in jobs[0]["settings"]
