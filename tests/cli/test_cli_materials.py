"""Varying viscosity, reaction, conditions on single components, and elasticity."""
import math

import meshio
import numpy
import pytest
from domains import (
    annulus,
    duct,
    levels,
    mapped,
    moved,
    named,
    pressure,
    rectangle,
    slip,
    stokes,
    traction,
    velocity,
)
from pytest import approx
from solving import FULL, assert_rows, example, faults, filled, long_run, solve

SIDES = ["left", "right", "bottom", "top"]


def solid(*conditions, **options):
    return {"type": "elasticity", "boundary": list(conditions), **options}


def held(on, *components):
    return {"on": on, "displacement": components}


def most_steps(result):
    return max(row["iterations"] for row in result["levels"])


def probes(result):
    return [probe["u"] for probe in result["outputs"]["probes"]]


SWIRL = ["sin(pi*x)^2*sin(2*pi*y)", "-sin(2*pi*x)*sin(pi*y)^2"]
BULGE = "sin(pi*x)*sin(pi*y)/16664.444296288257"


# The errors on levels 4 and 5 are those of an independent finite element code.
@pytest.mark.parametrize("problem, errors", [
    ({"exact": {"u": SWIRL, "p": "10*cos(pi*x)*cos(pi*y)"}, "viscosity": "10^(2*x + y - 1.5)"},
     [(0.05133972, 0.02401011, 4.445886e-4), (0.01278829, 0.004375206, 5.391387e-5)]),
    ({"exact": {"u": SWIRL, "p": "100*cos(pi*x)*cos(pi*y)"}, "reaction": 1e4},
     [(0.0527307, 0.1632177, 4.250779e-4), (0.01301359, 0.04027024, 5.387683e-5)]),
    ({"type": "elasticity", "young": 10, "poisson": 0.4999,
      "exact": {"u": [f"{u} + {BULGE}" for u in SWIRL], "p": "-pi*sin(pi*(x + y))"}},
     [(0.05062187, 0.01081848, 4.370051e-4), (0.0127388, 0.002433313, 5.365709e-5)])])
@pytest.mark.parametrize("algorithm", [None, "bpcg", "direct"] + FULL * [
    "cmu", "cmug", "inexact-uzawa", "nonlinear-uzawa"])
def test_errors_are_those_of_the_discrete_solution(problem, errors, algorithm):
    spec = {"problem": problem, "algorithm": algorithm, "levels": levels(4, 5),
            "domain": {"type": "unit-square", "pattern": "diagonal"}}
    result = solve(spec)
    assert_rows(result["levels"], [{"level": 4 + k, "error_u": u, "error_p": p}
                                   for k, (u, p, _) in enumerate(errors)], relative=0.01)
    assert result["doubts"] == []
    if algorithm is None:
        rows = solve({**spec, "output": {"l2_error": True}})["levels"]
        assert [row["error_u_l2"] for row in rows] == approx([l2 for *_, l2 in errors], rel=0.01)


def test_a_large_reaction_keeps_its_accuracy_on_a_fine_level():
    """There the loads have a rule of lower degree. The errors are an independent code's."""
    exact = {"u": [f"{u}*sin(pi*z)" for u in SWIRL] + ["x*(1-x)*y*(1-y)*sin(2*pi*z)"],
             "p": "100*cos(pi*x)*cos(pi*y)*cos(pi*z)"}
    result = solve({"problem": {"exact": exact, "reaction": 1e4}, "domain": "unit-cube",
                    "levels": levels(4, 4)})
    assert_rows(result["levels"], [{"level": 4, "error_u": 0.04994475, "error_p": 0.1794943}],
                relative=0.01)


@long_run
@pytest.mark.parametrize("name, expected", [("flow-solcx", [-1.120671646e-3, -4.432088293e-4]),
                                            ("flow-solkz", [1.859946853e-5, -2.230161266e-5])])
def test_benchmarks_with_a_contrast_of_a_million(name, expected):
    result = solve(example(name))
    assert probes(result) == [approx(expected, rel=2e-3)]
    assert most_steps(result) <= 60 and result["doubts"] == []


def test_a_stiff_block_sinks_as_one():
    result = solve({**example("flow-sinking-block"), "levels": levels(3, 5)})
    centre, corner = probes(result)
    assert centre[1] < -1e-3 and corner[1] == approx(centre[1], rel=1e-3)
    assert most_steps(result) <= 60


@long_run
def test_threads_change_no_digit():
    spec = {"problem": {"type": "elasticity", "young": "1 + x"}, "levels": levels(6, 6)}
    one, two = (solve(spec, "--threads", threads)["levels"][0] for threads in (1, 2))
    assert (one["error_u"], one["error_p"]) == (two["error_u"], two["error_p"])


