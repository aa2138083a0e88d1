"""domain.periodic, against manufactured solutions, closed forms and published arrays."""
import itertools
import math

import meshio
import numpy
import pytest
import scipy.io
from cells import X, Y, Z, cut_elsewhere, cylinder_cell, sphere_cell
from daemon import ROOT
from domains import extruded, levels, mapped, moved, named, rectangle, stokes, velocity
from ordinary import blocks, box
from pytest import approx
from solving import FULL, example, faults, long_run, solve

WAVES = {"u": ["0.3 + sin(2*pi*x+1)*cos(2*pi*y+2)", "-cos(2*pi*x+1)*sin(2*pi*y+2)"],
         "p": "sin(2*pi*x+0.5)*sin(2*pi*y+0.3)"}
WAVES_3D = {"u": ["0.3 + sin(2*pi*y+1)", "cos(2*pi*z)", "cos(2*pi*x+1) + 0.1*sin(2*pi*z)"],
            "p": "sin(2*pi*x+0.5) + cos(2*pi*y) * cos(2*pi*z+1)"}
CHANNEL = {"type": "unit-square", "periodic": [X]}
TORUS = {"type": "unit-square", "pattern": "diagonal", "periodic": [X, Y]}
CUBE = {"type": "unit-cube", "periodic": [X, Y, Z]}
PERMEABILITY = {"integrals": {"k": "u_x"}}


def values(result):
    return {name: quantity["value"] for name, quantity in result["outputs"]["quantities"].items()}


def assert_orders(spec, order):
    result = solve({"threads": 1, **spec})
    last = result["levels"][-1]
    assert last["rate_u"] == approx(order, abs=0.2) and last["rate_p"] > order - 0.2
    assert max(row["iterations"] for row in result["levels"]) <= (40 if "algorithm" in spec else 25)
    assert result["doubts"] == []
    return last


@pytest.mark.parametrize("domain", [CHANNEL, TORUS], ids=["channel", "torus"])
@pytest.mark.parametrize("options, order", [
    ({}, 2), ({"algorithm": "fmg"}, 1),
    *(pytest.param(*case, marks=long_run) for case in [
        ({"algorithm": "direct"}, 2), ({"algorithm": "multigrid", "element": "p2-p1"}, 2),
        ({"algorithm": "cmu", "element": "mini"}, 1), ({"element": "cr-p0"}, 1),
        ({"element": "p1-q0"}, 1)])], ids=str)
def test_stokes_converges_at_the_elements_order(domain, options, order):
    last = assert_orders({"domain": domain, "problem": {"exact": WAVES}, "levels": levels(4, 5),
                          "output": {"l2_error": True}, **options}, order)
    # On the torus this needs the exact solution's mean.
    assert last["rate_u_l2"] == approx(order + 1, abs=0.3)


@pytest.mark.parametrize("algorithm", ["mius", "mi2us"])
def test_the_methods_for_unstable_pairs_find_the_velocity(algorithm):
    result = solve({"domain": TORUS, "problem": {"exact": WAVES}, "levels": levels(3, 5),
                    "algorithm": algorithm})
    assert result["levels"][-1]["rate_u"] == approx(1, abs=0.1)


@long_run
@pytest.mark.parametrize("domain", [
    {**TORUS, "periodic": [Y]}, TORUS, {**rectangle(1, 1, 5, 4), "periodic": [X, Y]}],
    ids=["channel", "torus", "packed"])
@pytest.mark.parametrize("problem, order", [
    ({"viscosity": "2 + sin(2*pi*x)", "exact": WAVES}, 2), ({"reaction": 100, "exact": WAVES}, 2),
    ({"type": "elasticity", "poisson": 0.49, "exact": WAVES}, 2),
    ({"type": "darcy", "permeability": [[2, 1], [1, 3]], "exact": {"p": WAVES["p"]}}, 1)],
    ids=["viscosity", "reaction", "elasticity", "darcy"])
def test_so_do_the_other_problems(domain, problem, order):
    last = 2 if domain["type"] == "mesh" else 4
    assert_orders({"domain": domain, "problem": problem, "levels": levels(last - 1, last)},
                  order)


@long_run
@pytest.mark.parametrize("pairs", [[Z], [X, Y], [X, Y, Z]], ids=["one", "two", "three"])
@pytest.mark.parametrize("options, last, order", [
    ({"problem": {"exact": WAVES_3D}}, 4, 1),
    ({"problem": {"exact": WAVES_3D}, "element": "p2-p1"}, 3, 2),
    ({"problem": {"type": "darcy", "exact": {"p": WAVES_3D["p"]}}}, 3, 1)],
    ids=["pspg", "taylor-hood", "darcy"])
