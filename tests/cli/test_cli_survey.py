"""Default solves of random ordinary problems, against a direct solve and against themselves in
other units and places. SADDLE_SEEDS=20 makes it a long survey."""
import math
from random import Random

import pytest
from domains import levels, stokes, traction, velocity
from ordinary import FAMILIES, blocks, bodies, box, graded, spread
from pytest import approx
from solving import SEEDS, long_run, solve


def figures_of(result):
    """The flux through each boundary that has one, and else its force."""
    return [side["flux"] or side["force"][0] for side in result["outputs"]["boundaries"].values()]


@long_run
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_defaults_find_the_discrete_solution(family, seed):
    spec = family(Random(f"{family.__name__} {seed}"))
    result = solve(spec)
    last = spec["levels"]["last"]
    direct = solve({**spec, "algorithm": "direct", "levels": levels(last, last)})
    assert figures_of(result) == approx(figures_of(direct), rel=5e-3, abs=0)
    assert max(row["iterations"] for row in result["levels"]) <= 40
    # These levels are coarse, and the graded channel's throat is a sine of six straight pieces.
    true = {"not-converging", "faceted-boundary"} if family is graded else {"not-converging"}
    assert {doubt["code"] for doubt in result["doubts"]} <= true


@pytest.mark.parametrize("seed", SEEDS)
def test_taylor_hood_finds_it_on_tetrahedra_too(seed):
    spec = {**bodies(Random(f"quadratic {seed}")), "element": "p2-p1", "levels": {"last": 1}}
    direct = solve({**spec, "algorithm": "direct", "levels": levels(1, 1)})
    result = solve(spec)
    assert figures_of(result) == approx(figures_of(direct), rel=5e-3, abs=0)
    assert max(row["iterations"] for row in result["levels"]) <= 40


def moved(dimension, size=1.0, angle=0.0, shift=0.0):
    """A channel with a step, and the map of its points."""
    def place(point):
        x, y, *z = point
        return [size * (shift + math.cos(angle) * x - math.sin(angle) * y),
                size * (shift + math.sin(angle) * x + math.cos(angle) * y), *(size * c for c in z)]

    filled = box(6, 2, 1)[1:]
    return blocks([corner[:dimension] for corner in filled], place), place


def flow_past_step(dimension, options, size=1.0, viscosity=1.0, speed=1.0, ambient=0.0, **motion):
    """The flux, the pressure at a point, and the doubts, in the units of the plain problem."""
    domain, place = moved(dimension, size, **motion)
    angle, stress = motion.get("angle", 0), viscosity * speed / size
    along = [math.cos(angle), math.sin(angle), 0][:dimension]
    result = solve({
        "domain": domain, "levels": levels(1, 3), **options,
        "problem": stokes(traction("inlet", *((ambient + 50) * stress * c for c in along)),
                          traction("outlet", *(-ambient * stress * c for c in along)),
                          viscosity=viscosity),
        "output": {"boundaries": ["outlet"], "probes": [place([3.1, 0.7, 0.4][:dimension])]}})
    outputs = result["outputs"]
    return (outputs["boundaries"]["outlet"]["flux"] / speed / size ** (dimension - 1),
            outputs["probes"][0]["p"] / stress - ambient,
            [doubt["code"] for doubt in result["doubts"]])


@pytest.mark.parametrize("dimension, options", [
    (2, {}), (3, {}), (3, {"element": "p2-p1", "levels": levels(1, 2)}),
    (2, {"algorithm": "bpcg"}), (2, {"algorithm": "fmg"}),
    (2, {"algorithm": "cmug", "element": "p2-p0"}), (2, {"algorithm": "mi2us"})], ids=str)
def test_no_result_depends_on_units_place_direction_or_ambient_pressure(dimension, options):
    flux, pressure, doubts = flow_past_step(dimension, options)
    for seed in SEEDS:
        random = Random(f"{dimension} {options} {seed}")
        other = flow_past_step(
            dimension, options, spread(random, 1e-6, 1e5), spread(random, 1e-5, 1e21),
            spread(random, 1e-9, 1), spread(random, 1e5, 1e9), angle=random.uniform(0, 6.28),
            shift=spread(random, 1, 1e3))
        assert other == (approx(flux, rel=5e-3), approx(pressure, rel=5e-3), doubts)


@long_run
@pytest.mark.parametrize("length", [1, 10, 100, 1000])
@pytest.mark.parametrize("stretched", [False, True])
def test_steps_do_not_grow_with_a_channels_length(length, stretched):
    columns = 3 if stretched else length
    domain = blocks(box(columns, 1), lambda point: (point[0] * length / columns, point[1]))
    result = solve({"domain": domain, "levels": levels(1, 4 if columns < 100 else 2),
                    "problem": stokes(velocity("inlet", "30*y^2*(1-y)^2", 0),
                                      traction("outlet", 0, 0)),
                    "output": {"boundaries": ["outlet"], "probes": [[length / 2, 0.5]]}})
    assert max(row["iterations"] for row in result["levels"]) <= 40
    assert result["outputs"]["boundaries"]["outlet"]["flux"] == approx(1, rel=2e-3)
    if length > 1:
        assert result["outputs"]["probes"][0]["p"] == approx(6 * length, rel=5e-3)


@pytest.mark.parametrize("contrast", [1, 1e5, 1e10])
@pytest.mark.parametrize("pattern", ["0111", "1000", "0110", "1010"])
def test_steps_do_not_grow_with_the_contrast_of_beds(pattern, contrast):
    beds = [1e-9 / contrast ** int(tight) for tight in pattern]
    result = solve({
        "problem": {"type": "darcy",
                    "permeability": "if(x<0.25,{},if(x<0.5,{},if(x<0.75,{},{})))".format(*beds),
                    "boundary": [{"on": "left", "pressure": 2e7 + 1},
                                 {"on": "right", "pressure": 2e7}]},
        "levels": levels(2, 5), "output": {"boundaries": ["left", "right"]}})
    flux = 4 / sum(1 / bed for bed in beds)
    assert figures_of(result) == approx([-flux, flux], rel=1e-5, abs=0)
    assert max(row["iterations"] for row in result["levels"]) <= 40
    assert result["doubts"] == []