def test_a_jump_inside_cells_is_solved_directly():
    disc = "(x-0.5)^2 + (y-0.5)^2 < 0.03"
    spec = {"problem": {"viscosity": f"if({disc}, 1e6, 1)", "f": [0, f"-({disc})"]}}
    assert filled(spec)["algorithm"]["type"] == "direct"


@pytest.mark.parametrize("reaction", [1, 1e2, 1e6])
def test_brinkman_flow_between_plates(reaction):
    root = math.sqrt(reaction)
    result = solve({"problem": stokes(pressure("left", 1), pressure("right", 0), reaction=reaction),
                    "levels": levels(3, 5), "output": {"probes": [[0.5, 0.5]]}})
    assert probes(result)[0][0] == approx((1 - 1 / math.cosh(root / 2)) / reaction, rel=1e-3)
    assert most_steps(result) <= 60


def test_a_channel_over_a_porous_bed():
    # u is 1/s + a cosh(r y) + b sinh(r y) in the bed, and a parabola above it.
    s, r, d = 400, 20, 0.5
    ch, sh = math.cosh(r * d), math.sinh(r * d)
    b, slope = numpy.linalg.solve([[sh, 1 - d], [r * ch, -1]],
                                  [(1 - d) ** 2 / 2 - (1 - ch) / s, r * sh / s])
    above = (1 - ch) / s + b * sh + slope * (0.75 - d) - (0.75 - d) ** 2 / 2
    result = solve({**example("flow-porous-bed"), "levels": levels(3, 5)})
    assert [u[0] for u in probes(result)] == approx(
        [(1 - math.cosh(r / 4)) / s + b * math.sinh(r / 4), above], rel=1e-3)
    assert result["levels"][-1]["seepage"] == approx((d - sh / r) / s + b * (ch - 1) / r, rel=1e-3)
    assert result["doubts"] == []


@pytest.mark.parametrize("stress", ["gradient", "symmetric"])
@pytest.mark.parametrize("domain", [rectangle(2, 1, 2, 1), rectangle(2, 1, 8, 4)])
def test_half_a_channel_between_two_pressures(stress, domain):
    """u = (1 - y^2) / 4, under an ambient pressure."""
    result = solve({"domain": domain, "levels": levels(1, 3),
                    "problem": stokes(pressure("left", 1003), pressure("right", 1000),
                                      slip("bottom"), viscosity=3, stress=stress),
                    "output": {"boundaries": SIDES, "probes": [[0.7, 0]]}})
    sides = result["outputs"]["boundaries"]
    assert probes(result) == [approx([0.25, 0], abs=1e-7)]
    assert sides["right"]["flux"] == approx(1 / 6)
    shear = 0.75 * (stress == "symmetric")
    assert [sides[name]["force"] for name in SIDES] == [
        approx(force, abs=1e-5) for force in
        ([-1003, -shear], [1000, shear], [0, -2003], [3, 2003])]
    assert result["doubts"] == []


def test_a_null_component_is_free_and_is_written_back():
    spec = {"problem": stokes(velocity("left", 2, 0), velocity(["bottom", "top"], None, 0),
                              velocity("right", None, 0)),
            "levels": levels(2, 3), "output": {"probes": [[0.6, 1]]}}
    result = solve(spec)
    assert probes(result) == [approx([2, 0], abs=1e-8)]
    assert result["spec"]["problem"]["boundary"][1]["velocity"] == [None, 0]


def test_a_lid_does_not_leak_through_walls_that_slip():
    result = solve({"problem": stokes(velocity("top", 1, 0), slip(SIDES[:3])),
                    "levels": levels(2, 3), "output": {"boundaries": ["left", "right"]}})
    assert [side["flux"] for side in result["outputs"]["boundaries"].values()] == [0, 0]


@pytest.mark.parametrize("viscosity", [1e-3, "1e-3*(1 + 100*x)"])
def test_water_at_rest_stays_at_rest(viscosity):
    result = solve({"problem": stokes(slip(SIDES[:3]), pressure("top", 101325), f=[0, -9810],
                                      viscosity=viscosity),
                    "levels": levels(2, 3), "output": {"probes": [[0.3, 0.5]]}})
    (probe,) = result["outputs"]["probes"]
    assert probe["u"] == approx([0, 0], abs=1e-8) and probe["p"] == approx(101325 + 4905)


@pytest.mark.parametrize("domain, u", [
    (moved(rectangle(1, 1, 2, 2), lambda x, y: (x + 0.3 * x * y, y)), ["x*y + y^2", "x^2 - y"]),
    ("unit-cube", ["x*y + z^2", "x^2 - y*z", "x*z + y"])])
