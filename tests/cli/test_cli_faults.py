"""Bad specs: each fault once, at its pointer, with its cure."""
import pytest
from solving import faults

TRIANGLE = {"type": "mesh", "vertices": [[0, 0], [1, 0], [0, 1]], "cells": [[0, 1, 2]],
            "boundaries": {"slope": [[1, 2]]}}


def stokes(**problem):
    return {"problem": {"type": "stokes", **problem}}


def mesh(**changes):
    return {"domain": {**TRIANGLE, **changes}}


CASES = [
    ([], "", "an object"),
    ({"algoritm": "cmu"}, "/algoritm", 'Did you mean "algorithm"'),
    ({"viscosity": 2}, "/viscosity", "problem.viscosity"),
    ({"algorithm": {"threads": 2}}, "/algorithm/threads", "top of the spec"),
    ({"a/b~": 1}, "/a~1b~0", "The fields are name,"),
    ({"domain": "l-shape", "Domain": "l-shape"}, "/Domain", "twice"),
    ({"algorithm": "cmugc"}, "/algorithm", "Did you mean"),
    ({"element": "taylor-hod"}, "/element", 'Did you mean "taylor-hood"'),
    ({"element": 2}, "/element", "p2-p1, p2-p0"),
    ({"name": 7}, "/name", "text"),
    ({"name": "x" * 1001}, "/name", "1000"),
    ({"threads": 0}, "/threads", "from 1"),
    ({"threads": -1}, "/threads", "from 1"),
    ({"threads": 3e10}, "/threads", "to 1024"),
    ({"levels": [4, 7]}, "/levels", '"first"'),
    ({"levels": {"last": 5.5}}, "/levels/last", "whole"),
    ({"levels": {"first": 6, "last": 4}}, "/levels/last", "below the first"),
    ({"levels": {"first": 0}}, "/levels/first", "union-jack"),
    ({"Levels": {"LAST": 20}}, "/Levels/LAST", "memory"),
    ({"domain": "unit-cube", "levels": {"last": 24}}, "/levels/last", "memory"),
    ({"level_change": 0}, "/level_change", "above 0"),
    ({"level_change": "0,5"}, "/level_change", "point"),
    ({"level_change": "1/0"}, "/level_change", "above 0"),
    ({"level_change": "atuo"}, "/level_change", '"auto"'),
    ({"target_error": 5}, "/target_error", "below 1"),
    ({"output": {"solution": "yes"}}, "/output/solution", "true or false"),
    ({"output": {"probes": [0.5, 0.5]}}, "/output/probes", "[[0.5, 0.5]]"),
    ({"output": {"probes": [[0, 0, 0]]}}, "/output/probes/0", "2 numbers"),
    ({"output": {"probes": [[0, 0]] * 1001}}, "/output/probes", "1000"),
    ({"domain": "l-shape", "output": {"probes": [[0, 0], [0.5, -0.5]]}}, "/output/probes/1",
     "outside"),
    ({"output": {"boundaries": ["top", "lid"]}}, "/output/boundaries/1", "left, right"),
    ({"domain": "unit-cube", "output": {"stream_function": True}}, "/output/stream_function", "2D"),
    ({**stokes(g=0), "output": {"iteration_errors": True}}, "/output/iteration_errors", "exact"),
    ({"algorithm": {"type": "cmucg", "alpha": 1}}, "/algorithm/alpha", "for cmu, mius or mi2us"),
    ({"algorithm": {"omega": 1}}, "/algorithm/omega", "not for cmucg"),
    ({"algorithm": {"type": "newton", "alpha": 1}}, "/algorithm/type", "cmu, cmug"),
    ({"domain": {"grading": 0.5}}, "/domain/grading", "l-shape"),
    ({"domain": "torus", **stokes(f=[0, 0, "z"])}, "/domain", "unit-square"),
    ({"problem": {"type": "heat", "exact": {"p": 1}}, "element": "rt0-p0"}, "/problem/type",
     "darcy"),
    ({"algorithm": "cmucg", "element": "p1-p0"}, "/algorithm", "take the algorithm mius"),
    ({"algorithm": "direct", "element": "p1-p1"}, "/algorithm", "singular"),
    ({"element": "rt0-p0"}, "/element", "darcy"),
    ({"domain": "unit-cube", "problem": {"type": "darcy", "permeability": [[1, 0], [0, 1]]}},
     "/problem/permeability", "three rows of three"),
    ({"problem": {"type": "darcy", "gravity": [0, 0, -1]}}, "/problem/gravity", "list of 2"),
    ({"problem": "darcy", "algorithm": "fmg"}, "/algorithm", "inexact-uzawa"),
    ({"domain": {"type": "l-shape", "grading": 0.5}, "element": "p1-q0"}, "/element", "uniform"),
    ({"element": "p2-p1", "algorithm": {"type": "multigrid", "pressure": "sor"}},
     "/algorithm/pressure", "mass"),
    (stokes(f=["sinn(x)", 0]), "/problem/f/0", '"sin"'),
    (stokes(f=[0, True]), "/problem/f/1", "formula"),
    (stokes(f="x"), "/problem/f", "list of 2"),
    (stokes(f=[0, 0, 0, 0]), "/problem/f", "each axis"),
    (stokes(g="z"), "/problem/g", "z"),
    (stokes(viscosity="x-0.5"), "/problem/viscosity", "everywhere"),
    (stokes(viscosity=0), "/problem/viscosity", "positive"),
    (stokes(mu=2), "/problem/mu", "div-curl"),
    (stokes(exact={"u": [0, 0]}), "/problem/exact/p", "formula"),
    (stokes(exact={"u": [0, 0], "p": 0}, g=1), "/problem/g", "either exact or g"),
    (stokes(exact={"u": [0, 0], "p": 0}, boundary=[{"on": "top", "traction": [0, 0]}]),
     "/problem/boundary/0/traction", "either exact or boundary"),
    (stokes(parameters={"a": 1, "pi": 3}, g="a"), "/problem/parameters/pi", "Rename"),
    ({"parameters": {"a": "one"}, **stokes(g="a")}, "/parameters/a", "number"),
    ({"parameters": {"a": 1}, **stokes(parameters={"b": 1})}, "/parameters", "problem.parameters"),
    (stokes(boundary={"top": [1, 0]}), "/problem/boundary", '"on"'),
    (stokes(boundary=[{"on": "lid", "velocity": [1, 0]}]), "/problem/boundary/0/on",
     "left, right, bottom, top"),
    (stokes(boundary=[{"velocity": [1, 0]}]), "/problem/boundary/0/on", "missing"),
    (stokes(boundary=[{"on": [], "velocity": [1, 0]}]), "/problem/boundary/0/on", "at least one"),
    (stokes(boundary=[{"on": "top"}]), "/problem/boundary/0", "exactly one"),
    (stokes(boundary=[{"on": "top", "flux": 1}]), "/problem/boundary/0/flux", "darcy"),
    ({"problem": {"type": "darcy", "permeability": [[1, 2], [2, 1]]}}, "/problem/permeability",
     "positive definite"),
    ({"problem": {"type": "darcy", "permeability": [[1, 0.5], [0, 1]]}}, "/problem/permeability",
     "symmetric"),
    ({"problem": {"type": "darcy", "permeability": [1, 0, 0, 1]}}, "/problem/permeability", "rows"),
    ({"domain": "mesh"}, "/domain", "exactly one"),
    (mesh(file="a.msh"), "/domain", "exactly one"),
    ({"domain": {"id": 3}}, "/domain/id", '"file"'),
    ({"domain": {"file": "absent.msh"}}, "/domain/file", "No such file"),
    (mesh(cells=None), "/domain/cells", "missing"),
    (mesh(cells=[[1, 2, 3]]), "/domain/cells/0/2", "from 0 to 2"),
    (mesh(cells=[[0, 1, 2, 0]]), "/domain/cells", "quadrilaterals"),
    (mesh(vertices=[[0, 0], [1, 0], [0]]), "/domain/vertices/2", "2 numbers"),
    (mesh(vertices=[[0, 0], [1, 0], [2, 0]]), "/domain", "flat"),
    (mesh(boundaries={"a": [1, 2]}), "/domain/boundaries/a", "facets"),
    (mesh(curves=[{"on": "slope", "center": [0, 0], "radius": 2}]), "/domain/curves/0",
     "not on the circle"),
    (mesh(curves=[{"on": "slope", "center": [0, 0]}]), "/domain/curves/0/radius", "missing"),
    (mesh(curves=[{"center": [0, 0], "radius": 1}]), "/domain/curves/0/on", "missing"),
    (mesh(curves=[{"on": None, "center": [0, 0], "radius": 1}]), "/domain/curves/0/on", "missing"),
    (mesh(curves=[{"on": "arc", "center": [0, 0], "radius": 1}]), "/domain/curves/0/on", "slope"),
]


@pytest.mark.parametrize("spec, pointer, cure", CASES, ids=[case[1] for case in CASES])
def test_one_mistake_gives_one_fault(spec, pointer, cure):
    found = faults(spec)
    assert list(found) == [pointer]
    assert cure in found[pointer] and "\n" not in found[pointer]


def test_all_faults_come_at_once():
    assert faults({
        "nmae": "x",
        "problem": {"type": "stoks", "f": ["2*", "x"], "viscosity": -1},
        "domain": {"type": "l-shape", "missing_quadrant": 5},
        "algorithm": {"type": "cmu", "alpha": "big", "cycle": "W"},
        "levels": {"last": 20},
        "output": {"boundaries": "lid"},
    }).keys() == {"/nmae", "/problem/type", "/problem/f/0", "/problem/viscosity",
                  "/domain/missing_quadrant", "/algorithm/alpha", "/algorithm/cycle",
                  "/levels/last", "/output/boundaries"}


def test_an_impossible_combination_does_not_hide_a_size_that_is_too_large():
    spec = {"element": "p1-p0", "algorithm": "cmucg", "levels": {"last": 20}}
    assert faults(spec).keys() == {"/algorithm", "/levels/last"}
