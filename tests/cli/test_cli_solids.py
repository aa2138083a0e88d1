"""Taylor-Hood and div-curl on tetrahedra."""
import itertools

import meshio
import numpy
import pytest
from domains import duct, levels, moved, stokes, traction
from ordinary import blocks, box
from pytest import approx
from solving import FULL, codes, example, faults, filled, long_run, solve

CUBE = {"domain": "unit-cube", "element": "p2-p1"}
DUCT_FLOW = 0.0351442537  # through a unit square under a unit gradient, from its Fourier series
QUADRATIC = {"exact": {"u": ["y^2+z*x", "x*x-z", "x*y-z^2/2"], "p": "x+y-2*z"}}
TWISTED_FIELD = {"h": ["sin(y+z)", "cos(x*z)", "exp(x-y)*z"]}


def column(result, key):
    return [row[key] for row in result["levels"]]


def test_the_errors_on_the_cube_are_those_of_an_independent_code():
    result = solve({**CUBE, "levels": levels(2, 4), "output": {"l2_error": True}})
    assert column(result, "unknowns") == [2312, 15468, 112724]
    assert column(result, "error_u") == approx([9.961427e-3, 2.633562e-3, 6.712944e-4], rel=0.02)
    assert column(result, "error_p") == approx([8.345655e-3, 2.025233e-3, 5.044794e-4], rel=0.02)
    assert column(result, "error_u_l2") == approx([2.750301e-4, 3.857641e-5, 5.040643e-6], rel=0.05)
    last = result["levels"][-1]
    assert [last["estimate_u"], last["estimate_p"]] == approx([last["error_u"], last["error_p"]],
                                                              rel=0.1)
    assert codes(result) == []


def test_the_inf_sup_constant_of_the_cube():
    result = solve({**CUBE, "levels": levels(1, 2), "output": {"inf_sup": True}})
    assert column(result, "inf_sup") == approx([0.17336, 0.21856], rel=1e-4)


def test_the_square_duct():
    result = solve({**example("flow-square-duct"), "levels": levels(1, 3),
                    "output": {"probes": [[0.5, 0.5, 0.5]], "boundaries": ["right", "top"]}})
    outputs = result["outputs"]
    assert outputs["boundaries"]["right"]["flux"] == approx(DUCT_FLOW, rel=1e-3)
    assert outputs["boundaries"]["top"]["force"] == approx([0.25, 0.5, 0], abs=2e-3)
    assert outputs["probes"][0]["u"] == approx([0.0736713533, 0, 0], abs=1e-5)
    assert codes(result) == []


def test_a_target_is_met():
    last = solve({**CUBE, "target_error": 0.02})["levels"][-1]
    size = (3 / 8) ** 0.5 * 3 ** 0.5 / (3 * numpy.pi)  # of the velocity's gradient
    assert 0.02 / 16 < last["error_u"] / size < 0.02


@pytest.mark.parametrize("counts", [(1, 1, 1), (2, 2, 2)], ids=["lattices", "packed"])
def test_the_vtu_file_holds_a_quadratic_flow_exactly(counts, tmp_path):
    domain = blocks(box(*counts), lambda p: (p[0] + 0.2 * p[1] * p[2], p[1] - 0.3 * p[0], p[2]))
    solve({"domain": domain, "element": "p2-p1", "problem": QUADRATIC, "algorithm": "direct",
           "levels": levels(1, 1), "output": {"solution": True}}, "--vtu", tmp_path / "flow.vtu")
    mesh = meshio.read(tmp_path / "flow.vtu")
    (cells,) = mesh.cells
    nodes = mesh.points[cells.data]
    assert cells.type == "tetra10" and (numpy.linalg.det(nodes[:, 1:4] - nodes[:, :1]) > 0).all()
    for middle, (a, b) in enumerate([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)], 4):
        assert nodes[:, middle] == approx((nodes[:, a] + nodes[:, b]) / 2)
    x, y, z = mesh.points.T
    assert mesh.point_data["velocity"].T == approx(
        numpy.array([y * y + z * x, x * x - z, x * y - z * z / 2]), abs=1e-10)
    assert numpy.ptp(mesh.point_data["pressure"].ravel() - (x + y - 2 * z)) < 1e-9


@pytest.mark.parametrize("domain", ["unit-cube", duct(3), blocks(box(3, 3, 1))],
                         ids=["cube", "duct", "plate"])
def test_an_unstable_level_is_refused_by_name_or_skipped(domain):
    spec = {"domain": domain, "element": "p2-p1"}
    detail = faults({**spec, "levels": levels(0, 1)})["/levels/first"]
    assert "p2-p1" in detail and "unstable" in detail and "level 1" in detail
    assert filled({**spec, "levels": {"last": 1}})["levels"]["first"] == 1


@pytest.mark.parametrize("algorithm", [None, "fmg", "multigrid", "cmucg", "direct"])
def test_the_default_element_stays_linear_even_on_flat_cells(algorithm):
    spec = {"domain": duct(1, height=0.01), "algorithm": algorithm}
    assert filled(spec)["element"] == "p1-p1-pspg"


def test_a_mesh_with_inner_edges_is_stable_as_it_is():
    result = solve({"domain": blocks(box(2, 2, 2)), "element": "p2-p1", "levels": {"last": 0},
                    "output": {"inf_sup": True}})
    assert column(result, "inf_sup") == approx([0.17336], rel=1e-4)


