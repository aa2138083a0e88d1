"""The error estimates, the automatic level change and target_error."""
import functools
import json
import math
import os
import re
import resource

import pytest
from daemon import ROOT
from domains import levels, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, failure, filled, long_run, solve

CASCADIC = ["cmucg", "cmug", "cmu"]
CONVERGED = {"algorithm": "cmucg", "level_change": {"constant": 1e-10, "order": 0}}
EXAMPLES = sorted(path.stem for path in (ROOT / "schema" / "examples").glob("*.json"))


def exact(u, p, **options):
    return {"type": "stokes", "exact": {"u": u, "p": p}, **options}


@functools.cache
def stokes_example(name):
    """Filled in and cut to its first three levels; None without an exact Stokes solution."""
    spec = example(name)
    spec = filled(spec) if "vary" not in spec else {"problem": {}}
    if "u" not in spec["problem"].get("exact", {}):
        return None
    first = min(spec["levels"]["first"], 2 if spec["domain"]["type"] == "unit-cube" else 3)
    return {**spec, "levels": levels(first, first + 2), "output": {}, "threads": 1}


def rows_of(spec):
    return solve(spec)["levels"]


@functools.cache
def converged_rows(text):
    return rows_of({**json.loads(text), **CONVERGED})


def assert_near_converged(spec):
    rows = rows_of({**spec, "level_change": "auto"})
    setting = {key: spec[key] for key in spec.keys() & {"problem", "domain", "element", "levels"}}
    for row, wanted in zip(rows, converged_rows(json.dumps(setting, sort_keys=True)), strict=True):
        assert row["error_u"] == approx(wanted["error_u"], rel=0.01)
        assert row["error_p"] == approx(wanted["error_p"], rel=0.1)
    return rows


def with_viscosity(spec, factor):
    problem = spec["problem"]
    solution = {**problem["exact"], "p": f"{factor}*({problem['exact']['p']})"}
    return {**spec, "problem": {**problem, "exact": solution,
                                "viscosity": f"{factor}*({problem['viscosity']})"}}


def counts(rows):
    return [row["iterations"] for row in rows]


@long_run
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_stokes_example_with_an_exact_solution(name):
    spec = stokes_example(name)
    if spec is None:
        assert re.search("vary|boundary|periodic|darcy|div-curl", json.dumps(example(name)))
        pytest.skip("no exact Stokes solution")
    if spec["algorithm"]["type"] in CASCADIC:
        spec = {**spec, "level_change": "auto"}
        rows = assert_near_converged(spec)
    else:
        rows = rows_of(spec)
    # Where the solution is zero there is no discretization error to estimate.
    if any(component not in (0, "0") for component in spec["problem"]["exact"]["u"]):
        assert 1 / 1.5 < rows[2]["estimate_u"] / rows[2]["error_u"] < 1.5
    # Powers of two change no rounding, which CG without a preconditioner feels.
    for factor in 2**-20, 2**20:
        assert counts(rows_of(with_viscosity(spec, factor))) == counts(rows)


SWIRL = ["sin(3*x)*cos(3*y)", "-cos(3*x)*sin(3*y)"]
CHANNEL = exact(["4*y*(1-y)+sin(x/4)*cos(3*y)", "sin(2*y)*cos(x/5)"], "8*(20-x)+sin(x*y/9)")


@long_run
@pytest.mark.parametrize("algorithm", CASCADIC)
@pytest.mark.parametrize("spec", [
    {"levels": levels(5, 5)},
    {"levels": levels(1, 4), "element": "p1-p1-pspg"},
    {"levels": levels(2, 4), "problem": exact(SWIRL, "0")},
    {"levels": levels(2, 4), "problem": exact([0, 0], "sin(3*x)*exp(y)")},
    {"levels": levels(0, 0), "problem": exact(SWIRL, "x^3"), "domain": rectangle(2, 1, 12, 6)},
    {"levels": levels(0, 1), "problem": CHANNEL, "domain": rectangle(20, 1, 4, 1)},
    {"levels": levels(0, 3), "domain": "unit-cube"},
], ids=["one level", "pspg", "no pressure", "at rest", "a mesh as given", "channel", "cube"])
def test_auto_ends_near_the_converged_errors(spec, algorithm):
    assert_near_converged({**spec, "algorithm": algorithm})


def test_auto_takes_few_steps_on_later_levels():
    assert max(counts(rows_of({"levels": levels(4, 7)}))[1:]) <= 4


