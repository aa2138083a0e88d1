"""Data with features that are smaller than a cell: a source keeps its rate, and what the level
still does not see raises a doubt. The expected values are integrals worked out by calculus."""
import math
import re

import pytest
from domains import annulus, levels, mapped, stokes, traction, velocity
from solving import example, failure, faults, long_run, solve

SIDES = ["left", "right", "top", "bottom"]
DISC = "if(hypot(x-0.31,y-0.42)<1e-5,1e10/pi,0)"
BELL = "exp(-((x-0.31)^2+(y-0.42)^2)/1e-8)/(pi*1e-8)"


def doubt(result):
    """The message, or None."""
    return next((d["message"] for d in result["doubts"] if d["code"] == "unresolved-data"), None)


def place(result):
    return [float(x) for x in re.search(r"near \((.*?)\)", doubt(result))[1].split(",")]


def outflow(result):
    return sum(boundary["flux"] for boundary in result["outputs"]["boundaries"].values())


def drained(f, level, sides=SIDES, **options):
    return {"problem": {"type": "darcy", "f": f, "boundary": [{"on": sides, "pressure": 0}]},
            "levels": levels(level, level), "output": {"boundaries": sides}, **options}


def seepage(permeability, level, inlet={"pressure": 1}, outlet=0, **options):
    boundary = [{"on": "left", **inlet}, {"on": "right", "pressure": outlet}]
    return {"problem": {"type": "darcy", "permeability": permeability, "boundary": boundary},
            "levels": levels(level, level), "output": {"boundaries": ["right"]}, **options}


def channel(inlet, level, **options):
    return {"problem": stokes(inlet, traction("right", 0, 0)), "levels": levels(level, level),
            "output": {"boundaries": ["right"]}, **options}


def cube(level, *conditions, **data):
    return {"domain": "unit-cube",
            "problem": stokes(*conditions, traction("right", 0, 0, 0), **data),
            "levels": levels(level, level), "output": {"boundaries": ["right"]}}


@long_run
@pytest.mark.parametrize("level", [2, 6])
@pytest.mark.parametrize("f, rate", [
    (DISC, 1),
    (BELL, 1),
    ("1+exp(-((x-0.5)^2+(y-0.5)^2)/1e-8)/(pi*1e-8)", 2),
    ("if(abs(x-0.31-0.2*y)<5e-6,1e5,0)", 1),
    ("if(hypot(x-0.3,y-0.4)<0.2,25/pi,0)+if(hypot(x-0.71,y-0.82)<1e-4,1e7/pi,0)", 1.1),
])
def test_a_small_source_has_its_rate_on_every_level(f, rate, level):
    result = solve(drained(f, level))
    assert outflow(result) == pytest.approx(rate, rel=2e-4)
    assert not doubt(result)


def test_a_well_drains_to_each_side_as_the_series_says():
    # The share of a side is the harmonic function that is 1 there and 0 on the others.
    left = sum(4 / (n * math.pi) * math.sin(n * math.pi * 0.42) * math.sinh(n * math.pi * 0.69) /
               math.sinh(n * math.pi) for n in range(1, 40, 2))
    result = solve(drained(DISC, 6))
    # The well may be anywhere in its cell, which is 1/64 wide.
    assert result["outputs"]["boundaries"]["left"]["flux"] == pytest.approx(left, abs=1 / 64)


def test_a_well_is_found_between_a_curve_and_the_coarse_mesh():
    well = "if(hypot(x-1.985*cos(0.2),y-1.985*sin(0.2))<1e-3,1e6/pi,0)"
    result = solve(drained(well, 3, ["top", "bottom"], domain=annulus()))
    assert outflow(result) == pytest.approx(1, rel=2e-4)


def test_a_well_balances_a_given_outflow():
    def closed(flux):
        return {"problem": {"type": "darcy", "f": DISC,
                            "boundary": [{"on": "right", "flux": flux}]},
                "levels": levels(3, 3), "output": {"boundaries": ["right"]}}
    result = solve(closed(1))
    assert outflow(result) == pytest.approx(1) and result["doubts"] == []
    assert "net outflow" in faults(closed(5))["/problem/boundary"]


