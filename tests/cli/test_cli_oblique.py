"""Slip, and a pressure, on slanted and curved walls."""
import math

import numpy
import pytest
import scipy.io
from domains import (annulus, ball, disk, extruded, levels, mapped, moved, named, pressure,
                     quadratic_file, rectangle, ring, slip, stokes, traction, turn, velocity)
from pytest import approx
from solving import FULL, codes, example, faults, long_run, solve

SIDES = ["left", "right", "bottom", "top"]
CIRCLES = ["bottom", "top"]
BALL = {**ball(), "curves": [{"on": "sphere", "center": [0, 0, 0], "radius": 1}]}


def turned(domain, rotation):
    return moved(domain, lambda *point: rotation @ point)


def unturned_coordinates(rotation):
    """Formulas for where a point was before the rotation."""
    return ["(" + "+".join(f"({c!r})*{x}" for c, x in zip(column.tolist(), "xyz")) + ")"
            for column in rotation.T]


def solcx(rotation):
    x, y = unturned_coordinates(rotation)
    return rectangle(1, 1, 2, 2), stokes(
        slip(SIDES), viscosity=f"if({x}<0.5,1,1e6)",
        f=[f"({c!r})*sin(pi*{y})*cos(pi*{x})" for c in rotation[:, 1].tolist()])


def inflow_beside_slip(rotation):
    """The inflow is not along the wall, which takes that part of it at their corner."""
    return rectangle(2, 1, 2, 2), stokes(
        velocity("left", *(rotation @ [1, 0.3]).tolist()), slip("top"), pressure("right", 7),
        reaction=3)


def baffle(rotation):
    """Its tip is free to move along it."""
    return (named(rectangle(3, 1, 3, 2), plate=lambda x, y: x == 1 and y <= 0.5),
            stokes(pressure("left", 9), pressure("right", 1), slip(["plate", "bottom"]),
                   stress="symmetric"))


def quarter_duct(rotation):
    return extruded(rectangle(2, 1, 2, 1), 1, 1), stokes(
        pressure("left", 5), pressure("right", 1), slip(["bottom", "back"]))


def block_on_rollers(rotation):
    return extruded(rectangle(2, 1, 2, 1), 1, 1), {
        "type": "elasticity", "f": (rotation @ [-1, -2, -3]).tolist(),
        "boundary": [slip(["left", "bottom", "back"]),
                     traction("top", *(rotation @ [1, 0, 0]).tolist())]}


def unturned_answers(case, rotation, **options):
    """A probe, and each side's flux, force and torque, turned back."""
    domain, problem = case(rotation)
    dimension = len(rotation)
    result = solve({
        "domain": turned(domain, rotation), "problem": problem, "element": "p2-p1",
        "levels": levels(4 - dimension, 4 - dimension), "algorithm": "direct", **options,
        "output": {"probes": [(rotation @ [0.3, 0.2, 0.1][:dimension]).tolist()],
                   "boundaries": list(domain["boundaries"])}})
    (probe,) = result["outputs"]["probes"]
    found = [*(probe["u"] @ rotation), probe["p"]]
    for side in result["outputs"]["boundaries"].values():
        torque = [side["torque"]] if dimension == 2 else side["torque"] @ rotation
        found += [side["flux"], *(side["force"] @ rotation), *torque]
    return numpy.array(found)


@pytest.mark.parametrize("case, angles", [
    (solcx, [0.5]), (solcx, [2e-6]), (inflow_beside_slip, [2.2]), (baffle, [4]),
    (quarter_duct, [0.4, 1.1, 2.3]), (quarter_duct, [0.4, 0, 0]),
    (block_on_rollers, [1, 2, 3])], ids=lambda value: getattr(value, "__name__", str(value)))
def test_a_turned_problem_has_the_turned_answer(case, angles):
    rotation = turn(*angles)
    plain = unturned_answers(case, numpy.eye(len(rotation)))
    assert unturned_answers(case, rotation) == approx(plain, abs=2e-6 * max(abs(plain)))


@long_run
@pytest.mark.parametrize("options", [
    {"algorithm": "cmucg"}, {"algorithm": {"type": "cmucg", "inner": "cholesky"}},
    {"algorithm": "cmug"}, {"algorithm": "cmu"}, {"algorithm": "bpcg"},
    {"algorithm": "inexact-uzawa"}, {"algorithm": "nonlinear-uzawa"}], ids=str)
