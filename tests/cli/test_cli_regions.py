"""Coefficients and sources that are given region by region, and integrals over regions."""
import csv
import math

import meshio
import numpy
import pytest
from domains import (annulus, extruded, levels, mapped, named, quadratic_file, rectangle, stokes,
                     traction, velocity)
from pytest import approx
from solving import faults, filled, long_run, printed, solve

HALVES = {"low": "y < 0.5", "high": "y > 0.5"}
FLAT = rectangle(1, 1, 2, 2)
SHAPES = {
    "lattice": {"regions": HALVES},
    "packed": {**rectangle(1, 1, 5, 4), "regions": HALVES},
    "box": {**extruded(FLAT, 1, 1), "regions": HALVES},
    "packed box": {**extruded(FLAT, 1, 2), "regions": HALVES},
}


def layers(low, high):
    return {"regions": {"low": low, "high": high}}


def last(spec):
    result = solve(spec)
    assert result["doubts"] == []
    return result["levels"][-1]


def vector(shape, *components):
    return [*components, 0][:3 if "box" in shape else 2]


@pytest.mark.parametrize("algorithm", ["hybrid-cg", "direct", "bpcg"])
@pytest.mark.parametrize("shape", SHAPES)
def test_beds_conduct_in_series_and_side_by_side(shape, algorithm):
    tensor = numpy.diag(vector(shape, 4e-12, 2e-12)) + 1e-12 * numpy.eye(len(vector(shape, 0, 0)))

    def flux(start, end):
        return last({"domain": SHAPES[shape], "levels": levels(1, 1), "algorithm": algorithm,
                     "problem": {"type": "darcy", "permeability": layers(1e-15, tensor.tolist()),
                                 "boundary": [{"on": start, "pressure": 1},
                                              {"on": end, "pressure": 0}]},
                     "output": {"boundaries": [end]}})[f"{end}.flux"]
    assert flux("bottom", "top") == approx(2 / (1 / 1e-15 + 1 / 3e-12), rel=1e-5, abs=0)
    assert flux("left", "right") == approx((1e-15 + 5e-12) / 2, rel=1e-5, abs=0)