def test_and_in_3d(pairs, options, last, order):
    assert_orders({"domain": {**CUBE, "periodic": pairs}, "levels": levels(last - 1, last),
                   **options}, order)


@pytest.mark.parametrize("domain, last", [
    (TORUS, 3), (CUBE, 2), ({**rectangle(1, 1, 1, 16), "periodic": [X, Y]}, 1),
    ({**extruded(rectangle(1, 1, 3, 3), 1, 1), "periodic": [X, Y, Z]}, 1)],
    ids=["square", "cube", "packed strip", "packed slab"])
def test_a_cell_may_reach_from_side_to_side(domain, last):
    """A uniform flow is held exactly. A torus has as many vertices as squares or cubes."""
    dimension = 3 if len(domain["periodic"]) == 3 else 2
    drive = [1, -2, 3][:dimension]
    cubes = len(domain.get("cells", range(math.factorial(dimension)))) // math.factorial(dimension)
    vertices = cubes * 2 ** (dimension * last)
    for problem, unknowns in [
            ({"type": "darcy", "permeability": 0.25, "gravity": drive}, {2: 5, 3: 18}),
            ({"reaction": 4, "f": drive}, {2: 9, 3: 25})]:
        spec = {"domain": domain, "problem": problem, "levels": {"last": last}, "threads": 1,
                "output": {"probes": [[0.3, 1, 0][:dimension]]}}
        result = solve(spec)
        assert result["outputs"]["probes"][0]["u"] == approx([g / 4 for g in drive], rel=1e-5)
        assert result["levels"][-1]["unknowns"] == unknowns[dimension] * vertices
        assert solve(spec, "--check")["unknowns"] == unknowns[dimension] * vertices
        assert result["doubts"] == []


@pytest.mark.parametrize("options", [{}, {"algorithm": "bpcg"}], ids=str)
def test_a_force_drives_a_channel_and_every_output_sees_both_sides(options):
    """u = y (1 - y) / 2, under the pressure 1000 (1/2 - y) of its weight."""
    result = solve({
        "domain": CHANNEL, "problem": {"f": [1, -1000]}, "levels": levels(2, 3), **options,
        "output": {"boundaries": ["left", "right", "top"], "probes": [[0, 0.25], [1, 0.25]],
                   "stream_function": True, "integrals": {"q": {"of": "u_x", "on": "left"}}}})
    expected = {"left.flux": -1 / 12, "right.flux": 1 / 12, "q": 1 / 12, "psi_max": 1 / 12,
                "right.force_x": 0, "right.force_y": 0, "right.torque_z": 1000 / 12,
                "top.force_x": 0.5, "top.force_y": -500, "top.torque_z": -250.5,
                "probe1.u_x": 3 / 32, "probe2.u_x": 3 / 32, "probe1.p": 250, "probe2.p": 250}
    assert {name: values(result)[name] for name in expected} == approx(expected, abs=1e-5)
    assert result["doubts"] == result["warnings"] == []


def test_the_force_on_a_side_is_that_of_its_stress():
    """u = (0, sin(2 pi x)) and p = cos(2 pi x), with nothing to hold the fluid."""
    result = solve({"domain": TORUS, "levels": levels(4, 5), "output": {"boundaries": X},
                    "problem": {"f": ["-2*pi*sin(2*pi*x)", "4*pi^2*sin(2*pi*x)"]}})
    sides = result["outputs"]["boundaries"]
    assert sides["right"]["force"] == approx([1, -2 * math.pi], rel=5e-3)
    assert sides["left"]["force"] == approx([-1, 2 * math.pi], rel=5e-3)


@long_run
@pytest.mark.parametrize("fraction, drag", [(0.1, 24.8317), (0.5, 532.548)])
def test_the_square_array_of_cylinders_both_periodic_and_by_symmetry(fraction, drag):
    """Sangani and Acrivos (1982), with more digits."""
    common = {"levels": levels(1, 2), "output": {**PERMEABILITY, "boundaries": ["cylinder"]}}
    whole = solve({"domain": {**cylinder_cell(fraction), "periodic": [X, Y]},
                   "problem": {"f": [1, 0]}, **common})
    quarter = solve({"domain": cylinder_cell(fraction, columns=4, turns=0.25), **common,
                     "problem": stokes({"on": X, "pressure": 0}, {"on": Y, "slip": True},
                                       f=[1, 0])})
    assert [1 / values(whole)["k"], 0.25 / values(quarter)["k"]] == approx([drag] * 2, rel=2e-4)
    assert values(whole)["cylinder.force_x"] == approx(1 - fraction, rel=1e-4)
    assert whole["doubts"] == quarter["doubts"] == []


