"""Round bodies, with and without `curves`; holes; and probes on slanted walls."""
import math
import re

import meshio
import pytest
from domains import (annulus, disk, extruded, levels, mapped, moved, rectangle, ring, stokes,
                     traction, velocity)
from pytest import approx
from solving import faults, filled, solve


def faceting(result):
    """The fraction that the doubt states, or None."""
    for doubt in result["doubts"]:
        if doubt["code"] == "faceted-boundary":
            return float(re.search(r"about ([\d.e-]+)%", doubt["message"])[1]) / 100
    return None


def test_the_doubt_states_what_a_faceted_pipe_loses():
    """The round one carries the flux of Hagen and Poiseuille."""
    result = solve({"domain": extruded(disk(12), 2, 2), "levels": levels(1, 3),
                    "problem": stokes(traction("back", 0, 0, 1), traction("front", 0, 0, 0)),
                    "output": {"boundaries": ["front"]}})
    loss = 1 - result["outputs"]["boundaries"]["front"]["flux"] / (math.pi / 16)
    assert loss > 0.08 and faceting(result) == approx(loss, rel=0.3)
    assert any('"rim" looks round' in text for text in result["warnings"])


def dragged(domain, **more):
    return solve({"domain": domain, "problem": stokes(velocity("bottom", 1, 0)),
                  "levels": levels(1, 3), "output": {"boundaries": ["bottom"]}, **more})


def test_it_states_the_error_of_a_drag_until_curves_are_given():
    """A cylinder that moves inside one of twice its radius, of which only the outer is round."""
    drag = 4 * math.pi / (math.log(2) - 3 / 5)
    inner, outer = annulus()["curves"]
    result = dragged({**ring(16), "curves": [outer]})
    error = 1 + result["outputs"]["boundaries"]["bottom"]["force"][0] / drag
    assert error > 0.02 and faceting(result) == approx(error, rel=0.3)
    assert faceting(dragged({**ring(16), "curves": [inner, outer]})) is None


def well(domain, permeability=1, **more):
    problem = {"type": "darcy", "permeability": permeability, "boundary": [
        {"on": "bottom", "pressure": 8}, {"on": "top", "pressure": 7}]}
    return solve({"domain": domain, "problem": problem, "levels": levels(1, 3),
                  "output": {"boundaries": ["top"]}, **more})


def test_it_states_the_error_of_a_well_in_any_units_and_place():
    domain = {**ring(12), "curves": annulus()["curves"][1:]}
    result = well(domain)
    error = 1 - result["outputs"]["boundaries"]["top"]["flux"] * math.log(2) / (2 * math.pi)
    assert faceting(result) == approx(error, rel=0.3)
    far = moved(ring(12), lambda x, y: (5e4 + 60 * x - 80 * y, 80 * x + 60 * y))
    assert faceting(well(far, "1e-12*(1+1e-12*x)")) == approx(faceting(well(ring(12))), rel=0.05)


def test_a_target_lowers_what_is_tolerated():
    assert faceting(well(ring(48))) is None
    spec = {"domain": ring(48), "problem": stokes(velocity("bottom", "-y/r", "x/r")),
            "levels": levels(1, 2)}
    assert faceting(solve(spec)) is None
    assert 1e-3 < faceting(solve({**spec, "target_error": 1e-3}, code=1)) < 1e-2


NOZZLE = mapped(5, 2, lambda s, t: [5 * s, (2 * t - 1) * (0.5 if 0.3 < s < 0.7 else 1)])
ZIGZAG = mapped(8, 2, lambda s, t: [8 * s, t + 0.25 * (round(8 * s) % 2)])
THROUGH = stokes(traction("left", 1, 0), traction("right", 0, 0))


@pytest.mark.parametrize("domain, problem", [
    (ring(10), stokes(velocity("bottom", 1, 0))),
    (extruded(disk(8), 1, 1), stokes(traction("back", 0, 0, 1), traction("front", 0, 0, 0))),
    (NOZZLE, THROUGH),
    (ZIGZAG, THROUGH),
    (disk(12), stokes(f=[0, -10])),
    (disk(12), stokes(velocity("rim", "exp(x)*cos(y)", "-exp(x)*sin(y)"))),
    (disk(12), {"type": "darcy", "boundary": [{"on": "rim", "pressure": "x*y"}]}),
    (disk(12), {"type": "stokes", "exact": {"u": ["sin(y)", "cos(x)"], "p": "x*y"}}),
], ids=["decagon", "octagon", "nozzle", "zigzag", "at rest", "u solves", "p solves", "exact"])
def test_shapes_that_may_be_meant_or_do_not_matter_are_not_doubted(domain, problem):
    assert faceting(solve({"domain": domain, "problem": problem, "levels": levels(1, 3)})) is None


