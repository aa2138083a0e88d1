"""The inexact Uzawa methods, Bramble-Pasciak CG, Darcy, and the inf-sup constant."""
import math

import pytest
from solving import FULL, assert_rows, example, failure, figures, levels_of, long_run, solve

CASES = figures("inexact", up_to_level=6)
METHODS = ["inexact-uzawa", "nonlinear-uzawa", "bpcg"]
SMALL = {"first": 2, "last": 4}

# An independent prototype's steps until the error has fallen by 1e-8, for levels 3 to 6.
STEPS = {"uid": [697, 2363, 7564, 23884], "ustd": [315, 1135, 3773, 12339],
         "bpid": [37, 107, 216, 433]}
INF_SUP = {row["level"]: row["inf_sup"] for row in CASES["umg"]}


def rows_of(spec):
    return solve(spec)["levels"]


def history(name, level, steps):
    """The steps of an example, each with its error relative to the start's."""
    spec = {**example(f"inexact-{name}"), "levels": {"first": level, "last": level},
            "limits": {"iterations": steps}, "output": {"iteration_errors": True}}
    spec["algorithm"]["tolerance"] = 0
    rows = solve(spec, "--iterations")
    sizes = [math.hypot(row["error_u"], row["error_p"]) for row in rows]
    return [{**row, "error": size / sizes[0]} for row, size in zip(rows, sizes)]


@pytest.mark.parametrize("case", CASES)
def test_the_examples_give_the_figures(case):
    spec = {**example(f"inexact-{case}"), "levels": levels_of(CASES[case])}
    assert_rows(rows_of(spec), CASES[case], 1e-4)


@long_run
@pytest.mark.parametrize("level", range(3, 7 if FULL else 5))
@pytest.mark.parametrize("name, share", [("uid", 0), ("ustd", 0.01), ("bpid", 0.1)])
def test_steps_without_a_preconditioner(name, share, level):
    expected = STEPS[name][level - 3]
    steps = history(name, level, round(1.11 * expected))
    taken = next(step["iteration"] for step in steps if step["error"] <= 1e-8)
    assert abs(taken - expected) <= max(1, share * expected)


@long_run
@pytest.mark.parametrize("name, level, steps, error", [
    ("uid", 3, 200, "5.0e-03"), ("ustd", 3, 200, "1.2e-05"), ("uid", 5, 2000, "3.0e-02"),
    ("ustd", 5, 2000, "3.0e-04")])
def test_errors_after_so_many_steps(name, level, steps, error):
    assert f"{history(name, level, steps)[-1]['error']:.1e}" == error


def test_an_error_that_rises_tenfold_is_no_divergence():
    steps = history("uid", 6, 2000 if FULL else 600)
    assert max(step["error"] for step in steps) == pytest.approx(9.9, abs=0.05)
    assert len(steps) > 600
    rho = 0.999943
    assert all(after["residual"] <= rho * before["residual"]
               for before, after in zip(steps[1:], steps[2:]))


def test_the_constants_of_the_linear_theorem():
    rows = rows_of({**example("inexact-uid"), "levels": {"first": 3, "last": 4}, "output": {}})
    for row, rho in zip(rows, [0.996215, 0.999058], strict=True):
        assert 1 - row["gamma"] == pytest.approx(INF_SUP[row["level"]] ** 2, rel=0.01)
        assert row["delta"] == pytest.approx(math.cos(math.pi * row["h"] / 2) ** 2, rel=1e-9)
        assert 1 - row["rho"] == pytest.approx(1 - rho, rel=0.01)


def test_the_nonlinear_method_says_whether_its_threshold_is_met():
    spec = {**example("inexact-ustd"), "levels": {"first": 3, "last": 3}}
    (missed,) = rows_of(spec)
    (met,) = rows_of({**spec, "algorithm": {"type": "nonlinear-uzawa", "start": "ones"}})
    assert (missed["threshold_met"], met["threshold_met"]) == (False, True)
    assert missed["rho"] > 1 > met["rho"]
    assert met["delta_threshold"] == pytest.approx(0.0890, rel=0.01)


@long_run
@pytest.mark.parametrize("algorithm", [
    {"type": "inexact-uzawa", "velocity": "multigrid"},
    {"type": "inexact-uzawa", "velocity": "identity"},
    {"type": "inexact-uzawa", "velocity": "exact"},
    {"type": "nonlinear-uzawa", "steps": 3}], ids=str)
@pytest.mark.parametrize("element", ["p2-p1", "p2-p0", "p1-q0", "rt0-p0"])
def test_observed_rates_obey_the_bound(element, algorithm):
    spec = {"problem": "darcy" if element == "rt0-p0" else "stokes", "element": element,
            "algorithm": {**algorithm, "start": "random", "tolerance": 1e-10},
            "levels": {"first": 2, "last": 3}}
    # A rate is measured over ten steps, and at the default tolerance Darcy needs only nine.
    for row in rows_of(spec):
        assert row["rho"] / 2.5 < row["convergence_factor"] <= row["rho"] < 1


@pytest.mark.parametrize("element", ["p2-p0", "p1-q0"])
def test_the_classical_rate_rises_to_one_less_the_inf_sup_constant_squared(element):
    spec = {"element": element, "levels": {"first": 2, "last": 3}, "output": {"inf_sup": True},
            "algorithm": {"type": "inexact-uzawa", "velocity": "exact", "start": "random",
                          "tolerance": 1e-13}}
    for row in rows_of(spec):
        assert 0.98 < row["convergence_factor"] / (1 - row["inf_sup"] ** 2) < 1.0001


