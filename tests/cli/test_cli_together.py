"""Regions, curves, periodic sides, slip and free bodies in one job, against closed forms."""
import json
import math
import re

import numpy
import pytest
import scipy.io
from cells import X, Y, cut_elsewhere, cylinder_cell
from domains import (annulus, disk, extruded, levels, moved, named, pressure, rectangle, ring,
                     slip, stokes, turn)
from solving import codes, failure, faults, long_run, solve

ROUND = {"center": [0, 0]}


def by_region(rest, **regions):
    return {"regions": regions, "else": rest}


def coated_disk(core, sides=12, rows=1):
    """The unit disk within `top`, and in it the region `core` within `bottom`."""
    mesh = ring(sides, core, 1, rows)
    centre = len(mesh["vertices"])
    return {**mesh, "vertices": mesh["vertices"] + [[0, 0]],
            "cells": mesh["cells"] + [[centre, *edge] for edge in mesh["boundaries"]["bottom"]],
            "regions": {"core": list(range(2 * sides * rows, 2 * sides * rows + sides))},
            "curves": [{"on": "top", **ROUND, "radius": 1},
                       {"on": "bottom", **ROUND, "radius": core}]}


def with_flat_core(mesh):
    return {**mesh, "curves": mesh["curves"][:1]}


def test_a_round_inclusion_that_is_left_flat_is_doubted_with_its_cure():
    def conducting(domain, inside):
        return solve({"domain": domain, "levels": levels(1, 3), "threads": 1,
                      "problem": {"type": "darcy", "permeability": by_region(1, core=inside),
                                  "boundary": [{"on": "top", "pressure": "-x"}]},
                      "output": {"integrals": {"flow": "u_x"}}})

    share = 0.25 * 99 / 101
    flow = math.pi * (1 + share) / (1 - share)  # Hashin and Shtrikman's coated disk
    mesh = with_flat_core(coated_disk(0.5))
    flat = conducting(mesh, 100)
    assert codes(flat) == ["faceted-boundary"]
    message = flat["doubts"][0]["message"]
    error = abs(flat["levels"][-1]["flow"] / flow - 1)
    assert error < float(re.search(r"about (\S+)%", message)[1]) / 100 < 3 * error
    cure = json.loads(re.search(r"Add (.*) to domain.curves", message)[1])
    cured = conducting({**mesh, "curves": [*mesh["curves"], cure]}, 100)
    assert codes(cured) == []
    found = cured["outputs"]["quantities"]["flow"]
    assert abs(found["value"] - flow) < found["estimate"] < error * flow / 4
    assert codes(conducting(mesh, 1.01)) == []


@pytest.mark.parametrize("problem, integrals", [
    ({"f": by_region([0, 0], core=[0, -1])}, {}),
    ({"f": ["y", 0]}, {"area": {"of": "1", "on": "core"}}),
])
def test_a_flat_border_is_doubted_for_a_source_or_an_integral_too(problem, integrals):
    result = solve({"domain": with_flat_core(coated_disk(0.5)), "problem": problem,
                    "levels": levels(1, 2), "threads": 1, "output": {"integrals": integrals}})
    assert codes(result) == ["faceted-boundary"]
    lost = 1 - 12 * math.sin(math.pi / 6) / 2 / math.pi
    said = float(re.search(r"about (\S+)%", result["doubts"][0]["message"])[1])
    assert said == pytest.approx(100 * lost, rel=0.1)


@pytest.mark.parametrize("problem, quantity", [
    ({"type": "darcy", "boundary": [pressure("back", 1), pressure("front", 0)]}, "front.flux"),
    ({"type": "elasticity", "boundary": [slip("back"),
                                         {"on": "front", "displacement": [None, None, -1]}]},
     "front.force_z"),
])
def test_a_faceted_core_or_rod_is_doubted_though_the_element_holds_its_solution(problem, quantity):
    result = solve({"domain": extruded(disk(12), 1, 1), "problem": problem, "threads": 1,
                    "levels": levels(0, 1), "output": {"boundaries": ["front"]}})
    assert result["levels"][-1][quantity] == pytest.approx(3)  # the polygon's area, and not pi
    assert codes(result) == ["faceted-boundary"]
    said = float(re.search(r"about (\S+)%", result["doubts"][0]["message"])[1])
    assert said == pytest.approx(100 * (math.pi / 3 - 1), rel=0.5)


