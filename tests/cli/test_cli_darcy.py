"""Darcy flow by its default method, in two and three dimensions, and under gravity."""
import meshio
import pytest
from domains import duct, levels, mapped, rectangle
from pytest import approx
from solving import example, failure, faults, filled, long_run, printed, solve

ACROSS = [{"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}]
SIDES = {"boundaries": ["left", "right"]}
TENSOR = [[3, 1, 0.5], [1, 2, -0.5], [0.5, -0.5, 1]]


def darcy(first, last, domain="unit-square", output=SIDES, **problem):
    if "exact" not in problem:
        problem.setdefault("boundary", ACROSS)
    return {"problem": {"type": "darcy", **problem}, "domain": domain,
            "levels": levels(first, last), "output": output}


def fluxes(result):
    return [side["flux"] for side in result["outputs"]["boundaries"].values()]


def steps(result):
    return max(row["iterations"] for row in result["levels"])


def test_errors_on_tetrahedra():
    result = solve(darcy(2, 3, "unit-cube", {}, permeability="1 + 9*x*y + 4*z^2",
                         exact={"p": "sin(pi*x)*sin(pi*y)*sin(pi*z) + x*y"}))
    last = result["levels"][-1]
    # From an independent program.
    assert last["unknowns"] == 9600
    assert (last["error_u"], last["error_p"]) == approx((1.505494, 0.05148082), rel=1e-3)
    assert (last["estimate_u"], last["estimate_p"]) == approx((1.505, 0.0515), rel=0.1)
    assert result["spec"]["algorithm"]["type"] == "hybrid-cg" and not result["doubts"]


@pytest.mark.parametrize("domain, level", [("unit-cube", 2), (duct(6), 1), (duct(6), 3)],
                         ids=["cube", "packed", "lattices"])
def test_a_uniform_flow_through_a_full_tensor_is_exact(domain, level, tmp_path):
    spec = darcy(level - 1, level, domain, {**SIDES, "probes": [[0.3, 0.4, 0.8]], "solution": True},
                 permeability=TENSOR, gravity=[0, 0, 4], exact={"p": "x - 2*y + z"})
    result = solve(spec, "--vtu", tmp_path / "flow.vtu")
    u = [0.5, 1.5, 1.5]  # -K (1, -2, 1 - 4)
    assert result["outputs"]["probes"][0]["u"] == approx(u, rel=1e-4)
    assert fluxes(result) == approx([-0.5, 0.5], rel=1e-4)
    assert result["levels"][-1]["estimate_u"] < 1e-4
    mesh = meshio.read(tmp_path / "flow.vtu")
    centres = mesh.points[mesh.cells_dict["tetra"]].mean(axis=1)
    assert abs(mesh.cell_data["velocity"][0] - u).max() < 1e-3
    assert abs(mesh.cell_data["pressure"][0] - centres @ [1, -2, 1]).max() < 1e-4


@pytest.mark.parametrize("spec", [
    darcy(3, 5, permeability="exp(4*sin(13*x+y)*cos(19*y))", f="x"),
    darcy(3, 5, permeability="if(sin(15*x)*sin(11*y)>0.5,1e8,1)"),
    darcy(3, 5, permeability="if(abs(x+0.3*y-0.5)<0.03,1e-10,1)"),
    darcy(3, 4, permeability=[[1, 0.3], [0.3, 0.0901]]),
    darcy(3, 5, permeability=[["1+x", 0.99], [0.99, "1/(1+x)"]]),
    darcy(3, 5, permeability=[[1e-6, 0], [0, "1+x"]], f="1e-6*y"),
    darcy(1, 3, rectangle(300, 1, 4, 4), permeability="1+y"),
    darcy(1, 3, mapped(5, 5, lambda s, t: [s + 2 * t, t * (1 + s / 4)]), gravity=["y", 0]),
    darcy(2, 4, {"type": "l-shape", "grading": 0.05}, {}, exact={"p": "sin(x)*y"}),
    darcy(1, 2, "unit-cube", permeability="if(abs(x+0.3*y+0.1*z-0.6)<0.1,1e-8,1)"),
    darcy(1, 2, duct(2, height=0.01), permeability="1+x*y", f="y"),
], ids=["smooth", "inclusions", "barrier", "skewed", "turning", "directed", "stretched", "sheared",
        "graded", "solid barrier", "flat"])
def test_hard_media_take_few_steps_to_the_direct_solution(spec):
    integrals = {"p": "p", "speed": "abs(u_x)+abs(u_y)"}
    spec = {**spec, "output": {**spec["output"], "integrals": integrals}}
    result, direct = solve(spec), solve({**spec, "algorithm": "direct"})
    for name, quantity in direct["outputs"]["quantities"].items():
        found = result["outputs"]["quantities"][name]["value"]
        # In a permeable bed only the defects bound the velocity: to 100 times the tolerance.
        assert found == approx(quantity["value"], rel=1e-4 if name == "speed" else 1e-5, abs=0)
    assert steps(result) <= 40
    assert not {"mass-balance", "iteration-error"} & {doubt["code"] for doubt in result["doubts"]}


@pytest.mark.parametrize("domain, first", [("unit-square", 5), ("unit-cube", 2)])
@pytest.mark.parametrize("unit, offset", [(1, 0), (1e-60, 2e7)])
def test_a_floating_bed_between_two_seals(domain, first, unit, offset):
    ends = [{"on": "left", "pressure": offset + 1}, {"on": "right", "pressure": offset}]
    result = solve(darcy(first, first + 1, domain, boundary=ends,
                         permeability=f"{unit}*if(abs(x-0.5)<0.25,1,1e-10)"))
    assert fluxes(result) == approx([-2e-10 * unit, 2e-10 * unit], rel=1e-5, abs=0)
    assert steps(result) <= 40 and not result["doubts"]


@pytest.mark.parametrize("domain, last, K", [
    ("unit-square", 5, [[1e-10, 0], [0, 1]]),
    ("unit-cube", 3, [[1e-8, 0, 0], [0, 1, 0], [0, 0, 1]])])
def test_a_flow_across_a_very_strong_direction(domain, last, K):
    result = solve(darcy(last - 1, last, domain, permeability=K))
    assert fluxes(result) == approx([-K[0][0], K[0][0]], rel=1e-5, abs=0)
    assert steps(result) <= 40 and not result["doubts"]


@pytest.mark.parametrize("algorithm", ["hybrid-cg", "inexact-uzawa", "direct"])
@pytest.mark.parametrize("boundary", [[], [{"on": "top", "pressure": "101325+9810*(1.3-y)"}]],
                         ids=["closed", "open"])
@pytest.mark.parametrize("weight", ["9810", "if(y<0.5,10100,9810)"], ids=["fresh", "on brine"])
@pytest.mark.parametrize("dimension", [2, 3])
def test_water_at_rest_stays_at_rest(dimension, weight, boundary, algorithm):
    probes = [[0.3, y, 0.6][:dimension] for y in (0.1, 0.85)]
    domain, last = ("unit-cube", 2) if dimension == 3 else ("unit-square", 4)
    spec = darcy(last - 1, last, domain, {"probes": probes}, permeability="1e-9*exp(3*x*y)", f=0,
                 boundary=boundary, gravity=[0, f"-{weight}", 0][:dimension])
    result = solve({**spec, "algorithm": algorithm})
    low, high = result["outputs"]["probes"]
    # Gravity alone would drive 1e-5.
    assert max(map(abs, low["u"] + high["u"])) < 1e-13 and not result["doubts"]
    assert low["p"] - high["p"] == approx(0.75 * 9810 + 0.4 * 290 * ("if" in weight), rel=0.005)


def test_gravity_drains_a_column():
    ends = [{"on": ["top", "bottom"], "pressure": 101325}]
    result = solve(darcy(2, 3, output={"boundaries": ["bottom"]}, gravity=[0, -9810], boundary=ends,
                         permeability="if(y<0.5,1e-9,3e-9)"))
    assert fluxes(result) == approx([9810 * 1.5e-9], rel=1e-6) and not result["doubts"]


def test_buoyancy_turns_the_water_in_a_closed_box():
    # The stream function is sin(pi x) sin(pi y), whose vorticity this weight supplies.
    result = solve(darcy(4, 6, output={"probes": [[0.251, 0.502]]}, f=0, boundary=[],
                         gravity=[0, "-2*pi*cos(pi*x)*sin(pi*y)"]))
    assert result["outputs"]["probes"][0]["u"] == approx([0, -2.2214], abs=0.06)
    assert steps(result) <= 25 and not result["doubts"]


def test_the_aquifer_feeds_its_wells_from_both_sides():
    result = solve({**example("flow-aquifer"), "levels": levels(2, 4)})
    regional = (1e-7 + 2e-8) * 20 * 9810 * 2
    assert fluxes(result) == approx([-regional - 0.01, regional - 0.01], rel=1e-3)
    assert steps(result) <= 40 and not result["warnings"]


def test_a_loose_tolerance_is_doubted():
    spec = darcy(5, 6, permeability="1+9*x*y")
    result = solve({**spec, "algorithm": {"type": "hybrid-cg", "tolerance": 0.5}})
    assert {"mass-balance", "iteration-error"} <= {doubt["code"] for doubt in result["doubts"]}


@pytest.mark.parametrize("option", [{"velocity": "exact"}, {"start": "ones"}, {"seed": 2},
                                    {"tolerance": 0}], ids=str)
def test_an_option_of_the_inexact_methods_chooses_one(option):
    assert filled({"problem": "darcy", "algorithm": option})["algorithm"]["type"] == "inexact-uzawa"
    assert faults({"problem": "darcy", "algorithm": {"type": "hybrid-cg", **option}})


def test_a_tensor_that_fails_somewhere_in_space_is_refused_with_the_place():
    K = [[1, 0, "2*z"], [0, 1, 0], ["2*z", 0, 1]]
    message = failure(darcy(1, 1, "unit-cube", permeability=K))["error"]["message"]
    assert "positive definite" in message and float(message.split(")")[0].split(",")[-1]) > 0.5


@long_run
def test_threads_change_no_digit():
    spec = darcy(7, 7, permeability="if(x*y<0.2,1e-3,1+x)")
    one, three = (printed(spec, "--threads", count, "--iterations", "--format", "csv")
                  for count in (1, 3))
    assert one == three