def test_each_method_finds_half_of_poiseuilles_flow_in_a_slanted_channel(options):
    rotation = turn(0.7)
    result = solve({
        "domain": turned(rectangle(2, 1, 2, 1), rotation), "levels": levels(3, 3), **options,
        "problem": stokes(pressure("left", 1e5 + 6), pressure("right", 1e5), slip("bottom")),
        "output": {"boundaries": ["right", "bottom", "top"], "stream_function": True}})
    sides = result["outputs"]["boundaries"]
    assert sides["right"]["flux"] == approx(1, rel=1e-5)
    assert result["outputs"]["stream_function"]["max"] == approx(1, rel=1e-5)
    assert sides["bottom"]["force"] @ rotation == approx([0, -2e5 - 6], abs=1e-4)
    assert sides["top"]["force"] @ rotation == approx([6, 2e5 + 6], abs=1e-4)
    assert result["doubts"] == []


def convection(stress):
    """The closed form between slip circles of radii 1 and 2, under a radial force r^2 cos 2 phi.
    Its stream function is F(r) sin 2 phi, where F = 0 on the circles; and there F'' = F' / r for
    the symmetric stress, or F'' = 0."""
    powers = numpy.array([-2., 0, 2, 4, 5])
    shear = powers * (powers - (2 if stress == "symmetric" else 1))
    rows = numpy.array([row * r ** powers for r in (1, 2) for row in (1, shear)])
    weights = numpy.append(numpy.linalg.solve(rows[:, :4], -rows[:, 4] * 2 / 105), 2 / 105)

    def series(factors):
        return "(" + "+".join(f"({w!r})*(x^2+y^2)^({m / 2 - 2})" for w, m in zip(
            (weights * factors).tolist(), powers.tolist())) + ")"

    outward, around = f"{series(2)}*(x^2-y^2)", f"{series(-2 * powers)}*x*y"
    return ([f"{outward}*x - {around}*y", f"{outward}*y + {around}*x"],
            f"{series((powers ** 2 - 4) * (powers - 2) / 2)}*(x^2-y^2)")


RADIAL_FORCE = [f"(x^2-y^2)*{c}/sqrt(x^2+y^2)" for c in "xy"]

# Hill's vortex with one more term, so that it has no shear on the unit sphere.
SQUARE = "(x^2+y^2+z^2)"
VORTEX = ([f"(20-12*{SQUARE})*z*x", f"(20-12*{SQUARE})*z*y",
           f"(20-12*{SQUARE})*z*z + 14 - 40*{SQUARE} + 18*{SQUARE}^2"], f"-(200 + 84*{SQUARE})*z")


def l2_errors(spec, u, p):
    """The result, and its errors by level, of a job that is not told the solution."""
    squares = {"u2": "+".join(f"(u_{c}-({text}))^2" for c, text in zip("xyz", u)),
               "p2": f"(p-({p}))^2"}
    result = solve({**spec, "output": {"integrals": squares}})
    return result, numpy.sqrt([[row["u2"], row["p2"]] for row in result["levels"]])


@long_run
@pytest.mark.parametrize("stress", ["symmetric", "gradient"])
def test_convection_between_circles_has_full_order(stress):
    result, errors = l2_errors({
        "domain": annulus(), "levels": levels(1, 6 if FULL else 3),
        "problem": stokes(slip(CIRCLES), f=RADIAL_FORCE, stress=stress)}, *convection(stress))
    assert all(numpy.log2(errors[-2] / errors[-1]) > [2.85, 1.9])
    assert max(row["iterations"] for row in result["levels"]) <= 15
    assert any("symmetric" in text for text in result["warnings"]) == (stress == "gradient")


@long_run
def test_a_vortex_in_a_sphere_has_full_order():
    result, errors = l2_errors({
        "domain": BALL, "levels": levels(2, 4 if FULL else 3),
        "problem": stokes(slip("sphere"), f=[0, 0, f"-420*{SQUARE}"], stress="symmetric")}, *VORTEX)
    assert all(numpy.log2(errors[-2] / errors[-1]) > [2.85, 1.9])
    assert max(row["iterations"] for row in result["levels"]) <= 25


@long_run
@pytest.mark.parametrize("element, order", [("p2-p1", 2), ("p2-p0", 1)])
@pytest.mark.parametrize("conditions", [[slip("top")], [pressure("top", "exact"), slip("bottom")]],
                         ids=["slip", "pressure"])