def test_a_small_piece_of_a_periodic_body_needs_its_curve_too():
    cell = cylinder_cell(0.4, columns=16, rows=1)
    radius = cell["curves"][0]["radius"]
    centres = {"a": [0, 0], "b": [1, 0], "c": [0, 1], "d": [1, 1]}
    mesh = named(cut_elsewhere(cell, [0.5, 0.5]), **{
        name: lambda *point, centre=centre: abs(math.dist(point, centre) - radius) < 1e-9
        for name, centre in centres.items()})
    curves = [{"on": name, "center": centre, "radius": radius} for name, centre in centres.items()]

    def flowing(curves):
        return solve({"domain": {**mesh, "periodic": [X, Y], "curves": curves}, "threads": 1,
                      "problem": {"f": [1, 0]}, "levels": levels(1, 2)})

    assert codes(flowing(curves)) == []
    lacking = flowing(curves[:3])
    assert codes(lacking) == ["faceted-boundary"] and '"d"' in lacking["doubts"][0]["message"]


@pytest.mark.parametrize("algorithm", ["cmucg", "direct"])
def test_a_free_rubber_core_in_a_steel_shell_under_pressure_follows_lame(algorithm):
    (bulk, _), (shell_bulk, shell_shear) = (
        (young / (1 + ratio) / (1 - 2 * ratio), young / (1 + ratio))
        for young, ratio in ((5e6, 0.4999), (2e11, 0.3)))
    strain, _, _ = numpy.linalg.solve(
        [[1, -1, -4], [bulk, -shell_bulk, 4 * shell_shear], [0, shell_bulk, -shell_shear]],
        [0, 0, -1e7])
    result = solve({
        "domain": coated_disk(0.5), "element": "p2-p0", "algorithm": algorithm, "threads": 1,
        "problem": {"type": "elasticity", "young": by_region(2e11, core=5e6),
                    "poisson": by_region(0.3, core=0.4999),
                    "boundary": [{"on": "top", "traction": ["-1e7*x", "-1e7*y"]}]},
        "levels": levels(0, 2), "output": {"probes": [[0.3, 0.1], [-0.3, -0.1]]}})
    for probe in result["outputs"]["probes"]:
        assert probe["u"] == pytest.approx([strain * x for x in probe["at"]], rel=1e-3)


@long_run
@pytest.mark.parametrize("held", [[], [slip("left")]])
def test_a_free_bimetal_strip_bends_as_timoshenko_found(held):
    length, thickness = 0.1, 1e-3
    moduli, ratios, strains = (2e11, 1.1e11), (0.3, 0.34), (1.2e-3, 1.9e-3)
    swellings = [strain * (1 + ratio) / ratio for strain, ratio in zip(strains, ratios)]
    n = moduli[0] / (1 - ratios[0] ** 2) * (1 - ratios[1] ** 2) / moduli[1]
    mismatch = strains[1] * (1 + ratios[1]) - strains[0] * (1 + ratios[0])
    curvature = 24 * mismatch / thickness / (14 + n + 1 / n)
    values = {"young": moduli, "poisson": ratios, "g": swellings}
    result = solve({
        "domain": {**rectangle(length, thickness, 25, 2), "regions": {"steel": "y < 5e-4"}},
        "problem": {"type": "elasticity", "boundary": held, **{
            name: by_region(brass, steel=steel) for name, (steel, brass) in values.items()}},
        "levels": levels(0, 2), "threads": 1,
        "output": {"probes": [[x, 5e-4] for x in (0.03, 0.05, 0.07)]}})
    left, middle, right = (probe["u"][1] for probe in result["outputs"]["probes"])
    assert (2 * middle - left - right) / 0.02 ** 2 == pytest.approx(curvature, rel=2e-3)


