"""Default solves of random layers, plates and materials whose answers are known, in random units
and directions. None may be wrong without a word. SADDLE_SEEDS=20 makes it a long survey."""
import math
from random import Random

import numpy
import pytest
from domains import (BAFFLE_PRESSURE, baffled_channel, extruded, levels, mapped, moved, rectangle,
                     stokes, traction, velocity)
from ordinary import spread
from solving import SEEDS, codes, long_run, solve


class Frame:
    """A unit of length, a direction and a place. `s` and `t` are formulas for the model's own
    coordinates, along it and across."""

    def __init__(self, random, dimension=2):
        self.size, angle = spread(random, 1e-5, 1e4), random.uniform(0, 2 * math.pi)
        self.cos, self.sin, self.dimension = math.cos(angle), math.sin(angle), dimension
        self.shift = random.uniform(-20, 20)
        self.s = f"(({self.cos}*x + {self.sin}*y) / {self.size} - {self.shift})"
        self.t = f"(({self.cos}*y - {self.sin}*x) / {self.size})"

    def vector(self, s, t, z=0):
        return [self.cos * s - self.sin * t, self.sin * s + self.cos * t, z][:self.dimension]

    def point(self, s, t, z=0):
        return [self.size * c for c in self.vector(s + self.shift, t, z)]

    def domain(self, flat, regions=None, **boundaries):
        mesh = moved(extruded(flat, 1, 1) if self.dimension == 3 else flat, self.point)
        return {**mesh, "boundaries": boundaries, "regions": regions or {}}

    def at(self, coordinate, value):
        return f"abs({getattr(self, coordinate)} - {value}) < 1e-6"


class Stack:
    """Layers of random depths that fill 0 < t < 1."""

    def __init__(self, random, frame):
        depths = numpy.array([spread(random, 1, 3) for _ in range(random.randint(2, 4))])
        self.depths = depths / sum(depths)
        self.tops = [0, *numpy.cumsum(self.depths)]
        self.length, self.frame = random.uniform(0.5, 2), frame
        self.columns = random.choice([2, 5]) if frame.dimension == 2 else 2
        self.random = random

    def draw(self, low, high):
        return numpy.array([spread(self.random, low, high) for _ in self.depths])

    def by_region(self, values):
        return {"regions": {f"bed {k}": value for k, value in enumerate(values)}}

    def domain(self):
        count, frame = len(self.depths), self.frame
        flat = mapped(self.columns, count, lambda s, t: [self.length * s,
                                                         self.tops[round(t * count)]])
        ends = {"back": f"z < 1e-6*{frame.size}", "front": f"z > 0.999999*{frame.size}"}
        return frame.domain(
            flat, {f"bed {k}": f"{self.tops[k]} < {frame.t} and {frame.t} < {self.tops[k + 1]}"
                   for k in range(count)},
            inlet=frame.at("s", 0), outlet=frame.at("s", self.length), floor=frame.at("t", 0),
            roof=frame.at("t", 1), **(ends if frame.dimension == 3 else {}))


def beds(random, dimension=2):
    """Water sinks through anisotropic beds, against a pressure from below."""
    frame = Frame(random, dimension)
    stack, weight, ambient = Stack(random, frame), spread(random, 1, 1e5), spread(random, 1, 1e7)
    across = stack.draw(1e-6, 1) * spread(random, 1e-15, 1)
    normal = numpy.array(frame.vector(0, 1))
    tensors = [k * (ratio * numpy.eye(dimension) - (ratio - 1) * numpy.outer(normal, normal))
               for k, ratio in zip(across, stack.draw(1, 20))]
    head = weight * frame.size
    problem = {"type": "darcy", "gravity": frame.vector(0, -weight),
               "permeability": stack.by_region(tensor.tolist() for tensor in tensors),
               "boundary": [{"on": "roof", "pressure": ambient * head},
                            {"on": "floor", "pressure": (ambient + 0.25) * head}]}
    flux = 0.75 * weight / sum(stack.depths / across) * stack.length * frame.size ** (dimension - 1)
    return stack.domain(), problem, {"boundaries": ["floor"]}, {"floor.flux": flux}


def solid_beds(random):
    return beds(random, 3)


def channel_flow(viscosity, reaction, tops):
    """The integral of u for -(viscosity u')' + reaction u = 1, by finite volumes."""
    nodes = numpy.unique([numpy.linspace(a, b, 120) for a, b in zip(tops, tops[1:])])
    widths, middles = numpy.diff(nodes), (nodes[1:] + nodes[:-1]) / 2
    links, drags = viscosity(middles) / widths, reaction(middles) * widths / 2
    matrix = (numpy.diag(links[1:] + links[:-1] + drags[1:] + drags[:-1])
              - numpy.diag(links[1:-1], 1) - numpy.diag(links[1:-1], -1))
    shares = (widths[1:] + widths[:-1]) / 2
    return shares @ numpy.linalg.solve(matrix, shares)


def channel(random, choose):
    """choose() gives the viscosity and the reaction for the spec, and as functions of t."""
    frame = Frame(random)
    stack, unit, drop = Stack(random, frame), spread(random, 1e-5, 1e20), spread(random, 1e-3, 1e8)
    material, viscosity, reaction = choose(stack, unit)
    problem = stokes({"on": "inlet", "pressure": 101 * drop},
                     {"on": "outlet", "pressure": 100 * drop}, **material)
    flux = channel_flow(viscosity, reaction, stack.tops) * drop / stack.length * frame.size ** 2
    return stack.domain(), problem, {"boundaries": ["outlet"]}, {"outlet.flux": flux / unit}


