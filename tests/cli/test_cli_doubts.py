"""Results that must be right, and results that must say that they may not be."""
import math

import pytest
from domains import annulus, duct, levels, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, failure, long_run, run, solve

INFLOW = velocity("left", "4*y*(1-y)", 0), traction("right", 0, 0)
ACROSS = [{"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}]
SIDES = {"boundaries": ["left", "right"]}


def codes(result):
    assert all(doubt["message"] in result["warnings"] for doubt in result["doubts"])
    return [doubt["code"] for doubt in result["doubts"]]


def flux(result, name="right"):
    return result["outputs"]["boundaries"][name]["flux"]


def probe(result):
    return result["outputs"]["probes"][0]


def darcy(permeability, **spec):
    return {"problem": {"type": "darcy", "permeability": permeability, "boundary": ACROSS},
            "output": SIDES, **spec}


@pytest.mark.parametrize("algorithm", ["cmucg", "bpcg", "inexact-uzawa", "multigrid", "direct"])
def test_an_atmospheric_outlet(algorithm):
    result = solve({"algorithm": algorithm, "element": "p2-p1", "levels": levels(2, 4),
                    "problem": stokes(velocity("left", "4e-3*y*(1-y)", 0),
                                      traction("right", -101325, 0), viscosity=1e-3),
                    "output": {"probes": [[0.5, 0.5]], "boundaries": ["top", "right"]}})
    assert probe(result)["u"] == approx([1e-3, 0], abs=1e-8)
    assert probe(result)["p"] - 101325 == approx(4e-6, rel=1e-4)
    forces = [side["force"] for side in result["outputs"]["boundaries"].values()]
    assert forces == [approx([4e-6, 101325 + 4e-6], abs=1e-9), approx([101325, 0], abs=1e-9)]
    assert codes(result) == []


def test_an_ambient_pressure_on_a_curved_outlet():
    def radial_flow(ambient):
        return solve({"domain": annulus(), "levels": levels(1, 2),
                      "problem": stokes(velocity("bottom", "x", "y"),
                                        traction("top", f"-{ambient}*x/r", f"-{ambient}*y/r")),
                      "output": {"probes": [[1.5, 0.1]]}})

    plain, loaded = probe(radial_flow(0)), probe(radial_flow(1e8))
    assert loaded["u"] == approx(plain["u"], abs=1e-5)
    assert loaded["p"] - 1e8 == approx(plain["p"], abs=1e-4)


@pytest.mark.parametrize("options", [{}, {"target_error": 0.01}, {"element": "p2-p0"},
                                     {"algorithm": "bpcg"}, {"algorithm": "fmg"}], ids=str)
def test_gravity_changes_no_flow(options):
    def lid(weight):
        return solve({"problem": stokes(velocity("top", "16e-6*x^2*(1-x)^2", 0), viscosity=1e-3,
                                        f=[0, -weight]),
                      "levels": levels(3, 5), **options,
                      "output": {"probes": [[0.5, 0.25]], "boundaries": ["bottom"]}})

    light, heavy = lid(0), lid(9810)
    assert probe(heavy)["u"] == approx(probe(light)["u"], rel=1e-6, abs=1e-15)
    assert probe(heavy)["p"] == approx(9810 / 4, abs=9810 / 32 if "element" in options else 1e-6)
    assert heavy["outputs"]["boundaries"]["bottom"]["force"][1] == approx(-9810 / 2)
    assert codes(heavy) == []


def test_water_at_rest_in_an_open_tank_carries_its_weight():
    result = solve({"domain": duct(2), "levels": levels(1, 3),
                    "problem": stokes(traction("right", -101325, 0, 0), f=[-9810, 0, 0]),
                    "output": {"boundaries": ["left"], "probes": [[0.5, 0.5, 0.5]]}})
    assert result["outputs"]["boundaries"]["left"]["force"][0] == approx(-101325 - 2 * 9810)
    assert probe(result)["p"] == approx(101325 + 1.5 * 9810)
    assert probe(result)["u"] == approx([0, 0, 0], abs=1e-9) and codes(result) == []


@pytest.mark.parametrize("element", ["p1-p1", "p1-p0"])
def test_unstable_pairs_carry_the_flux_of_an_open_channel(element):
    result = solve({"domain": rectangle(3, 1, 3, 2), "element": element, "levels": levels(0, 5),
                    "problem": stokes(*INFLOW), "output": {**SIDES, "probes": [[1, 0.5]]}})
    assert (flux(result), probe(result)["p"]) == (approx(2 / 3, rel=3e-3), approx(16, rel=0.02))


def test_a_duct_carries_the_flux_of_its_series():
    conductance = 1 / 12 - 16 / math.pi**5 * sum(math.tanh(n * math.pi / 2) / n**5
                                                 for n in range(1, 99, 2))
    result = solve({"domain": duct(5), "levels": levels(2, 4), "output": SIDES,
                    "problem": stokes(traction("left", 1, 0, 0), traction("right", 0, 0, 0))})
    assert result["spec"]["algorithm"]["acceleration"] == "krylov"
    assert flux(result) == approx(conductance / 5, rel=0.012) and codes(result) == []
    assert max(row["iterations"] for row in result["levels"]) <= 10


@long_run
@pytest.mark.parametrize("domain, last", [("unit-cube", 5), (duct(6), 3), (duct(2, 0.25), 3)],
                         ids=["cube", "long", "flat"])
def test_fmg_reports_the_pressure_error_of_the_discrete_solution(domain, last):
    spec = {"domain": domain, "levels": levels(last, last),
            "problem": {"type": "stokes", "exact": {"u": ["sin(6*y)*cos(5*z)", 0, 0], "p": 0}}}
    row, wanted = (solve({**spec, "algorithm": name})["levels"][0] for name in ("fmg", "multigrid"))
    assert row["error_p"] == approx(wanted["error_p"], rel=0.06)


def test_the_two_level_preconditioner_can_be_named_or_declined():
    def steps(algorithm, schur):
        result = solve({"domain": rectangle(64, 1, 64, 1), "problem": stokes(*INFLOW),
                        "algorithm": {"type": algorithm, "schur": schur}, "levels": levels(1, 1),
                        "output": SIDES})
        assert flux(result) == approx(2 / 3, rel=1e-4)
        return result["levels"][0]["iterations"]

    for algorithm in "cmucg", "bpcg":
        assert steps(algorithm, "auto") == steps(algorithm, "two-level") <= 25
    assert steps("cmucg", "mass") > 100


@pytest.mark.parametrize("algorithm, steps", [("inexact-uzawa", 6), ("bpcg", 150)])
def test_anisotropy_does_not_stall_darcy(algorithm, steps):
    result = solve(darcy([[1, 0], [0, 1e-4]], algorithm=algorithm, levels=levels(4, 4)))
    assert flux(result) == approx(1, rel=1e-5) and codes(result) == []
    assert result["levels"][0]["iterations"] <= steps


def test_a_barrier_within_cells_does_not_stall_darcy():
    spec = darcy("if(abs(x-0.3)<0.01,1e-8,1)", algorithm="inexact-uzawa", levels=levels(4, 4))
    result = solve(spec)
    assert flux(result) == approx(flux(solve({**spec, "algorithm": "direct"})), rel=1e-5)
    assert result["levels"][0]["iterations"] <= 12


def test_a_level_left_far_too_early():
    spec = {"level_change": 1e6, "levels": levels(3, 5), "problem": stokes(*INFLOW),
            "output": SIDES}
    result = solve(spec)
    assert [row["iterations"] for row in result["levels"]] == [1, 1, 1]
    assert {"mass-balance", "iteration-error"} <= set(codes(result))
    lost = -flux(result, "left") - flux(result)
    assert f"loses or gains {lost:.3g}" in result["doubts"][0]["message"]
    assert "warning: doubt (mass-balance)" in run(spec).stderr


@pytest.mark.parametrize("spec", [
    {"algorithm": {"type": "bpcg", "tolerance": 0.01}, "levels": levels(5, 6)},
    {"domain": rectangle(30, 1, 30, 1), "level_change": 1000, "levels": levels(1, 3),
     "problem": stokes(velocity(["left", "right"], "4*y*(1-y)", 0))},
    {"domain": "unit-cube", "levels": levels(3, 3),
     "algorithm": {"type": "multigrid", "tolerance": 0.9, "steps": 2, "start": "random"}},
    darcy(1, algorithm={"type": "inexact-uzawa", "tolerance": 0.5}, levels=levels(3, 3)),
], ids=["bpcg", "closed", "cube", "darcy"])
def test_an_iteration_that_stops_early(spec):
    assert "iteration-error" in codes(solve(spec))


def test_a_target_is_not_met_while_a_doubt_stands():
    result = failure({"algorithm": {"type": "bpcg", "tolerance": 0.01}, "target_error": 0.005,
                      "levels": {"last": 7}})
    assert result["error"]["code"] == "target-not-met" and codes(result) == ["iteration-error"]
    assert "iteration-error" in result["error"]["message"] and result["levels"][-1]["level"] < 7


def test_a_target_out_of_reach_does_not_use_up_the_memory():
    result = failure(darcy("if((x-0.5)*(y-0.5)>0,100,1)", target_error=1e-4,
                           limits={"memory_mb": 2000}))
    assert result["error"]["code"] == "target-not-met" and "not-converging" in codes(result)
    assert result["levels"][-1]["level"] < result["spec"]["levels"]["last"]


def test_the_force_on_a_plain_lid_is_infinite():
    result = solve({"problem": stokes(velocity("top", 1, 0)), "levels": levels(4, 6),
                    "output": {"boundaries": ["top"]}})
    growth = 2 * math.pi * math.log(2) / (math.pi**2 / 4 - 1)
    assert codes(result) == ["not-converging"]
    assert f'force on "top" changed by {growth:.3g}'[:-1] in result["doubts"][0]["message"]


@pytest.mark.parametrize("spec", [
    darcy("if((x-0.5)*(y-0.5)>0,100,1)"),
    darcy("if((x-0.5)*(y-0.5)>0,100,1)", output={}),
    {"problem": stokes(viscosity=1e-3, f=[0, "-9.81*if(y<0.3,1025,1000)"])},
    {"problem": stokes(velocity("top", "1e-5*x^2*(1-x)^2", 0), viscosity=1e-3,
                       f=[0, "-9810-10*y"])},
], ids=["checkerboard", "its-fields", "layers-at-rest", "stratified"])
def test_levels_that_do_not_settle(spec):
    assert "not-converging" in codes(solve({**spec, "levels": levels(3, 5)}))


@pytest.mark.parametrize("p", ["2*e-1", "1e9+x", "101325-9810*y"])
def test_a_solution_that_is_exact_to_round_off_gets_no_warning(p):
    result = solve({"problem": {"type": "stokes", "exact": {"u": [0, 0], "p": p}},
                    "levels": levels(2, 4)})
    assert result["warnings"] == [] and codes(result) == []


@long_run
@pytest.mark.parametrize("name", ["flow-poiseuille", "flow-corner", "flow-cylinder",
                                  "cascadic-table1-cmu", "lbb-free-table3-mius", "inexact-umg"])
def test_known_flows_have_no_doubt(name):
    assert codes(solve(example(name))) == []


def test_data_whose_squares_underflow_are_refused():
    def scaled(factor):
        return {"levels": levels(2, 3), "problem": {"type": "stokes", "exact": {
            "u": [f"{factor}*sin(pi*y)", 0], "p": f"{factor}*x*y^2"}}}

    plain, small = (solve(scaled(factor))["levels"][-1] for factor in (1, 1e-120))
    assert small["error_u"] == approx(1e-120 * plain["error_u"], rel=1e-3, abs=0)
    result = failure(scaled(1e-160))
    assert "underflow" in result["error"]["message"]
    assert [row["error_u"] for row in result["levels"]] == [None]


def test_krylov_steps_keep_fewer_cycles_where_memory_is_short():
    spec = {"domain": duct(2, 0.2), "algorithm": "fmg", "levels": levels(5, 5), "output": SIDES,
            "problem": stokes(traction("left", 1, 0, 0), traction("right", 0, 0, 0))}
    ample = solve(spec)
    short = solve({**spec, "limits": {"memory_mb": solve(spec, "--check")["memory_mb"] + 1}})
    assert ample["levels"][0]["iterations"] > 8
    assert short["levels"][0]["residual"] != ample["levels"][0]["residual"]
    assert flux(short) == approx(flux(ample), rel=1e-3)