def test_auto_is_blind_to_units():
    def rows(length, speed, viscosity):
        inflow = velocity("left", f"{speed}*sin(pi*y/{length})^2", 0)
        return rows_of({"domain": rectangle(3 * length, length, 6, 2), "levels": levels(1, 3),
                        "problem": stokes(inflow, traction("right", 0, 0), viscosity=viscosity)})

    plain = rows(1, 1, 1)
    for length, speed, viscosity in (1e-6, 1e-4, 1e-3), (1e6, 1e-9, 1e21), (1, 1e12, 1):
        scaled = rows(length, speed, viscosity)
        assert counts(scaled) == counts(plain)
        assert scaled[-1]["estimate_u"] == approx(speed * plain[-1]["estimate_u"], rel=1e-4, abs=0)
        assert scaled[-1]["estimate_p"] == approx(
            viscosity * speed * plain[-1]["estimate_p"], rel=1e-4, abs=0)


def test_a_long_channel_has_its_pressure_drop():
    problem = stokes(velocity("left", "4*y*(1-y)", 0), traction("right", 0, 0))
    outputs = solve({"problem": problem, "domain": rectangle(20, 1, 20, 1), "levels": levels(0, 3),
                     "output": {"probes": [[0, 0.5]]}, "threads": 1})["outputs"]
    assert outputs["probes"][0]["p"] == approx(160, rel=1e-8)


@pytest.mark.parametrize("algorithm", CASCADIC)
@pytest.mark.parametrize("u, p", [([0, 0], "0"), ([1, 2], "0"), ([0, 0], "x"), (["y^2", "x"], "y")])
def test_a_solution_in_the_space_ends_at_round_off(u, p, algorithm):
    (row,) = rows_of({"problem": exact(u, p), "algorithm": algorithm, "levels": levels(3, 5),
                      "target_error": 1e-3})
    assert max(row[key] for key in ("error_u", "error_p", "estimate_u", "estimate_p")) < 1e-8


@pytest.mark.parametrize("spec", [
    {"algorithm": "direct"},
    {"algorithm": {"type": "multigrid", "start": "random"}},
    {"algorithm": "bpcg", "element": "p2-p0"},
    {"problem": exact(SWIRL, "1000*x^3", viscosity=1000)},
    {"problem": {"type": "darcy", "permeability": 1e-12, "exact": {"p": "exp(x)*sin(y)"}}},
    {"problem": {"type": "darcy", "permeability": "100+50*x", "exact": {"p": "x*y^2"}}},
    {"problem": {"type": "div-curl", "mu": "100+50*x", "exact": {"h": ["y^2", "sin(x)"]}},
     "element": "p1-p0", "algorithm": "cmucg"},
])
def test_estimates_are_in_the_norms_of_the_errors(spec):
    row = rows_of({**spec, "levels": levels(3, 5)})[-1]
    for field in "up":
        error = row[f"error_{field}"]
        assert row[f"estimate_{field}"] == (error and approx(error, rel=0.25, abs=0))


def test_a_first_level_on_its_own_has_no_estimate():
    first, second = rows_of({"level_change": 0.0625, "levels": levels(3, 4)})
    assert first["estimate_u"] is None
    assert second["estimate_u"] == approx(second["error_u"], rel=0.02)


@pytest.mark.parametrize("algorithm", ["cmucg", "fmg", "direct"])
def test_a_target_stops_at_the_first_level_that_meets_it(algorithm):
    seminorm = 1 / (2 * math.pi)
    result = solve({"target_error": 2e-3, "algorithm": algorithm, "levels": {"first": 2},
                    "output": {"probes": [[0.5, 0.5]]}})
    before, last = result["levels"][-2:]
    assert last["error_u"] < 2e-3 * seminorm < before["error_u"]
    assert result["outputs"]["probes"][0]["u"] == approx([0.5 / math.pi**2] * 2, rel=1e-4)


def test_a_missed_target_keeps_levels_and_outputs():
    result = failure({"target_error": 1e-6, "levels": levels(3, 5),
                      "output": {"probes": [[0.5, 0.5]], "boundaries": ["top"]}})
    assert result["error"]["code"] == "target-not-met"
    reached = re.search(r"error is (\S+) on level 5.*Raise levels.last", result["error"]["message"])
    assert float(reached[1]) == approx(2 * math.pi * result["levels"][-1]["error_u"], rel=0.02)
    assert result["outputs"].keys() == {"probes", "boundaries", "quantities"}


