"""MINI and Crouzeix-Raviart for Stokes, against other programs' figures and known flows."""
import itertools

import meshio
import numpy
import pytest
from domains import annulus, levels, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, filled, solve

ELEMENTS = ["mini", "cr-p0"]
DIAGONAL = {"type": "unit-square", "pattern": "diagonal"}
# Unknowns, error_u and error_p on levels 4 and 5 of that mesh, from an independent program.
FIGURES = {"mini": [(1891, 0.01523199, 0.007288043), (7363, 0.007496234, 0.002302598)],
           "cr-p0": [(2112, 0.03706617, 0.03020667), (8320, 0.01882019, 0.01450541)]}
CHANNEL = stokes(velocity("left", "4*y*(1-y)", 0), traction("right", 0, 0))


@pytest.mark.parametrize("element", ELEMENTS)
def test_errors_and_their_estimates(element):
    result = solve({"domain": DIAGONAL, "element": element, "levels": levels(4, 5)})
    found = [(row["unknowns"], row["error_u"], row["error_p"]) for row in result["levels"]]
    assert found == [approx(row, rel=0.01) for row in FIGURES[element]] and not result["doubts"]
    last = result["levels"][-1]
    assert (last["estimate_u"], last["estimate_p"]) == approx(found[-1][1:], rel=0.1)


def test_crouzeix_raviart_may_be_spelled_out():
    assert filled({"element": "Crouzeix-Raviart"})["element"] == "cr-p0"


def local_matrices(element, corners):
    """The nodes, A, B by component, and M of a triangle. The bubble is the plain product."""
    gradients = numpy.linalg.inv(numpy.c_[numpy.ones(3), corners])[1:].T
    area = abs(numpy.linalg.det(numpy.c_[numpy.ones(3), corners])) / 2
    A, centre = area * gradients @ gradients.T, corners.mean(axis=0)
    if element == "cr-p0":
        midpoints = (3 * centre - corners) / 2
        return midpoints, [centre], 4 * A, -2 * area * gradients.T[:, None], [[area]]
    A = numpy.block([[A, numpy.zeros((3, 1))], [numpy.zeros(3), numpy.trace(A) / 180]])
    B = [numpy.c_[numpy.tile(area / 3 * slopes, (3, 1)), -area / 60 * slopes]
         for slopes in gradients.T]
    return [*corners, centre], corners, A, numpy.array(B), area / 12 * (1 + numpy.eye(3))


def inf_sup_constant(element, n):
    A, B, M = numpy.zeros((200, 200)), numpy.zeros((2, 200, 200)), numpy.zeros((200, 200))
    velocities, pressures = {}, {}
    for i, j, third in itertools.product(range(n), range(n), ([1, 0], [0, 1])):
        u, p, *own = local_matrices(element, (numpy.array([[0, 0], third, [1, 1]]) + [i, j]) / n)
        u, p = ([known.setdefault(tuple(node.round(9)), len(known)) for node in nodes]
                for known, nodes in ((velocities, u), (pressures, p)))
        A[numpy.ix_(u, u)] += own[0]
        B[numpy.ix_([0, 1], p, u)] += own[1]
        M[numpy.ix_(p, p)] += own[2]
    free = [index for node, index in velocities.items() if 0 < min(node) and max(node) < 1]
    count = len(pressures)
    S = sum(b @ numpy.linalg.solve(A[numpy.ix_(free, free)], b.T) for b in B[:, :count, free])
    return numpy.sort(numpy.linalg.eigvals(numpy.linalg.solve(M[:count, :count], S)).real)[1] ** 0.5


def test_the_study_of_the_elements():
    study = example("flow-elements")
    study["base"]["levels"] = levels(2, 4)
    rows = {(row["element"], row["level"]): row for row in solve(study)}
    assert rows["p2-p1", 4]["inf_sup"] == approx(0.365, abs=0.002)
    assert rows["p2-p1", 4]["rate_u"] == approx(2, abs=0.1)
    for element in ELEMENTS:
        assert rows[element, 2]["inf_sup"] == approx(inf_sup_constant(element, 4), rel=1e-4)
        assert rows[element, 4]["rate_u"] == approx(1, abs=0.1)


@pytest.mark.parametrize("element", ELEMENTS)
def test_all_outputs_of_a_shear_flow_are_exact(element, tmp_path):
    spec = {"problem": {"exact": {"u": ["3*y", 0], "p": 0}}, "element": element,
            "domain": rectangle(2, 1, 6, 3), "levels": levels(3, 3), "algorithm": "direct",
            "output": {"probes": [[0.71, 0.4]], "boundaries": ["top", "right"],
                       "stream_function": True, "solution": True}}
    outputs = solve(spec, "--vtu", tmp_path / "shear.vtu")["outputs"]
    assert outputs["probes"][0]["u"] == approx([1.2, 0], abs=1e-9)
    assert outputs["probes"][0]["psi"] == approx(0.24, abs=1e-3)
    assert outputs["boundaries"]["top"]["force"] == approx([-6, 0], abs=1e-9)
    assert outputs["boundaries"]["right"]["flux"] == approx(1.5)
    mesh = meshio.read(tmp_path / "shear.vtu")
    assert len(mesh.points) == 49 * 25
    if element == "mini":
        assert mesh.point_data["velocity"][:, 0] == approx(3 * mesh.points[:, 1], abs=1e-9)
    else:
        centres = mesh.points[mesh.cells[0].data].mean(axis=1)
        assert mesh.cell_data["velocity"][0][:, 0] == approx(3 * centres[:, 1], abs=1e-9)


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_long_channel_takes_few_steps(element):
    result = solve({"problem": CHANNEL, "element": element, "domain": rectangle(40, 1, 40, 1),
                    "levels": levels(3, 4), "output": {"probes": [[0, 0.5]]}})
    assert result["outputs"]["probes"][0]["p"] == approx(320, rel=0.03) and not result["doubts"]
    assert max(row["iterations"] for row in result["levels"]) <= 20


@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize("spec", [
    {"problem": {"exact": {"u": ["-y/r^2", "x/r^2"], "p": 0}}, "domain": annulus()},
    {"domain": {"type": "l-shape", "grading": 0.2}}], ids=["curved", "graded"])
def test_bent_cells_keep_the_order_and_the_estimate(element, spec):
    result = solve({**spec, "element": element, "levels": levels(2, 4)})
    last = result["levels"][-1]
    assert last["rate_u"] == approx(1, abs=0.12) and not result["doubts"]
    assert last["estimate_u"] == approx(last["error_u"], rel=0.2)
