"""Manufactured solutions on meshes from other projects, if these are beside the repository."""
import math

import meshio
import numpy
import pytest
from daemon import ROOT
from domains import levels
from solving import long_run, solve

FOLDER = ROOT.parent / "shared" / "meshes"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the sample meshes are not here")

PLANE = {"u": ["sin(x)*cos(y)", "x*y-cos(x)*sin(y)"], "p": "cos(x+y/2)"}
SPACE = {"u": ["sin(2*y+z)", "cos(x-2*z)", "sin(x+y+z)"], "p": "cos(x+y)*z"}


def job(name, exact, first=0):
    return {"domain": {"type": "mesh", "file": str(FOLDER / f"{name}.msh")},
            "problem": {"type": "stokes", "exact": exact}, "levels": levels(first, first + 2)}


@pytest.mark.parametrize("name, first", [
    ("firedrake_square_binary", 2), ("petsc_square_bin_physnames", 0), ("skfem_annulus", 0),
    ("firedrake_circle_in_square", 0), ("skfem_tagged_gmsh4", 0), ("skfem_cylinder_stokes", 0),
    ("skfem_quadratic_tri", 0), ("skfem_mixedtriquad", 0)])
def test_taylor_hood_is_of_second_order(name, first):
    last = solve(job(name, PLANE, first))["levels"][-1]
    assert last["rate_u"] == pytest.approx(2, abs=0.15) and last["rate_p"] > 1.85
    assert 1 / 1.5 < last["estimate_u"] / last["error_u"] < 1.5


@long_run
@pytest.mark.parametrize("name", ["skfem_box", "skfem_quadratic_sphere_tet"])
def test_tetrahedra_are_of_first_order(name):
    last = solve(job(name, SPACE))["levels"][-1]
    assert last["rate_u"] == pytest.approx(1, abs=0.15) and last["rate_p"] > 0.9
    assert 1 / 1.5 < last["estimate_u"] / last["error_u"] < 1.5


@pytest.mark.parametrize("name, dimension, measure", [
    ("firedrake_square_binary", 2, 1), ("petsc_square_bin_physnames", 2, 1),
    ("skfem_annulus", 2, 0.735267103881), ("firedrake_circle_in_square", 2, 16),
    ("skfem_tagged_gmsh4", 2, 0.55), ("skfem_cylinder_stokes", 2, 48.4504709374),
    ("skfem_mixedtriquad", 2, 0.386444076504), ("skfem_box", 3, 1)])
def test_the_refined_cells_add_up_to_the_domain(name, dimension, measure, tmp_path):
    spec = {**job(name, PLANE if dimension == 2 else SPACE), "levels": levels(1, 1)}
    solve(spec, "--vtu", tmp_path / "fields.vtu")
    mesh = meshio.read(tmp_path / "fields.vtu")
    corners = mesh.points[mesh.cells[0].data[:, :dimension + 1], :dimension]
    determinants = numpy.linalg.det(corners[:, 1:] - corners[:, :1])
    assert determinants.sum() / math.factorial(dimension) == pytest.approx(measure, rel=1e-11)


@pytest.mark.parametrize("name, exact, measure, tolerance", [
    ("skfem_quadratic_tri", PLANE, 0.785389070712, 1e-11),
    ("skfem_quadratic_sphere_tet", SPACE, math.pi / 6, 2e-4)])
def test_second_order_files_keep_their_shape(name, exact, measure, tolerance):
    spec = {**job(name, exact), "levels": levels(1, 1), "output": {"integrals": {"size": 1}}}
    size = solve(spec)["outputs"]["quantities"]["size"]["value"]
    assert size == pytest.approx(measure, rel=tolerance)
