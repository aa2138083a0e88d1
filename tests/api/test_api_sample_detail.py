"""The sample's detail holds the solution, its stress and its error, and says what it loses."""
import base64
import json
import math
import os

import numpy
import pytest
from domains import annulus, levels, rectangle, stokes, velocity
from pytest import approx
from solving import long_run
from support import square_mesh

EDGES = [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]
PLANE = {"type": "stokes", "viscosity": 3, "exact": {"u": ["x^2+y^2", "-2*x*y"], "p": "x-y"}}
SPACE = {"type": "stokes", "viscosity": 3, "exact": {"u": ["y^2", "z^2", "x*y"], "p": "x-y"}}
full = pytest.mark.skipif(not os.environ.get("SADDLE_FULL"), reason="takes several seconds")


def unpacked(packed):
    values = numpy.frombuffer(base64.b64decode(packed["float32"]), "<f4").astype(float)
    return packed["offset"] + packed["scale"] * values


class Detail:
    def __init__(self, daemon, spec):
        self.job = daemon.run({**spec, "output": {"solution": True, **spec.get("output", {})}})
        assert self.job["status"] == "succeeded", self.job["error"]
        with daemon.open("GET", f"/v1/jobs/{self.job['id']}/sample") as response:
            self.json = json.load(response)["detail"]
        cells = numpy.frombuffer(base64.b64decode(self.json["cells"]), "<u4")
        self.cells = cells.reshape(-1, self.json["nodes_per_cell"])
        self.points = self.values("points")
        self.dimension = self.points.shape[1]
        self.corners = self.points[self.cells[:, :self.dimension + 1]]
        edges = self.corners[:, 1:] - self.corners[:, :1]
        self.measures = abs(numpy.linalg.det(edges)) / math.factorial(self.dimension)

    def values(self, name):
        return numpy.array([unpacked(one) for one in self.json[name]["components"]]).T

    def by_cell(self, name, member):
        return unpacked(self.json[name][member])

    def boundary_measure(self):
        sides, total = numpy.frombuffer(base64.b64decode(self.json["outer_sides"]), "u1"), 0
        for corner in range(self.dimension + 1):
            facets = numpy.delete(self.corners[sides >> corner & 1 == 1], corner, axis=1)
            edges = facets[:, 1:] - facets[:, :1]
            total += numpy.sqrt(numpy.linalg.det(edges @ edges.transpose(0, 2, 1))).sum()
        return total / (self.dimension - 1)

    def interpolate(self, name, cell, shares):
        weights = [s * (2 * s - 1) for s in shares]
        weights += [4 * shares[a] * shares[b] for a, b in EDGES[:3 * (self.dimension - 1)]]
        return numpy.array(weights) @ self.values(name)[self.cells[cell]]


@pytest.mark.parametrize("last, shown, nodes", [
    (2, 2, 32 * 6), pytest.param(8, 7, 257**2, marks=long_run)])
def test_a_plane_flow_and_its_stress(daemon, last, shown, nodes):
    detail = Detail(daemon, {"problem": PLANE, "levels": levels(2, last), "level_change": 1e-6})
    x, y = detail.points.T
    assert (detail.json["level"], len(x)) == (shown, nodes)
    assert (detail.measures.sum(), detail.boundary_measure()) == approx((1, 4))
    assert abs(detail.values("u") - numpy.array([x*x + y*y, -2*x*y]).T).max() < 1e-6
    assert abs(detail.values("stress") - numpy.array([11*x + y, -13*x + y, 0*x]).T).max() < 1e-4
    assert detail.by_cell("u", "misfit").max() < 1e-8


def test_a_flow_in_space_and_its_stress(daemon):
    detail = Detail(daemon, {"problem": SPACE, "domain": "unit-cube", "element": "p2-p1",
                             "algorithm": "direct", "levels": levels(2, 2)})
    x, y, z = detail.points.T
    assert (detail.measures.sum(), detail.boundary_measure()) == approx((1, 6))
    assert abs(detail.values("u") - numpy.array([y*y, z*z, x*y]).T).max() < 1e-6
    stress = numpy.array([y - x, y - x, y - x, 6*y, 6*z + 3*x, 3*y]).T
    assert abs(detail.values("stress") - stress).max() < 1e-5


@pytest.mark.parametrize("spec, tolerance", [
    ({"levels": levels(2, 3)}, 0.01),
    ({"problem": {"exact": {"u": ["sin(y)", "0"], "p": "101325+exp(x)"}},
      "levels": levels(2, 3)}, 0.01),
    ({"problem": "darcy", "levels": levels(2, 3)}, 0.01),
    ({"problem": "div-curl", "levels": levels(2, 3)}, 0.01),
    pytest.param({"levels": levels(2, 8)}, 0.05, marks=long_run),
    pytest.param({"domain": "unit-cube", "levels": levels(2, 5)}, 0.1, marks=long_run),
], ids=["stokes", "offset", "darcy", "div-curl", "thinned", "thinned cube"])
def test_the_errors_add_up_to_those_of_the_table(daemon, spec, tolerance):
    detail = Detail(daemon, {**spec, "output": {"l2_error": True}})
    row = detail.job["levels"][-1]
    for name, column in [("u", "error_u_l2"), ("p", "error_p")][:1 + ("p" in detail.json)]:
        norm = math.sqrt(detail.measures @ detail.by_cell(name, "error")**2)
        assert norm == approx(row[column], rel=tolerance)