def by_layer(stack, values):
    return lambda t: values[numpy.searchsorted(stack.tops, t) - 1]


def layered_fluids(random):
    def choose(stack, unit):
        values = stack.draw(1, 1e5)
        return ({"viscosity": stack.by_region(unit * values)}, by_layer(stack, values),
                numpy.zeros_like)
    return channel(random, choose)


def heated_fluids(random):
    def choose(stack, unit):
        rate = random.uniform(-10, 10)
        return ({"viscosity": f"{unit} * exp({rate} * {stack.frame.t})"},
                lambda t: numpy.exp(rate * t), numpy.zeros_like)
    return channel(random, choose)


def porous_layers(random):
    def choose(stack, unit):
        values = stack.draw(10, 1e4)
        values[random.randrange(len(values))] = 0
        return ({"viscosity": unit,
                 "reaction": stack.by_region(unit / stack.frame.size ** 2 * values)},
                numpy.ones_like, by_layer(stack, values))
    return channel(random, choose)


def columns(random, dimension=2):
    """Layers settle under their weight between sliding walls."""
    frame = Frame(random, dimension)
    stack = Stack(random, frame)
    young = stack.draw(1, 1e3) * spread(random, 1, 1e9)
    poisson, weights = stack.draw(0.1, 0.49), stack.draw(1, 4) * spread(random, 1e-3, 1e5)
    if dimension == 3:  # The pressure then has no jump, and two levels do.
        poisson[:] = poisson[0]
    walls = ["inlet", "outlet", "floor", *["back", "front"] * (dimension == 3)]
    problem = {"type": "elasticity", "young": stack.by_region(young),
               "poisson": stack.by_region(poisson), "boundary": [{"on": walls, "slip": True}],
               "f": stack.by_region(frame.vector(0, -weight) for weight in weights)}
    loads = weights * stack.depths
    stresses = numpy.cumsum(loads[::-1])[::-1] - loads / 2
    moduli = young * (1 - poisson) / (1 + poisson) / (1 - 2 * poisson)
    swept = sum(stresses * stack.depths / moduli) * stack.length * frame.size ** (dimension + 1)
    return stack.domain(), problem, {"boundaries": ["roof"]}, {"roof.flux": -swept}


def solid_columns(random):
    return columns(random, 3)


def still_layers(random):
    """The pressure on the floor of an open tank bears all its weight."""
    frame = Frame(random)
    stack = Stack(random, frame)
    weights = stack.draw(1, 1.5) * spread(random, 1, 1e5)
    problem = stokes({"on": "roof", "pressure": 0},
                     viscosity=stack.by_region(stack.draw(1, 100) * spread(random, 1e-4, 1e18)),
                     f=stack.by_region(frame.vector(0, -weight) for weight in weights))
    return (stack.domain(), problem, {"probes": [frame.point(stack.length / 3, 0)]},
            {"probe1.p": frame.size * weights @ stack.depths})


def sheet_piles(random):
    """By a conformal map, a pile adds 4 / pi ln(1 / sin(pi gap / 2)) to the channel's length."""
    frame, gap, K = Frame(random), random.uniform(0.25, 0.75), spread(random, 1e-16, 1)
    flat = moved(rectangle(6, 1, 8, 2), lambda s, t: [s, gap if t == 0.5 else t])
    domain = frame.domain(flat, inlet=frame.at("s", 0), outlet=frame.at("s", 6),
                          pile=f"{frame.at('s', 3)} and {frame.t} > {gap} - 1e-6")
    problem = {"type": "darcy", "permeability": K, "boundary": [
        {"on": "inlet", "pressure": 1e5 + 1}, {"on": "outlet", "pressure": 1e5},
        {"on": "pile", "flux": 0}]}
    flux = K / (6 - 4 / math.pi * math.log(math.sin(math.pi * gap / 2)))
    return domain, problem, {"boundaries": ["outlet"]}, {"outlet.flux": flux}


def baffles(random):
    frame, speed, viscosity = Frame(random), spread(random, 1e-9, 10), spread(random, 1e-5, 1e20)
    domain = frame.domain(baffled_channel(), inlet=frame.at("s", 0), outlet=frame.at("s", 4),
                          plate=f"{frame.at('s', 2)} and {frame.t} < 0.61")
    inflow = [f"{4 * c} * {frame.t} * (1 - {frame.t})" for c in frame.vector(speed, 0)]
    problem = stokes(velocity("inlet", *inflow), traction("outlet", 0, 0), velocity("plate", 0, 0),
                     viscosity=viscosity)
    return ({**domain, "grading": random.choice([0.2, 1])}, problem,
            {"probes": [frame.point(0, 0.5)]},
            {"probe1.p": BAFFLE_PRESSURE * viscosity * speed / frame.size})


@long_run
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", [beds, solid_beds, layered_fluids, heated_fluids, porous_layers,
                                    columns, solid_columns, still_layers, sheet_piles, baffles])
def test_a_result_is_right_or_within_its_error_bar(family, seed):
    domain, problem, output, expected = family(Random(f"{family.__name__} {seed}"))
    last = 2 if len(domain["vertices"][0]) == 3 else 3
    result = solve({"domain": domain, "problem": problem, "output": output, "threads": 1,
                    "levels": levels(1, last)})
    for name, truth in expected.items():
        found = result["outputs"]["quantities"][name]
        error = abs(found["value"] - truth)
        assert error <= 0.1 * abs(truth)
        assert result["doubts"] or error <= max(1e-3 * abs(truth), 2 * (found["estimate"] or 0))
    # The first level is solved to round-off.
    assert max(row["iterations"] for row in result["levels"][1:]) <= 30
    assert set(codes(result)) <= {"not-converging"}
