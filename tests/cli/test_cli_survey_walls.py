"""Random problems with slip, single components and pressures, at any angle and in any units. Each
has a known value, which must lie within the error bar unless the result is doubted.
SADDLE_SEEDS=20 makes it a long survey."""
import math
from random import Random

import numpy
import pytest
from domains import (extruded, levels, mapped, moved, named, pressure, rectangle, slip, stokes,
                     traction, turn, velocity)
from ordinary import blocks, box, spread
from solving import FULL, SEEDS, codes, long_run, solve


class Setting:
    """Where a problem lies, and its units."""

    def __init__(self, random, dimension):
        self.dimension = dimension
        self.rotation = turn(*(random.uniform(0, 6.28) for _ in range(2 * dimension - 3)))
        self.size, self.speed = spread(random, 1e-6, 1e5), spread(random, 1e-9, 1)
        self.viscosity = spread(random, 1e-5, 1e21)
        self.stress = self.viscosity * self.speed / self.size
        self.flux = self.speed * self.size ** (dimension - 1)
        self.shift = numpy.array([random.uniform(-30, 30) for _ in range(dimension)])
        self.ambient = spread(random, 1, 1e7)

    def vector(self, unit, *components):
        return (unit * self.rotation @ [*components, 0, 0][:self.dimension]).tolist()

    def place(self, *point):
        return (self.size * self.shift + self.vector(self.size, *point)).tolist()

    def opening(self, on, value):
        return pressure(on, (self.ambient + value) * self.stress)

    def fluid(self, *conditions, reaction=0, **options):
        return stokes(*conditions, viscosity=self.viscosity, **options,
                      reaction=reaction * self.viscosity / self.size ** 2)

    def spec(self, flat, problem, **output):
        """A plane domain; in 3D it is drawn out between two planes of symmetry."""
        if self.dimension == 3:
            flat = extruded(flat, 1, 1)
            problem["boundary"].append(slip(["back", "front"]))
        return {"domain": moved(flat, self.place), "problem": problem, "output": output,
                "levels": levels(1, 3 if self.dimension == 2 or FULL else 2)}

    def circle(self, on, radius):
        axis = {"axis": self.vector(1, 0, 0, 1)} if self.dimension == 3 else {}
        return {"on": on, "center": self.place(0, 0), "radius": radius * self.size, **axis}


def half_channel(random, at):
    """Of a Brinkman fluid."""
    length, k = random.randint(1, 12), spread(random, 0.1, 3)
    problem = at.fluid(at.opening("left", length), at.opening("right", 0), slip("bottom"),
                       reaction=k * k, stress=random.choice(["gradient", "symmetric"]))
    return (at.spec(rectangle(length, 1, length, 1), problem, boundaries=["right"]),
            "right.flux", (1 - math.tanh(k) / k) / k ** 2 * at.flux)


def one_component(random, at):
    """A plug flow through a filter, of which the inlet gives only the largest component."""
    length, reaction = random.randint(1, 5), spread(random, 0.1, 1e3)
    u = at.vector(at.speed, 1)
    inflow = velocity("left", *(c if c == max(u, key=abs) else None for c in u))
    problem = at.fluid(inflow, pressure("right", -reaction * length * at.stress),
                       slip(["bottom", "top"]), reaction=reaction)
    return (at.spec(rectangle(length, 1, length, 2), problem, boundaries=["right"]),
            "right.flux", at.flux)


def sector(random):
    angle, outer = random.uniform(0.2, 3), random.uniform(1.3, 3)
    return angle, outer, mapped(math.ceil(2.5 * angle), 2, lambda s, t: [
        outer ** t * math.cos(angle * s), outer ** t * math.sin(angle * s)])


def diffuser(random, at):
    """A radial flow between pressures on two arcs."""
    angle, outer, flat = sector(random)
    problem = at.fluid(at.opening("bottom", 1), at.opening("top", 0), slip(["left", "right"]),
                       stress="symmetric")
    spec = at.spec(flat, problem, boundaries=["top"])
    spec["domain"]["curves"] = [at.circle("bottom", 1), at.circle("top", outer)]
    return spec, "top.flux", angle / (2 - 2 / outer ** 2) * at.flux


