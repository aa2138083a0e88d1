"""All-at-once multigrid and full multigrid, in 3D and 2D."""
import os
import random

import pytest
from domains import duct, levels, rectangle, stokes, traction, velocity
from solving import (assert_rows, example, failure, faults, figures,
                     filled, levels_of, long_run, solve)

CASES = figures("smoothers", up_to_level=4 if os.environ.get("SANITIZE") else 5)
FLOW_3D = {"type": "stokes", "exact": {
    "u": ["sin(2*y)*exp(z)", "cos(x+z)*y", "x^2*sin(3*y)"], "p": "cos(2*x*y)+z^3"}}


def crooked_cube():
    """Twelve tetrahedra around a point inside, with every vertex moved."""
    move = random.Random(7).random
    corners = [[v >> axis & 1 for axis in range(3)] for v in range(8)] + [[0.5] * 3]
    sides = [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)]
    return {"type": "mesh", "vertices": [[x + 0.2 * move() for x in v] for v in corners],
            "cells": [cell for a, b, c, d in sides for cell in ([a, b, c, 8], [a, c, d, 8])]}


def with_options(name, first, last, **options):
    spec = example(name)
    spec["algorithm"].update(options)
    return {**spec, "levels": {"first": first, "last": last}}


@long_run
@pytest.mark.parametrize("case", [case for case in CASES if case.startswith("table")])
def test_the_papers_rates_and_counts(case):
    table, steps = case.split("-steps")
    spec = with_options(f"smoothers-{table}", **levels_of(CASES[case]), steps=int(steps))
    assert_rows(solve(spec)["levels"], CASES[case], 0.01, 1)


@long_run
def test_the_converged_errors_on_the_cube():
    expected = figures("smoothers", up_to_level=5)["w2-converged"]
    spec = {"domain": "unit-cube", "algorithm": "multigrid", "levels": levels_of(expected)}
    assert_rows(solve(spec)["levels"], expected, 1e-3)


@long_run
def test_four_classes_share_a_rate_and_differ_in_cost():
    rows = {name: solve(with_options("smoothers-table1", 4, 4, smoother=name))["levels"][0]
            for name in ("lower", "upper", "factorization", "symmetric")}
    for row in rows.values():
        assert row["convergence_factor"] == pytest.approx(0.558, abs=0.01)
    # A step costs 13 products of the matrix's 10, or 22; then one residual, on levels 4 and 3.
    visits = 40 * (1 + 2 * 2916 / 19652)
    assert rows["lower"]["work_units"] == pytest.approx(visits * (4 * 1.3 + 1))
    assert rows["factorization"]["work_units"] == pytest.approx(visits * (4 * 2.2 + 1))


@long_run
@pytest.mark.parametrize("pressure", ["mass", "sor", "ssor", "jacobi"])
def test_the_diagonal_class_converges_with_its_own_defaults(pressure):
    rows = solve({"domain": "unit-cube", "levels": {"first": 3, "last": 4}, "algorithm": {
        "type": "multigrid", "smoother": "diagonal", "pressure": pressure}})["levels"]
    assert max(row["iterations"] for row in rows) <= 20


@pytest.mark.parametrize("domain", ["unit-square", "l-shape"])
def test_the_diagonal_class_converges_with_taylor_hood(domain):
    rows = solve({"domain": domain, "element": "p2-p1", "levels": levels(4, 5),
                  "algorithm": {"type": "multigrid", "smoother": "diagonal"}})["levels"]
    assert rows[1]["iterations"] <= rows[0]["iterations"] <= 20


@long_run
@pytest.mark.parametrize("pressure", ["mass", "sor", "ssor", "jacobi"])
@pytest.mark.parametrize("cycle", ["W", "variable-V"])
def test_counts_do_not_grow_on_a_crooked_mesh(pressure, cycle):
    rows = solve({"problem": FLOW_3D, "domain": crooked_cube(), "levels": {"first": 3, "last": 4},
                  "algorithm": {"type": "multigrid", "pressure": pressure, "cycle": cycle}}
                 )["levels"]
    assert rows[1]["iterations"] <= rows[0]["iterations"] + 2 <= 12
    assert rows[1]["rate_u"] == pytest.approx(1, abs=0.05)


def test_the_estimated_omega_is_near_the_theorys_bound():
    def omega(seed):
        spec = with_options("smoothers-table3-mass", 3, 3, omega="auto", seed=seed)
        return solve(spec)["levels"][0]["omega"]

    # The bound is 0.695 here, and a power iteration approaches it from above.
    assert 0.68 < omega(1) < 0.8
    assert omega(1) == omega(1) != omega(2)


@long_run
@pytest.mark.parametrize("spec", [
    {"domain": "unit-cube", "levels": {"first": 2, "last": 5}},
    {"problem": FLOW_3D, "domain": crooked_cube(), "levels": {"first": 1, "last": 4}},
    {"element": "p1-p1-pspg", "levels": {"first": 3, "last": 7}},
    {"element": "p2-p1", "levels": {"first": 2, "last": 7}},
    {"element": "p2-p1", "domain": {"type": "unit-square", "pattern": "diagonal"},
     "levels": {"first": 3, "last": 5}},
    {"element": "p2-p1", "domain": "l-shape", "levels": {"first": 2, "last": 6}},
], ids=["cube", "crooked", "square", "taylor-hood", "diagonal", "l-shape"])
def test_fmg_reaches_discretization_accuracy_on_every_level(spec):
    converged = solve({**spec, "algorithm": "multigrid"})["levels"]
    rows = solve({**spec, "algorithm": "fmg"})["levels"]
    assert_rows(rows, [{key: row[key] for key in ("level", "error_u", "error_p")}
                       for row in converged], 0.1)
    assert rows[-1]["work_units"] < converged[-1]["work_units"] / 2