@pytest.mark.parametrize("material", [
    {}, {"viscosity": "1 + x", "reaction": "y"}, {"viscosity": "2 + y", "stress": "gradient"},
    {"type": "elasticity", "young": 3}])
def test_conditions_may_be_chosen_for_an_exact_solution(domain, u, material):
    """The elements hold this solution, whichever conditions it is given by."""
    fixes = "displacement" if "young" in material else "velocity"
    conditions = [{"on": "right", "traction": "exact"}, slip("bottom"),
                  {"on": "top", fixes: ["exact", None, "exact"][:len(u)]}]
    result = solve({"domain": domain, "levels": levels(1, 1), "element": "p2-p1", "problem": {
        "exact": {"u": u, "p": "5 + x - 2*y"}, "boundary": conditions, **material}})
    (row,) = result["levels"]
    assert max(row["error_u"], row["error_p"]) < 1e-7


@pytest.mark.parametrize("sides", [["left", "top"], SIDES])
def test_darcy_may_choose_the_exact_flux(sides):
    problem = {"type": "darcy", "exact": {"p": "exp(x)*sin(2*y)"}, "permeability": [[2, 1], [1, 3]]}
    given, chosen = (solve({"problem": {**problem, "boundary": boundary},
                            "levels": levels(3, 4)})["levels"][-1]
                     for boundary in (None, [{"on": sides, "flux": "exact"}]))
    assert chosen["error_u"] == approx(given["error_u"], rel=0.05)
    assert chosen["error_u"] != approx(given["error_u"], rel=1e-5)
    assert chosen["rate_p"] == approx(1, abs=0.05)


def test_torque_on_a_cylinder_in_a_fluid_whose_viscosity_varies():
    """With the viscosity r^2, the torque is 8 pi / (1 - 2^-4) at the angular speed 1."""
    result = solve({"domain": annulus(), "levels": levels(0, 2),
                    "problem": stokes(velocity("bottom", "-y", "x"), viscosity="r^2"),
                    "output": {"boundaries": ["bottom"]}})
    torque = result["outputs"]["boundaries"]["bottom"]["torque"]
    assert torque == approx(-8 * math.pi * 16 / 15, rel=1e-3)


def test_a_square_array_of_cylinders_by_symmetry():
    """Sangani and Acrivos give the drag 24.83 for a tenth of the volume."""
    radius = math.sqrt(0.1 / math.pi)

    def place(s, t):
        x, y = math.cos(s * math.pi / 2), math.sin(s * math.pi / 2)
        reach = radius + (0.5 / max(x, y) - radius) * t
        return [reach * x, reach * y]

    quarter = named(mapped(4, 2, place), far=lambda x, y: x > 0.49, lid=lambda x, y: y > 0.49)
    result = solve({
        "domain": {**quarter, "curves": [{"on": "bottom", "center": [0, 0], "radius": radius}]},
        "problem": stokes(slip(["left", "lid"]), pressure(["right", "far"], 0), f=[1, 0]),
        "levels": levels(1, 3), "output": {"boundaries": ["far"]}})
    assert 0.5 / result["outputs"]["boundaries"]["far"]["flux"] == approx(24.83, rel=2e-3)


def test_a_clamps_reaction_of_zero_has_an_error_bar():
    """Its iteration error is next to nothing on the first levels, which foretells nothing."""
    bar = solve(example("solid-cook"))["outputs"]["quantities"]["left.force_x"]
    assert abs(bar["value"]) <= bar["estimate"] < 1e-4 * 100


def test_cooks_membrane():
    result = solve(example("solid-cook"))
    assert probes(result)[0][1] == approx(7.759928, rel=1e-3)
    assert result["outputs"]["boundaries"]["left"]["force"] == approx([0, 100], abs=0.02)
    assert most_steps(result) <= 60


@long_run
@pytest.mark.parametrize("poisson", [0.1, 0.5])
@pytest.mark.parametrize("algorithm", [None, "direct"])
def test_a_slender_cantilever_bends_as_a_beam(poisson, algorithm):
    result = solve({"domain": rectangle(100, 1, 100, 1), "levels": levels(1, 2),
                    "problem": solid(held("left", 0, 0), traction("right", 0, 1), poisson=poisson),
                    "algorithm": algorithm, "output": {"probes": [[100, 0.5]]}})
    assert probes(result)[0][1] == approx(4e6 * (1 - poisson ** 2), rel=4e-3)
    assert most_steps(result) <= 60