@long_run
@pytest.mark.parametrize("ratio", [1e-6, 1e-4, 1e4])
def test_the_error_bar_holds_for_a_drop_that_rises_in_a_slip_tank(ratio):
    def terms(r):
        """Of the stream function over sin(theta); of its slope; and of the shear."""
        return numpy.array([[r ** 3, r * math.log(r), r, 1 / r],
                            [3 * r * r, math.log(r) + 1, 1, -r ** -2], [4 * r, 0, 0, 4 * r ** -3]])

    a = 0.3
    outside = numpy.vstack([terms(1)[[0, 2]], terms(a), [0, 1, 0, 0]])
    inside = numpy.vstack([[[0, 0]] * 2, terms(a)[:, [0, 2]] * [[1], [1], [ratio]], [0, 0]])
    *_, cubic, linear = numpy.linalg.solve(numpy.hstack([outside, -inside]), [0] * 5 + [-a * a / 4])
    result = solve({
        "domain": coated_disk(a, rows=2), "levels": levels(0, 3), "threads": 1,
        "problem": stokes(slip("top"), viscosity=by_region(1, core=ratio),
                          f=by_region([0, -33], core=[0, -32])),
        "output": {"integrals": {"speed": {"of": f"u_y / pi / {a}^2", "on": "core"}}}})
    speed, exact = result["outputs"]["quantities"]["speed"], cubic * a * a + linear
    assert abs(speed["value"] - exact) < 1.5 * speed["estimate"] < 0.1 * exact


@long_run
@pytest.mark.parametrize("layer", [{"viscosity": by_region(1, bed=1e3)},
                                   {"reaction": by_region(0, bed=1e4)}])
def test_a_long_layer_between_slip_walls_takes_few_steps(layer):
    result = solve({"domain": {**rectangle(40, 1, 40, 2), "regions": {"bed": "y < 0.5"}},
                    "problem": stokes(slip(Y), f=["sin(x/9) * (1 + y)", "cos(x)"], **layer),
                    "levels": levels(0, 2), "threads": 1})
    assert max(row["iterations"] for row in result["levels"]) <= 30


def test_the_flow_through_a_tight_plug_balances():
    result = solve({
        "domain": {**rectangle(1, 0.01, 50, 2), "regions": {"plug": "abs(x - 0.5) < 0.1"}},
        "problem": stokes(pressure("left", 101425), pressure("right", 101325), slip(Y),
                          viscosity=1e-3, reaction=by_region(0, plug=1e-3 / 1e-13)),
        "levels": levels(0, 1), "threads": 1, "output": {"boundaries": X}})
    assert codes(result) == []
    darcy = 1e-13 / 1e-3 * 100 / 0.2 * 0.01
    row = result["levels"][-1]
    assert [-row["left.flux"], row["right.flux"]] == pytest.approx([darcy] * 2, rel=1e-4, abs=0)


@pytest.mark.parametrize("algorithm, most", [("cmucg", 40), ("bpcg", 60)])
def test_a_tight_bed_that_reaches_the_openings_takes_few_steps(algorithm, most):
    """The fluid above it flows as between two walls."""
    result = solve({"domain": {"regions": {"bed": "y < 0.5"}}, "algorithm": algorithm,
                    "problem": stokes(pressure("left", 1), pressure("right", 0),
                                      reaction=by_region(0, bed=1e9)),
                    "levels": levels(2, 4), "threads": 1, "output": {"boundaries": ["right"]}})
    assert max(row["iterations"] for row in result["levels"]) <= most
    assert result["levels"][-1]["right.flux"] == pytest.approx(0.5 ** 3 / 12, rel=1e-3)


@pytest.mark.parametrize("field, formula", [
    ("viscosity", "1 - 2 * exp(-1e7 * ((x - 0.313)^2 + (y - 0.477)^2))"),
    ("viscosity", by_region(1, low="if((x - 0.313)^2 + (y - 0.477)^2 < 1e-8, -1, 1)")),
    ("reaction", "(x - 0.313)^2 + (y - 0.477)^2 - 1e-7"),
])
def test_a_coefficient_that_is_negative_in_a_tiny_spot_is_refused_with_the_point(field, formula):
    said = faults({"domain": {"regions": {"low": "y < 0.5"}}, "problem": {field: formula}})
    point = re.search(r"at \((\S+), (\S+)\)", said[f"/problem/{field}"]).groups()
    assert math.dist(map(float, point), [0.313, 0.477]) < 5e-4