@pytest.mark.parametrize("problem, element", [("stokes", "p1-p0"), ("stokes", "p1-p1"),
                                              ("div-curl", "p1-p0"), ("div-curl", "p1-p1")])
def test_unstable_pairs_have_no_inf_sup_constant(problem, element):
    spec = {"problem": problem, "element": element, "levels": SMALL, "output": {"inf_sup": True}}
    assert [row["inf_sup"] for row in rows_of(spec)] == [0, 0, 0]


@pytest.mark.parametrize("data, eigenvalue", [
    ({}, 2 * math.pi ** 2), ({"f": "x-y"}, math.pi ** 2),
    ({"permeability": 1e-9, "boundary": [{"on": "left", "pressure": 1}]}, math.pi ** 2 / 4)])
def test_darcys_inf_sup_constant_follows_from_the_laplacians_first_eigenvalue(data, eigenvalue):
    spec = {"problem": {"type": "darcy", **data}, "levels": {"first": 5, "last": 5},
            "output": {"inf_sup": True}}
    assert rows_of(spec)[0]["inf_sup"] == pytest.approx(
        math.sqrt(eigenvalue / (1 + eigenvalue)), rel=1e-4)


@pytest.mark.parametrize("permeability", [1, [[2, 0.5], [0.5, 1]], "1+10*x*y"], ids=str)
@pytest.mark.parametrize("pattern", ["union-jack", "anti-diagonal"])
def test_darcy_counts_do_not_depend_on_the_level(pattern, permeability):
    spec = {"problem": {"type": "darcy", "permeability": permeability},
            "algorithm": "inexact-uzawa", "domain": {"pattern": pattern},
            "levels": {"first": 3, "last": 8 if FULL else 6}}
    counts = [row["iterations"] for row in rows_of(spec)]
    assert max(counts) <= 17 and counts[-1] <= counts[0] + 2


@pytest.mark.parametrize("algorithm", [*METHODS, "hybrid-cg", "direct"])
def test_layers_in_series_pass_the_flux_of_their_harmonic_mean(algorithm):
    problem = {"type": "darcy", "permeability": "1e-12*(1+999*max(0,sign(x-0.5)))",
               "boundary": [{"on": "left", "pressure": 2e5}, {"on": "right", "pressure": 1e5}]}
    tight = algorithm if algorithm == "direct" else {"type": algorithm, "tolerance": 1e-12}
    outputs = solve({"problem": problem, "algorithm": tight, "levels": SMALL,
                     "output": {"boundaries": ["right", "top"]}})["outputs"]["boundaries"]
    assert outputs["right"]["flux"] == pytest.approx(1e5 / (0.5e12 + 0.5e9), rel=1e-6, abs=0)
    assert outputs["top"]["flux"] == 0


@pytest.mark.parametrize("algorithm", [*METHODS, "hybrid-cg", "direct"])
def test_given_fluxes_leave_the_pressure_a_mean_of_zero(algorithm):
    # u = (x, -y) and p = (y^2 - x^2) / 2. On level 0 the start is the solution.
    problem = {"type": "darcy", "boundary": [{"on": "right", "flux": 1}, {"on": "top", "flux": -1}]}
    (probe,) = solve({"problem": problem, "algorithm": algorithm, "domain": {"pattern": "diagonal"},
                      "levels": {"first": 0, "last": 6},
                      "output": {"probes": [[0.8, 0.31]]}})["outputs"]["probes"]
    assert probe["u"] == pytest.approx([0.8, -0.31], abs=0.01)
    assert probe["p"] == pytest.approx((0.31 ** 2 - 0.8 ** 2) / 2, abs=0.01)


def test_a_varying_tensor_on_a_curved_mesh_converges_at_first_order():
    problem = {"type": "darcy", "exact": {"p": "sin(x/2)*exp(y/2)"},
               "permeability": [["2+sin(x)", "y/4"], ["y/4", "1+y^2/4"]]}
    row = rows_of({"problem": problem, "domain": example("flow-cylinder")["domain"],
                   "levels": {"first": 0, "last": 2}})[-1]
    assert (row["rate_u"], row["rate_p"]) == pytest.approx((1, 1), abs=0.06)


@pytest.mark.parametrize("permeability", ["x-0.3", [[1, "x"], [0, 1]], [[1, "3*x"], ["3*x", 1]],
                                          [[1, 0], [0, "sqrt(y-0.5)"]]], ids=str)
def test_the_permeability_must_be_positive_definite(permeability):
    error = failure({"problem": {"type": "darcy", "permeability": permeability}})["error"]
    assert error["code"] == "invalid-input" and "positive definite" in error["message"]


@pytest.mark.parametrize("algorithm", METHODS)
def test_a_start_that_is_the_solution_succeeds(algorithm):
    spec = {"problem": {"exact": {"u": [1, 1], "p": 0}}, "levels": SMALL,
            "algorithm": {"type": algorithm, "start": "ones"}}
    assert max(row["error_u"] for row in rows_of(spec)) < 1e-12


@pytest.mark.parametrize("velocity", ["multigrid", "identity", "exact"])
@pytest.mark.parametrize("algorithm", METHODS)
def test_steps_past_round_off_do_no_harm(algorithm, velocity):
    spec = {**example("inexact-umg"), "levels": {"first": 1, "last": 2},
            "algorithm": {"type": algorithm, "velocity": velocity, "tolerance": 0,
                          "start": "random"}, "limits": {"iterations": 2000}}
    for row in rows_of(spec):
        assert row["iterations"] == 2000 and row["error_u"] + row["error_p"] < 1e-12