FIVE_CELLS = {"type": "mesh", "vertices": list(itertools.product((0, 1), repeat=3)),
              "cells": [[1, 2, 4, 7], [0, 1, 2, 4], [3, 1, 2, 7], [5, 1, 4, 7], [6, 2, 4, 7]],
              "boundaries": {"end": [[4, 5, 7], [4, 6, 7]]}}


@pytest.mark.parametrize("options", [{"element": "p2-p1"}, {"algorithm": "bpcg"}], ids=str)
def test_a_corner_that_no_level_determines_is_split(options):
    result = solve({"domain": FIVE_CELLS, "problem": QUADRATIC, "levels": {"last": 1}, **options,
                    "output": {"inf_sup": True}})
    assert min(column(result, "inf_sup")) > 0.05 and max(column(result, "error_p")) < 1e-5
    assert "split in four: 4 of 5" in result["warnings"][-1]


def test_a_corner_with_an_open_face_is_left_whole():
    result = solve({"domain": FIVE_CELLS, "element": "p2-p1", "levels": {"last": 1},
                    "problem": stokes(traction("end", "y", 0, 0)), "output": {"inf_sup": True}})
    assert min(column(result, "inf_sup")) > 0.05
    assert any("split in four: 2 of 5" in warning for warning in result["warnings"])


@pytest.mark.parametrize("problem, element, choices", [
    ("stokes", "p2-p0", ["p2-p1", "p1-p1-pspg"]), ("div-curl", "p2-p1", ["p1-p0", "p1-p1"])])
def test_an_element_that_does_not_exist_in_3d_gets_those_that_do(problem, element, choices):
    detail = faults({"domain": "unit-cube", "problem": problem, "element": element})["/element"]
    assert all(choice in detail.split("Take")[1] for choice in choices)


@long_run
@pytest.mark.parametrize("algorithm, boxes, length", [
    ("cmucg", 3, 3), ("cmucg", 3, 300), ("fmg", 3, 30),
    *([("cmucg", 100, 100), ("bpcg", 100, 100)] if FULL else [])])
def test_steps_do_not_grow_with_a_ducts_length(algorithm, boxes, length):
    result = solve({
        "domain": moved(duct(boxes), lambda x, y, z: (x * length / boxes, y, z)),
        "element": "p2-p1", "algorithm": algorithm, "levels": levels(1, 2),
        "problem": stokes(traction("left", length, 0, 0), traction("right", 0, 0, 0)),
        "output": {"boundaries": ["right"]}})
    assert max(column(result, "iterations")) <= 60
    assert result["outputs"]["boundaries"]["right"]["flux"] == approx(DUCT_FLOW, rel=6e-3)


@pytest.mark.parametrize("algorithm, element, least_rate", [
    ("mius", "p1-p0", 0.85), ("cmucg", "p1-p0", 0.85), ("mi2us", "p1-p1", 1.5),
    ("cmucg", "p1-p1", 1.7)])
def test_div_curl_converges(algorithm, element, least_rate):
    result = solve({"domain": "unit-cube", "problem": {"type": "div-curl", "exact": TWISTED_FIELD},
                    "algorithm": algorithm, "element": element, "levels": levels(2, 4)})
    assert result["levels"][-1]["rate_p"] > least_rate and codes(result) == []


def test_div_curl_takes_a_current_sources_and_a_varying_mu():
    """These are the data of h = (y z, x, x y) with mu = 1 + z."""
    sigma = ("if(x<1e-9,-(1+z)*y*z,if(x>1-1e-9,(1+z)*y*z,if(y<1e-9,-(1+z)*x,if(y>1-1e-9,(1+z)*x,"
             "if(z<0.5,-x*y,2*x*y)))))")
    result = solve({"domain": "unit-cube", "levels": levels(2, 4),
                    "problem": {"type": "div-curl", "mu": "1+z", "f": ["x", 0, "1-z"], "g": "x*y",
                                "sigma": sigma},
                    "output": {"probes": [[0.3, 0.6, 0.8]]}})
    assert result["outputs"]["probes"][0]["u"] == approx([0.48, 0.3, 0.18], abs=5e-3)
    assert codes(result) == []


@pytest.mark.parametrize("current, doubts", [([0, 0, 1], []), ([0, 0, "z"], ["mass-balance"])])
def test_a_current_with_a_divergence_is_doubted(current, doubts):
    result = solve({"domain": "unit-cube", "problem": {"type": "div-curl", "f": current},
                    "levels": levels(2, 4),
                    "output": {"integrals": {"energy": "u_x^2+u_y^2+u_z^2"}}})
    assert codes(result) == doubts
    if not doubts:  # the field's potential is the duct's velocity
        assert result["levels"][-1]["energy"] == approx(DUCT_FLOW, rel=0.02)


@pytest.mark.parametrize("missing, warned", [([(1, 1, 1)], False),
                                             ([(1, 1, z) for z in range(3)], True)],
                         ids=["cavity", "tunnel"])
def test_only_a_hole_that_a_field_can_circle_is_warned_of(missing, warned):
    domain = blocks([corner for corner in itertools.product(range(3), repeat=3)
                     if corner not in missing])
    result = solve({"domain": domain, "problem": "div-curl", "levels": levels(0, 0)})
    assert any("hole" in warning for warning in result["warnings"]) == warned


def test_div_curl_counts_the_components_of_its_data():
    spec = {"domain": "unit-cube", "problem": {"type": "div-curl", "f": 1}}
    assert "3" in faults(spec)["/problem/f"]
    assert "2" in faults({"problem": {"type": "div-curl", "exact": TWISTED_FIELD}})[
        "/problem/exact/h"]
