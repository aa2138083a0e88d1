"""Curved boundaries: circles, spheres, cylinders and level sets."""
import itertools
import json
import math
import re

import meshio
import numpy
import pytest
from domains import (annulus, ball, disk, extruded, levels, mapped, moved, quadratic_file, ring,
                     stokes, traction, velocity)
from pytest import approx
from solving import FULL, example, faults, filled, long_run, solve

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
    result = dragged(annulus(), 3)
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


def layers(thinnest, width=1, count=12):
    """Layers that grow from that thickness, between the ellipse `bottom` with half axes `width` and
    1, and the ellipse `top` whose half axes are longer by 1."""
    def place(s, t):
        depth = thinnest ** ((1 - t) * count / (count - 1)) if t else 0
        angle = 2 * math.pi * s
        return [(width + depth) * math.cos(angle), (1 + depth) * math.sin(angle)]
    return {**mapped(16, count, place, closed=True), "curves": [
        {"on": "bottom", "level_set": f"(x/{width})^2 + y^2 - 1"},
        {"on": "top", "level_set": f"(x/{width + 1})^2 + (y/2)^2 - 1"}]}


@pytest.mark.parametrize("thinnest", [1e-2, 1e-4])
def test_thin_layers_bend_with_a_circle(thinnest):
    result = dragged({**layers(thinnest), "curves": annulus()["curves"]}, 1)
    assert column(result, "bottom.force_x")[-1] == approx(-DRAG, rel=1e-4)


def test_thin_layers_follow_an_ellipse():
    """A parabola misses this one by several times the thinnest layer."""
    thin, thick = (column(dragged(layers(thinnest, 1.5, count), 2), "bottom.force_x")[-1]
                   for thinnest, count in ((3e-4, 12), (0.15, 4)))
    assert thin == approx(thick, rel=1e-4)


def size_of(domain, level, element="p2-p1", **output):
    dimension = len(domain["vertices"][0]) if "vertices" in domain else output.pop("dimension")
    result = solve({"domain": domain, "problem": stokes(f=[0] * dimension), "element": element,
                    "levels": levels(level, level), "output": {"integrals": {"size": 1, **output}}})
    return {name: bar["value"] for name, bar in result["outputs"]["quantities"].items()}


def test_thin_layers_bend_within_the_flat_ends_of_a_pipe():
    domain = extruded(layers(1e-3, 1.5, 7), 1, 1)
    found = size_of({**domain, "curves": layers(1, 1.5)["curves"]}, 1, "p1-p1-pspg",
                    off={"of": "z^2", "on": "back"})
    assert found["size"] == approx(3.5 * math.pi, rel=1e-5) and found["off"] < 1e-25


SPHERE = {"on": "sphere", "center": [0, 0, 0], "radius": 1}


def test_a_sphere_is_approached_at_fourth_order():
    errors = [size_of({**ball(), "curves": [SPHERE]}, level)["size"] - 4 * math.pi / 3
              for level in (2, 3)]
    assert orders(errors) == approx([4], abs=0.3)


def test_edges_follow_both_surfaces_that_meet_in_them():
    """A ball of radius 2 with a hole of radius 1 drilled through it, whose rims are sharp."""
    def place(x, y, z):
        return x, y, (2 * z - 1) * math.sqrt(4 - min(x * x + y * y, 3))

    mesh = moved(extruded(ring(12, 1, math.sqrt(3), 1), 1, 1), place)
    sides = mesh["boundaries"]
    sides["sphere"] = sides.pop("back") + sides.pop("front")
    curves = [{**SPHERE, "radius": 2}, {"on": "bottom", "level_set": "x^2 + y^2 - 1"},
              {"on": "top", "center": [0, 0, 0], "axis": [0, 0, 1], "radius": "sqrt(3)"}]
    found = size_of({**mesh, "curves": curves}, 2, "p1-p1-pspg", hole={"of": 1, "on": "bottom"})
    assert found == approx({"size": 4 * math.pi / 3 * (3 ** 1.5 - 1),
                            "hole": 4 * math.pi * math.sqrt(3)}, rel=1e-5)


SOLID = {"u": ["sin(y+z)", "cos(x-z)", "sin(x+y)"], "p": "cos(x+y)*z"}


@long_run
@pytest.mark.parametrize("element, problem, order", [
    ("p2-p1", {"exact": SOLID}, 2), ("p1-p1-pspg", {"exact": SOLID}, 1),
    ("rt0-p0", {"type": "darcy", "exact": {"p": "sin(x+2*y)*z"}}, 1)])
def test_elements_keep_their_order_in_a_ball(element, problem, order):
    last = solve({"domain": {**ball(), "curves": [SPHERE]}, "problem": problem, "element": element,
                  "levels": levels(1, 3 if order == 2 else 4)})["levels"][-1]
    assert last["rate_u"] == approx(order, abs=0.2) and last["rate_p"] > order - 0.2
    assert 1 / 1.5 < last["estimate_u"] / last["error_u"] < 1.5