def bend(random, at):
    """A flow between pressures, around a wall of radius 1 and inside an arc with slip. Its speed is
    (a (r - 1 / r) - r ln r) / 2, where the outer arc has no shear. Half of the meshes lack their
    curves, and must say so."""
    angle, outer, flat = sector(random)
    problem = at.fluid(at.opening("left", angle), at.opening("right", 0), slip("top"),
                       stress="symmetric")
    spec = at.spec(flat, problem, boundaries=["right"])
    if angle < 0.4 or random.random() < 0.5:
        spec["domain"]["curves"] = [at.circle("bottom", 1), at.circle("top", outer)]
    a, rise, log = outer ** 2 / 2, (outer ** 2 - 1) / 2, math.log(outer)
    return spec, "right.flux", (a * (rise - log) - a * log + rise / 2) / 2 * at.flux


def sleeve(random, at):
    """A part of a thick tube under pressure, in a rigid and smooth sleeve."""
    angle, outer, flat = sector(random)
    nu, centre = 0.5 - spread(random, 1e-3, 0.4), at.place(0, 0)
    axis = at.vector(1, 0, 0, 1) if at.dimension == 3 else [0, 0]
    way = [f"({x}-({c!r}))/{at.size!r}" for x, c in zip("xyz", centre)]
    height = "+".join(f"({a!r})*{w}" for a, w in zip(axis, way))
    load = [f"{at.stress!r}*({w}-({a!r})*({height}))" for a, w in zip(axis, way)]
    problem = {"type": "elasticity", "young": 1e3 * at.stress, "poisson": nu,
               "boundary": [slip(["left", "right", "top"]), traction("bottom", *load)]}
    spec = at.spec(flat, problem, boundaries=["bottom"])
    spec["domain"]["curves"] = [at.circle("bottom", 1), at.circle("top", outer)]
    swell = 1e-3 * (1 + nu) * (outer ** 2 - 1) / (outer ** 2 + 1 / (1 - 2 * nu))
    return spec, "bottom.flux", -angle * swell * at.size ** at.dimension


@long_run
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("family", [half_channel, one_component, diffuser, bend, sleeve])
def test_no_result_is_wrong_without_a_word(family, dimension, seed):
    random = Random(f"{family.__name__} {dimension} {seed}")
    spec, name, true = family(random, Setting(random, dimension))
    result = solve(spec)
    found, doubts = result["outputs"]["quantities"][name], codes(result)
    assert max(row["iterations"] for row in result["levels"]) <= 40
    if family is bend and "curves" not in spec["domain"]:
        assert "faceted-boundary" in doubts
        return
    assert set(doubts) <= {"not-converging"}
    assert found["value"] == pytest.approx(true, rel=0.01, abs=0)
    if len(result["levels"]) > 2 and not doubts:  # else there is no error bar
        assert abs(found["value"] - true) <= 2 * found["estimate"] + 1e-7 * abs(true)


@long_run
@pytest.mark.parametrize("seed", SEEDS)
def test_a_slip_post_in_any_setting_has_the_flux_of_the_plain_one(seed):
    random = Random(f"post {seed}")
    at, length = Setting(random, 2), random.randint(4, 20)
    x = random.randint(1, length - 2)
    flat = named(blocks([corner for corner in box(length, 3) if corner != (x, 1)]),
                 post=lambda s, t: x <= s <= x + 1 and 1 <= t <= 2, mirror=lambda s, t: t == 0)
    walls = slip(["post", "mirror"])
    plain = solve({"domain": flat, "levels": levels(3, 3), "algorithm": "direct",
                   "problem": stokes(pressure("inlet", 1), pressure("outlet", 0), walls),
                   "output": {"boundaries": ["outlet"]}})["levels"][-1]
    row = solve(at.spec(flat, at.fluid(at.opening("inlet", 1), at.opening("outlet", 0), walls),
                        boundaries=["outlet"]))["levels"][-1]
    assert row["outlet.flux"] == pytest.approx(plain["outlet.flux"] * at.flux, rel=2e-3, abs=0)
    assert row["iterations"] <= 40
