"""Known Stokes flows, and the boundary conditions that make them."""
import math

import pytest
from domains import annulus, levels, mapped, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, faults, filled, long_run, solve

PARABOLA = "4*y*(1-y)"


@pytest.mark.parametrize("algorithm", ["cmucg", "direct"])
def test_poiseuille_is_exact(algorithm):
    outputs = solve({**example("flow-poiseuille"), "algorithm": algorithm})["outputs"]
    for probe in outputs["probes"]:
        x, y = probe["at"]
        assert [*probe["u"], probe["p"]] == approx([4 * y * (1 - y), 0, 8 * (1 - x)], abs=1e-9)
    expected = {"left": [-8, 0, -2 / 3], "right": [0, 0, 2 / 3],
                "bottom": [4, -4, 0], "top": [4, 4, 0]}
    for name, found in outputs["boundaries"].items():
        assert [*found["force"], found["flux"]] == approx(expected[name], abs=1e-9)


@long_run
def test_the_cavity_has_its_vortex_and_corner_eddies():
    outputs = solve(example("flow-cavity"))["outputs"]
    assert outputs["stream_function"]["min"] == approx(-0.10007, rel=1e-3)
    assert outputs["stream_function"]["max"] == approx(2.227e-6, rel=1e-2)
    assert outputs["probes"][0]["psi"] == approx(-0.10007, rel=1e-3)


@long_run
def test_the_cylinder_has_its_drag():
    outputs = solve(example("flow-cylinder"))["outputs"]
    assert outputs["boundaries"]["cylinder"]["force"] == approx([132.36, 0], rel=5e-4, abs=1e-4)
    assert outputs["boundaries"]["outlet"]["flux"] == approx(4)
    assert outputs["stream_function"] == approx({"min": 0, "max": 4}, abs=1e-4)


def test_the_corner_has_its_rate():
    spec = example("flow-corner")
    spec["output"] = {"probes": [[-0.5, 0.5]]}
    result = solve({**spec, "levels": levels(3, 5)})
    assert result["levels"][-1]["rate_u"] == approx(0.544, abs=0.005)
    assert result["outputs"]["probes"][0]["u"] == approx([2.9239209405] * 2, rel=0.005)


@long_run
def test_grading_restores_the_rate():
    last = solve({**example("flow-corner-graded"), "output": {}})["levels"][-1]
    assert min(last["rate_u"], last["rate_p"]) > 1.5


def corner_velocity(*conditions):
    """At (0, 1), where left and top meet."""
    return solve({"problem": stokes(*conditions, traction("right", 0, 0)), "levels": levels(2, 2),
                  "output": {"probes": [[0, 1]]}})["outputs"]["probes"][0]["u"]


@pytest.mark.parametrize("conditions, expected", [
    ([velocity("top", 1, 0)], [0, 0]),
    ([traction("top", 1, 0)], [0, 0]),
    ([traction("left", 1, 0), velocity("top", 2, 0)], [2, 0]),
    ([velocity("left", 3, 0), velocity("top", 2, 0)], [3, 0]),
    ([velocity("top", 2, 0), velocity("left", 3, 0)], [2, 0]),
    ([traction(["left", "top"], 1, 0), velocity("TOP", 2, 0), velocity("top", 5, 0)], [2, 0]),
])
def test_a_wall_wins_then_a_velocity_then_the_earlier_entry(conditions, expected):
    assert corner_velocity(*conditions) == approx(expected, abs=1e-12)


def test_tractions_and_data_give_a_quadratic_flow_exactly():
    # u = (x^2 + y^2, x y) and p = 5 + x - 2 y
    problem = stokes(velocity(["left", "bottom"], "x^2+y^2", "x*y"),
                     traction("right", "2*nu-(6-2*y)", "nu*y"),
                     traction("top", "2*nu", "nu*x-(3+x)"),
                     f=["1-4*nu", -2], g="3*x", viscosity="nu", parameters={"nu": 0.25})
    outputs = solve({"problem": problem, "levels": levels(1, 2), "output": {
        "probes": [[0.9, 0.7]], "boundaries": ["right", "left"]}})["outputs"]
    probe, sides = outputs["probes"][0], outputs["boundaries"]
    assert [*probe["u"], probe["p"]] == approx([1.3, 0.63, 4.5], abs=1e-8)
    assert sides["right"]["force"] == approx([4.5, -0.125])
    assert sides["left"]["force"] == approx([-4, 0.125])


