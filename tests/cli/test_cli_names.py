"""Boundaries and regions that a spec names, by tests or by lists."""
import math

import pytest
from domains import disk, levels, quadratic_file, rectangle, stokes, traction, velocity
from pytest import approx
from solving import faults, solve

CHANNEL = {**rectangle(4, 1, 4, 2), "boundaries": {}}
ENDS = {"inlet": "x < 1e-6", "outlet": "x > L - 1e-6"}


@pytest.mark.parametrize("source", ["built-in", "inline", "file"])
def test_tests_name_the_ends_of_a_channel(source, tmp_path):
    (tmp_path / "channel.msh").write_text(quadratic_file(CHANNEL, {}))
    domain = {"built-in": {}, "inline": CHANNEL, "file": {"file": str(tmp_path / "channel.msh")}}
    length = 1 if source == "built-in" else 4
    outputs = solve({
        "domain": {**domain[source], "boundaries": {**ENDS, "middle": "abs(x - L/2) < 1e-6"}},
        "problem": stokes(velocity("inlet", "6*y*(1-y)", 0), traction("outlet", 0, 0),
                          parameters={"L": length}),
        "algorithm": "direct", "levels": levels(1, 1),
        "output": {"boundaries": ["outlet", "middle"], "probes": [[0, 0.5]]}})["outputs"]
    assert [side["flux"] for side in outputs["boundaries"].values()] == approx([1, 1])
    assert outputs["probes"][0]["p"] == approx(12 * length)


def test_a_curve_follows_a_tested_boundary():
    domain = {**disk(12), "boundaries": {"circle": "r > 0.99"},
              "curves": [{"on": "circle", "center": [0, 0], "radius": 1}]}
    result = solve({"domain": domain, "levels": levels(2, 2), "output": {"integrals": {"area": 1}}})
    assert result["levels"][-1]["area"] == approx(math.pi, rel=1e-5)


def test_a_border_through_cells_is_warned_of():
    def warnings(test):
        return solve({"domain": {"regions": {"clay": test}}}, "--check")["warnings"]
    assert warnings("y < 0.5") == warnings("y < x") == []
    assert '"clay" changes inside 4 of 8 coarse cells' in warnings("y < 0.3")[0]


@pytest.mark.parametrize("field, names, pointer, words", [
    ("boundaries", {"a": "x > 5"}, "/a", "reaches from (0, 0) to (1, 1)"),
    ("boundaries", {"a": "x - 1"}, "/a", "Write a comparison"),
    ("boundaries", {"a": "z < 1"}, "/a", "no z"),
    ("boundaries", {"a": 3}, "/a", "a test such as"),
    ("boundaries", {"a": [[0, 99]]}, "/a/0/1", "0 to 8"),
    ("boundaries", {"a": [[0, 0]]}, "", "not a side of any cell"),
    ("boundaries", {"left": "x < 0.1"}, "", 'already has a boundary "left"'),
    ("boundaries", ["x < 0.1"], "", "an object such as"),
    ("regions", {"a": "y < 0.1"}, "/a", "No centroid of the 8 coarse cells"),
    ("regions", {"a": [8]}, "/a/0", "0 to 7"),
    ("regions", {"a": []}, "/a", "a list of cell numbers"),
    ("regions", {"": [0]}, "", "Give it a name"),
])
def test_faulty_names_are_refused_once(field, names, pointer, words):
    found = faults({"domain": {field: names}, "problem": stokes(velocity("a", 0, 0))})
    assert list(found) == [f"/domain/{field}{pointer}"] and words in "".join(found.values())


def test_a_thick_test_inside_the_domain_is_refused():
    domain = {**rectangle(3, 3, 3, 3), "boundaries": {"a": "max(abs(x-1.5), abs(y-1.5)) < 0.6"}}
    assert "describes no plate or section" in faults({"domain": domain})["/domain/boundaries/a"]
