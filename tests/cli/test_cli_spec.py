"""Defaults, the filled-in spec and the JSON Schema."""
import json
import os

import jsonschema
import pytest
from daemon import ROOT, saddle
from domains import levels, rectangle
from solving import example, faults, filled, run, solve

SCHEMA = json.loads(saddle("examples", "--schema").stdout)
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
MANUAL = "".join((ROOT / "docs" / page).read_text() for page in ("job-spec.md", "methods.md"))
EXAMPLES = sorted(path.stem for path in (ROOT / "schema" / "examples").glob("*.json"))

SQUARE = {"type": "mesh", "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]],
          "cells": [[0, 1, 2], [0, 2, 3]], "boundaries": {"lid": [[2, 3]], "out/let": [[1, 2]]}}
VARIED = [
    {},
    {"domain": "unit-cube", "output": {"probes": [[0.5, 0.5, 1]], "solution": True}},
    {"domain": {"type": "l-shape", "grading": "1/8", "missing_quadrant": 2}, "level_change": 0.1},
    {"problem": "div-curl", "algorithm": {"type": "mius", "R0": None, "report": "trial"}},
    {"problem": {"type": "darcy", "permeability": [[2, "x/9"], ["x/9", 1]], "f": "x",
                 "boundary": [{"on": "left", "pressure": 1}, {"on": ["top"], "flux": "x"}]}},
    {"algorithm": {"type": "multigrid", "tolerance": 0, "start": "random"}, "element": "p2-p1"},
    {"domain": {**SQUARE, "curves": [{"on": "lid", "center": [0.5, 0.5], "radius": "sqrt(0.5)"}]},
     "problem": {"parameters": {"U": 2}, "viscosity": "1/U",
                 "boundary": [{"on": "lid", "velocity": ["U", 0]},
                              {"on": "out/let", "traction": [0, 0]}]},
     "target_error": 1e-3, "output": {"boundaries": ["lid"], "stream_function": True}},
]


@pytest.mark.parametrize("spec", VARIED + [example(name).get("base", example(name))
                                           for name in EXAMPLES],
                         ids=[*range(len(VARIED)), *EXAMPLES])
def test_a_filled_in_spec_is_a_fixed_point_and_fits_the_schema(spec):
    once = filled(spec)
    assert solve(once, "--check")["spec"] == once
    VALIDATOR.validate(spec)
    VALIDATOR.validate(once)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_has_a_title_and_a_description_and_is_built_in(name):
    spec = example(name)
    assert spec["name"] and spec.pop("description")
    assert json.loads(saddle("examples", name).stdout) == spec


@pytest.mark.parametrize("spec", [
    {"algoritm": "cmu"}, {"element": "p3"}, {"algorithm": {"type": "cmucg", "alpha": 1}},
    {"levels": {"last": 2.5}}, {"domain": {"type": "l-shape", "grading": 0}},
    {"problem": {"boundary": [{"velocity": [0, 0]}]}},
], ids=str)
def test_the_schema_refuses_what_the_program_refuses(spec):
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert not VALIDATOR.is_valid(spec)
    assert faults(spec)


@pytest.mark.parametrize("spec, element, algorithm", [
    ({}, "p2-p1", "cmucg"),
    ({"domain": "unit-cube"}, "p1-p1-pspg", "fmg"),
    ({"problem": "div-curl"}, "p1-p1", "mi2us"),
    ({"problem": "darcy"}, "rt0-p0", "hybrid-cg"),
    ({"element": "p1-p0"}, "p1-p0", "mius"),
    ({"algorithm": "mi2us"}, "p1-p1", "mi2us"),
    ({"algorithm": {"inner": "cholesky"}}, "p2-p1", "cmucg"),
    ({"Element": "Taylor-Hood", "ALGORITHM": {"Type": " CMUG "}}, "p2-p1", "cmug"),
    ({"element": "P2\u2013P0", "algorithm": "Inexact_Uzawa", "domain": None}, "p2-p0",
     "inexact-uzawa"),
], ids=str)
def test_element_and_algorithm_follow_from_the_rest(spec, element, algorithm):
    spec = filled(spec)
    assert (spec["element"], spec["algorithm"]["type"]) == (element, algorithm)


@pytest.mark.parametrize("spec, first, last", [
    ({}, 4, 7), ({"domain": "unit-cube"}, 2, 5), ({"domain": SQUARE}, 1, 7),
    ({"levels": {"first": 2}}, 2, 7), ({"levels": {"first": 8}}, 8, 8),
    ({"levels": {"last": "6"}}, 4, 6), ({"levels": {"last": 2}}, 1, 2),
], ids=range(7))
def test_levels_are_sized_to_the_domain(spec, first, last):
    assert filled(spec)["levels"] == {"first": first, "last": last}


