"""Quantities as columns; integrals, torques and sections; error bars and their targets."""
import csv
import io
import math

import pytest
from domains import annulus, extruded, levels, moved, named, rectangle, stokes, traction, velocity
from pytest import approx
from solving import example, failure, faults, filled, printed, solve

POISEUILLE = stokes(velocity("left", "4*y*(1-y)", 0), traction("right", 0, 0))
LID = stokes(velocity("top", "16*x^2*(1-x)^2", 0))
SEEPAGE = {"type": "darcy", "boundary": [{"on": "left", "pressure": 1},
                                         {"on": "right", "pressure": 0}]}


def bars(spec):
    return solve(spec)["outputs"]["quantities"]


def values(spec):
    return {name: bar["value"] for name, bar in bars(spec).items()}


def checkerboard(kappa, last, **more):
    return {"problem": {**SEEPAGE, "permeability": f"if((x-0.5)*(y-0.5)>0,1,{kappa})"},
            "levels": levels(3, last), "output": {"boundaries": ["right"]}, **more}


def test_every_output_is_a_column_of_every_level_after_the_old_ones():
    spec = {"problem": LID, "levels": levels(2, 4)}
    asked = {"boundaries": ["top", "top"], "probes": [[0.3, 0.6]], "stream_function": True,
             "integrals": {"energy": "u_x^2 + u_y^2"}}
    plain, result = solve(spec), solve({**spec, "output": asked})
    names = ["top.force_x", "top.force_y", "top.torque_z", "top.flux", "probe1.u_x", "probe1.u_y",
             "probe1.p", "probe1.psi", "psi_min", "psi_max", "energy"]
    outputs, last = result["outputs"], result["levels"][-1]
    assert list(outputs["quantities"]) == names
    assert [bar["value"] for bar in outputs["quantities"].values()] == [last[n] for n in names]
    assert last["top.force_x"] == outputs["boundaries"]["top"]["force"][0]
    assert last["probe1.psi"] == outputs["probes"][0]["psi"]
    for before, row in zip(plain["levels"], result["levels"], strict=True):
        assert list(row) == [*before, *names]
        assert all(row[key] == approx(before[key], rel=1e-9) for key in before
                   if "seconds" not in key)
        direct = values({**spec, "output": asked, "algorithm": "direct",
                         "levels": levels(row["level"], row["level"])})
        assert {name: row[name] for name in names} == approx(direct, abs=0.032 / 4**row["level"])


def test_a_study_has_its_quantities_in_each_format_and_their_names_stay_text():
    name = "=A1&B_2%"
    study = {"base": {"problem": stokes(velocity("top", "U*x*(1-x)", 0), parameters={"U": 1}),
                      "levels": levels(2, 3),
                      "output": {"boundaries": ["top"], "integrals": {name: "U"}}},
             "vary": {"parameters.U": [1, 2]}}
    rows = list(csv.DictReader(io.StringIO(printed(study, "--format", "csv"))))
    assert [float(row[f"'{name}"]) for row in rows] == approx([1, 1, 2, 2])
    assert float(rows[3]["top.force_x"]) == approx(2 * float(rows[1]["top.force_x"]))
    assert r"top.flux & =A1\&B\_2\% \\" in printed(study, "--format", "latex")
    assert "| top.force_x |" in printed(study, "--format", "markdown")


def test_rows_of_jobs_with_different_outputs_have_the_same_keys():
    first, second = solve({"base": {"problem": POISEUILLE, "levels": levels(2, 2)},
                           "vary": {"output.boundaries": [["left"], ["right"]]}})
    assert list(first) == list(second)
    assert (first["left.flux"], first["right.flux"]) == (approx(-2 / 3), None)


def test_a_name_that_ends_like_a_references_column_keeps_its_digits():
    base = {"levels": levels(1, 1), "parameters": {"percent": 1},
            "output": {"integrals": {"loss.percent": "percent/2"}}}
    text = printed({"base": base, "vary": {"parameters.percent": [0.00125]}},
                   "--columns", "parameters.percent,loss.percent")
    assert text.split()[2:] == ["0.00125", "0.000625"]


def test_a_study_varies_an_integrand():
    rows = solve({"base": {"levels": levels(1, 1)}, "vary": {"output.integrals.a": ["x", "x^2"]}})
    assert [row["a"] for row in rows] == approx([1 / 2, 1 / 3])


@pytest.mark.parametrize("domain, level", [("unit-square", 6), (rectangle(1, 1, 6, 6), 1)],
                         ids=["lattice", "packed"])