def test_a_well_ignores_units_position_and_rotation():
    def shares(size, angle, east, north):
        def moved(s, t):
            return [east + size * (s * math.cos(angle) - t * math.sin(angle)),
                    north + size * (s * math.sin(angle) + t * math.cos(angle))]
        (x, y), radius = moved(0.31, 0.42), 1e-3 * size
        well = f"if(hypot(x-({x!r}),y-({y!r}))<{radius!r},1/pi/{radius!r}^2,0)"
        result = solve(drained(well, 3, domain=mapped(2, 2, moved)))
        return [result["outputs"]["boundaries"][side]["flux"] for side in SIDES]
    plain = shares(1, 0, 0, 0)
    assert shares(1e-6, 0, 0, 0) == pytest.approx(plain, rel=1e-7)
    assert shares(1000, 0.7, 5e5, 6e6) == pytest.approx(plain, rel=2e-4)


@pytest.mark.parametrize("g, level", [
    ("if((x-0.31)^2+(y-0.42)^2+(z-0.6)^2<1e-6,3e9/(4*pi),0)", 2),
    ("step(5e-4-abs(x-0.31))*step(5e-4-abs(y-0.41))*step(5e-4-abs(z-0.5))*1e9", 4),
])
def test_a_small_source_in_space(g, level):
    result = solve(cube(level, g=g))
    assert outflow(result) == pytest.approx(1, rel=1e-3)
    assert not doubt(result)


@pytest.mark.parametrize("element", ["p2-p1", "p1-p1-pspg"])
def test_the_walls_bear_a_point_force(element):
    result = solve({"problem": stokes(f=[BELL, 0]), "element": element, "algorithm": "direct",
                    "levels": levels(5, 5), "output": {"boundaries": SIDES}})
    borne = sum(side["force"][0] for side in result["outputs"]["boundaries"].values())
    assert borne == pytest.approx(1, rel=2e-3)


@pytest.mark.parametrize("domain, element, level", [
    ("unit-square", "p2-p1", 4), ("unit-square", "p1-p1-pspg", 6), ("unit-cube", "p1-p1-pspg", 2)])
def test_the_two_sides_of_a_jump_add_up_to_a_smooth_force(domain, element, level):
    more = [0] if domain == "unit-cube" else []

    def probed(f):
        result = solve({"domain": domain, "problem": stokes(f=[f, 0, *more]), "element": element,
                        "algorithm": "direct", "levels": levels(level, level),
                        "output": {"probes": [[0.33, 0.3] + [0.4] * len(more)]}})
        return result["outputs"]["probes"][0]["u"]
    left, right = probed("if(x<0.3,y,0)"), probed("if(x<0.3,0,y)")
    assert [a + b for a, b in zip(left, right)] == pytest.approx(probed("y"), rel=1e-5)


def test_a_thin_current_has_the_field_of_a_wire():
    wire = "exp(-((x-0.5)^2+(y-0.5)^2)/1e-8)/(pi*1e-8)"
    result = solve({"problem": {"type": "div-curl", "f": wire}, "levels": levels(4, 6),
                    "output": {"probes": [[0.65, 0.503]]}})
    (probe,) = result["outputs"]["probes"]
    assert math.hypot(*probe["u"]) == pytest.approx(1 / (2 * math.pi * 0.15), rel=0.08)


@pytest.mark.parametrize("spec, name, axis, coordinate", [
    (seepage("if(abs(x-0.3)<0.002,1e-6,1)", 4), "permeability's inverse", 0, 0.3),
    (seepage("if(abs(y-0.3)<1e-4,1e4,1)", 4), "the permeability by", 1, 0.3),
    # These two add next to nothing to the integrals of K and 1/K, and still decide the flow.
    (seepage("if(abs(x-0.5)<0.125,if(abs(y-0.3)<1e-4,1,1e-8),1)", 4), "thinner", 1, 0.3),
    (seepage("if(y<0.5,1e-6,if(abs(x-0.3)<1e-4,1e-6,1))", 4), "thinner", 0, 0.3),
    (seepage(1, 4, {"pressure": "101326+if(abs(y-0.3)<1e-4,1e4,0)"}, 101325),
     "given pressure", 1, 0.3),
    (seepage(1, 4, {"flux": "-1-if(abs(y-0.3)<1e-4,1e4,0)"}), "given flux", 1, 0.3),
    (channel(traction("left", "1+if(abs(y-0.3)<1e-4,5e3,0)", 0), 4), "traction", 1, 0.3),
    (channel(velocity("left", "4y(1-y)+max(0,(y-0.51)(0.53-y))*1e5", 0), 4), "velocity", 1, 0.52),
    (cube(3, traction("left", "1+if(hypot(y-0.3,z-0.6)<1e-3,1e6,0)", 0, 0)), "traction", 2, 0.6),
    ({"problem": {"type": "div-curl", "mu": "if(abs(x-0.3)<1e-4,1e5,1)", "f": 1},
      "levels": levels(4, 4)}, "mu", 0, 0.3),
    ({"problem": stokes(f=[0, "1/(x-1/3)^2"]), "levels": levels(4, 4)}, "force f", 0, 1 / 3),
    (drained("1/((x-0.31)^2+(y-0.42)^2)", 3), "source f", 1, 0.42),
    (drained("1+if(abs(hypot(x-0.5,y-0.5)-0.03)<5e-7,1e7,0)", 3), "source f", 0, 0.5),
])
def test_what_is_not_seen_is_named_and_placed(spec, name, axis, coordinate):
    result = solve(spec)
    assert name in doubt(result)
    assert place(result)[axis] == pytest.approx(coordinate, abs=0.07)