def test_the_example_and_a_gmsh_file_whose_sides_cut_the_cylinders():
    spec = {**example("flow-cylinder-array"), "levels": levels(0, 1)}
    cut = {"file": str(ROOT / "tests/cli/meshes/corners.msh"), "periodic": [X, Y]}
    for domain in spec["domain"], cut:
        result = solve({**spec, "domain": domain})
        assert 1 / values(result)["permeability"] == approx(24.8317, rel=2e-3)
        assert result["warnings"] == []


@long_run
def test_the_simple_cubic_array_of_spheres():
    """Zick and Homsy (1982): the drag is 4.292 times that of Stokes."""
    cell, last, accuracy = sphere_cell(0.125, across=2, rows=2), 1, 0.01
    if FULL:
        cell, last, accuracy = sphere_cell(0.125, across=4, rows=2), 2, 5e-4
    result = solve({"domain": {**cell, "periodic": [X, Y, Z]}, "problem": {"f": [1, 0, 0]},
                    "element": "p2-p1", "levels": {"last": last}, "output": PERMEABILITY})
    radius = cell["curves"][0]["radius"]
    assert 1 / (6 * math.pi * radius * values(result)["k"]) == approx(4.292, rel=accuracy)


@long_run
@pytest.mark.parametrize("dimension, grading, problem", [
    (2, 1, {"f": [1, 0.5]}), (2, 0.25, {"f": [1, 0.5]}), (3, 1, {"f": [1, 0.5, 0.2]}),
    (2, 1, {"type": "darcy", "gravity": [1, 0.5]}),
    (3, 1, {"type": "darcy", "gravity": [1, 0.5, 0.2]})], ids=str)
def test_the_solution_does_not_depend_on_where_the_cell_is_cut(dimension, grading, problem):
    """The second cut runs along two sides of a block, and the third through it."""
    across = 4 if dimension == 2 else 3
    solid = box(2, 2) if dimension == 2 else [(0, 0, 0), (0, 0, 1)]
    fluid = [at for at in box(*[across] * dimension) if tuple(x - 1 for x in at) not in solid]
    mesh = blocks(fluid, lambda point: [x / across for x in point])
    found = []
    for shift in range(3):
        cell = cut_elsewhere(mesh, [shift / across] * dimension)
        # A wall that lies in a side of the cell is no part of that side.
        for first, second in [X, Y, Z][:dimension]:
            keep_opposite(cell, first, second)
        result = solve({"domain": {**cell, "grading": grading, "periodic": [X, Y, Z][:dimension]},
                        "problem": problem, "algorithm": "direct", "threads": 1,
                        "levels": levels(*[4 - dimension] * 2),
                        "output": {"integrals": {"x": "u_x", "y": "u_y", "square": "p^2"}}})
        found.append({**values(result), "unknowns": result["levels"][0]["unknowns"]})
    assert found[1] == approx(found[0], rel=1e-8) and found[2] == approx(found[0], rel=1e-8)


def keep_opposite(cell, *pair):
    def key(facet):
        return frozenset(tuple(round(x % 1, 9) % 1 for x in cell["vertices"][v]) for v in facet)

    sides = cell["boundaries"]
    common = set(map(key, sides[pair[0]])) & set(map(key, sides[pair[1]]))
    sides.update({name: [facet for facet in sides[name] if key(facet) in common] for name in pair})


@pytest.mark.parametrize("domain, options", [
    (TORUS, {}), pytest.param(TORUS, {"algorithm": "bpcg"}, marks=long_run),
    pytest.param(CUBE, {"levels": levels(1, 3)}, marks=long_run)], ids=["2D", "bpcg", "3D"])
def test_layers_conduct_by_their_arithmetic_and_harmonic_means(domain, options):
    gravity = [1, 2, 0][:len(domain["periodic"])]
    result = solve({"domain": domain, "levels": levels(2, 5), "output": {"boundaries": X + Y},
                    "problem": {"type": "darcy", "permeability": "if(y < 0.5, 1, 100)",
                                "gravity": gravity}, **options})
    along, across = 50.5, 2 * 2 / 1.01
    assert list(values(result).values()) == approx([-along, along, -across, across], rel=1e-5)
    assert result["doubts"] == []