def test_integrals_of_poiseuille_flow_under_an_ambient_pressure(domain, level):
    problem = stokes(velocity("left", "4*y*(1-y)", 0), traction("right", -1e5, 0),
                     parameters={"P": 1e5})
    spec = {"problem": problem, "domain": domain, "levels": levels(level, level), "output": {
        "integrals": {"energy": "u_x^2 + U_Y^2", "moment": "x*(p - P)", "area": 1,
                      "power": {"of": "(p - P)*u_x", "on": "left"},
                      "rim": {"of": "1 + x", "on": ["top", "right", "TOP"]}}}}
    assert values(spec) == approx(
        {"energy": 8 / 15, "moment": 4 / 3, "area": 1, "power": 16 / 3, "rim": 3.5}, rel=1e-7)


LINEAR = {2: ["1 + y", "2*x"], 3: ["1 + y", "2*z", "3*x"]}


@pytest.mark.parametrize("element, dimension", [
    ("p2-p1", 2), ("p2-p0", 2), ("p1-q0", 2), ("mini", 2), ("cr-p0", 2),
    ("p1-p1-pspg", 2), ("p1-p1-pspg", 3), ("p2-p1", 3)])
def test_each_element_integrates_a_linear_flow_and_finds_its_torque(element, dimension):
    """Its stress is uniform, and on the side x = 1 it is (0, 3) in 2D and (0, 1, 3) in 3D."""
    found = values({
        "problem": {"exact": {"u": LINEAR[dimension], "p": 0}}, "element": element,
        "algorithm": "direct", "domain": "unit-square" if dimension == 2 else "unit-cube",
        "levels": levels(2, 2), "output": {"boundaries": ["right"], "integrals": {
            "a": "u_x*u_y", "b": {"of": "y*u_x", "on": "right"}}}})
    assert (found["a"], found["b"]) == approx((1.5, 5 / 6))
    torque = [found[f"right.torque_{axis}"] for axis in ("z" if dimension == 2 else "xyz")]
    assert torque == approx([-3] if dimension == 2 else [-1, 3, -1])


@pytest.mark.parametrize("problem, integrand, value", [
    ({"type": "darcy", "exact": {"p": "5 - x - 2*y"}}, "u_x*u_y + p", 5.5),
    ({"type": "div-curl", "exact": {"h": [2, -1]}}, "x*u_x*u_y", -1)])
def test_the_other_problems_have_integrals(problem, integrand, value):
    spec = {"problem": problem, "levels": levels(3, 3), "output": {"integrals": {"a": integrand}}}
    assert values(spec)["a"] == approx(value, rel=1e-2 if problem["type"] == "div-curl" else 1e-7)


def test_an_integral_that_is_not_finite_says_so():
    result = solve({"levels": levels(2, 4), "output": {"integrals": {"root": "sqrt(p)"}}})
    assert result["outputs"]["quantities"]["root"]["value"] is None
    assert ['"root" has no value' in warning for warning in result["warnings"]] == [True]


def test_the_torque_on_a_turning_cylinder_is_couettes():
    found = bars({"problem": stokes(velocity("bottom", "-y", "x"), viscosity=3),
                  "domain": annulus(), "levels": levels(1, 3),
                  "output": {"boundaries": ["bottom", "top"]}})
    for name, sign in (("bottom", -1), ("top", 1)):
        bar = found[f"{name}.torque_z"]
        assert abs(bar["value"] - sign * 16 * math.pi) <= 2 * bar["estimate"] < 0.1


def test_the_torque_of_water_at_rest_is_that_of_its_weight():
    walls = ["left", "right", "bottom", "top"]
    found = values({"domain": moved(rectangle(2, 1, 2, 2), lambda x, y: (x + 3, y)),
                    "problem": stokes(f=[0, -9810]), "levels": levels(1, 1),
                    "output": {"boundaries": walls}})
    assert sum(found[f"{wall}.torque_z"] for wall in walls) == approx(-9810 * 2 * 4)