SPOT = "exp(-1e7 * ((x - 0.313)^2 + (y - 0.477)^2))"
SHEET = "if(abs(x + 0.2 * y - 0.313) < 1e-5, 0, 1)"


def point_in(message):
    return [float(value) for value in re.search(r"at \((.*?)\)", message)[1].split(",")]


@pytest.mark.parametrize("problem", [
    {"type": "darcy", "permeability": f"1e-12 * (1 - 2 * {SPOT})"},
    {"type": "darcy", "permeability": by_region(1, low=[[1, f"2 * {SPOT}"], [f"2 * {SPOT}", 1]])},
    {"type": "div-curl", "mu": f"1 - 2 * {SPOT}"}], ids=["scalar", "tensor", "mu"])
def test_so_is_a_permeability(problem):
    error = failure({"domain": {"regions": {"low": "y < 0.5"}}, "problem": problem})["error"]
    assert error["code"] == "invalid-input"
    assert math.dist(point_in(error["message"]), [0.313, 0.477]) < 3e-4


@pytest.mark.parametrize("domain", ["unit-square", "unit-cube"])
def test_a_coefficient_that_vanishes_in_a_thin_sheet_is_found(domain):
    barrier = failure({"domain": domain, "problem": {"type": "darcy", "permeability": SHEET}})
    said = faults({"domain": domain, "problem": {"type": "elasticity", "young": SHEET}})
    for message in (barrier["error"]["message"], said["/problem/young"]):
        x, y, *_ = point_in(message)
        assert x + 0.2 * y == pytest.approx(0.313, abs=1.01e-5)


@pytest.mark.parametrize("formula", ["1 - cos(y)", "abs(x - 0.5)", "x^2 + y^2"])
def test_a_permeability_may_touch_zero(formula):
    assert solve({"problem": {"type": "darcy", "permeability": formula, "f": "y - 0.5"},
                  "levels": levels(2, 2)})["status"] == "succeeded"