@pytest.mark.parametrize("element, algorithm", [("p2-p1", "cmucg"), ("p1-p1-pspg", "direct")])
def test_the_estimate_holds_on_curves(element, algorithm):
    exact = {"u": ["-y*(4/r^2-1)", "x*(4/r^2-1)"], "p": "x*y"}
    row = solve({"domain": annulus(), "problem": {"type": "stokes", "exact": exact},
                 "element": element, "algorithm": algorithm, "levels": levels(0, 3)})["levels"][-1]
    assert row["estimate_u"] == approx(row["error_u"], rel=0.15)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_tangential_velocity_may_leak_through_facets_but_an_inflow_may_not(dimension):
    """On the ellipse with half axes 2 and 1, (-4y, x) is tangential, and x y changes its speed."""
    def spec(inflow):
        flat = disk(24, 2, 1)
        u = [f"-4*y*(1+x*y)-{inflow}*x", f"x*(1+x*y)-{inflow}*y", 0][:dimension]
        return {"domain": flat if dimension == 2 else extruded(flat, 1, 2),
                "problem": stokes(velocity("rim", *u)), "levels": levels(1, 2)}

    assert solve(spec(0))["status"] == "succeeded"
    assert "net inflow" in faults(spec(0.1))["/problem/boundary"]


def test_a_source_may_balance_the_flux_through_a_circle():
    def spec(flux):
        return {"domain": disk(16),
                "problem": {"type": "darcy", "f": 2, "boundary": [{"on": "rim", "flux": flux}]}}

    assert filled(spec(1))["problem"]["f"]
    assert "net outflow" in faults(spec(1.1))["/problem/boundary"]


@pytest.mark.parametrize("strength, words", [(0.02, "emits"), (-0.02, "takes in")])
def test_a_hole_that_leaks_has_no_stream_function(strength, words, tmp_path):
    radial = f"{strength}*x/r^2", f"{strength}*y/r^2"
    problem = stokes(velocity("bottom", f"-y+{radial[0]}", f"x+{radial[1]}"),
                     velocity("top", *radial))
    result = solve({"domain": annulus(), "problem": problem, "levels": levels(1, 2), "output": {
        "stream_function": True, "solution": True, "probes": [[0, 1.5]]}},
        "--vtu", tmp_path / "flow.vtu")
    (warning,) = [text for text in result["warnings"] if "no stream function" in text]
    assert float(re.search(words + r" a net flux of ([\d.]+),", warning)[1]) == approx(
        2 * math.pi * abs(strength), rel=0.01)
    assert result["outputs"]["stream_function"] == {"min": None, "max": None}
    (probe,) = result["outputs"]["probes"]
    assert probe["psi"] is None and probe["u"][1] == approx(strength / 1.5, abs=1e-3)
    assert set(meshio.read(tmp_path / "flow.vtu").point_data) == {"velocity", "pressure"}


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("size, offset", [(1, 0), (1e-4, 0), (1, 300)])
def test_probes_typed_to_six_digits_are_on_a_slanted_wall(dimension, size, offset):
    """The flow is a shear along the wall, which is at rest."""
    cos, sin = math.cos(0.5), math.sin(0.5)

    def place(x, y, *z):
        return [size * (offset + t) for t in (cos * x - sin * y, sin * x + cos * y, *z)]

    flat = rectangle(2, 1, 2, 1)
    domain = moved(flat if dimension == 2 else extruded(flat, 1, 1), place)
    height = f"({cos}*(y/{size}-{offset})-{sin}*(x/{size}-{offset}))"
    u = [f"{cos}*{height}", f"{sin}*{height}", 0][:dimension]
    z = [0.4][:dimension - 2]
    probes = [[float(f"{t:.6g}") for t in place(k / 5, 0, *z)] for k in range(11)]
    beyond = place(0.7, -3e-6 * (1 + offset), *z)
    spec = {"domain": domain, "problem": stokes(velocity(list(domain["boundaries"]), *u)),
            "algorithm": "direct", "levels": levels(2, 2), "output": {"probes": [*probes, beyond]}}
    *typed, snapped = solve(spec)["outputs"]["probes"]
    assert all(math.hypot(*probe["u"]) < 1e-5 * (1 + offset) for probe in typed)
    assert snapped["u"] == approx([0] * dimension, abs=1e-9) and snapped["at"] == approx(beyond)
    outside = {**spec, "output": {"probes": [place(0.7, -1e-4 * (1 + offset), *z)]}}
    assert "outside" in faults(outside)["/output/probes/0"]


def test_a_faceted_hole_in_a_solid_counts_by_its_strain_and_not_its_rotation():
    """A pressure inside a ring whose rim is turned: the turn adds no strain, and so no doubt."""
    def stated(turn):
        boundary = [{"on": "top", "displacement": [f"-{turn}*y", f"{turn}*x"]},
                    traction("bottom", "x/r", "y/r")]
        return faceting(solve({"domain": {**ring(16), "curves": annulus()["curves"][1:]},
                               "problem": {"type": "elasticity", "boundary": boundary},
                               "levels": levels(1, 3)}))
    assert stated(0) < 0.1 and stated(10) == approx(stated(0), rel=0.1)