def sections():
    return named(rectangle(4, 4, 4, 4), across=lambda x, y: x == 2,
                 slanted=lambda x, y: x == y,
                 stepped=lambda x, y: (x, y) in [(1, 0), (1, 1), (1, 2), (2, 3), (2, 4)],
                 apart=lambda x, y: x == 3 and y != 2,
                 closed=lambda x, y: (x, y) in [(1, 1), (2, 1), (2, 2)])


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_flux_through_a_section_is_counted_along_its_normal(dimension):
    """The flow is (x, 0), which a closed section holds a source for."""
    names = ["across", "slanted", "stepped", "apart"] + ["closed"] * (dimension == 2)
    rest = [0] * (dimension - 2)
    result = solve({
        "domain": sections() if dimension == 2 else extruded(sections(), 1, 2),
        "problem": {"exact": {"u": ["x", 0, *rest], "p": 0}}, "levels": levels(1, 1),
        "algorithm": "direct", "output": {"boundaries": names, "integrals": {
            "along": {"of": "u_x", "on": "slanted"}, "all": {"of": 1, "on": "closed"}}}})
    found = result["outputs"]["boundaries"]
    assert [found[name]["flux"] for name in names] == approx([8, 8, 5.5, 6, 0.5][:len(names)])
    assert found["across"]["normal"] == [1, 0, *rest]
    assert found["slanted"]["normal"] == approx([0.5**0.5, -0.5**0.5, *rest])
    assert found.get("closed", {"normal": [None] * 2})["normal"] == [None] * 2
    row = result["levels"][0]
    assert (row["along"], row["all"]) == approx((8 * 2**0.5, 2 + 2**0.5))
    assert "across.force_x" not in row and "interior" not in str(result["warnings"])


@pytest.mark.parametrize("domain", [sections(), extruded(sections(), 1, 1)], ids=["2d", "3d"])
def test_what_seeps_in_passes_every_section(domain):
    """And the integral of u_x is that flux times the length."""
    found = values({"domain": domain, "problem": {**SEEPAGE, "permeability": "1 + x*y"},
                    "levels": levels(1, 2),
                    "output": {"boundaries": ["right", "across", "slanted", "stepped"],
                               "integrals": {"mean": "u_x/4"}}})
    assert list(found.values()) == approx([found["right.flux"]] * 5)


@pytest.mark.parametrize("algorithm", ["cmucg", "cmu", "fmg"])
def test_the_l2_error_is_of_third_order_and_that_of_the_discrete_solution(algorithm):
    spec = {"element": "p2-p1", "levels": levels(4, 6), "output": {"l2_error": True}}
    rows = solve({**spec, "algorithm": algorithm})["levels"]
    [direct] = solve({**spec, "algorithm": "direct", "levels": levels(5, 5)})["levels"]
    assert [row["rate_u_l2"] for row in rows] == [None, approx(3, abs=0.05), approx(3, abs=0.05)]
    assert rows[1]["error_u_l2"] == approx(direct["error_u_l2"], rel=0.02)


def test_the_l2_error_of_an_interpolant():
    """On two triangles no node of P1 is free, and x^2 becomes x."""
    [row] = solve({"problem": {"exact": {"u": ["x^2", 0], "p": 0}}, "element": "p1-p1-pspg",
                   "domain": {"type": "unit-square", "pattern": "diagonal"}, "levels": levels(0, 0),
                   "output": {"l2_error": True}})["levels"]
    assert row["error_u_l2"] == approx(30**-0.5)


@pytest.mark.parametrize("domain, level", [("unit-cube", 2), (extruded(sections(), 4, 4), 0)],
                         ids=["lattice", "packed"])
def test_the_l2_error_of_taylor_hood_on_tetrahedra(domain, level):
    """The solution is the interpolant of x^3 nearly enough, whose error is known along an edge."""
    spec = {"problem": {"exact": {"u": [0, "x^3", 0], "p": 0}}, "element": "p2-p1",
            "domain": domain, "levels": levels(level, level), "output": {"l2_error": True}}
    h, volume = (1 / 4, 1) if domain == "unit-cube" else (1, 64)
    assert solve(spec)["levels"][0]["error_u_l2"] == approx(h**3 * (volume / 840)**0.5, rel=0.02)


@pytest.mark.parametrize("problem, column", [("darcy", "error_u"), ("div-curl", "error_p")])
def test_the_other_problems_errors_are_in_l2_already(problem, column):
    spec = {"problem": problem, "levels": levels(3, 3), "output": {"l2_error": True}}
    [row] = solve(spec)["levels"]
    assert row["error_u_l2"] == row[column] > 0


@pytest.mark.parametrize("kappa, order", [(4, 1.17), (10, 0.74), (100, 0.14)])
def test_the_estimate_is_honest_at_a_low_order(kappa, order):
    bar = bars(checkerboard(kappa, 6))["right.flux"]
    error = kappa**0.5 - bar["value"]
    assert bar["order"] == approx(order, abs=0.02) and error <= bar["estimate"] <= 3 * error
    assert abs(bar["extrapolated"] - kappa**0.5) < error * (0.05 if kappa < 100 else 0.6)