def test_the_figure_is_the_share_that_is_missed():
    result = solve(seepage("if(abs(x-0.3)<1e-5,1/50001,1)", 4))
    assert outflow(result) == pytest.approx(1, rel=1e-6)  # and not 1/2
    assert "about 50% of" in doubt(result)


def test_walls_that_trim_an_inflow():
    # Of the 8 x 8 squares of the inlet, the inner 7 x 7 nodes each carry one.
    result = solve(cube(3, velocity("left", 1, 0, 0)))
    flows = re.search(r"let (.*) flow in, but its velocity gives (.*?):", doubt(result)).groups()
    assert [float(flow) for flow in flows] == pytest.approx([49 / 64, 1], rel=1e-4)
    # Simpson's rule loses a sixth of an edge at each end.
    plug = velocity("left", 1, 0)
    assert f"{100 / 48:.3g}%" in doubt(solve(channel(plug, 4)))
    assert not doubt(solve(channel(plug, 6)))


def test_a_target_is_not_met_before_a_narrow_jet_is_seen():
    jet = velocity("left", "4y(1-y)+max(0,(y-0.51)(0.53-y))*1e5", 0)
    result = failure({**channel(jet, 0), "levels": levels(2, 4), "target_error": 0.001})
    assert result["error"]["code"] == "target-not-met" and doubt(result)


def tilted(s, t):
    return [0.6 * s - 0.8 * t, 0.8 * s + 0.6 * t]


@pytest.mark.parametrize("spec", [
    seepage("if(x<0.5,1e-9,1e-15)", 3),
    seepage("if((x-0.5)*(y-0.5)>0,100,1)", 3),
    seepage("10^floor(8*x)", 3),
    seepage("if(0.6*x+0.8*y<0.25,1e-6,1)", 2, domain=mapped(2, 2, tilted)),
    seepage("if(hypot(x-0.5,y-0.5)<0.2,2,1)", 4),
    seepage("exp(9*sin(12*x+1)*cos(12*y))", 5),
    seepage(1, 3, {"pressure": "y^-0.3"}),
    drained("1/hypot(x-0.31,y-0.42)", 3),
    drained("sin(x-0.3)/(x-0.3)", 3),
    {"problem": stokes(velocity("top", 1, 0)), "levels": levels(3, 3)},
    {"problem": stokes(velocity("top", 0.6, 0.8)), "domain": mapped(2, 2, tilted),
     "levels": levels(2, 2)},
    # Poiseuille's profile on each side, so on the walls it is round-off.
    {"problem": stokes(*(velocity(side, *(f"{c}*(0.6y-0.8x)*(1-0.6y+0.8x)" for c in (0.6, 0.8)))
                         for side in SIDES)),
     "domain": mapped(2, 2, tilted), "levels": levels(2, 2)},
    {"problem": stokes(velocity("bottom", "-sin(theta)", "cos(theta)")), "domain": annulus(),
     "levels": levels(1, 1)},
    {"problem": stokes(traction("left", "9810*(1-y)+1e-3", 0), traction("right", "-9810*(1-y)", 0),
                       f=[0, -9810]), "levels": levels(3, 3)},
    *({**example(name), "levels": levels(3, 3)}
      for name in ("flow-corner", "flow-corner-graded", "cascadic-table4-cmucg",
                   "lbb-free-table5-mius", "cube-fmg")),
])
def test_no_false_alarm(spec):
    assert not doubt(solve(spec))
