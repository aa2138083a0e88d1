"""Every cell of the table of combinations, and every method against the direct solve."""
import itertools
import json
import re

import pytest
from daemon import ROOT, saddle
from solving import faults, long_run, solve

SCHEMA = json.loads(saddle("examples", "--schema").stdout)
CELLS = [(cell["problem"], cell["dimension"], cell["algorithm"], cell["element"])
         for cell in SCHEMA["x-combinations"]]
STABLE = [cell for cell in CELLS
          if cell[2] != "direct" and (cell[0], cell[1], "direct", cell[3]) in CELLS]
# Neither cascadic nor multigrid.
OTHER_METHODS = ["mius", "mi2us", "inexact-uzawa", "nonlinear-uzawa", "bpcg", "direct"]
# Where the pressure's rate on these levels is not the velocity's order, it is at least this.
PRESSURE_RATES = {("stokes", "p1-p0"): 0.6, ("stokes", "p1-p1"): 1.6, ("stokes", "p1-p1-pspg"): 1.6,
                  ("div-curl", "p1-p1"): 1.45}
SMOOTH = {"u": ["sin(x)*sin(y)", "cos(x)*cos(y)+x^3"], "p": "sin(2*x*y)"}


def spec_of(cell, first=2, last=4):
    problem, dimension, algorithm, element = cell
    return {"problem": problem, "domain": "unit-cube" if dimension == 3 else "unit-square",
            "algorithm": algorithm, "element": element,
            "levels": {"first": first - (dimension == 3), "last": last - (dimension == 3)}}


def tightened(spec):
    algorithm = spec["algorithm"]
    if algorithm.startswith("cmu"):
        return {**spec, "level_change": 1e-9}
    options = {"fmg": {"cycles": 40}, "direct": {}}.get(algorithm, {"tolerance": 1e-12})
    return {**spec, "algorithm": {"type": algorithm, **options}}


def errors(spec):
    row = solve(tightened(spec))["levels"][-1]
    return row["error_u"], row["error_p"]


def name(cell):
    return "-".join(map(str, cell))


@pytest.mark.parametrize("cell", CELLS, ids=name)
def test_every_cell_converges(cell):
    problem, dimension, _, element = cell
    spec = spec_of(cell, 3, 5) if dimension == 2 else spec_of(cell)
    if (dimension, element) == (3, "p2-p1") and cell[2].endswith("uzawa"):  # of hundreds of steps
        spec = {**spec_of(cell, 3, 4), "algorithm": {"type": cell[2], "tolerance": 2e-4}}
    row = solve(spec)["levels"][-1]
    order = 2 if element == "p2-p1" else 1
    if (problem, dimension, element) == ("div-curl", 3, "p1-p0"):
        order = 0.75  # on level 3; test_cli_solids.py follows it further
    assert row["rate_p"] > PRESSURE_RATES.get((problem, element), order - 0.05)
    assert row["rate_u"] == (None if problem == "div-curl" else pytest.approx(order, abs=0.1))


@pytest.mark.parametrize("cell, reason, cure", [
    (("stokes", 2, "direct", "p1-p1"), "singular", "mi2us"),
    (("stokes", 2, "cmucg", "p1-p0"), "Schur complement", "mius"),
    (("stokes", 2, "bpcg", "p1-p1-pspg"), "stabilization", "p2-p1"),
    (("stokes", 2, "fmg", "p2-p0"), "continuous pressure", "p1-p1-pspg"),
    (("stokes", 2, "mius", "p2-p1"), "constant pressures", "p1-p0"),
    (("div-curl", 2, "inexact-uzawa", "p1-p0"), "stable", "mius"),
    (("stokes", 2, "fmg", "mini"), "nested spaces", "cmucg"),
    (("stokes", 3, "cmucg", "cr-p0"), "stokes in 2D", "p2-p1"),
    (("darcy", 2, "cmucg", "rt0-p0"), "Schur complement", "inexact-uzawa"),
    (("darcy", 3, "direct", "p2-p1"), "no element for darcy in 3D", "rt0-p0")], ids=str)
def test_a_refusal_gives_the_reason_and_what_works(cell, reason, cure):
    (detail,) = faults(spec_of(cell)).values()
    assert reason in detail and cure in detail


