"""Probes, the stream function and the VTU file, against fields that are known."""
import math
import random

import meshio
import numpy
import pytest
from domains import annulus, levels, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, faults, solve

# Each of these is in its element's space. The pressures have mean zero on the unit square or cube.
QUADRATIC = {"type": "stokes", "exact": {"u": ["x^2+y^2", "x-2*x*y"], "p": "x-y"}}
LINEAR_3D = {"type": "stokes", "exact": {"u": ["y+z", "2*x", "x-y"], "p": "x+y-2*z"}}
SEEPAGE = {"type": "darcy", "permeability": [[2, 0], [0, 5]],
           "boundary": [{"on": "left", "flux": -6}, {"on": "right", "pressure": 1}]}
GRADED = {"type": "l-shape", "grading": 0.2}


def read_vtu(spec, tmp_path):
    path = tmp_path / "solution.vtu"
    solve({**spec, "output": {"solution": True, **spec.get("output", {})}}, "--vtu", path)
    mesh = meshio.read(path)
    assert len(numpy.unique(mesh.points.round(12), axis=0)) == len(mesh.points)
    return mesh


def measures(mesh):
    """Signed, so that a cell that is turned over shows."""
    cells = mesh.cells[0]
    dimension = 3 if cells.type == "tetra" else 2
    corners = mesh.points[cells.data[:, :dimension + 1], :dimension]
    return numpy.linalg.det(corners[:, 1:] - corners[:, :1]) / math.factorial(dimension)


def test_probes_in_a_graded_mesh():
    chance = random.Random(1)
    points = [[-chance.random() ** 5, chance.uniform(-1, 1) ** 5] for _ in range(100)]
    points += [[0, 0], [1, 0], [0, -1], [-1, 1], [1e-7, 0]]
    probes = solve({"problem": QUADRATIC, "domain": GRADED, "levels": levels(3, 4),
                    "output": {"probes": points}})["outputs"]["probes"]
    for (x, y), probe in zip(points, probes, strict=True):
        assert probe["u"] == approx([x * x + y * y, x - 2 * x * y], abs=1e-8)
        assert probe["p"] == approx(x - y + 1 / 3, abs=1e-7)
        assert probe["psi"] is None


def test_probes_find_their_tetrahedra(tmp_path):
    """A curved field tells whether the right cell is read, at its centroid."""
    spec = {"domain": "unit-cube", "levels": levels(2, 2)}
    mesh = read_vtu(spec, tmp_path)
    cells = mesh.cells[0].data
    weights = numpy.array([0.1, 0.2, 0.3, 0.4])
    points = numpy.einsum("v,cvx->cx", weights, mesh.points[cells])
    probes = solve({**spec, "output": {"probes": points.tolist()}})["outputs"]["probes"]
    assert [probe["p"] for probe in probes] == approx(mesh.point_data["pressure"][cells] @ weights)


def test_couette_flow_between_circles():
    """u_theta = (4 / r - r) / 3, so psi = (r^2 - 4) / 6 - 4 / 3 log(r / 2)."""
    radii = [1, 1.001, 1.03, 1.5, 1.97, 1.9999, 2]
    points = [[r * math.cos(7 * r), r * math.sin(7 * r)] for r in radii]
    result = solve({"domain": annulus(), "problem": stokes(velocity("bottom", "-y", "x")),
                    "levels": levels(2, 4), "output": {
                        "probes": [*points, [0.99, 0], [0, -2.01]], "stream_function": True}})
    *inside, in_hole, beyond = result["outputs"]["probes"]
    for r, probe in zip(radii, inside, strict=True):
        assert math.hypot(*probe["u"]) == approx((4 / r - r) / 3, abs=5e-4)
        assert probe["psi"] == approx((r * r - 4) / 6 - 4 / 3 * math.log(r / 2), abs=2e-4)
    assert in_hole["u"] == beyond["u"] == [None, None]
    (warning,) = [text for text in result["warnings"] if "Probes" in text]
    assert "2 in all, the first at index 7" in warning


def test_a_probe_outside_is_refused():
    assert "outside" in faults({"domain": "l-shape", "output": {"probes": [[0.5, -0.5]]}})[
        "/output/probes/0"]


@pytest.mark.parametrize("element, tolerance", [("p2-p1", 1e-5), ("p1-p1-pspg", 2e-3)])
def test_the_stream_function_of_a_through_flow(element, tolerance):
    spec = {**example("flow-poiseuille"), "element": element, "levels": levels(4, 5)}
    result = solve({**spec, "output": {"probes": [[0.6, 0.3], [1, 0.9]], "stream_function": True}})
    for probe in result["outputs"]["probes"]:
        y = probe["at"][1]
        assert probe["psi"] == approx(2 * y**2 - 4 / 3 * y**3, abs=tolerance)
    assert result["warnings"] == []


@pytest.mark.parametrize("u, extreme", [(["2*(y-0.3)", "-2*(x-0.4)"], -0.25),
                                        (["1", "-2*(x-0.4)"], -0.16)])
def test_extremes_are_found_between_the_nodes(u, extreme):
    outputs = solve({"problem": {"type": "stokes", "exact": {"u": u, "p": "0"}},
                     "levels": levels(1, 1), "output": {"stream_function": True}})["outputs"]
    assert outputs["stream_function"]["min"] == approx(extreme)


def test_a_flow_with_sources_gets_a_warning():
    (warning,) = solve({"levels": levels(3, 3), "output": {"stream_function": True}})["warnings"]
    assert "no true stream function" in warning


def test_a_fluid_at_rest_gets_none():
    result = solve({"problem": stokes(f=[0, -10]), "levels": levels(3, 3),
                    "output": {"stream_function": True}})
    assert result["warnings"] == []
    assert result["outputs"]["stream_function"] == approx({"min": 0, "max": 0})