def test_a_probe_that_reads_one_constant_on_two_levels_is_not_doubted():
    """The pressure is linear. Its cell means at each probe differ only by round-off at first."""
    ends = [{"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}]
    for conductance in (1, 3, 7, 1e-9):
        result = solve({"domain": rectangle(1, 1, 2, 2), "levels": levels(1, 3),
                        "problem": {"type": "darcy", "permeability": conductance, "boundary": ends},
                        "output": {"probes": [[0.8019, 0.6743]]}})
        assert codes(result) == []


def test_gravity_alone_drives_a_flow_in_a_closed_box():
    """With this weight, psi = sin(pi x) sin(pi y) / (2 pi)."""
    result = solve({"problem": {"type": "darcy", "gravity": [0, "-cos(pi*x) * sin(pi*y)"]},
                    "levels": levels(3, 5), "output": {"integrals": {"energy": "u_x^2 + u_y^2"}}})
    assert "exact" not in result["spec"]["problem"] and not result["warnings"]
    assert result["levels"][-1]["energy"] == pytest.approx(1 / 8, rel=2e-3)


def pressed_layers(poisson=by_region(0.1, low=0.49), **spec):
    """Two layers in a rigid pot, under a unit load."""
    problem = {"type": "elasticity", "poisson": poisson,
               "boundary": [slip(["left", "right", "bottom"]), {"on": "top", "traction": [0, -1]}]}
    return {"domain": {"regions": {"low": "y < 0.5"}}, "problem": problem, "threads": 1, **spec}


@pytest.mark.parametrize("last", [1, 2])
def test_a_smeared_jump_of_the_pressure_is_doubted_on_too_few_levels(last):
    spec = pressed_layers(levels=levels(1, last))
    result = solve(spec)
    assert codes(result) == ["not-converging"] and "p2-p0" in result["doubts"][0]["message"]
    assert codes(solve({**spec, "element": "p2-p0"})) == []


@pytest.mark.parametrize("change, doubted", [
    ({"g": "if(y < 0.5, 1, 0)"}, True), ({"young": "1 + 9 * floor(2 * x)"}, True),
    ({"young": "max(1, 3 * y)"}, False)], ids=str)
def test_so_it_is_where_a_formula_jumps(change, doubted):
    spec = pressed_layers(poisson=0.3, levels=levels(1, 2))
    spec["problem"].update(change)
    assert codes(solve(spec)) == ["not-converging"] * doubted


@pytest.mark.parametrize("contrast, doubted", [(1e6, False), (1e12, True)])
def test_round_off_is_doubted_where_a_rigid_part_rests_on_a_soft_one(contrast, doubted):
    result = solve({"domain": {"regions": {"lid": "y > 0.5"}}, "levels": levels(3, 4), "threads": 1,
                    "problem": {"type": "elasticity", "young": by_region(1, lid=contrast),
                                "boundary": [{"on": "bottom", "displacement": [0, 0]},
                                             {"on": "top", "traction": [1, 0]}]},
                    "output": {"boundaries": ["bottom"]}})
    assert any("round-off" in doubt["message"] for doubt in result["doubts"]) == doubted
    assert doubted or result["levels"][-1]["bottom.force_x"] == pytest.approx(1, rel=1e-5)


def test_a_target_is_not_met_early_where_the_pressure_jumps():
    """Each layer's strain is uniform: the load over its constrained modulus."""
    soft, hard = ((1 + nu) * (1 - 2 * nu) / (1 - nu) for nu in (0.1, 0.49))
    result = solve(pressed_layers(target_error=0.2, levels={"first": 1},
                                  output={"integrals": {"sag": {"of": "-u_y", "on": "top"}}}))
    # The load's work is the energy, which is off by the square of the relative error.
    assert result["levels"][-1]["sag"] == pytest.approx((soft + hard) / 2, rel=0.2 ** 2)


def test_a_reaction_that_only_touches_zero_is_taken():
    assert solve({"problem": {"reaction": "x^2 - x + 0.25"}}, "--check")["spec"]


def test_layers_at_rest_are_told_that_their_velocity_is_error():
    result = solve({"domain": annulus(), "levels": levels(0, 2), "threads": 1,
                    "problem": stokes(slip(["top", "bottom"]), stress="symmetric", f=["-x", "-y"])})
    assert codes(result) == ["not-converging"]
    assert "mostly the error of the mesh" in result["doubts"][0]["message"]


@pytest.mark.parametrize("periodic", [[], [X]])
def test_exported_unknowns_on_slanted_walls_come_with_their_directions(periodic, tmp_path):
    """A force along a slip channel with a drag drives a uniform flow."""
    rotation = turn(0.5)
    along = rotation[:, 0]
    ends = [] if periodic else [{"on": X, "pressure": 0}]
    solve({"domain": {**moved(rectangle(2, 1, 3, 2), lambda *point: rotation @ point),
                      "periodic": periodic},
           "problem": stokes(slip(Y), *ends, f=list(3 * along), reaction=1),
           "levels": levels(1, 1), "threads": 1}, "--matrices", tmp_path)
    A, B = (scipy.io.mmread(tmp_path / f"{name}.mtx").toarray() for name in "AB")
    f = scipy.io.mmread(tmp_path / "f.mtx")[:, 0]
    text = (tmp_path / "f.mtx").read_text()
    counts = [int(count) for count in re.findall(r"of u has (\d+)", text)]
    directions = numpy.repeat(numpy.eye(2), counts, axis=0)
    listed = numpy.loadtxt(re.findall(r"% along (.*)", text))
    directions[listed[:, 0].astype(int) - 1] = listed[:, 2:]
    assert len(listed) == (24 if periodic else 40)
    u = directions @ (3 * along)
    assert abs(A @ u - f).max() < 1e-12 and abs(B @ u).max() < 1e-12