def test_an_exact_solution_gives_the_data_of_either_condition(conditions, element, order):
    """It crosses the walls and shears them."""
    result = solve({"domain": annulus(), "element": element, "levels": levels(1, 2),
                    "problem": stokes(*conditions, viscosity="2 + x/2", exact={
                        "u": ["sin(x + y)", "exp(x/2)*y"], "p": "cos(x*y)"})})
    row = result["levels"][-1]
    assert min(row["rate_u"], row["rate_p"]) > order - 0.15
    assert row["estimate_u"] == approx(row["error_u"], rel=0.3)


@long_run
def test_an_exact_solution_between_two_slip_circles_sets_the_rotation():
    u, p = convection("symmetric")
    exact = {"u": [f"{u[0]} - y", f"{u[1]} + x"], "p": p}
    row = solve({"domain": annulus(), "levels": levels(1, 2),
                 "problem": stokes(slip(CIRCLES), stress="symmetric", exact=exact)})["levels"][-1]
    assert row["rate_u"] > 1.9 and row["estimate_u"] == approx(row["error_u"], rel=0.3)


@long_run
@pytest.mark.parametrize("domain, walls, weight", [
    (annulus(), CIRCLES, 3 * math.pi), (BALL, ["sphere"], 4 / 3 * math.pi),
    (turned(rectangle(2, 1, 2, 1), turn(0.3)), SIDES, 2), (disk(7), ["rim"], 2.7364101886)],
    ids=["annulus", "ball", "slanted", "heptagon"])
def test_water_stays_at_rest(domain, walls, weight):
    rest = [0] * (len(domain["vertices"][0]) - 2)
    result = solve({
        "domain": domain, "levels": levels(2, 2),
        "problem": stokes(slip(walls), f=[0, -9810, *rest], viscosity=1e-3, stress="symmetric"),
        "output": {"boundaries": walls, "integrals": {"speed": "abs(u_x) + abs(u_y)"}}})
    assert result["levels"][0]["speed"] < 1e-12 and result["doubts"] == []
    assert sum(side["force"][1] for side in result["outputs"]["boundaries"].values()) == approx(
        -9810 * weight, rel=2e-3 if rest else 1e-6)


def wedge(angle):
    """Of the annulus, from `left` to `right`."""
    return {**annulus(), **mapped(2, 3, lambda s, t: [(1 + t) * math.cos(0.2 + angle * s),
                                                      (1 + t) * math.sin(0.2 + angle * s)])}


@long_run
@pytest.mark.parametrize("angle, dimension", [(0.1, 2), (1, 2), (0.5, 3)])
@pytest.mark.parametrize("poisson", [0.3, 0.5])
def test_a_wedge_of_a_thick_cylinder_swells_as_lame_says(angle, dimension, poisson):
    """The hoop force on each cut is the pressure times the inner radius."""
    domain, rollers, rest = wedge(angle), ["left", "right"], [0] * (dimension - 2)
    if dimension == 3:
        domain, rollers = extruded(domain, 1, 1), rollers + ["back", "front"]
        domain["curves"] = [{**curve, "center": [0, 0, 0], "axis": [0, 0, 1]}
                            for curve in annulus()["curves"]]
    at = [1.5 * math.cos(0.25), 1.5 * math.sin(0.25), *rest]
    outputs = solve({
        "domain": domain, "levels": levels(1, 5 - dimension),
        "problem": {"type": "elasticity", "poisson": poisson,
                    "boundary": [slip(rollers), traction("bottom", "x", "y", *rest)]},
        "output": {"probes": [at], "boundaries": ["left"]}})["outputs"]
    stretch = (1 + poisson) / 3 * (1 - 2 * poisson + 4 / 1.5 ** 2)
    assert outputs["probes"][0]["u"] == approx([stretch * x for x in at], rel=2e-4, abs=1e-9)
    assert outputs["boundaries"]["left"]["force"] == approx(
        [-math.sin(0.2), math.cos(0.2), *rest], abs=1e-3)


@long_run
def test_pressures_on_circles_drive_a_radial_flow_between_slip_walls():
    """u = c / r, with the normal stress -2 c / r^2 and the friction 3 c / r."""
    result = solve({
        "domain": wedge(1), "levels": levels(1, 3), "output": {"boundaries": ["top"]},
        "problem": stokes(pressure("bottom", 1), pressure("top", 0), slip(["left", "right"]),
                          stress="symmetric", reaction=3)})
    assert result["outputs"]["boundaries"]["top"]["flux"] == approx(
        1 / (1.5 + 3 * math.log(2)), rel=1e-5)