@pytest.mark.parametrize("options", [{}, {"algorithm": "direct"}, {"algorithm": "bpcg"},
                                     {"element": "p2-p0"}], ids=str)
def test_an_exact_value_has_only_the_iterations_error(options):
    bar = bars({"problem": stokes(velocity("left", "4*y*(1-y)", "sin(pi*y)"),
                                  traction("right", 0, 0)), "levels": levels(2, 5),
                "output": {"boundaries": ["right"]}, **options})["right.flux"]
    assert abs(bar["value"] - 2 / 3) <= 2 * bar["estimate"] < 1e-3 and bar["order"] is None


def test_a_method_that_stops_early_keeps_its_value_and_owns_up_to_it():
    spec = {"problem": POISEUILLE, "level_change": 50, "output": {"boundaries": ["right"]}}
    bar = bars({**spec, "levels": levels(2, 4)})["right.flux"]
    error = abs(bar["value"] - 2 / 3)
    assert error > 1e-4 and error / 2 <= bar["estimate"] <= 3 * error


def test_an_oscillating_value_has_an_estimate_but_no_order():
    """The cell around x = 1/3 has its centre on one side of it, and then on the other."""
    result = solve({"problem": SEEPAGE, "domain": {"type": "unit-square", "pattern": "diagonal"},
                    "levels": levels(2, 5), "output": {"probes": [[1 / 3, 0.5 + 1e-6]]}})
    errors = [row["probe1.p"] - 2 / 3 for row in result["levels"]]
    bar = result["outputs"]["quantities"]["probe1.p"]
    assert (bar["order"], bar["extrapolated"]) == (None, None) and "no steady order" in bar["note"]
    assert max(map(abs, errors[-2:])) / 4 <= bar["estimate"] <= 4 * max(map(abs, errors[-2:]))


def pressed(traction_y, **material):
    """A block in a smooth box."""
    return {"type": "elasticity", "poisson": 0.25, **material, "boundary": [
        {"on": ["left", "right", "bottom"], "slip": True}, traction("top", 0, traction_y)]}


@pytest.mark.parametrize("problem, quantity, true", [
    (pressed(-1, young="if(y < 1/3, 1, 10)"), "top.flux", -(1 / 3 + 2 / 30) / 1.2),
    (pressed("if(x < 0.797, -1, 0)"), "bottom.force_y", -0.797),
    (SEEPAGE, "cut", 0.45 - 0.45**2 / 2)], ids=["modulus", "traction", "integrand"])
def test_the_estimate_is_honest_where_a_jump_cuts_cells(problem, quantity, true):
    output = {"boundaries": ["top", "bottom"], "integrals": {"cut": "if(x < 0.45, p, 0)"}}
    bar = bars({"problem": problem, "levels": levels(2, 4), "output": output})[quantity]
    assert 1 <= bar["estimate"] / abs(bar["value"] - true) <= 5


@pytest.mark.parametrize("factor", ["if(x < 0.25, 1, 0)", "1 + abs(x - 0.3)^3"])
def test_a_jump_along_the_cells_or_a_kink_does_not_widen_the_bar(factor):
    bar = bars({"problem": SEEPAGE, "levels": levels(3, 5),
                "output": {"integrals": {"a": f"p^2 * ({factor})"}}})["a"]
    assert bar["order"] == approx(2, abs=0.1)
    assert bar["estimate"] < 1.5 * abs(bar["value"] - bar["extrapolated"])


def test_a_rough_estimate_allows_for_the_first_order_of_a_jump_in_the_viscosity():
    """An element whose pressure may jump gives the value."""
    spec = {"domain": {**rectangle(2, 1, 4, 2), "regions": {"drop": "abs(x - 1) < .5 and y < .5"}},
            "problem": {"viscosity": {"regions": {"drop": 0.01}, "else": 1},
                        "f": {"regions": {"drop": [0, 1]}, "else": [0, 0]},
                        "boundary": [{"on": ["top", "left"], "slip": True}]},
            "output": {"probes": [[0.7, 0.3], [1.3, 0.8]]}}
    rough = bars({**spec, "levels": levels(0, 3)})
    for name, bar in bars({**spec, "element": "p2-p0", "levels": levels(3, 5)}).items():
        error = abs(rough[name]["value"] - bar["value"])
        assert error <= 2 * rough[name]["estimate"] + bar["estimate"], name


@pytest.mark.parametrize("problem, first, words", [
    (LID, 4, "three levels"), (stokes(velocity("top", 1, 0)), 2, "do not fall")])