def test_a_target_beyond_the_memory_says_so():
    result = failure({**example("flow-cavity"), "target_error": 0.01, "levels": {"first": 3},
                      "limits": {"memory_mb": 30}, "output": {"probes": [[0.5, 1]]}})
    assert result["error"]["code"] == "target-not-met"
    assert "limits.memory_mb" in result["error"]["message"]
    assert result["outputs"]["probes"][0]["u"] == approx([1, 0])


@pytest.mark.skipif(os.environ.get("SANITIZE") == "1", reason="ASan needs all address space")
def test_memory_that_the_system_refuses_ends_a_target_too():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (150 << 20, 150 << 20))

    result = solve({**example("flow-cavity"), "target_error": 0.01, "level_change": 100,
                    "levels": levels(3, 10), "threads": 1,
                    "output": {"probes": [[0.5, 1]], "boundaries": ["top"]}},
                   code=1, preexec_fn=limit)
    last = result["levels"][-1]["level"]
    assert last < 10 and f"level {last}, the last that fits" in result["error"]["message"]
    assert result["outputs"]["probes"][0]["u"] == approx([1, 0])
    assert result["outputs"]["boundaries"]["top"]["force"][0] < 0


def test_cg_outlasts_the_rising_residual_of_a_long_channel():
    flow = stokes(velocity("left", "6*y*(1-y)", 0), traction("right", 0, 0))
    result = solve({"domain": rectangle(100, 1, 100, 1), "problem": flow, "levels": levels(0, 0),
                    "output": {"probes": [[0, 0.5]]}, "threads": 1})
    assert result["outputs"]["probes"][0]["p"] == approx(1200)


def test_a_load_that_the_first_levels_do_not_see():
    spec = {"problem": stokes(f=["exp(-1e5*((x-0.33)^2+(y-0.41)^2))", 0]), "levels": levels(3, 4),
            "output": {"probes": [[0.5, 0.5]]}}
    (found,), (expected,) = (solve({**spec, "algorithm": name})["outputs"]["probes"]
                             for name in ("cmucg", "direct"))
    assert found["u"] == approx(expected["u"], rel=1e-3, abs=0)


@pytest.mark.parametrize("problem, warned", [
    (exact(["abs(y-0.5)", 0], 0), True),
    (exact([0, 0], "sign(x-0.5)"), True),
    ({"type": "darcy", "permeability": "if(x<0.25, 1, 100)"}, True),
    (exact(["(y-0.5)*abs(y-0.5)", 0], 0), False),
    (exact([0, 0], "1e5-9810*y", viscosity=1e-3), False),
    (exact([1, 2], 3), False),
    ({"type": "darcy", "permeability": "if(x<0.5, 1, 2)", "exact": {"p": "min(2*x, x+0.5)"}},
     False)])
def test_an_exact_solution_that_solves_nothing_gets_a_warning(problem, warned):
    warnings = solve({"problem": problem, "levels": levels(3, 6)})["warnings"]
    assert ["not to the exact one" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize("domain, sides, zero", [
    ("unit-square", ["left", "right", "top"], [0, 0]),
    ("unit-cube", ["left", "right", "top", "back", "front"], [0, 0, 0])])
def test_the_default_step_of_cmu_suits_an_open_boundary(domain, sides, zero):
    spec = {"domain": domain, "element": "p1-p1-pspg", "levels": levels(3, 3),
            "problem": stokes(traction(sides, *zero), f=[1, "x", *zero[2:]]),
            "output": {"probes": [[0.5] * len(zero)]}}
    (found,), (expected,) = (solve({**spec, "algorithm": name})["outputs"]["probes"]
                             for name in ("cmu", "direct"))
    assert found["u"] == approx(expected["u"], abs=2e-4)


def test_direct_on_a_level_without_a_free_node():
    triangle = {"type": "mesh", "vertices": [[0, 0], [1, 0], [0, 1]], "cells": [[0, 1, 2]]}
    spec = {"domain": triangle, "element": "p2-p0", "levels": levels(0, 1),
            "problem": exact(["sin(x)*cos(y)", "x*y-cos(x)*sin(y)"], "cos(x+y/2)")}
    found, expected = ([row["error_u"] for row in solve({**spec, "algorithm": name})["levels"]]
                       for name in ("direct", "bpcg"))
    assert found == approx(expected, rel=1e-5)