@long_run
@pytest.mark.parametrize("spec", [
    pytest.param({"problem": {"exact": {"u": ["sin(9*y)", "cos(7*x)"], "p": "x*y"}},
                  "levels": levels(2, 5), "domain": annulus()}, marks=full),
    {"levels": levels(2, 7), "domain": {"type": "l-shape", "grading": 0.2}},
], ids=["curved", "graded"])
def test_a_thinned_field_is_within_its_misfit_of_the_probes(daemon, spec):
    detail = Detail(daemon, spec)
    assert detail.json["level"] < spec["levels"]["last"]
    chance = numpy.random.default_rng(1)
    nearest = numpy.argsort(numpy.linalg.norm(detail.corners.mean(axis=1), axis=1))[:10]
    cells = [*nearest, *chance.integers(len(detail.cells), size=30)]
    shares = chance.dirichlet([2, 2, 2], len(cells))
    probes = [detail.interpolate("points", *place).tolist() for place in zip(cells, shares)]
    probed = daemon.run({**spec, "output": {"probes": probes}})["outputs"]["probes"]
    differences = numpy.array([abs(detail.interpolate("u", cell, at) - probe["u"]).max()
                               for cell, at, probe in zip(cells, shares, probed)])
    misfits = detail.by_cell("u", "misfit")[cells]
    single_precision = 2e-7 * abs(detail.values("u")).max()
    assert (differences < 2 * misfits + single_precision).all()
    assert misfits.max() < 10 * differences.max()


def test_a_small_change_beside_a_large_pressure_keeps_its_digits(daemon):
    problem = stokes(velocity("left", "4e-4*y*(1-y)", 0), {"on": "right", "pressure": 101325})
    detail = Detail(daemon, {"problem": problem, "algorithm": "direct", "levels": levels(2, 2)})
    assert detail.values("p")[:, 0] - 101325 == approx(8e-4 * (1 - detail.points[:, 0]), abs=1e-9)


def test_a_cell_has_the_smallest_region_that_holds_it(daemon):
    domain = {**rectangle(4, 1, 4, 1), "regions": {"most": "x < 3", "first": "x < 1"}}
    detail = Detail(daemon, {"domain": domain, "levels": levels(1, 1)})
    names = detail.json["regions"]["names"]
    found = {(int(x), None if math.isnan(region) else names[int(region)]) for x, region in zip(
        detail.corners.mean(axis=1)[:, 0], unpacked(detail.json["regions"]["of_cells"]))}
    assert found == {(0, "first"), (1, "most"), (2, "most"), (3, None)}


def test_the_shear_stress_is_the_same_in_layers_of_any_viscosity(daemon):
    """Under a lid of speed 1.1, layers of viscosity 1 and 10 and of depth 1 bear the stress 1."""
    speed = "if(y < 1, y, 0.9 + y / 10)"
    problem = {**stokes(*(velocity(side, speed, 0) for side in ("left", "right", "top"))),
               "viscosity": {"regions": {"thick": 10}, "else": 1}}
    domain = {**rectangle(2, 2, 2, 2), "regions": {"thick": "y > 1"}}
    detail = Detail(daemon, {"problem": problem, "domain": domain, "algorithm": "direct",
                             "levels": levels(1, 1)})
    assert detail.values("stress")[:, 2] == approx(1)


@long_run
@pytest.mark.parametrize("spec", [{"levels": levels(2, 6)},
                                  {"domain": "unit-cube", "levels": levels(2, 4)}])
def test_the_memory_estimate_counts_the_sample(daemon, spec):
    spec = {**spec, "threads": 1, "output": {"solution": True}}
    estimate = daemon.post("/v1/validate", spec).ok()["memory_mb"]
    assert estimate == approx(daemon.run(spec)["peak_memory_mb"], rel=0.25)


@full
@pytest.mark.parametrize("columns, shown", [(200, 0), (260, None)])
def test_a_large_mesh_gets_linear_cells_or_a_raster(daemon, columns, shown):
    mesh = daemon.post("/v1/meshes", square_mesh(columns)).ok()
    problem = {"type": "stokes", "exact": {"u": ["x+2*y", "3*x-y"], "p": "0"}}
    detail = Detail(daemon, {"problem": problem, "domain": {"type": "mesh", "id": mesh["id"]},
                             "element": "p1-p1-pspg", "levels": levels(0, 0)})
    x, y = detail.points.T
    assert (detail.json["level"], detail.json["nodes_per_cell"]) == (shown, 3)
    assert 60000 < len(detail.cells) <= 131072 and detail.measures.sum() == approx(1)
    assert abs(detail.values("u") - numpy.array([x + 2*y, 3*x - y]).T).max() < 1e-4