def test_the_layers_of_a_fluid_may_be_regions():
    """They are pushed opposite ways. Each bulges by 1 / (32 viscosity), and the mean is zero."""
    result = solve({"domain": {"periodic": [X, Y], "regions": {"thin": "y < 0.5"}},
                    "problem": {"viscosity": {"regions": {"thin": 1}, "else": 100},
                                "f": {"regions": {"thin": [1, 0]}, "else": [-1, 0]}},
                    "levels": levels(2, 2), "output": {"probes": [[0, 0.25], [1, 0.75]]}})
    bulges = [1 / 32, -1 / 3200]
    assert [probe["u"][0] for probe in result["outputs"]["probes"]] == \
        approx([bulge - sum(bulges) / 3 for bulge in bulges])


def test_a_slanted_cell_and_a_hexagon_hold_the_same_wave():
    """The force sin(k y) along x drives u = sin(k y) / k^2, of mean zero."""
    height = math.sqrt(3) / 2
    rhombus = {**mapped(2, 2, lambda s, t: [s - t / 2, height * t]), "periodic": [X, Y]}
    corners = [[round(math.sin(k * math.pi / 3) / 2 / height, 7),
                round(math.cos(k * math.pi / 3) / 2 / height, 7)] for k in range(6)]
    hexagon = {"vertices": [*corners, [0, 0]], "cells": [[(k + 1) % 6, k, 6] for k in range(6)],
               "boundaries": {f"side{k}": [[k, (k + 1) % 6]] for k in range(6)},
               "periodic": [[f"side{k}", f"side{k + 3}"] for k in range(3)]}
    k = 2 * math.pi / height
    for domain in rhombus, hexagon:
        result = solve({"domain": domain, "problem": {"f": [f"sin({k}*y)", 0]},
                        "levels": levels(3, 4), "output": {"probes": [[0.1, height / 4]]}})
        assert result["outputs"]["probes"][0]["u"] == approx([k ** -2, 0], abs=1e-3 / k ** 2)
        assert result["doubts"] == []


def test_between_slip_walls_only_the_flow_along_them_is_free():
    problem = stokes({"on": Y, "slip": True}, f=["cos(pi*y)", -5])
    result = solve({"domain": CHANNEL, "problem": problem, "levels": levels(3, 4),
                    "output": {"probes": [[0.3, 0]]}})
    assert values(result) == approx({"probe1.u_x": math.pi ** -2, "probe1.u_y": 0, "probe1.p": 2.5},
                                    abs=1e-4)


@long_run
def test_so_it_is_along_slanted_slip_walls():
    turned = moved(rectangle(1, 1, 2, 2), lambda x, y: [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y])
    wave = "cos(pi*(0.8*y - 0.6*x))"
    for algorithm in "cmucg", "direct":
        result = solve({"domain": {**turned, "periodic": [X]}, "levels": levels(2, 3),
                        "problem": stokes({"on": Y, "slip": True},
                                          f=[f"0.8*{wave} + 3", f"0.6*{wave} - 4"]),
                        "algorithm": algorithm, "output": {"probes": [[0, 0]]}})
        assert list(values(result).values()) == \
            approx([0.8 / math.pi ** 2, 0.6 / math.pi ** 2, 2.5], abs=1e-4)


@long_run
def test_bubbles_have_the_same_drag_whether_the_sides_cut_them_or_not():
    cut = {"file": str(ROOT / "tests/cli/meshes/corners.msh")}
    found = [values(solve({
        "domain": {**domain, "periodic": [X, Y]}, "levels": levels(1, last), "output": PERMEABILITY,
        "problem": stokes({"on": "cylinder", "slip": True}, f=[1, 0.5], stress="symmetric")}))["k"]
        for domain, last in [(cut, 1), (cylinder_cell(0.1), 2)]]
    assert found[0] == approx(found[1], rel=1e-3)