def test_probes_and_vtu_are_in_the_curved_cells(tmp_path):
    """Taylor-Hood holds a rigid rotation exactly. Most probes are outside the octahedron."""
    probes = [[r * t / math.sqrt(14) for t in turn] for turn in itertools.permutations((1, -2, 3))
              for r in (0.5, 0.9, 1)]
    spec = {"domain": {**ball(), "curves": [SPHERE]}, "element": "p2-p1", "algorithm": "direct",
            "problem": stokes(velocity("sphere", "-y", "x", 0), f=[0, 0, -10]),
            "levels": levels(2, 2), "output": {"probes": probes, "solution": True}}
    for probe in solve(spec, "--vtu", tmp_path / "ball.vtu")["outputs"]["probes"]:
        x, y, z = probe["at"]
        assert probe["u"] == approx([-y, x, 0], abs=1e-6)
        assert probe["p"] == approx(-10 * z, abs=1e-5)
    radii = numpy.linalg.norm(meshio.read(tmp_path / "ball.vtu").points, axis=1)
    assert radii.max() < 1 + 1e-14 and (radii > 1 - 1e-14).sum() == 2 + 4 * 8 * 8


@pytest.mark.parametrize("source", ["curves", "file"])
def test_a_sphere_in_a_tube_has_its_drag(source, tmp_path):
    """The factor on Stokes's drag is from Owens and Phillips, Computational Rheology (2002)."""
    spec = {**example("flow-sphere"), "levels": levels(1, 2 if FULL else 1),
            "output": {"boundaries": ["sphere"]}}
    if source == "file":
        (tmp_path / "tube.msh").write_text(quadratic_file(spec["domain"], {
            "sphere": lambda p: 0.5 * p / numpy.linalg.norm(p),
            "tube": lambda p: p / [1, *[numpy.linalg.norm(p[1:])] * 2]}))
        spec["domain"] = {"file": str(tmp_path / "tube.msh")}
    result = solve(spec)
    assert -column(result, "sphere.force_x")[-1] / (3 * math.pi) == approx(
        5.9474, rel=2e-3 if FULL else 1e-2)
    assert result["warnings"] == []


def test_a_cell_with_two_sides_on_one_circle_is_split():
    square = {"vertices": [[1, 0], [0, 1], [-1, 0], [0, -1]], "cells": [[0, 1, 2], [0, 2, 3]],
              "boundaries": {"rim": [[0, 1], [1, 2], [2, 3], [3, 0]]},
              "curves": [{"on": "rim", "center": [0, 0], "radius": 1}]}
    result = solve({"domain": square, "levels": levels(2, 4), "problem": {"exact": {
        "u": ["sin(2*y)", "cos(x)"], "p": "x*y"}}})
    assert "4 cells, not 2" in result["warnings"][0]
    assert result["levels"][-1]["rate_u"] == approx(2, abs=0.1)


def turned(x, y, z):
    return x + 3, 0.6 * y - 0.8 * z, 0.8 * y + 0.6 * z


@pytest.mark.parametrize("domain, problem, members", [
    (moved(disk(12), lambda x, y: (2 * x + 5, 2 * y)), stokes(f=["-y", "x"]),
     {"center": [5, 0], "radius": 2}),
    (moved(disk(20, 1.5), lambda x, y: (x + 0.3 * y + 1, y)), stokes(f=["-y", "x"]), {"level_set"}),
    (moved(extruded(disk(12), 2, 1), turned),
     stokes(traction("back", 0, -0.8, 0.6), traction("front", 0, 0, 0)), {"axis"}),
    ({**example("flow-sphere")["domain"], "curves": example("flow-sphere")["domain"]["curves"][1:]},
     example("flow-sphere")["problem"], {"center": [0, 0, 0], "radius": 0.5}),
], ids=["circle", "ellipse", "cylinder", "sphere"])
def test_the_doubt_suggests_the_entry_that_cures_it(domain, problem, members):
    spec = {"domain": domain, "problem": problem, "levels": levels(1, 2)}
    (message,) = [doubt["message"] for doubt in solve(spec)["doubts"]
                  if doubt["code"] == "faceted-boundary"]
    entry = json.loads(re.search(r"Add (\{.*\}) to domain.curves", message)[1])
    assert set(members) <= set(entry)
    assert not isinstance(members, dict) or members.items() <= entry.items()
    cured = solve({**spec, "domain": {**domain, "curves": [*domain.get("curves", []), entry]}})
    assert "faceted-boundary" not in [doubt["code"] for doubt in cured["doubts"]]


@pytest.mark.parametrize("curve, pointer, words", [
    ({"center": [0, 0, 0], "axis": [0, 0, 1], "radius": 1.25}, "",
     "is 1 from the axis, but the radius is 1.25"),
    ({"center": [0, 0, 0], "radius": 1}, "", "is 2.23607 from the center"),
    ({"level_set": "x^2 + y^2 - 1.5"}, "/level_set", "it is -0.5, so its zero is about 0.25 away"),
    ({"level_set": "0"}, "/level_set", "no slope"),
    ({"level_set": "x^2 + w"}, "/level_set", "w"),
    ({"level_set": "r - 1", "radius": 1}, "", "either level_set"),
    ({"center": [0, 0], "radius": 1}, "/center", "3 numbers"),
    ({"center": [0, 0, 0], "axis": [0, 0, 0], "radius": 1}, "/axis", "a direction"),
])
def test_a_curve_that_does_not_fit_is_refused_with_the_figure(curve, pointer, words):
    found = faults(pipe(**curve))
    assert list(found) == [f"/domain/curves/0{pointer}"]
    assert words in found[f"/domain/curves/0{pointer}"]


def test_a_level_set_may_use_parameters_and_comes_back_as_it_was_given():
    spec = pipe(level_set="x^2 + y^2 - a^2")
    spec["problem"]["parameters"] = {"a": 1}
    assert filled(spec)["domain"]["curves"] == spec["domain"]["curves"]
