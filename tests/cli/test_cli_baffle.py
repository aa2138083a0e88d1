"""A plate that rises from the floor of a channel, under each kind of condition.

The expected values are FreeFem++'s, with P2 elements on slit meshes that are graded cubically
towards the tip, of up to 18,432 triangles. The last two agree to within 0.03%."""
import json

import pytest
from daemon import ROOT
from domains import BAFFLE_PRESSURE, baffled_channel, levels, stokes, traction, velocity
from pytest import approx
from solving import long_run, solve

DOMAIN = {**baffled_channel(), "grading": 0.2,
          "boundaries": {"inlet": "x < 1e-6", "outlet": "x > 4 - 1e-6",
                         "plate": "abs(x - 2) < 1e-6 and y < 0.61"}}
SAMPLE = ROOT.parent / "shared" / "inputs" / "baffle.json"


def flow(**plate):
    return stokes(velocity("inlet", "4*y*(1-y)", 0), traction("outlet", 0, 0),
                  {"on": "plate", **plate})


def seepage(**plate):
    return {"type": "darcy", "boundary": [
        {"on": "inlet", "pressure": 1}, {"on": "outlet", "pressure": 0}, {"on": "plate", **plate}]}


CASES = {
    "wall": (flow(velocity=[0, 0]), {"probe1.p": BAFFLE_PRESSURE}),
    "slip": (flow(slip=True), {"probe1.p": 83.75, "probe2.u_y": 0.1097}),
    "one component": (flow(velocity=[0, None]), {"probe1.p": 83.75, "probe2.u_y": 0.1097}),
    "pressure": (flow(pressure=5), {"probe1.p": 23.117, "outlet.flux": 0.2965}),
    "traction": (flow(traction=[0, 3]), {"probe1.p": 19.170, "outlet.flux": 0.1321}),
    "anchor": ({"type": "elasticity", "boundary": [
        traction("inlet", 1, 0), {"on": "plate", "displacement": [0, 0]}]}, {"probe1.u_x": 2.101}),
    "drain": (seepage(pressure=2), {"outlet.flux": 0.9526}),
    "sink": (seepage(flux=0.5), {"outlet.flux": -0.08617}),
}


@long_run
@pytest.mark.parametrize("case", CASES)
def test_each_condition_on_a_plate(case):
    problem, expected = CASES[case]
    result = solve({"domain": DOMAIN, "problem": problem, "threads": 1,
                    "levels": levels(2, 5 if problem["type"] == "darcy" else 4),
                    "output": {"probes": [[0, 0.5], [1.9, 0.3]], "boundaries": ["outlet"]}})
    assert {key: result["levels"][-1][key] for key in expected} == approx(expected, rel=5e-3)
    assert result["doubts"] == []


@long_run
@pytest.mark.skipif(not SAMPLE.exists(), reason="the sample is not part of the project")
def test_a_plate_in_a_gmsh_files_walls():
    spec = json.loads(SAMPLE.read_text())
    spec.update(domain={"file": str(SAMPLE.with_suffix(".msh")), "grading": 0.2},
                levels=levels(1, 3))
    on_plate, inlet = solve(spec)["outputs"]["probes"]
    assert on_plate["u"] == approx([0, 0], abs=1e-12)
    assert inlet["p"] == approx(BAFFLE_PRESSURE, rel=3e-3)