@long_run
def test_a_periodic_bar_may_turn_about_its_axis():
    """A pressure on its sides shrinks it evenly, by plane strain, and turns nothing."""
    spec = {"domain": {**CUBE, "periodic": [Z]}, "levels": levels(1, 1),
            "output": {"probes": [[1, 1, 0.3]]},
            "problem": {"type": "elasticity", "poisson": 0.25, "boundary": [
                {"on": X, "traction": ["1 - 2*x", 0, 0]},
                {"on": Y, "traction": [0, "1 - 2*y", 0]}]}}
    assert solve(spec)["outputs"]["probes"][0]["u"] == approx([-0.3125, -0.3125, 0], abs=1e-5)
    spec["problem"]["f"] = ["0.5 - y", "x - 0.5", 0]
    assert "net torque of (0, 0, 0.16667)" in faults(spec)["/problem/boundary"]


@long_run
@pytest.mark.parametrize("length, columns", [(10, 10), (300, 300), (1000, 3)])
def test_steps_do_not_grow_with_the_period(length, columns):
    """The part of the force that varies along a long channel is held by the pressure alone."""
    result = solve({"domain": {**rectangle(length, 1, columns, 1), "periodic": [X]},
                    "problem": {"f": [f"1 + sin(2*pi*x/{length})", 0]}, "threads": 1,
                    "levels": {"last": 4 if columns < 10 else 2},
                    "output": {"boundaries": ["right"], "probes": [[0, 0.5]]}})
    assert max(row["iterations"] for row in result["levels"]) <= 20
    assert values(result)["right.flux"] == approx(1 / 12, rel=1e-3)
    assert values(result)["probe1.p"] == approx(-length / 2 / math.pi, rel=5e-3)


@long_run
def test_a_plate_may_end_on_either_side():
    mesh = named(rectangle(1, 1, 2, 4), plate=lambda x, y: y == 0.25 and x <= 0.5)
    spec = {"problem": stokes(velocity("plate", 0, 0), f=[1, 0.3]), "levels": levels(2, 2),
            "algorithm": "direct", "output": {**PERMEABILITY, "boundaries": ["plate"]}}
    touching = values(solve({**spec, "domain": {**mesh, "periodic": [X, Y]}}))
    mesh = named(mesh, plate=lambda x, y: y == 0.25 and x >= 0.5)
    assert values(solve({**spec, "domain": {**mesh, "periodic": [X, Y]}}))["k"] == \
        approx(touching["k"], rel=1e-8)
    assert [touching["plate.force_x"], touching["plate.force_y"]] == approx([1, 0.3])


@pytest.mark.parametrize("spec, points", [
    ({"domain": TORUS, "problem": {"exact": WAVES}, "levels": levels(4, 4)}, 33 ** 2),
    ({"domain": {**rectangle(1, 1, 4, 4), "periodic": [X, Y]}, "problem": {"exact": WAVES},
      "levels": levels(2, 2)}, 33 ** 2),
    ({"domain": CUBE, "problem": {"type": "darcy", "gravity": [1, 2, 3]},
      "levels": levels(2, 2)}, 5 ** 3)], ids=["lattice", "packed", "darcy"])
def test_the_vtu_file_has_the_points_of_both_sides(spec, points, tmp_path):
    solve({**spec, "output": {"solution": True}}, "--vtu", tmp_path / "cell.vtu")
    mesh = meshio.read(tmp_path / "cell.vtu")
    assert len(numpy.unique(mesh.points.round(9), axis=0)) == len(mesh.points) == points
    assert numpy.ptp(mesh.points[mesh.cells[0].data], axis=1).max() <= 0.25
    if "velocity" in mesh.point_data:
        x, y = 2 * numpy.pi * mesh.points.T[:2]
        assert mesh.point_data["velocity"][:, 0] == \
            approx(0.3 + numpy.sin(x + 1) * numpy.cos(y + 2), abs=5e-3)
    else:
        assert abs(mesh.cell_data["velocity"][0] - [1, 2, 3]).max() < 1e-6


def test_the_matrices_are_those_of_the_torus(tmp_path):
    """With linear elements, A is the five-point stencil, whose eigenvalues are known."""
    solve({"domain": TORUS, "element": "p1-p1-pspg", "problem": {"exact": WAVES},
           "levels": levels(2, 2), "output": {"matrices": True}}, "--matrices", tmp_path)
    waves = [2 - 2 * math.cos(k * math.pi / 2) for k in range(4)]
    assert numpy.linalg.eigvalsh(scipy.io.mmread(tmp_path / "A.mtx").toarray()) == \
        approx(sorted(2 * [a + b for a, b in itertools.product(waves, waves)]), abs=1e-12)
    assert "singular: u" in (tmp_path / "A.mtx").read_text()