def test_the_manual_has_the_same_table():
    page = (ROOT / "docs" / "methods.md").read_text()
    listed = set()
    for problem, dimension, algorithms, elements in re.findall(
            r"^\| `(\S+)` \| (\d) \| (.*) \| (.*) \|$", page, re.MULTILINE):
        listed |= set(itertools.product([problem], [int(dimension)],
                                        *(re.findall("`(.*?)`", names)
                                          for names in (algorithms, elements))))
    assert listed == set(CELLS)


@long_run
@pytest.mark.parametrize("cell", STABLE, ids=name)
def test_tight_solves_agree_with_the_direct_one(cell):
    slow = cell[1::2] == (3, "p2-p1") and cell[2] not in ("fmg", "multigrid", "cmucg", "bpcg")
    spec = spec_of(cell, 3 - slow, 3 - slow)
    assert errors(spec) == pytest.approx(errors({**spec, "algorithm": "direct"}), rel=1e-6)


HARD = {
    "boundary values": {"problem": {"exact": SMOOTH}, "domain": "l-shape", "element": "p1-q0"},
    "graded": {"problem": {"exact": SMOOTH}, "domain": {"type": "l-shape", "grading": 0.125}},
    "graded darcy": {"problem": "darcy", "domain": {"type": "l-shape", "grading": 0.125}},
    "open": {"problem": {"f": [1, "x*y"], "boundary": [
        {"on": "left", "velocity": ["y*(1-y)", 0]},
        {"on": ["right", "top"], "traction": ["y", 0]}]}},
    "curved": {"problem": {"exact": SMOOTH}, "domain": {
        "type": "mesh", "vertices": [[0, 0], [2, 0], [0, 2], [-2, 0], [0, -2]],
        "cells": [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]], "boundaries": {"arc": [[1, 2]]},
        "curves": [{"on": "arc", "center": [-2, -2], "radius": 20 ** 0.5}]}},
}


@pytest.mark.parametrize("algorithm", ["inexact-uzawa", "nonlinear-uzawa", "bpcg"])
@pytest.mark.parametrize("case", HARD)
def test_agreement_on_harder_problems(case, algorithm):
    def fields(method):
        spec = {"levels": {"first": 3, "last": 3}, **HARD[case], "algorithm": method,
                "output": {"probes": [[0.83, 0.91]]}}
        (probe,) = solve(tightened(spec))["outputs"]["probes"]
        return [*probe["u"], probe["p"]]

    assert fields(algorithm) == pytest.approx(fields("direct"), rel=1e-6, abs=1e-9)


@long_run
@pytest.mark.parametrize("algorithm", OTHER_METHODS)
def test_the_viscosity_changes_no_count(algorithm):
    def table(viscosity):
        problem = {"viscosity": viscosity, "exact": {**SMOOTH, "p": f"{viscosity}*sin(2*x*y)"}}
        rows = solve({"problem": problem, "algorithm": algorithm, "output": {"inf_sup": True},
                      "levels": {"first": 2, "last": 4}})["levels"]
        return [value for row in rows for value in (row["iterations"], row["error_u"],
                                                    row["error_p"] / viscosity, row["inf_sup"])]

    assert table(1e-6) == pytest.approx(table(1), rel=1e-5) == table(1e6)


@pytest.mark.parametrize("cell", [cell for cell in CELLS if cell[2] in OTHER_METHODS], ids=name)
def test_zero_data_give_zero(cell):
    zero = {"stokes": {"u": [0] * cell[1], "p": 0}, "div-curl": {"h": [0] * cell[1]},
            "darcy": {"p": 0}, "elasticity": {"u": [0] * cell[1], "p": 0}}
    spec = {**spec_of(cell, 2, 3), "problem": {"type": cell[0], "exact": zero[cell[0]]}}
    assert [row["error_p"] for row in solve(spec)["levels"]] == [0, 0]


@long_run
@pytest.mark.parametrize("cell", [
    ("div-curl", 2, "mi2us", "p1-p1"), ("stokes", 2, "bpcg", "p1-q0"),
    ("darcy", 2, "inexact-uzawa", "rt0-p0")], ids=name)
def test_threads_change_no_digit(cell):
    def table(threads):
        rows = solve(spec_of(cell, 7, 7), "--threads", threads)["levels"]
        return [{key: value for key, value in row.items() if "seconds" not in key} for row in rows]

    assert table(1) == table(3)