@pytest.mark.skipif(os.environ.get("SANITIZE") == "1", reason="ASan has memory of its own")
@pytest.mark.parametrize("spec", [
    {"levels": {"last": 9}},
    {"algorithm": "mius", "levels": {"last": 9}},
    {"problem": "div-curl", "levels": {"last": 10}},
    {"algorithm": {"type": "nonlinear-uzawa", "tolerance": 0.1}, "levels": {"first": 9, "last": 9}},
    {"domain": "unit-cube", "levels": {"last": 7}},
    {"problem": {"viscosity": "1 + x"}, "levels": {"last": 7}},
    {"problem": {"viscosity": "1 + x"}, "levels": {"last": 8}},
    {"problem": "darcy", "domain": rectangle(1, 1, 170, 170), "levels": levels(0, 0)},
])
def test_the_memory_estimate_is_near_the_peak(spec):
    spec = {**spec, "threads": 2}
    assert solve(spec)["peak_memory_mb"] == pytest.approx(solve(spec, "--check")["memory_mb"],
                                                          rel=0.15)


def test_a_target_error_may_use_every_level_that_fits():
    spec = {"target_error": 1e-9, "limits": {"memory_mb": 1000}}
    summary = solve(spec, "--check")
    assert summary["memory_mb"] <= 1000
    last = summary["spec"]["levels"]["last"]
    assert f"fits is {last}" in faults({**spec, "levels": {"last": last + 1}})["/levels/last"]


@pytest.mark.parametrize("spec, order, measure", [
    ({}, 2, "h"), ({"element": "p2-p0"}, 1, "h"), ({"domain": "l-shape"}, 1 / 3, "unknowns"),
    ({"domain": {"type": "l-shape", "grading": 0.125}}, 1, "unknowns"),
], ids=str)
def test_a_bare_constant_follows_the_discretization_error(spec, order, measure):
    assert filled({**spec, "level_change": "1/16"})["level_change"] == {
        "constant": 0.0625, "order": order, "measure": measure, "residual": "previous"}


def test_level_change_is_auto_unless_a_threshold_is_described():
    assert filled({})["level_change"] == "auto"
    assert filled({"level_change": {"residual": "current"}})["level_change"]["constant"] == 0.0625
    summary = solve({"algorithm": "direct", "level_change": 0.1}, "--check")
    assert "level_change" not in summary["spec"] and "no effect" in summary["warnings"][0]


def test_upper_and_lower_case_r0_differ():
    algorithm = filled({"algorithm": {"type": "mius", "r0": 5, "R0": None}})["algorithm"]
    assert (algorithm["R0"], algorithm["r0"]) == (None, 5)


def test_missing_data_are_zero_once_any_is_given():
    problem = filled({"problem": {"boundary": [{"on": "TOP", "velocity": [1, 0]}]}})["problem"]
    assert (problem["f"], problem["g"], "exact" in problem) == ([0, 0], 0, False)


def test_parameters_may_stand_at_the_top():
    problem = filled({"parameters": {"Re": "10^2"}, "problem": {"viscosity": "1/Re"}})["problem"]
    assert problem["parameters"] == {"Re": 100}
    assert filled({"parameters": {"a": 1}, "problem": "darcy"})["problem"]["type"] == "darcy"


def test_a_limit_past_the_machine_is_lowered_with_a_warning():
    summary = solve({"limits": {"memory_mb": 1e9}}, "--check")
    assert summary["spec"]["limits"] == filled({})["limits"]
    assert "memory_mb" in summary["warnings"][0]


def test_triangles_may_have_three_coordinates():
    flat = {**SQUARE, "vertices": [[*vertex, 0] for vertex in SQUARE["vertices"]]}
    assert filled({"domain": flat})["element"] == "p2-p1"


def choices_of(field):
    schema = SCHEMA["properties"][field]
    names = [choice["name"] for choice in schema.get("anyOf", [schema])[0]["x-choices"]]
    assert len(names) >= 3
    return names


@pytest.mark.parametrize("problem", choices_of("problem"))
@pytest.mark.parametrize("dimension, domain", [(2, "unit-square"), (3, "unit-cube")])
def test_exactly_the_listed_combinations_are_accepted(problem, dimension, domain):
    for element in choices_of("element"):
        base = {"problem": problem, "domain": domain, "element": element}
        said = run({"base": base, "vary": {"algorithm": choices_of("algorithm")}}, "--check").stderr
        for index, algorithm in enumerate(choices_of("algorithm")):
            refused = f"/vary/algorithm/{index}:" in said or "/base/" in said
            cell = {"problem": problem, "dimension": dimension, "element": element,
                    "algorithm": algorithm}
            assert refused != (cell in SCHEMA["x-combinations"]), cell


def test_the_manual_names_every_choice():
    """tests/api/test_api_manual.py looks for the fields."""
    def names(schema):
        yield from (choice["name"] for choice in schema.get("x-choices", []))
        for member in schema.get("properties", {}).values():
            yield from names(member)
        for inner in [*schema.get("anyOf", []), *filter(None, [schema.get("items")])]:
            yield from names(inner)

    assert [name for name in names(SCHEMA) if f"`{name}`" not in MANUAL] == []


@pytest.mark.parametrize("domain, element", [("unit-cube", "p1-p1-pspg"), ("unit-square", "p1-q0")])
@pytest.mark.parametrize("problem", [{"reaction": 1}, {"viscosity": "1 + x"}])
def test_an_algorithm_that_was_not_named_is_not_blamed(domain, element, problem):
    found = faults({"domain": domain, "element": element, "problem": problem})
    assert list(found) == ["/element"]