@long_run
@pytest.mark.parametrize("domain, last", [(duct(12), 3), (duct(1, height=0.1), 4)],
                         ids=["long", "flat"])
def test_fmg_waits_for_a_pressure_that_the_residual_hardly_sees(domain, last):
    exact = {"u": ["sin(2*y+z)", "cos(x-2*z)", "sin(x+y+z)"], "p": "cos(x+y)*z"}
    spec = {"problem": {"type": "stokes", "exact": exact}, "domain": domain,
            "levels": levels(last, last), "threads": 1}
    (converged,) = solve({**spec, "algorithm": {"type": "multigrid", "tolerance": 1e-6}})["levels"]
    (row,) = solve(spec)["levels"]
    assert row["error_u"] < 1.01 * converged["error_u"]
    assert row["error_p"] < 1.1 * converged["error_p"]


@pytest.mark.parametrize("algorithm", ["fmg", "multigrid", "cmucg"])
def test_an_outlet_whose_coarse_vertices_are_all_on_walls(algorithm):
    """A square duct of side 1 passes 0.03514 times the pressure gradient."""
    outputs = solve({"problem": stokes(traction("left", 16, 0, 0), traction("right", 0, 0, 0)),
                     "domain": duct(16), "algorithm": algorithm, "levels": levels(3, 3),
                     "output": {"boundaries": ["right"], "probes": [[8, 0.5, 0.5]]}},
                    "--threads", 1)["outputs"]
    assert outputs["boundaries"]["right"]["flux"] == pytest.approx(0.03514, rel=0.05)
    assert outputs["probes"][0]["p"] == pytest.approx(8, rel=0.001)


@pytest.mark.parametrize("domain, zero, first", [
    (rectangle(4, 1, 4, 1), [0, 0], 1), (duct(4), [0, 0, 0], 1),
    ({**duct(1), "boundaries": {"left": [[0, 1, 3]], "right": [[4, 5, 7]]}}, [0, 0, 0], 2)])
def test_a_level_on_which_the_outlet_is_shut_is_left_out_or_refused(domain, zero, first):
    spec = {"problem": stokes(velocity("left", 1, *zero[1:]), traction("right", *zero)),
            "domain": domain, "element": "p1-p1-pspg"}
    assert filled(spec)["levels"]["first"] == first
    refusal = faults({**spec, "levels": levels(first - 1, 3)})["/levels/first"]
    assert "open boundary" in refusal and f"Start at level {first}." in refusal


def test_fmg_takes_the_cycles_it_is_given():
    rows = solve({"domain": "unit-cube", "algorithm": {"type": "fmg", "cycles": 2},
                  "levels": {"first": 3, "last": 4}})["levels"]
    assert [(row["iterations"], row["stop"]) for row in rows] == [(2, "cycles")] * 2


@pytest.mark.parametrize("algorithm", ["fmg", "multigrid"])
def test_a_linear_flow_is_found_exactly(algorithm):
    exact = {"u": ["y+z", "x-y", "z"], "p": "x+2*y-z"}
    rows = solve({"problem": {"type": "stokes", "exact": exact}, "domain": crooked_cube(),
                  "algorithm": algorithm, "levels": {"first": 1, "last": 3}})["levels"]
    assert max(row["error_u"] + row["error_p"] for row in rows) < 1e-5


@pytest.mark.parametrize("viscosity", [1e-6, 1e6])
def test_the_viscosity_changes_no_count(viscosity):
    def rows(nu):
        exact = {**FLOW_3D["exact"], "p": f"{nu}*({FLOW_3D['exact']['p']})"}
        return solve({"problem": {"type": "stokes", "exact": exact, "viscosity": nu},
                      "domain": "unit-cube", "algorithm": "multigrid",
                      "levels": {"first": 2, "last": 3}})["levels"]

    assert_rows(rows(viscosity), [{key: row[key] for key in ("level", "iterations", "error_u")}
                                  for row in rows(1)], 1e-6)


@pytest.mark.parametrize("name, options", [
    ("smoothers-table4-mass", {"steps": 1}),
    ("smoothers-table3-mass", {"omega": 2}),
    ("smoothers-table3-sor", {"omega": 0.6}),
    ("smoothers-table1", {"omega": 2}),
    ("smoothers-table1", {"cycle": "V", "steps": 1}),
])
def test_a_diverging_setting_fails_early_with_a_hint(name, options):
    spec = with_options(name, 5, 5, **options)
    error = failure(spec)["error"]
    assert error["code"] == "diverged" and "smaller omega" in error["message"]
    history = solve(spec, "--iterations", code=1)
    assert 2 <= len(history) <= 40
    assert history[-1]["residual"] > min(step["residual"] for step in history)


@pytest.mark.parametrize("cycles", ["auto", 1])
def test_fmg_that_diverges_gives_no_table(cycles):
    spec = {"domain": "unit-cube", "levels": {"first": 4, "last": 4},
            "algorithm": {"type": "fmg", "omega": 1.5, "cycles": cycles}}
    result = failure(spec)
    assert (result["error"]["code"], result["levels"]) == ("diverged", [])
    # It fails on a level that would not have been reported.
    history = solve(spec, "--iterations", code=1)
    assert {step["level"] for step in history} == {3}
    assert history[-1]["residual"] > history[0]["residual"]
    assert "prepare for levels.first" in result["error"]["message"]


def test_a_step_on_the_missing_stabilization_is_refused():
    found = faults({"element": "p2-p1", "algorithm": {"type": "multigrid", "pressure": "sor"}})
    assert "mass" in found["/algorithm/pressure"]