def test_without_grounds_there_is_no_estimate(problem, first, words):
    bar = bars({"problem": problem, "levels": levels(first, 5),
                "output": {"boundaries": ["top"]}})["top.force_x"]
    assert (bar["estimate"], bar["extrapolated"], bar["order"]) == (None,) * 3
    assert words in bar["note"] and bar["value"] < 0


def test_the_cylinders_drag_meets_its_target():
    relative = 1e-4
    result = solve({**example("flow-cylinder"), "levels": None,
                    "output": {"boundaries": ["cylinder"]},
                    "target_error": {"quantity": "cylinder.force_x", "relative": relative}})
    bar = result["outputs"]["quantities"]["cylinder.force_x"]
    assert bar["value"] == approx(132.35745, rel=relative) and bar["estimate"] < relative * 132.4
    assert result["doubts"] == [] and len(result["levels"]) <= 5


def test_a_target_stops_at_the_first_level_that_meets_it():
    """The errors are 0.54% on level 5, and 0.24% on level 6."""
    target = {"quantity": "Right.Flux", "relative": 0.005}
    result = solve(checkerboard(4, 9, target_error=target))
    assert result["levels"][-1]["level"] == 6 and result["spec"]["target_error"] == target
    assert filled({"target_error": {"relative": 0.01}})["target_error"] == 0.01


@pytest.mark.parametrize("spec, quantity, words, last", [
    (checkerboard(4, 5), "right.flux", "Raise levels.last", 5),
    (checkerboard(4, 4), "right.flux", "three levels", 4),
    (checkerboard(100, None), "right.flux", "At its order", 6),
    (checkerboard(4, None, output={"integrals": {"a": "x-y"}}), "a", "zero", 6),
    ({"problem": stokes(velocity("top", 1, 0)), "levels": {"first": 1},
      "output": {"boundaries": ["top"]}}, "top.force_x", "infinite", 6)])
def test_a_target_that_is_missed_says_why_and_soon(spec, quantity, words, last):
    result = failure({**spec, "target_error": {"quantity": quantity, "relative": 1e-4}})
    assert result["error"]["code"] == "target-not-met" and words in result["error"]["message"]
    assert result["levels"][-1]["level"] == last and quantity in result["outputs"]["quantities"]


def test_threads_change_no_quantity():
    spec = {"problem": LID, "levels": levels(5, 7),
            "output": {"boundaries": ["top"], "integrals": {"a": "p*u_x*x"}}}
    assert bars({**spec, "threads": 1}) == bars({**spec, "threads": 2})


@pytest.mark.parametrize("name", ["level", "error_u_l2", "doubts", "job", "name", "element",
                                  "levels.last", "parameters.U", "top.flux", "probe1.p"])
def test_an_integral_may_not_take_a_columns_name(name):
    found = faults({"output": {"boundaries": ["top"], "probes": [[0, 0]], "integrals": {name: 1}}})
    assert list(found) == [f"/output/integrals/{name}"] and "Rename" in str(found)


@pytest.mark.parametrize("spec, pointer, words", [
    ({"output": {"integrals": ["p"]}}, "/output/integrals", "an object such as"),
    ({"output": {"integrals": {"": "p"}}}, "/output/integrals/", "needs a name"),
    ({"output": {"integrals": {f"a{i}": 1 for i in range(101)}}}, "/output/integrals", "most 100"),
    ({"output": {"integrals": {"a/b": "u_z"}}}, "/output/integrals/a~1b", "Use u_x, u_y, p, x, y"),
    ({"output": {"integrals": {"a": {"on": "top"}}}}, "/output/integrals/a/of", "missing"),
    ({"output": {"integrals": {"a": {"of": 1, "on": "lid"}}}}, "/output/integrals/a/on", "left"),
    ({"problem": "div-curl", "output": {"integrals": {"a": "p"}}}, "/output/integrals/a",
     "not known"),
    ({"parameters": {"p": 1}, "output": {"integrals": {"a": "p"}}}, "/output/integrals/a", "both"),
    ({"problem": LID, "output": {"l2_error": True}}, "/output/l2_error", "exact"),
    ({"target_error": {"quantity": "drag", "relative": 0.1}}, "/target_error/quantity", "no quant"),
    ({"target_error": {"quantity": "top.flux"}, "output": {"boundaries": "top"}},
     "/target_error/relative", "Give the relative"),
    ({"target_error": {"quantity": "top.force", "relative": 0.1}, "output": {"boundaries": "top"}},
     "/target_error/quantity", "top.force_x, top.force_y, top.torque_z, top.flux."),
])
def test_bad_input_names_its_cure(spec, pointer, words):
    found = faults(spec)
    assert list(found) == [pointer] and words in found[pointer]
