"""Levels that apply the viscous stress cell by cell, against factors of the assembled matrix;
and the bands along a jump."""
import os

import pytest
from domains import duct, levels, moved, rectangle, stokes, traction, velocity
from pytest import approx
from solving import filled, long_run, solve

VISCOSITY = "exp(2*x + sin(3*y))"
SHEARED = moved(rectangle(1, 1, 1, 1), lambda x, y: (x + 0.3 * y, y))
MANY_CELLS = moved(rectangle(1, 1, 9, 7), lambda x, y: (x + 0.2 * x * y, y + 0.1 * x * x))


def bulged(columns):
    """A strip whose left end is an arc, so that a few cells are curved."""
    mesh = rectangle(columns / 2, 1, columns, 2)
    mesh["vertices"] = [[1 - 1.25 ** 0.5 if (x, y) == (0, 0.5) else x, y]
                        for x, y in mesh["vertices"]]
    return {**mesh, "curves": [{"on": "left", "center": [1, 0.5], "radius": 1.25 ** 0.5}]}


def flow(*conditions, **material):
    return stokes(*conditions, f=["y", "x*x"], **{"viscosity": VISCOSITY, **material})


def solid(**options):
    return {"type": "elasticity", "f": [0, 1, "x"], "poisson": 0.4,
            "boundary": [{"on": "left", "displacement": [0, 0, 0]}], **options}


def readings(spec, algorithm, *options, **settings):
    result = solve({**spec, "algorithm": algorithm}, *options, **settings)
    (probe,), (side,) = result["outputs"]["probes"], result["outputs"]["boundaries"].values()
    return [*probe["u"], probe["p"], *side["force"]]


def job(domain, level, problem, probe, side="left"):
    return {"domain": domain, "levels": levels(level, level), "problem": problem,
            "element": "p2-p1", "output": {"probes": [probe], "boundaries": [side]}}


CASES = {
    "lattice": job(SHEARED, 4, flow(velocity("left", "y*(1-y)", 0), traction("right", 0, 1)),
                   [0.5, 0.4]),
    "gradient": job("unit-square", 4, flow(stress="gradient"), [0.3, 0.4]),
    "reaction": job(SHEARED, 4, flow(reaction="1e3*max(x - 0.5, 0)"), [0.5, 0.4]),
    "slanted slip": job(SHEARED, 4, flow({"on": "right", "slip": True}), [0.5, 0.4]),
    "jump inside cells": job(SHEARED, 4, flow(viscosity="if(x + y*y < 0.7, 20, 1)"), [0.5, 0.4]),
    "packed": job(MANY_CELLS, 1, flow(reaction=30), [0.5, 0.4]),
    "curved": job(bulged(5), 2, flow(reaction="10 + x"), [0.5, 0.4]),
    "curved and packed": job(bulged(10), 1, flow(viscosity="2 + x", reaction=30), [0.5, 0.4]),
    "tetrahedra": job(duct(1), 2, solid(young=VISCOSITY), [0.7, 0.4, 0.3]),
    "packed tetrahedra": job(duct(6), 1, solid(), [0.7, 0.4, 0.3]),
}
TO_THE_END = {"type": "bpcg", "tolerance": 1e-11}


@pytest.mark.parametrize("name", [name if name in ("lattice", "curved and packed", "tetrahedra")
                                  else pytest.param(name, marks=long_run) for name in CASES])
def test_the_solution_and_its_forces_are_those_of_the_assembled_matrix(name):
    expected = readings(CASES[name], "direct")
    size = max(map(abs, expected))
    assert readings(CASES[name], TO_THE_END) == approx(expected, rel=1e-6, abs=1e-9 * size)


@long_run
@pytest.mark.parametrize("spec", [{**CASES["lattice"], "levels": levels(7, 7)},
                                  {**CASES["packed tetrahedra"], "levels": levels(2, 2)}])
def test_threads_change_no_digit(spec):
    one, two = (readings(spec, None, "--threads", threads) for threads in (1, 2))
    assert one == two


@long_run
@pytest.mark.parametrize("name", ["lattice", "packed"])
def test_shorter_vectors_change_only_the_last_digits(name):
    portable = readings(CASES[name], TO_THE_END, env={**os.environ, "SADDLE_SIMD": "portable"})
    assert portable == approx(readings(CASES[name], TO_THE_END), rel=1e-7)


@long_run
def test_a_varying_viscosity_keeps_its_order_in_little_memory():
    """Its 592,387 unknowns are in several slabs to a cell. The errors are an independent code's."""
    exact = {"u": ["sin(pi*x)^2*sin(2*pi*y)", "-sin(2*pi*x)*sin(pi*y)^2"],
             "p": "10*cos(pi*x)*cos(pi*y)"}
    spec = {"problem": {"viscosity": "10^(2*x + y - 1.5)", "exact": exact}, "levels": levels(4, 8),
            "domain": {"type": "unit-square", "pattern": "diagonal"}, "output": {"l2_error": True}}
    result = solve(spec)
    last = result["levels"][-1]
    assert [last["error_u"], last["error_p"]] == approx([1.9949e-4, 6.2764e-5], rel=1e-3)
    assert last["rate_u_l2"] == approx(3, abs=0.02)
    assert result["peak_memory_mb"] * 2**20 < 170 * last["unknowns"]
    assert solve(spec, "--check")["memory_mb"] == approx(result["peak_memory_mb"], rel=0.25)


DISC = "(x-0.5)^2 + (y-0.5)^2 < 0.03"


@long_run
@pytest.mark.parametrize("material, level", [({}, 6), ({"reaction": 10}, 4)])
def test_a_jump_inside_cells_takes_few_steps(material, level):
    problem = {"viscosity": f"if({DISC}, 1e6, 1)", "f": [0, f"-({DISC})"], **material}
    spec = {"problem": problem, "levels": levels(level, level), "output": {"probes": [[0.5, 0.5]]},
            "domain": {"type": "unit-square", "pattern": "diagonal"}}
    direct, iterated = (solve({**spec, "algorithm": name}) for name in ("direct", "cmucg"))
    assert iterated["levels"][-1]["iterations"] <= 30
    assert iterated["outputs"]["probes"][0]["u"][1] == approx(
        direct["outputs"]["probes"][0]["u"][1], rel=1e-4)


@pytest.mark.parametrize("where, algorithm", [(DISC, "cmucg"),
                                              ("sin(150*x)*sin(170*y) > 0", "direct")])
def test_a_fine_level_iterates_unless_jumps_are_everywhere(where, algorithm):
    spec = {"problem": {"viscosity": f"if({where}, 1e6, 1)", "f": [0, "x"]}, "levels": levels(5, 7)}
    assert filled(spec)["algorithm"]["type"] == algorithm


@pytest.mark.parametrize("algorithm", ["cmucg", "bpcg"])
@pytest.mark.parametrize("width", [1.38, 1.46, 1.53])
def test_the_smoother_is_bounded_on_shapes_that_mislead_the_power_method(algorithm, width):
    spec = {"domain": {"vertices": [[0, 0], [0.02, 1], [width, -0.02], [width + 0.02, 0.98]],
                       "cells": [[0, 2, 3], [0, 1, 3]]},
            "problem": {"viscosity": "10 + x", "f": ["y^2", "x"]}, "threads": 1,
            "levels": {"first": 4, "last": 4}, "output": {"integrals": {"e": "u_x^2 + u_y^2"}}}
    found, exact = (solve({**spec, "algorithm": name})["levels"][0]["e"]
                    for name in (algorithm, "direct"))
    assert found == approx(exact, rel=2e-3)