@pytest.mark.parametrize("stress", ["gradient", "symmetric"])
@pytest.mark.parametrize("shape", SHAPES)
def test_two_fluids_are_sheared_with_one_stress(shape, stress):
    """The stress is 1, so the slopes are 1 and 1/1000."""
    profile = vector(shape, "if(y < 0.5, y, 0.5 + (y - 0.5) / 1000)", 0)
    sides = ["left", "right", "top", *["back", "front"] * ("box" in shape)]
    row = last({"domain": SHAPES[shape], "levels": levels(1, 1), "algorithm": "direct",
                "problem": stokes(velocity(sides, *profile), viscosity=layers(1, 1000),
                                  stress=stress),
                "output": {"boundaries": ["bottom", "top"], "integrals": {
                    "flow": {"of": "u_x", "on": "low"}, "all": {"of": 1, "on": ["low", "high"]}}}})
    assert [row["bottom.force_x"], row["top.force_x"]] == approx([1, -1], rel=1e-6)
    assert [row["flow"], row["all"]] == approx([1 / 8, 1], rel=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_layered_block_is_pressed(shape, tmp_path):
    """Between sliding walls a layer has the modulus E (1 - nu) / ((1 + nu) (1 - 2 nu))."""
    walls = ["left", "right", "bottom", *["back", "front"] * ("box" in shape)]
    result = solve({
        "domain": SHAPES[shape], "levels": levels(1, 1), "algorithm": "direct",
        "problem": {"type": "elasticity", "young": layers(10, 20), "poisson": 0.25,
                    "boundary": [{"on": walls, "slip": True},
                                 traction("top", *vector(shape, 0, -1))]},
        "output": {"probes": [vector(shape, 0.3, 1)], "solution": True}},
        "--vtu", tmp_path / "block.vtu")
    assert result["levels"][-1]["probe1.u_y"] == approx(-0.5 / 12 - 0.5 / 24, rel=1e-8)
    block = meshio.read(tmp_path / "block.vtu")
    heights = block.points[block.cells[0].data].mean(axis=1)[:, 1]
    assert list(block.cell_data["region"][0].ravel()) == list(1 + (heights > 0.5))
    assert block.cell_data["stress"][0][:, 1] == approx(-1, rel=1e-7)


def test_rubber_on_steel_has_a_poissons_ratio_for_each():
    """The rubber cannot yield, and the pressure jumps, so the element has constant pressures."""
    row = last({"domain": SHAPES["lattice"], "element": "p2-p0", "levels": levels(1, 3),
                "problem": {"type": "elasticity", "young": layers(10, 0.1),
                            "poisson": layers(0.25, 0.5),
                            "boundary": [{"on": ["left", "right", "bottom"], "slip": True},
                                         traction("top", 0, -1)]},
                "output": {"probes": [[0.3, 1]]}})
    assert row["probe1.u_y"] == approx(-0.5 / 12, rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["stokes", "darcy"])
def test_layered_water_stays_at_rest(shape, kind):
    weight = layers(vector(shape, 0, "-9.81*1025"), vector(shape, 0, -9810))
    problem = {"stokes": {"viscosity": 1e-3, "f": weight},
               "darcy": {"permeability": layers(1e-12, 1e-9), "gravity": weight, "f": 0}}[kind]
    row = last({"domain": SHAPES[shape], "levels": levels(1, 2 if "box" not in shape else 1),
                "problem": {"type": kind, **problem},
                "element": "p2-p1" if kind == "stokes" else "rt0-p0",
                "output": {"integrals": {"speed": "sqrt(u_x^2 + u_y^2)",
                                         "low": {"of": "p", "on": "low"},
                                         "high": {"of": "p", "on": "high"}}}})
    unopposed = 9.81 * 25 * {"stokes": 1e3, "darcy": 1e-12}[kind]
    assert row["speed"] < 1e-7 * unopposed
    assert 2 * (row["low"] - row["high"]) == approx(9.81 * 2025 / 4, rel=1e-7)


def either(low, high):
    if isinstance(low, list):
        return [either(*pair) for pair in zip(low, high)]
    return f"if(y < 0.5, {low}, {high})"


def varied_problems(shape, by):
    force = by(vector(shape, "sin(3*x)", 1), vector(shape, 0, "x*y"))
    field = "box" in shape
    return {
        "stokes": stokes(traction("right", *vector(shape, 0, 0)), viscosity=by("1 + x", 20),
                         reaction=by(0, "100*y"), f=force, g=by("x", 0)),
        "exact": {"viscosity": by("2 + x*y", 7), "reaction": by(30, 0),
                  "exact": {"u": vector(shape, "sin(x)*(y-0.5)^2", "x*(y-0.5)^3"), "p": "x*y"},
                  "boundary": [{"on": "right", "traction": "exact"}]},
        "darcy": {"type": "darcy", "permeability": by("exp(x)", 0.01), "f": by(1, "x"),
                  "boundary": [{"on": "top", "pressure": 0}]},
        "div-curl": {"type": "div-curl", "mu": by(1, 5), "f": force if field else by(1, "x"),
                     "g": by(1, -1)},
    }


@long_run
@pytest.mark.parametrize("kind", ["stokes", "exact", "darcy", "div-curl"])
@pytest.mark.parametrize("shape", ["lattice", "packed", "box"])
def test_regions_equal_formulas_that_jump_on_the_same_border(shape, kind):
    def figures(by):
        row = solve({"domain": SHAPES[shape], "problem": varied_problems(shape, by)[kind],
                     "levels": levels(1, 1) if "box" in shape else levels(2, 2),
                     **({} if kind == "div-curl" else {"algorithm": "direct"}),
                     "output": {"probes": [[0.3, 0.4, 0.6][:len(vector(shape, 0, 0))]],
                                "boundaries": ["right"]}})["levels"][-1]
        return {key: value for key, value in row.items()
                if value is not None and ("." in key or key in ("error_u", "error_p"))}
    assert figures(layers) == approx(figures(either), rel=1e-6, abs=1e-10)


@long_run
def test_so_they_do_where_the_viscosity_is_applied_without_a_matrix():
    def energy(by):
        return last({"domain": SHAPES["lattice"], "levels": levels(3, 5),
                     "problem": {"viscosity": by("exp(2*x)", 50), "reaction": by(1e3, 0),
                                 "f": by(["sin(3*y)", "x"], [0, "x*x"])},
                     "output": {"integrals": {"energy": "u_x^2 + u_y^2"}}})["energy"]
    assert energy(layers) == approx(energy(either), rel=1e-5, abs=0)


@pytest.mark.parametrize("domain", [annulus(), {"type": "l-shape", "grading": 0.2}],
                         ids=["curved", "graded"])
def test_bent_cells_keep_their_regions(domain):
    """A formula is integrated with a higher rule, which shows in curved cells."""
    def flow(viscosity):
        return solve({"domain": {**domain, "regions": {"low": "y < 0", "high": "y > 0"}},
                      "levels": levels(2, 2), "algorithm": "direct",
                      "problem": {"viscosity": viscosity, "f": ["-y", "x"]},
                      "output": {"integrals": {"spin": "x*u_y - y*u_x"}}})["levels"][-1]["spin"]
    assert flow(layers(1, 30)) == approx(flow("if(y < 0, 1, 30)"), rel=2e-5)


def coated(radii):
    """Two rings of eight sides, between the circles `bottom` and `top`."""
    def place(s, t):
        radius = radii[round(2 * t)]
        return [radius * math.cos(2 * math.pi * s), radius * math.sin(2 * math.pi * s)]
    return named(mapped(8, 2, place, closed=True),
                 rim=lambda x, y: abs(math.hypot(x, y) - radii[1]) < 1e-9)


@pytest.mark.parametrize("source, tolerance", [("curves", 1e-4), ("file", 3e-3)])
def test_a_round_border_is_followed(source, tolerance, tmp_path):
    """Couette flow of two fluids: the turning rate falls by T / (4 pi mu) [-1 / r^2] in each."""
    radii = {"bottom": 1, "rim": 1.5, "top": 2}
    domain = coated(list(radii.values()))
    if source == "curves":
        domain["curves"] = [{"on": on, "center": [0, 0], "radius": r} for on, r in radii.items()]
    else:
        (tmp_path / "rings.msh").write_text(quadratic_file(domain, {
            on: lambda x, r=r: r * x / numpy.linalg.norm(x) for on, r in radii.items()}))
        domain = {"file": str(tmp_path / "rings.msh")}
    row = last({"domain": {**domain, "regions": {"oil": "r < 1.4"}}, "levels": levels(1, 3),
                "problem": stokes(velocity("bottom", "-y", "x"),
                                  viscosity={"regions": {"oil": 10}, "else": 1}),
                "output": {"boundaries": ["top"], "integrals": {"oil": {"of": 1, "on": "oil"}}}})
    torque = 4 * math.pi / ((1 - 1 / 1.5 ** 2) / 10 + 1 / 1.5 ** 2 - 1 / 4)
    assert [row["top.torque_z"], row["oil"]] == approx([torque, 1.25 * math.pi], rel=tolerance)


def test_a_flat_border_stays_flat_beside_a_curve():
    """The thin cells on the circle would pass its bulge on to the octagon."""
    domain = {**coated([1, 1.3, 2]), "regions": {"film": list(range(16))},
              "curves": [{"on": "bottom", "center": [0, 0], "radius": 1}]}
    row = solve({"domain": domain, "levels": levels(2, 2),
                 "output": {"integrals": {"film": {"of": 1, "on": "film"}}}})["levels"][-1]
    assert row["film"] == approx(math.sqrt(8) * 1.3 ** 2 - math.pi, rel=1e-4)


def test_constant_regions_need_no_assembled_matrices():
    def memory(viscosity):
        return solve({"domain": SHAPES["lattice"], "levels": levels(3, 9), "problem": {
            "viscosity": viscosity, "stress": "symmetric"}}, "--check")["memory_mb"]
    assert memory(layers(1, 30)) == approx(memory(1), rel=0.05)


def test_sources_by_region_must_balance():
    spec = {"domain": SHAPES["lattice"], "problem": {"type": "darcy", "f": layers(3, -1)}}
    assert "net inflow of 1," in faults(spec)["/problem"]


GMSH = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n2 5 "Sand"\n2 9 "rock"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 3 0 0\n4 0 1 0\n5 1 1 0\n6 3 1 0\n$EndNodes
$Elements\n4\n1 3 2 5 1 1 2 5 4\n2 3 2 7 2 2 3 6 5\n3 3 2 9 1 1 2 5 4\n4 3 2 9 2 2 3 6 5
$EndElements\n"""
GMSH_4 = """$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PhysicalNames\n1\n2 5 "Sand"\n$EndPhysicalNames
$Entities\n0 0 2 0\n1 0 0 0 1 1 0 2 5 9 0\n2 1 0 0 3 1 0 2 7 9 0\n$EndEntities
$Nodes\n1 6 1 6\n2 1 0 6\n1\n2\n3\n4\n5\n6\n0 0 0\n1 0 0\n3 0 0\n0 1 0\n1 1 0\n3 1 0\n$EndNodes
$Elements\n2 2 1 2\n2 1 3 1\n1 1 2 5 4\n2 2 3 1\n2 2 3 6 5\n$EndElements\n"""
VERTICES = "0 0 0\n1 0 0\n3 0 0\n0 1 0\n1 1 0\n3 1 0\n"
FREEFEM = f"6 4 0\n{VERTICES}1 2 5 0\n1 5 4 0\n2 3 6 7\n2 6 5 7\n"
MEDIT = (f"MeshVersionFormatted 2\nDimension 2\nVertices 6\n{VERTICES}"
         "Quadrilaterals 2\n1 2 5 4 5\n2 3 6 5 7\nEnd\n")


@pytest.mark.parametrize("text, values, numbers", [
    (GMSH, {"sand": 2, "rock": 8}, {5, 7}), (GMSH_4, {"9": 8, "Sand": 2}, {5, 7}),
    (FREEFEM, {"0": 2, "7": 8}, {0, 7}), (MEDIT, {"5": 2, "7": 8}, {5, 7})],
    ids=["2.2", "4.1", "FreeFem++", "Medit"])
def test_a_files_groups_are_regions(text, values, numbers, tmp_path):
    """Gmsh's `rock` is the whole domain, and `Sand` wins within it."""
    (tmp_path / "beds").write_text(text)
    result = solve({
        "domain": {"file": str(tmp_path / "beds"),
                   "boundaries": {"in": "x < 0.1", "out": "x > 2"}},
        "problem": {"type": "darcy", "permeability": {"regions": values},
                    "boundary": [{"on": "in", "pressure": 3}, {"on": "out", "pressure": 0}]},
        "levels": levels(0, 1), "output": {"boundaries": ["out"], "solution": True,
                                           "integrals": {"area": {"of": 1, "on": 7}}},
    }, "--vtu", tmp_path / "beds.vtu")
    assert [result["levels"][-1][key] for key in ("out.flux", "area")] == approx([4, 2], rel=1e-5)
    assert set(meshio.read(tmp_path / "beds.vtu").cell_data["region"][0].ravel()) == numbers


@pytest.mark.parametrize("domain, part, measure", [
    ({"vertices": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]],
      "cells": [[0, 1, 2, 3], [1, 2, 3, 4]]}, [1], 1 / 3),
    ({"vertices": [[1, 0], [0.866, 0.5], [0.5, 0.866], [0, 1], [0, 0]],
      "cells": [[0, 1, 2], [0, 2, 4], [2, 3, 4]], "boundaries": {"arc": "r > 0.9"},
      "curves": [{"on": "arc", "center": [0, 0], "radius": 1}]}, "y < 1.7*x", math.pi / 6)],
    ids=["centroids", "ears"])