def test_a_shaft_turns_the_fluid_in_a_slip_case_without_a_torque():
    outputs = solve({
        "domain": annulus(), "levels": levels(0, 1),
        "problem": stokes(velocity("bottom", "-y", "x"), slip("top"), stress="symmetric"),
        "output": {"probes": [[2, 0]], "boundaries": CIRCLES}})["outputs"]
    assert outputs["probes"][0]["u"] == approx([0, 2], abs=1e-6)
    assert [side["torque"] for side in outputs["boundaries"].values()] == approx([0, 0], abs=1e-5)


@long_run
def test_the_example_has_the_closed_forms_speed():
    spec = {**example("flow-slip-annulus"), "levels": levels(1, 3)}
    result = solve(spec)
    (x, y), u = spec["output"]["probes"][0], convection("symmetric")[0]
    wanted = [eval(text.replace("^", "**"), {"x": x, "y": y}) for text in u]
    assert result["outputs"]["probes"][0]["u"] == approx(wanted, rel=3e-4, abs=1e-7)
    assert result["doubts"] == [] and result["warnings"] == []


@long_run
def test_a_polygon_that_stands_for_a_circle_is_doubted_however_fine():
    result = solve({"domain": ring(96), "levels": levels(0, 1), "problem": stokes(
        slip("top"), f=RADIAL_FORCE, stress="symmetric")})
    assert "faceted-boundary" in codes(result)


@long_run
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("slope, doubted", [(1e-4, False), (0.1, True)])
def test_a_slight_corner_is_doubted_if_the_flow_crosses_it(dimension, slope, doubted):
    domain = moved(rectangle(2, 1, 2, 1), lambda x, y: (x, y * (1 + slope * (x > 1))))
    rest = [0] * (dimension - 2)
    walls = ["top"] + ["back", "front"] * len(rest)
    result = solve({"domain": extruded(domain, 1, 1) if rest else domain, "levels": levels(2, 2),
                    "problem": stokes(pressure("left", 1), pressure("right", 0), slip(walls))})
    assert ("faceted-boundary" in codes(result)) == doubted


def test_a_flow_along_a_curved_plate_with_slip_does_not_feel_it():
    """The fluid turns as a rigid body."""
    domain = named(annulus(), plate=lambda x, y: abs(math.hypot(x, y) - 1.5) < 1e-9 and y > 0.1)
    domain["curves"].append({"on": "plate", "center": [0, 0], "radius": 1.5})
    outputs = solve({
        "domain": domain, "levels": levels(0, 1),
        "problem": stokes(velocity(CIRCLES, "-y", "x"), slip("plate"), stress="symmetric"),
        "output": {"probes": [[0, 1.49], [0, 1.51]], "boundaries": ["plate"]}})["outputs"]
    assert [probe["u"][0] for probe in outputs["probes"]] == approx([-1.49, -1.51], abs=1e-5)
    assert outputs["boundaries"]["plate"]["force"] == approx([0, 0], abs=1e-4)


def test_turning_changes_neither_the_matrices_spectra_nor_the_inf_sup_constant(tmp_path):
    def invariants(angle):
        rotation = turn(angle)
        domain, problem = baffle(rotation)
        row, = solve({"domain": turned(domain, rotation), "problem": problem,
                      "levels": levels(1, 1), "output": {"inf_sup": True, "matrices": True}},
                     "--matrices", tmp_path / str(angle))["levels"]
        A, B, f = (scipy.io.mmread(tmp_path / str(angle) / f"{name}.mtx") for name in "ABf")
        return [row["inf_sup"], numpy.linalg.norm(f), *numpy.linalg.eigvalsh(A.toarray()),
                *numpy.linalg.svd(B.toarray(), compute_uv=False)]

    assert invariants(1) == approx(invariants(0), rel=1e-4)


@pytest.mark.parametrize("walls", [[slip("top"), pressure("right", "exact")], [slip(SIDES[1:])]],
                         ids=["open", "closed"])