def test_rounded_coordinates_drive_no_flow():
    """The images miss their places by 1e-6, and the water stays at rest under a high pressure."""
    mesh = moved(rectangle(1, 1, 3, 3), lambda x, y: [x + 1e-6 * x * y, y])
    result = solve({"domain": {**mesh, "periodic": [X]}, "levels": levels(1, 2),
                    "problem": {"f": [0, "-1e4 * (1 + y)"]}, "output": PERMEABILITY})
    assert abs(values(result)["k"]) < 1e-10


def test_a_wall_whose_velocity_is_not_periodic_is_named():
    spec = {"domain": CHANNEL, "levels": levels(2, 2), "problem": stokes(velocity("top", "x", 0))}
    assert "it is 0 at (0, 1), but 1 at (1, 1)" in " ".join(solve(spec)["warnings"])
    assert solve({**spec, "problem": stokes(velocity("top", "sin(2*pi*x)", 0))})["warnings"] == []


UNEVEN = {**mapped(2, 2, lambda s, t: [s, t + 0.4 * s * t * (1 - t)]), "periodic": [X]}


@pytest.mark.parametrize("spec, pointer, words", [
    ({"domain": UNEVEN}, "/domain/periodic/0",
     ['line of "left" at (0, 0.25)', 'on "right", at (1, 0.25)', "Periodic Curve"]),
    ({"domain": {**moved(extruded(rectangle(1, 1, 2, 2), 1, 1),
                         lambda x, y, z: [x + 0.4 * z * x * (1 - x), y, z]), "periodic": [Z]}},
     "/domain/periodic/0", ['face of "back"', "Periodic Surface"]),
    ({"domain": {"periodic": [X, ["bottom", "left"]]}}, "/domain/periodic/1", ["earlier pair"]),
    ({"domain": {"periodic": [["left", "top"]]}}, "/domain/periodic/0", ["not translates"]),
    ({"domain": {"periodic": [["left", "LEFT"]]}}, "/domain/periodic/0", ["with itself"]),
    ({"domain": {"periodic": [["left", "east"]]}}, "/domain/periodic/0", ["unknown", "right"]),
    ({"domain": {"periodic": X}}, "/domain/periodic/0", ['[["left", "right"]]']),
    ({"domain": CHANNEL, "problem": stokes(velocity(["top", "right"], 1, 0))},
     "/problem/boundary/0/on/1", ['"right" is periodic', "force f"]),
    ({"domain": TORUS, "problem": {"f": [2, "sin(2*pi*x)"]}}, "/problem", ["net force of (2, 0)"]),
    ({"domain": TORUS, "problem": {"type": "darcy", "f": 1}}, "/problem", ["net inflow of 1"]),
    ({"domain": TORUS, "problem": {"reaction": 1e-9}}, "/problem/reaction", ["Set it to 0"]),
    ({"domain": TORUS, "algorithm": "bpcg"}, "/problem/boundary", ["as a whole", "cmucg"]),
    ({"domain": CHANNEL, "problem": {"exact": {"u": ["y*(1-y)", 0], "p": "-2*x"}}},
     "/problem/exact", ["pressure is not periodic", "but -2 at (1, "]),
    ({"domain": CHANNEL, "problem": {"exact": {"u": [0, "x*(1-x)"], "p": 0}}},
     "/problem/exact", ["slope"]),
    ({"domain": CHANNEL, "problem": "div-curl"}, "/domain/periodic", ["div-curl"]),
    ({"domain": TORUS, "levels": levels(0, 2)}, "/levels/first", ["single cell", "level 1"]),
], ids=lambda value: value[0] if isinstance(value, list) else "")
def test_faults_name_the_place_and_the_cure(spec, pointer, words):
    message = faults(spec)[pointer]
    assert all(word in message for word in words), message


def test_a_curve_on_one_side_alone_is_refused():
    arc = mapped(2, 2, lambda s, t: [s + math.sqrt(1 - (t - 0.5) ** 2), t])
    curves = [{"on": name, "center": [x, 0.5], "radius": 1} for x, name in enumerate(X)]
    spec = {"domain": {**arc, "periodic": [X], "curves": curves}, "problem": {"f": [1, 0]},
            "levels": levels(2, 3), "output": {"boundaries": ["right"]}}
    assert values(solve(spec))["right.flux"] == approx(1 / 12, rel=1e-4)
    del curves[1]
    assert "once they are curved" in faults(spec)["/domain"]