def test_regions_survive_the_splitting_of_cells(domain, part, measure):
    result = solve({"domain": {**domain, "regions": {"part": part}}, "element": "p2-p1",
                    "levels": levels(1, 1),
                    "output": {"integrals": {"size": {"of": 1, "on": "part"}}}})
    assert any("split" in warning for warning in result["warnings"])
    assert result["levels"][-1]["size"] == approx(measure, rel=1e-4)


def test_a_study_varies_one_regions_value():
    base = {"domain": SHAPES["lattice"], "levels": levels(1, 1),
            "output": {"boundaries": ["right"]},
            "problem": {"type": "darcy", "permeability": "K", "parameters": {"K": 2}, "boundary": [
                {"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}]}}
    vary = {"problem.permeability.regions.low": [4, "3*K"], "domain.regions.low": ["y < 0.5", [0]]}
    rows = csv.DictReader(printed({"base": base, "vary": vary}, "--format", "csv").splitlines())
    fluxes = [float(row["right.flux"]) for row in rows]
    assert fluxes[::2] == approx([3, 4], rel=1e-5) and 2 < fluxes[1] < fluxes[3] < 3


@pytest.mark.parametrize("path, values, fluxes", [
    ("problem.permeability.regions.bed.1", [4, 6], [3, 4]),
    ("problem.permeability.regions.Bed.1.0.0", [4, 6], [3, 4]),
    ("problem.permeability.regions.bed.2", [4, 6], [2.5, 3.5]),
    ("domain.regions.bed.1", ["y < 0.5", "y < 0.5 and x > 0"], [1.5, 1.5]),
    ("output.integrals.q.1.of", ["2*u_x", "u_x + 1"], [3, 2.5]),
    ("output.integrals.q.1.on", [["bed.1"], ["bed.2"]], [0.5, 1])])
def test_a_name_with_a_dot_is_varied_too(path, values, fluxes):
    base = {"domain": {"regions": {"bed.1": "y < 0.5", "bed.2": "y > 0.5"}}, "levels": levels(1, 1),
            "output": {"integrals": {"q.1": "u_x"}},
            "problem": {"type": "darcy",
                        "permeability": {"regions": {"bed.1": [[1, 0], [0, 1]]}, "else": 2},
                        "boundary": [{"on": "left", "pressure": 1},
                                     {"on": "right", "pressure": 0}]}}
    rows = solve({"base": base, "vary": {path: values}})
    assert [row["q.1"] for row in rows] == approx(fluxes, rel=1e-5)
    assert None not in (rows[0][path], rows[1][path]) and rows[0][path] != rows[1][path]


def test_the_filled_spec_keeps_the_regions():
    problem = {"viscosity": {"regions": {"low": 1}, "else": 1}, "f": layers([0, "x"], [1, 2])}
    spec = filled({"domain": SHAPES["lattice"], "problem": problem})
    assert problem.items() <= spec["problem"].items() and spec["problem"]["stress"] == "symmetric"
    assert filled(spec) == spec


@pytest.mark.parametrize("problem, pointer, words", [
    ({"viscosity": {"regions": {"clay": 1}}}, "/viscosity/regions/clay",
     "The known ones are: low, high, west."),
    ({"viscosity": {"regions": {"low": 1}}}, "/viscosity",
     'No entry covers 4 of the 8 coarse cells, among them those of "high"'),
    ({"viscosity": {"regions": {"low": 1, "west": 2}, "else": 1}}, "/viscosity",
     '"low" and "west" both give a value'),
    ({"viscosity": {"regions": {"low": 1, "LOW": 2}, "else": 1}}, "/viscosity",
     'Two entries both give a value to the region "low"'),
    ({"viscosity": layers(1, -2)}, "/viscosity/regions/high", "positive"),
    ({"viscosity": layers("0.7 - x", 1)}, "/viscosity", "but at (0.7"),
    ({"viscosity": {"regions": {"low": 1}, "else": "1 +"}}, "/viscosity/else", ""),
    ({"viscosity": layers(1, layers(1, 2))}, "/viscosity/regions/high", "a number, or a formula"),
    ({"viscosity": {"regions": {}}}, "/viscosity/regions", "1 to 1000 regions"),
    ({"viscosity": {"regions": {"low": 1, "high": 1}, "els": 1}}, "/viscosity/els", '"else"'),
    ({"reaction": layers(0, -1)}, "/reaction/regions/high", "at least 0"),
    ({"f": layers([0, 1], 0)}, "/f/regions/high", "a list of 2"),
    ({"type": "elasticity", "poisson": layers(0.3, 0.6)}, "/poisson/regions/high", "at most 0.5"),
    ({"type": "darcy", "permeability": layers(1, [[1, 2], [2, 1]])}, "/permeability/regions/high",
     "positive definite"),
])
def test_faulty_values_are_refused(problem, pointer, words):
    found = faults({"domain": {"regions": {**HALVES, "west": "x < 0.5"}}, "problem": problem})
    assert list(found) == [f"/problem{pointer}"] and words in found[f"/problem{pointer}"]


def test_a_formula_need_hold_only_in_its_region():
    row = last({"domain": SHAPES["packed"], "levels": levels(1, 3), "problem": {
        "type": "darcy", "f": layers("sqrt(0.5 - y)", "sqrt(y - 0.5)"),
        "boundary": [{"on": "top", "pressure": 0}]}, "output": {"boundaries": ["top"]}})
    assert row["top.flux"] == approx(4 / 3 * 0.5 ** 1.5, rel=1e-3)


@pytest.mark.parametrize("on, words", [("clay", "The known ones are: low, high."),
                                       (["low", "top"], "both boundaries and regions")])
def test_faulty_places_of_an_integral_are_refused(on, words):
    found = faults({"domain": SHAPES["lattice"],
                    "output": {"integrals": {"a": {"of": 1, "on": on}}}})
    assert words in "".join(found.values())