@pytest.mark.parametrize("algorithm", ["cmucg", "direct", {"type": "fmg", "cycles": 25}])
def test_tractions_give_a_shear_flow_in_3d(algorithm):
    # u = (y, 0, 0) and p = 3
    problem = stokes(velocity(["left", "back", "front"], "y", 0, 0), traction("top", 2, -3, 0),
                     traction("right", -3, 0, 0), viscosity=2)
    outputs = solve({"domain": "unit-cube", "problem": problem, "algorithm": algorithm,
                     "levels": levels(1, 3), "output": {
                         "probes": [[0.9, 0.7, 0.2]],
                         "boundaries": ["bottom", "top", "right", "front"]}})["outputs"]
    probe = outputs["probes"][0]
    assert [*probe["u"], probe["p"]] == approx([0.7, 0, 0, 3], abs=1e-6)
    expected = {"bottom": [2, -3, 0, 0], "top": [-2, 3, 0, 0], "right": [3, 0, 0, 0.5],
                "front": [0, 0, 3, 0]}
    for name, found in outputs["boundaries"].items():
        assert [*found["force"], found["flux"]] == approx(expected[name], abs=1e-6)


@pytest.mark.parametrize("spec, said", [
    ({"problem": stokes(velocity("left", PARABOLA, 0))}, "net inflow of 0.666667"),
    ({"problem": stokes(velocity("left", 1e-9, 0), velocity("right", 1.001e-9, 0))},
     "net outflow of 1e-12"),
    ({"problem": stokes(g="x*y")}, "net inflow of 0.25"),
    ({"problem": stokes(velocity("back", 0, 0, "x")), "domain": "unit-cube"}, "net inflow of 0.5"),
    ({"problem": stokes(velocity("bottom", "x", "y")), "domain": annulus()},
     "net inflow of 6.2831"),
    ({"problem": {"type": "darcy", "boundary": [{"on": "top", "flux": 2}], "f": 0.5}},
     "net outflow of 1.5"),
    ({"problem": {"type": "div-curl", "sigma": 1, "g": 1}}, "net outflow of 3"),
])
def test_a_net_flux_is_refused(spec, said):
    (message,) = faults(spec).values()
    assert said in message


@pytest.mark.parametrize("spec", [
    {"problem": stokes(velocity("left", 0.6667, 0), velocity("right", PARABOLA, 0))},
    {"problem": stokes(velocity("left", "sqrt(y)", 0), velocity("right", "2/3", 0))},
    {"problem": stokes(velocity("left", "1+abs(y-0.2499)/(y-0.2499)", 0),
                       velocity("right", 1.5002, 0))},
    {"problem": stokes(g="cos(7*pi*x)*exp(y)")},
    {"problem": stokes(velocity("top", "x/r", "y/r"), g="4/3"), "domain": annulus()},
    {"problem": stokes(velocity("top", math.cos(1), math.sin(1))),
     "domain": mapped(3, 3, lambda s, t: [round(s * math.cos(1) - t * math.sin(1), 7),
                                          round(s * math.sin(1) + t * math.cos(1), 7)])},
])
def test_balanced_data_are_taken(spec):
    assert solve({**spec, "levels": levels(1, 2)})["status"] == "succeeded"


def test_the_mismatch_of_a_plug_inflow_is_removed():
    problem = stokes(velocity("left", 1, 0), velocity("right", "6*y*(1-y)", 0))
    outputs = solve({"problem": problem, "domain": rectangle(4, 1, 4, 1), "levels": levels(0, 4),
                     "output": {"probes": [[3, 0.5]], "boundaries": ["left"]}})["outputs"]
    # The walls take a sixth of a fine edge from each end.
    assert outputs["boundaries"]["left"]["flux"] == approx(-1 + 1 / 48)
    assert outputs["probes"][0]["u"] == approx([1.5, 0], abs=0.01)


def test_a_large_mesh_is_judged_by_the_solver():
    result = solve({"problem": stokes(velocity("left", 1, 0)), "levels": levels(0, 0),
                    "domain": rectangle(1, 1, 160, 160)}, code=1)
    assert result["error"]["code"] == "incompatible-data"
    assert "net inflow of 1," in result["error"]["message"]


def test_traction_everywhere_is_refused():
    problem = stokes(traction(["left", "right", "bottom", "top"], 0, 0))
    assert "up to a constant" in faults({"problem": problem})["/problem/boundary"]


def test_taylor_hood_does_not_start_on_two_triangles():
    spec = {"domain": rectangle(1, 1, 1, 1), "problem": stokes(f=["y", 0])}
    assert filled(spec)["levels"]["first"] == 1
    assert "Start at level 1" in faults({**spec, "levels": levels(0, 3)})["/levels/first"]


def test_a_level_without_free_velocities_is_solved():
    rows = solve({"domain": "unit-cube", "algorithm": "cmucg", "levels": levels(0, 0)})["levels"]
    # The velocity is zero, so its error is the exact solution's seminorm.
    assert rows[0]["error_u"] == approx(1 / (math.pi * math.sqrt(8)), rel=0.1)
