"""Curved boundaries: circles, spheres, cylinders and level sets."""
import math

import pytest
from domains import annulus, disk, extruded, levels, mapped, stokes, traction, velocity
from pytest import approx
from solving import solve

DRAG = 4 * math.pi / (math.log(2) - 3 / 5)  # of a cylinder inside one of twice its radius


def column(result, name):
    return [row[name] for row in result["levels"]]


def orders(errors):
    return [math.log2(abs(coarse / fine)) for coarse, fine in zip(errors, errors[1:])]


def dragged(domain, last, **more):
    return solve({"domain": domain, "problem": stokes(velocity("bottom", 1, 0)),
                  "levels": levels(0, last), "output": {"boundaries": ["bottom"]}, **more})


def test_taylor_hood_keeps_its_order_between_walls():
    """With straight cells the energy error would fall at order 1.5, and that of the drag at 2."""
    result = dragged(annulus(), 3, algorithm="direct")
    errors = [force + DRAG for force in column(result, "bottom.force_x")]
    assert orders(errors)[-1] == approx(4, abs=0.3) and abs(errors[-1]) < 1e-5 * DRAG
    assert orders(column(result, "estimate_u")[1:])[-1] == approx(2, abs=0.15)
    assert result["doubts"] == []


def pipe(**curve):
    return {"domain": {**extruded(disk(8), 2, 2), "curves": [{"on": "rim", **curve}]},
            "problem": stokes(traction("back", 0, 0, 1), traction("front", 0, 0, 0)),
            "element": "p2-p1", "levels": levels(1, 2), "output": {"boundaries": ["front"]}}


@pytest.mark.parametrize("curve", [{"center": [0, 0, 7], "axis": [0, 0, -2], "radius": 1},
                                   {"level_set": "exp(x^2 + y^2) - exp(1)"}])
def test_a_pipe_carries_the_flux_of_hagen_and_poiseuille(curve):
    result = solve(pipe(**curve))
    assert column(result, "front.flux")[-1] == approx(math.pi / 16, rel=2e-4)
    assert result["doubts"] == []


def layers(thinnest, place, count=12):
    """Around `bottom`, layers that grow by a constant factor from that thickness to about 1."""
    def at(s, t):
        return place(2 * math.pi * s, thinnest ** ((1 - t) * count / (count - 1)) if t else 0)
    return mapped(16, count, at, closed=True)


@pytest.mark.parametrize("thinnest", [1e-2, 1e-3])
def test_thin_layers_bend_with_a_circle(thinnest):
    mesh = layers(thinnest, lambda a, d: [(1 + d) * math.cos(a), (1 + d) * math.sin(a)])
    result = dragged({**mesh, "curves": annulus()["curves"]}, 2)
    assert column(result, "bottom.force_x")[-1] == approx(-DRAG, rel=2e-4)