def test_forces_are_those_of_an_exact_solution(walls):
    """The force on a side is the integral of p n - (n_y, 0)."""
    sides = solve({
        "domain": moved(rectangle(2, 1, 2, 1), lambda x, y: (x + y / 4, y + x / 2)),
        "problem": stokes(*walls, exact={"u": ["y", 0], "p": "x + y - 2.125"}),
        "levels": levels(1, 1), "algorithm": "direct",
        "output": {"boundaries": ["top", "left"]}})["outputs"]["boundaries"]
    assert sides["top"]["force"] == approx([-0.625 - 2, 1.25])
    assert sides["left"]["force"] == approx([1.5 - 0.25, -0.375])


@long_run
def test_threads_change_no_digit():
    rotation = turn(1, 2, 3)
    domain, problem = quarter_duct(rotation)
    spec = {"domain": turned(domain, rotation), "problem": problem, "levels": levels(3, 3)}
    assert len({solve(spec, "--threads", n)["levels"][0]["residual"] for n in (1, 2)}) == 1


def test_a_nearly_round_wall_that_alone_stops_the_turning_is_refused(tmp_path):
    file = tmp_path / "annulus.msh"
    file.write_text(quadratic_file(annulus(), {
        name: lambda x, r=r: r * x / numpy.linalg.norm(x) for name, r in zip(CIRCLES, (1, 2))}))
    problem = stokes(slip(CIRCLES), f=RADIAL_FORCE, stress="symmetric")
    for domain in (ring(24), {"type": "mesh", "file": str(file)}):
        assert "to domain.curves" in faults({"domain": domain, "problem": problem})[
            "/problem/boundary"]


PIN = {"type": "elasticity", "f": [0, -1], "boundary": [slip("bottom")]}
ECCENTRIC = {**moved(annulus(), lambda x, y: (x + (math.hypot(x, y) - 1) / 4, y)),
             "curves": [annulus()["curves"][0], {"on": "top", "center": [0.25, 0], "radius": 2}]}


@long_run
@pytest.mark.parametrize("spec, pointer, words", [
    ({"domain": annulus(), "problem": stokes(slip(CIRCLES), f=["-y", "x"], stress="symmetric")},
     "/problem/boundary", f"net torque of {7.5 * math.pi:.5g}"),
    ({"domain": ECCENTRIC, "problem": PIN}, "/problem/boundary", "net torque of -3.1416"),
    ({"domain": BALL, "problem": stokes(slip("sphere"), f=["-y", "x", 0], stress="symmetric")},
     "/problem/boundary", "net torque of (0, 0, 1.67"),
    ({"domain": annulus(), "problem": stokes(slip(CIRCLES), stress="symmetric"),
      "algorithm": "bpcg"}, "/problem/boundary", "Take cmucg or direct"),
    ({"domain": annulus(), "problem": stokes(slip(CIRCLES), stress="symmetric", reaction=1e-8)},
     "/problem/reaction", "Set it to 0"),
    ({"domain": annulus(), "problem": stokes(slip("top")), "algorithm": "fmg"},
     "/algorithm", "slip"),
    ({"domain": turned(rectangle(2, 1, 2, 1), turn(1)),
      "problem": stokes(slip(CIRCLES), pressure(["left", "right"], "x"))},
     "/problem/boundary", "move as a whole")])
def test_refusals(spec, pointer, words):
    assert words in faults(spec)[pointer]


@pytest.mark.parametrize("algorithm", ["cmucg", "bpcg"])
@pytest.mark.parametrize("wall", [lambda s: 1 - s / 2, lambda s: 1 - max(s - 0.5, 0) / 2],
                         ids=["nozzle", "kink"])
@pytest.mark.parametrize("viscosity", [1, "1 + x"])
def test_cycles_keep_the_conditions_of_a_straight_side_beside_a_slanted_one(algorithm, wall,
                                                                            viscosity):
    spec = {"domain": mapped(4, 2, lambda s, t: [2 * s, t * wall(s)]), "levels": levels(3, 3),
            "problem": stokes(slip("top"), pressure("left", 1), pressure("right", 0),
                              viscosity=viscosity),
            "threads": 1, "output": {"probes": [[1.9, 0.45]], "boundaries": ["right"]}}
    found, exact = (solve({**spec, "algorithm": name})["levels"][-1]
                    for name in (algorithm, "direct"))
    for name in ("right.flux", "probe1.u_x", "probe1.u_y"):
        assert found[name] == approx(exact[name], abs=5e-4 * exact["right.flux"])
