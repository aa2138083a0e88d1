"""Meshes too fine for a factor: algebraic grids, cycles in single precision, and an error estimate
from one level. The same cells as a lattice, which has none of these, give the values to match."""
import math

import pytest
from domains import levels, moved, named, stokes, traction
from ordinary import blocks, box
from pytest import approx
from solving import filled, long_run, solve

FLOW = {2: {"u": ["sin(3*y)*x", "cos(2*x+y)"], "p": "exp(x)*sin(3*y)"},
        3: {"u": ["sin(3*y)*x", "cos(2*x+z)", "x*y*sin(z)"], "p": "exp(x)*sin(3*y+z)"}}


def unit(dimension, count):
    return blocks(box(*[count] * dimension), lambda point: [x / count for x in point])


def on_mesh(dimension, count, last, **options):
    return {"problem": {"type": "stokes", "exact": FLOW[dimension]},
            "domain": unit(dimension, count), "levels": levels(0, last), **options}


def converged(dimension, count, level, element):
    """On a mesh of too few cells to be packed."""
    spec = {**on_mesh(dimension, count, level), "element": element, "levels": levels(level, level),
            "algorithm": {"type": "multigrid", "tolerance": 1e-9}}
    return solve(spec)["levels"][0]


def test_one_fine_level_stops_at_its_own_estimate():
    result = solve(on_mesh(2, 96, 0))
    (row,), wanted = result["levels"], converged(2, 3, 5, "p2-p1")
    assert result["doubts"] == [] and row["unknowns"] == wanted["unknowns"]
    assert row["iterations"] <= 35 and row["residual"] > 1e-9
    for field in "up":
        assert row[f"error_{field}"] == approx(wanted[f"error_{field}"], rel=0.02)
        assert row[f"estimate_{field}"] == approx(row[f"error_{field}"], rel=0.2)


def test_full_multigrid_iterates_on_a_coarse_level_too_fine_to_factorize():
    result = solve(on_mesh(3, 16, 1))
    assert result["spec"]["algorithm"]["type"] == "fmg" and result["doubts"] == []
    for row, level in zip(result["levels"], (4, 5), strict=True):
        wanted = converged(3, 1, level, "p1-p1-pspg")
        assert row["error_u"] == approx(wanted["error_u"], rel=0.002)
        assert row["error_p"] == approx(wanted["error_p"], rel=0.05)


@pytest.mark.parametrize("length, viscosity", [(1e-6, 1e-3), (1e6, 1e21)])
def test_single_precision_cycles_know_no_units(length, viscosity):
    def flux(length, viscosity):
        domain = moved(named(unit(2, 36), inlet=lambda x, y: x == 0, outlet=lambda x, y: x == 1),
                       lambda x, y: (length * x, length * y))
        result = solve({"domain": domain, "levels": levels(0, 0),
                        "output": {"boundaries": ["outlet"]},
                        "problem": stokes(traction("inlet", viscosity, 0), traction("outlet", 0, 0),
                                          viscosity=viscosity)})
        assert result["doubts"] == []
        return result["outputs"]["boundaries"]["outlet"]["flux"] / length**2

    assert abs(flux(1, 1)) > 0.01 and flux(length, viscosity) == approx(flux(1, 1), rel=1e-6)


def test_an_exact_solution_on_a_fine_mesh_is_found_to_round_off():
    spec = {**on_mesh(2, 36, 0), "problem": {
        "type": "stokes", "exact": {"u": ["y*(1-y)", 0], "p": "1-2*x"}}}
    result = solve(spec)
    assert result["doubts"] == [] and result["levels"][0]["error_u"] < 1e-8


@pytest.mark.parametrize("spec, factor", [
    ({"algorithm": "direct"}, 1.2),
    ({"algorithm": "direct", "element": "p2-p0"}, 1.5),
    ({"algorithm": "direct", "element": "mini"}, 3),
    ({"problem": {"type": "darcy"}}, 1.5),
    ({"domain": "unit-cube", "algorithm": "multigrid", "levels": levels(3, 3)}, 2.5),
], ids=str)
def test_a_job_of_one_level_has_an_estimate(spec, factor):
    (row,) = solve({"levels": levels(4, 4), **spec})["levels"]
    for field in "up":
        assert abs(math.log(row[f"estimate_{field}"] / row[f"error_{field}"])) < math.log(factor)


def test_the_default_on_a_refined_mesh_is_full_multigrid_unless_the_spec_is_for_another():
    def default(**changes):
        return filled({**on_mesh(2, 8, 5), **changes})["algorithm"]["type"]

    flat = moved(unit(2, 8), lambda x, y: (20 * x, y))
    assert default() == "fmg"
    assert {default(level_change="auto"), default(algorithm={"inner": "auto"}),
            default(element="p2-p0"), default(domain=flat),
            default(levels=levels(0, 2))} == {"cmucg"}


def test_the_last_level_does_without_acceleration_and_is_as_right():
    spec = {**on_mesh(2, 4, 5), "algorithm": "fmg", "element": "p2-p1"}
    plain, accelerated = (solve({**spec, "algorithm": {"type": "fmg", "acceleration": choice}})
                          for choice in ("auto", "krylov"))
    assert plain["doubts"] == []
    assert plain["levels"][-1]["work_units"] < accelerated["levels"][-1]["work_units"]
    for key in "error_u", "error_p":
        assert plain["levels"][-1][key] == approx(accelerated["levels"][-1][key], rel=0.04)


@long_run
def test_threads_change_no_digit_of_the_algebraic_cycles():
    spec = {"domain": unit(2, 78), "levels": levels(0, 0), "element": "p1-p1-pspg",
            "problem": stokes(f=["sin(9*y)", "x"])}
    alone, shared = ([solve(spec, "--threads", threads)["levels"][0][key]
                      for key in ("iterations", "residual", "estimate_u", "estimate_p")]
                     for threads in (1, 3))
    assert alone == shared
