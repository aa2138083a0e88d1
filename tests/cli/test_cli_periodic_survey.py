"""Default solves of random periodic cells, in random units and directions, against a direct solve
and against what must balance. SADDLE_SEEDS=20 makes it a long survey."""
import math
from random import Random

import pytest
from cells import X, Y, Z, with_sides
from domains import levels, mapped, moved, rectangle
from ordinary import blocks, box, spread
from pytest import approx
from solving import SEEDS, codes, long_run, solve


def slanted(random, mesh, size):
    """Sheared, turned and scaled."""
    shear, angle = random.uniform(-0.4, 0.4), random.uniform(0, 2 * math.pi)

    def place(x, y, *z):
        x += shear * y
        return [size * (math.cos(angle) * x - math.sin(angle) * y),
                size * (math.sin(angle) * x + math.cos(angle) * y), *(size * c for c in z)]
    return moved(mesh, place)


def direction(random, dimension, size):
    return [size * random.choice([-1, 1]) * random.uniform(0.3, 1) for _ in range(dimension)]


def grains(random, dimension=2):
    """Blocks that do not touch, in a cell that is periodic in every direction."""
    across = random.choice([5, 7]) if dimension == 2 else 3
    places = [at for at in box(*[across] * dimension) if all(x % 2 for x in at)]
    solid = random.sample(places, random.randint(1, len(places)))
    fluid = [at for at in box(*[across] * dimension) if at not in solid]
    mesh = with_sides(blocks(fluid), 0, across)
    return {**slanted(random, mesh, spread(random, 1e-6, 1e3)), "periodic": [X, Y, Z][:dimension]}


def filters(random):
    return grains(random), {"f": direction(random, 2, spread(random, 1e-3, 1e6)),
                            "viscosity": spread(random, 1e-5, 1e10)}, 3


def packings(random):
    return grains(random, 3), {"f": direction(random, 3, spread(random, 1e-3, 1e6))}, 2


def aquifers(random):
    return grains(random), {"type": "darcy", "permeability": spread(random, 1e-15, 1),
                            "gravity": direction(random, 2, 1e4)}, 3


def wavy_channels(random):
    length, throat, phase = spread(random, 1, 300), spread(random, 0.15, 0.9), random.random()
    mesh = mapped(6, 2, lambda s, t: [
        length * s, t * (1 - (1 - throat) * math.sin(math.pi * (s + phase)) ** 2)])
    return {**mesh, "periodic": [X]}, {"f": [1, -spread(random, 1e-3, 1e6)]}, 3


def chequers(random):
    """A formula that is constant on each square of a grid of 4 by 4."""
    return " + ".join(f"if(floor(4*x) + 4*floor(4*y) == {i + 4 * j}, {spread(random, 1e-3, 1)}, 0)"
                      for i, j in box(4, 4))


def rocks(random):
    return {"periodic": [X, Y]}, {"type": "darcy", "permeability": chequers(random),
                                  "gravity": direction(random, 2, 1)}, 5


def porous_beds(random):
    return {"periodic": [X, Y]}, {"reaction": f"1e4 * ({chequers(random)})",
                                  "f": direction(random, 2, 1)}, 5


def balanced(random):
    return [f"sin(2*pi*({random.randint(0, 1)}*{a} + {b}) + {random.random()})"
            for a, b in ("xy", "yx")]


def emulsions(random):
    return {"periodic": [X, Y]}, {"viscosity": chequers(random), "f": balanced(random)}, 5


def composites(random):
    mesh = rectangle(1, 1, 4, 4)
    return ({**mesh, "periodic": random.choice([[X], [Y], [X, Y]])},
            {"type": "elasticity", "young": chequers(random), "f": balanced(random),
             "poisson": random.choice([0.2, 0.45, 0.5])}, 3)


@long_run
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", [filters, packings, aquifers, wavy_channels, rocks, porous_beds,
                                    emulsions, composites])
def test_defaults_find_the_discrete_solution(family, seed):
    domain, problem, last = family(Random(f"{family.__name__} {seed}"))
    pair = domain["periodic"][0]
    spec = {"domain": domain, "problem": problem, "threads": 1,
            "output": {"boundaries": pair, "integrals": {"square": "u_x^2 + u_y^2"}}}
    result = solve({**spec, "levels": levels(last - 2, last)})
    direct = solve({**spec, "algorithm": "direct", "element": result["spec"]["element"],
                    "levels": levels(last, last)})
    row = result["levels"][-1]
    assert row["square"] == approx(direct["levels"][0]["square"], rel=1e-2, abs=0)
    assert row[f"{pair[0]}.flux"] == approx(-row[f"{pair[1]}.flux"], rel=1e-9, abs=1e-14)
    assert max(row["iterations"] for row in result["levels"]) <= 60
    # These levels are coarse, and a wavy wall is a sine of six straight pieces.
    true = {"not-converging", *["faceted-boundary"] * (family is wavy_channels)}
    assert set(codes(result)) <= true