def test_eight_sinkers_take_few_steps_to_the_direct_solution():
    centres = [(0.2, 0.25), (0.5, 0.2), (0.8, 0.3), (0.3, 0.55), (0.62, 0.52), (0.18, 0.82),
               (0.5, 0.8), (0.82, 0.75)]
    outside = "*".join(f"(1 - exp(-200*max(0, sqrt((x - {x})^2 + (y - {y})^2) - 0.05)^2))"
                       for x, y in centres)
    spec = {"problem": {"viscosity": f"1e4 - 9999*{outside}", "f": [0, f"{outside} - 1"]},
            "levels": levels(5, 6), "output": {"probes": [[0.5, 0.8]]}}
    result, factorized = solve(spec), solve({**spec, "algorithm": "direct"})
    assert most_steps(result) <= 60
    assert probes(result)[0][1] == approx(probes(factorized)[0][1], rel=2e-3)


def test_a_long_layer_of_rubber_between_plates():
    """Far from its ends it is squeezed as if they were closed."""
    nu = 0.4999
    result = solve({"domain": rectangle(400, 1, 400, 1), "levels": levels(1, 2),
                    "problem": solid(held("top", 0, -1), held("bottom", 0, 0), poisson=nu),
                    "output": {"probes": [[200, 0.5]]}})
    assert result["outputs"]["probes"][0]["p"] == approx(nu / (1 + nu) / (1 - 2 * nu), rel=1e-3)
    assert most_steps(result) <= 60


def test_a_clamped_body_that_is_squeezed_has_the_right_pressure():
    """p = -lambda div u, and nothing but the compliance sets its mean."""
    nu = 0.49999
    result = solve({"problem": solid(held(SIDES, "-x", 0), poisson=nu), "levels": levels(3, 5),
                    "output": {"probes": [[0.3, 0.4]]}})
    assert result["outputs"]["probes"][0]["p"] == approx(nu / (1 + nu) / (1 - 2 * nu), rel=1e-6)


@pytest.mark.parametrize("algorithm", [None, "direct"])
@pytest.mark.parametrize("left, centre", [(traction("left", -3, 0, 0), 1), (slip("left"), 0)])
def test_a_free_bar_in_tension(algorithm, left, centre, tmp_path):
    result = solve({"domain": duct(2), "levels": levels(1, 2), "algorithm": algorithm,
                    "problem": solid(left, traction("right", 3, 0, 0), young=6, poisson=0.25),
                    "output": {"solution": True}}, "--vtu", tmp_path / "bar.vtu")
    mesh = meshio.read(tmp_path / "bar.vtu")
    expected = (mesh.points - [centre, 0.5, 0.5]) * [0.5, -0.125, -0.125]
    assert mesh.point_data["displacement"] == approx(expected, abs=1e-7)
    assert abs(mesh.cell_data["stress"][0] - [3, 0, 0, 0, 0, 0]).max() < 1e-6
    assert abs(mesh.cell_data["von_mises"][0] - 3).max() < 1e-6
    assert result["doubts"] == []


def test_shear_stress_in_the_file(tmp_path):
    solve({"problem": solid(held(SIDES, "y", 0), young=2.6), "levels": levels(1, 2),
           "output": {"solution": True}}, "--vtu", tmp_path / "sheared.vtu")
    cells = meshio.read(tmp_path / "sheared.vtu").cell_data
    assert abs(cells["stress"][0] - [0, 0, 0, 1, 0, 0]).max() < 1e-7
    assert abs(cells["von_mises"][0] - math.sqrt(3)).max() < 1e-7


@pytest.mark.parametrize("spec, pointer, words", [
    ({"problem": {"viscosity": "0.9 - x"}}, "/problem/viscosity", "but at (0.9"),
    ({"problem": {"reaction": -1}}, "/problem/reaction", "at least 0"),
    ({"problem": {"reaction": "0.9 - x"}}, "/problem/reaction", "but at (0.9"),
    ({"problem": solid(poisson=0.6)}, "/problem/poisson", "at most 0.5"),
    ({"problem": solid(velocity("left", 0, 0))}, "/problem/boundary/0/velocity", "displacement"),
    ({"problem": solid(f=[0, -2])}, "/problem", "net force of (0, -2)"),
    ({"problem": solid(traction("left", 0, -3), traction("right", 0, 3))}, "/problem/boundary",
     "net torque of 3"),
    ({"problem": stokes(slip(["bottom", "top"]), pressure(["left", "right"], "x"))},
     "/problem/boundary", "move as a whole"),
    ({"problem": stokes(slip(SIDES), g=1)}, "/problem/boundary", "net inflow of 1"),
    ({"problem": {"viscosity": "1 + x"}, "algorithm": "fmg"}, "/algorithm", "viscosity that var"),
    ({"problem": {"stress": "symmetric"}, "element": "cr-p0"}, "/element", "p2-p1"),
    ({"problem": stokes(traction("left", 0, 0), exact={"u": [0, 0], "p": 0})},
     "/problem/boundary/0/traction", 'Write "exact"')])
def test_refusals(spec, pointer, words):
    assert words in faults(spec)[pointer]