@pytest.mark.parametrize("algorithm", ["cmucg", "direct", "fmg", "bpcg"])
def test_an_enclosed_pressure_has_mean_zero(algorithm):
    outputs = solve({"problem": stokes(f=[0, -10]), "algorithm": algorithm, "levels": levels(2, 3),
                     "output": {"probes": [[0.3, 0]], "boundaries": ["bottom"]}})["outputs"]
    assert outputs["probes"][0]["p"] == approx(5, abs=1e-5)
    assert outputs["boundaries"]["bottom"]["force"] == approx([0, -5], abs=1e-5)


def test_the_forces_balance_the_load():
    sides = ["left", "right", "bottom", "top"]
    problem = stokes(velocity("left", "sin(pi*y)", 0), traction("right", "y", 1), f=["x", "3*y^2"])
    found = solve({"problem": problem, "element": "p2-p0", "levels": levels(3, 3),
                   "algorithm": "direct", "output": {"boundaries": sides}})["outputs"]["boundaries"]
    assert sum(numpy.array(found[side]["force"]) for side in sides) == approx([0.5, 1])
    assert sum(found[side]["flux"] for side in sides) == approx(0, abs=1e-12)


def test_darcy_outputs(tmp_path):
    spec = {"problem": SEEPAGE, "algorithm": "direct", "levels": levels(3, 3), "output": {
        "probes": [[0.3, 0.4]], "boundaries": ["right"], "stream_function": True}}
    outputs = solve(spec)["outputs"]
    assert outputs["probes"][0]["u"] == approx([6, 0], abs=1e-9)
    assert outputs["probes"][0]["psi"] == approx(2.4)
    assert outputs["boundaries"]["right"] == {"force": [None, None], "flux": approx(6)}
    mesh = read_vtu(spec, tmp_path)
    centres = mesh.points[mesh.cells[0].data].mean(axis=1)
    assert mesh.cell_data["pressure"][0] == approx(4 - 3 * centres[:, 0])
    assert abs(mesh.cell_data["velocity"][0] - [6, 0, 0]).max() < 1e-9


@pytest.mark.parametrize("element", ["p1-p1", "p1-p0"])
def test_div_curl_reports_its_field(element, tmp_path):
    spec = {"problem": {"type": "div-curl", "exact": {"h": [2, -1]}}, "element": element,
            "algorithm": "cmucg", "levels": levels(2, 2),
            "output": {"probes": [[0.3, 0.4]], "boundaries": ["top"]}}
    outputs = solve(spec)["outputs"]
    # P1-P1 has more values of h than equations, so even a constant is only approximated.
    close = 1e-3 if element == "p1-p1" else 1e-9
    assert outputs["probes"][0]["u"] == approx([2, -1], abs=close)
    assert outputs["probes"][0]["p"] is None
    assert outputs["boundaries"]["top"]["flux"] == approx(-1, abs=close)
    mesh = read_vtu(spec, tmp_path)
    h = mesh.point_data["h"] if element == "p1-p1" else mesh.cell_data["h"][0]
    assert abs(h - [2, -1, 0]).max() < close


@pytest.mark.parametrize("domain, area, mean", [(rectangle(1, 1, 2, 3), 1, 0), (GRADED, 3, -1 / 3)])
def test_taylor_hood_is_written_on_quadratic_triangles(domain, area, mean, tmp_path):
    mesh = read_vtu({"problem": QUADRATIC, "domain": domain, "levels": levels(3, 3),
                     "output": {"stream_function": True}}, tmp_path)
    (cells,), (x, y, _) = mesh.cells, mesh.points.T
    assert cells.type == "triangle6"
    assert measures(mesh).min() > 0 and measures(mesh).sum() == approx(area)
    nodes = mesh.points[cells.data]
    assert abs(nodes[:, 3:] - (nodes[:, :3] + nodes[:, [1, 2, 0]]) / 2).max() < 1e-14
    exact = numpy.array([x * x + y * y, x - 2 * x * y, 0 * x]).T
    assert abs(mesh.point_data["velocity"] - exact).max() < 1e-8
    assert abs(mesh.point_data["pressure"] - (x - y - mean)).max() < 1e-7
    assert numpy.ptp(mesh.point_data["stream_function"] - (x*x*y + y**3/3 - x*x/2)) < 1e-3


def test_tetrahedra_are_written(tmp_path):
    mesh = read_vtu({"problem": LINEAR_3D, "domain": "unit-cube", "algorithm": "cmucg",
                     "levels": levels(3, 3)}, tmp_path)
    x, y, z = mesh.points.T
    assert (len(x), len(measures(mesh))) == (9**3, 6 * 8**3)
    assert measures(mesh) == approx(1 / (6 * 8**3))
    assert abs(mesh.point_data["velocity"] - numpy.array([y + z, 2 * x, x - y]).T).max() < 1e-8
    assert abs(mesh.point_data["pressure"] - (x + y - 2 * z)).max() < 1e-8


def test_arrays_beyond_the_writers_store(tmp_path):
    """The velocity of level 9 compresses to more than the writer keeps in memory."""
    path = tmp_path / "solution.vtu"
    solve({"problem": {"type": "stokes", "exact": {"u": ["sin(x+2*y)", "cos(3*x-y)"], "p": "0"}},
           "level_change": 100, "levels": levels(5, 9), "output": {"solution": True}},
          "--vtu", path)
    mesh = meshio.read(path)
    x, y, _ = mesh.points.T
    exact = numpy.array([numpy.sin(x + 2 * y), numpy.cos(3 * x - y), 0 * x]).T
    assert len(x) == 1025**2 and abs(mesh.point_data["velocity"] - exact).max() < 1e-6
