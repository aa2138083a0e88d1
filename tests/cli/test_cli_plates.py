"""Conditions on facets inside the domain, and conditions that hold no node."""
import math

import pytest
from domains import extruded, levels, named, rectangle, stokes, traction, velocity
from pytest import approx
from solving import solve

CHANNEL = rectangle(4, 1, 8, 2)
THROUGH = [traction("left", 1, 0), traction("right", 0, 0)]


def unused(result):
    return [doubt["message"] for doubt in result["doubts"] if doubt["code"] == "unused-condition"]


def test_a_sheet_pile_resists_as_the_conformal_map_says():
    """One that leaves half of the depth open adds a length of 4 / pi ln(1 / sin(pi / 4))."""
    problem = {"type": "darcy", "boundary": [
        {"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}, {"on": "pile", "flux": 0}]}
    result = solve({"domain": named(CHANNEL, pile=lambda x, y: x == 2 and y >= 0.5),
                    "problem": problem, "levels": levels(3, 5),
                    "output": {"boundaries": ["right", "pile"]}})
    found = result["outputs"]["boundaries"]
    assert 1 / found["right"]["flux"] - 4 == approx(2 / math.pi * math.log(2), rel=0.04)
    assert found["pile"]["flux"] == approx(0, abs=1e-12)
    assert not unused(result) and not any("interior" in text for text in result["warnings"])


@pytest.mark.parametrize("algorithm", ["cmucg", "direct"])
@pytest.mark.parametrize("length", [0.5, 2])
def test_both_sides_get_the_condition(algorithm, length):
    """The plate moves with the flow u = (y (3 - y), 0), whose shear cancels between its sides."""
    domain = named(CHANNEL, plate=lambda x, y: y == 0.5 and 1 <= x <= 1 + length)
    problem = stokes(velocity(["left", "right", "top", "plate"], "y*(3-y)", 0))
    outputs = solve({"domain": domain, "problem": problem, "algorithm": algorithm,
                     "levels": levels(0, 2), "output": {
                         "probes": [[1.2, 0.49], [1.2, 0.51]], "boundaries": ["plate"]}})["outputs"]
    for probe in outputs["probes"]:
        y = probe["at"][1]
        assert [*probe["u"], probe["p"]] == approx([y * (3 - y), 0, 1.6], abs=1e-5)
    assert outputs["boundaries"]["plate"]["force"] == approx([0, 0], abs=1e-5)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_plate_needs_no_vertex_off_its_rim(dimension):
    """A finer mesh, one level lower, has such vertices and the same cells."""
    def flow(fineness, level):
        domain = rectangle(2, 3, 2 * fineness, 3 * fineness)
        zeros = [0] * (dimension - 1)
        if dimension == 3:
            domain = extruded(domain, 3, 3 * fineness)
        domain = named(domain, plate=lambda x, *rest: x == 1 and all(1 <= t <= 2 for t in rest))
        middle = [1.4, 1.55][:dimension - 1]
        result = solve({
            "domain": domain, "levels": levels(level, level), "algorithm": "direct",
            "problem": stokes(traction("left", 1, *zeros), traction("right", 0, *zeros),
                              velocity("plate", 0, *zeros)),
            "output": {"probes": [[x, *middle] for x in (1 - 1e-9, 1 + 1e-9)],
                       "boundaries": ["right", "plate"]}})
        assert not unused(result)
        before, behind = result["outputs"]["probes"]
        assert before["u"] + behind["u"] == approx([0] * 2 * dimension, abs=1e-8)
        assert before["p"] - behind["p"] > 0.3
        found = result["outputs"]["boundaries"]
        return result["levels"][0]["unknowns"], found["right"]["flux"], found["plate"]["force"][0]

    assert flow(1, 2) == approx(flow(2, 1), rel=1e-5)


def test_a_cut_that_would_part_the_domain_is_left_and_doubted():
    domain = named(CHANNEL, walls=lambda x, y: x == 1 or (x == 3 and y <= 0.5))
    result = solve({"domain": domain, "problem": stokes(*THROUGH, velocity("walls", 0, 0)),
                    "levels": levels(1, 2), "output": {"probes": [[1, 0.5], [3, 0.25]]}})
    (message,) = unused(result)
    assert '"walls" has 2 lines inside' in message and "part the domain" in message
    across, on_plate = result["outputs"]["probes"]
    assert across["u"][0] > 0.005 and on_plate["u"] == approx([0, 0], abs=1e-12)


def test_such_a_boundary_has_no_force():
    spec = {"domain": named(CHANNEL, dam=lambda x, y: x == 1), "levels": levels(1, 2),
            "problem": stokes(*THROUGH, velocity("dam", 0, 0))}
    assert '"dam"' in unused(solve(spec))[0]
    outputs = solve({**spec, "output": {"boundaries": ["dam", "right"]}})["outputs"]["boundaries"]
    assert outputs["dam"]["force"] == [None, None]
    assert outputs["dam"]["flux"] == approx(outputs["right"]["flux"])


def test_inner_facets_without_a_condition_are_not_cut():
    """Only as part of a wall do they look like a plate that was meant."""
    def run(test):
        result = solve({"domain": named(CHANNEL, extra=test), "problem": stokes(*THROUGH),
                        "levels": levels(1, 2), "output": {"boundaries": ["right"]}})
        assert result["outputs"]["boundaries"]["right"]["flux"] == approx(1 / 48)
        assert any("interior" in text for text in result["warnings"])
        return unused(result)

    assert run(lambda x, y: x == 2) == []
    assert '"extra" has 1 line inside' in run(lambda x, y: (x, y) == (1.5, 0.5) or (
        x >= 2 and y == 1))[0]


def with_all(mesh):
    return {**mesh, "boundaries": {**mesh["boundaries"],
                                   "all": sum(mesh["boundaries"].values(), [])}}


SQUARE = with_all(rectangle(1, 1, 2, 2))
CUBE = with_all(extruded(rectangle(1, 1, 1, 1), 1, 1))


@pytest.mark.parametrize("domain, conditions, words", [
    (SQUARE, [velocity("all", 0, 0), velocity("top", "x*(1-x)", 0)], "list this one first"),
    (CUBE, [velocity("all", 0, 0, 0), velocity("top", "x*(1-x)", 0, 0)], "index 1"),
    (SQUARE, [traction(["right", "top"], 1, 0), velocity("top", 0, 0)], "in any order"),
    (SQUARE, [velocity("top", "x*(1-x)", 0), velocity("all", 0, 0)], None),
    (SQUARE, [velocity("top", "x*(1-x)", 0), velocity(["left", "top"], 0, 0)], None),
    (SQUARE, [velocity("all", 0, 0), velocity("top", 0, 0)], None),
])
def test_an_overridden_condition_is_doubted(domain, conditions, words):
    found = unused(solve({"domain": domain, "problem": stokes(*conditions),
                          "levels": levels(1, 2)}))
    assert len(found) == (words is not None)
    assert all(words in message and '"top"' in message for message in found)


def test_a_lid_whose_nodes_all_lie_on_walls_is_doubted():
    def run(level):
        return unused(solve({"domain": "unit-cube", "problem": stokes(velocity("top", 1, 0, 0)),
                             "levels": levels(level, level)}))

    assert "no node on level 0" in run(0)[0] and run(1) == []
