"""Random ordinary problems: bends, branches, inclusions, graded and stretched cells, bodies."""
import itertools
import math

from domains import levels, named, stokes, traction, velocity


def spread(random, low, high):
    return low * (high / low) ** random.random()


def blocks(filled, place=tuple):
    """A mesh of unit squares or cubes with these lowest corners, moved by place(). Its `inlet` and
    `outlet` are where x is least and greatest."""
    dimension = len(filled[0])
    numbers, cells = {}, []
    for corner in filled:
        for axes in itertools.permutations(range(dimension)):
            walk = [corner]
            for axis in axes:
                walk.append(tuple(x + (a == axis) for a, x in enumerate(walk[-1])))
            cells.append([numbers.setdefault(point, len(numbers)) for point in walk])
    points = list(numbers)
    ends = {"inlet": min(points)[0], "outlet": max(points)[0]}
    return {"type": "mesh", "vertices": [list(place(point)) for point in points], "cells": cells,
            "boundaries": {name: [facet for cell in cells
                                  for facet in itertools.combinations(cell, dimension)
                                  if all(points[v][0] == x for v in facet)]
                           for name, x in ends.items()}}


def box(*counts):
    return list(itertools.product(*map(range, counts)))


def driven(domain, last):
    rest = [0] * (len(domain["vertices"][0]) - 1)
    return {"domain": domain, "levels": levels(last - 2, last),
            "problem": stokes(traction("inlet", 1, *rest), traction("outlet", 0, *rest)),
            "output": {"boundaries": ["inlet", "outlet"]}}


def bends(random):
    filled, y = [], 0
    for x in range(0, 2 * random.randint(2, 8), 2):
        turn = random.randint(-6, 6)
        filled += [(x, y)] + [(x + 1, row) for row in range(y + min(turn, 0), y + max(turn, 0) + 1)]
        y += turn
    return driven(blocks(filled + [(x + 2, y)]), 3)


def branches(random):
    """A manifold, some of whose branches are dead ends."""
    length, count = random.randint(4, 20), random.randint(2, 5)
    filled = [(-1, 0)] + box(1, 2 * count - 1)
    for branch in range(count):
        reach = length if branch == 0 or random.random() < 0.6 else random.randrange(2, length)
        filled += [(x, 2 * branch) for x in range(1, reach + 1)]
    return driven(blocks(filled), 3)


def inclusions(random):
    filled = [(x, y) for x, y in box(2 * random.randint(2, 6) + 1, 2 * random.randint(1, 3) + 1)
              if not (x % 2 and y % 2 and random.random() < 0.8)]
    return driven(blocks(filled), 3)


def graded(random):
    """A stretched channel with a throat, whose cells crowd towards one wall."""
    stretch, power, throat = spread(random, 1, 100), random.uniform(1, 3), spread(random, 0.1, 1)

    def place(point):
        x, y = point
        return stretch * x / 2, (y / 3) ** power * (1 - (1 - throat) * math.sin(math.pi * x / 6))

    return driven(blocks(box(6, 3), place), 3)


def bodies(random):
    """A block in a stretched duct, on its floor or afloat."""
    length, stretch = random.randint(3, 4), spread(random, 0.5, 4)
    body = (1, 1, random.randint(0, 1))
    filled = [corner for corner in box(length, 3, 3) if corner != body]
    return driven(blocks(filled, lambda point: (stretch * point[0], *point[1:])), 2)


def closed(random):
    """A long, closed trough with a lid that moves."""
    length = random.randint(2, 60)
    domain = blocks(box(length, 1))
    numbers = {tuple(vertex): v for v, vertex in enumerate(domain["vertices"])}
    domain["boundaries"]["lid"] = [[numbers[x, 1], numbers[x + 1, 1]] for x in range(length)]
    return {"domain": domain, "levels": levels(1, 3), "output": {"boundaries": ["inlet", "lid"]},
            "problem": stokes(velocity("lid", f"sin(pi*x/{length})^2", 0))}


def lenses(random):
    """Lenses of gravel and clay in an anisotropic aquifer, on stretched cells."""
    stretch, permeability = spread(random, 1, 30), "1"
    for x, y in random.sample(box(4, 2), 3):
        inside = f"max(abs(x/{stretch}-{2 * x + 1.5}),abs(y-{2 * y + 1.5}))<0.5"
        permeability = f"if({inside},{spread(random, 1e-5, 1e5)},{permeability})"
    tensor = [[permeability, 0], [0, f"{spread(random, 1e-2, 1)}*{permeability}"]]
    return {"domain": blocks(box(9, 5), lambda point: (stretch * point[0], point[1])),
            "problem": {"type": "darcy", "permeability": tensor,
                        "boundary": [{"on": "inlet", "pressure": 1},
                                     {"on": "outlet", "pressure": 0}]},
            "levels": levels(1, 3), "output": {"boundaries": ["inlet", "outlet"]}}


def strata(random):
    """Layers of very different viscosities along a channel, over a bed that may be porous."""
    spec = driven(blocks(box(random.randint(3, 8), 3)), 2)
    spec["problem"].update(
        viscosity=f"if(y<1,{spread(random, 1e-3, 1e3)},if(y<2,1,{spread(random, 1e-3, 1e3)}))",
        reaction=f"{random.choice([0, spread(random, 1, 1e3)])}*(y<1)")
    return spec


def mirrored(random):
    """Half of a channel with a post, between two pressures, and with a plane of symmetry."""
    length = random.randint(4, 30)
    post = (random.randint(1, length - 2), 0)
    domain = named(blocks([corner for corner in box(length, 2) if corner != post]),
                   mirror=lambda x, y: y == 0)
    spec = driven(domain, 3)
    spec["problem"] = stokes({"on": "inlet", "pressure": 1}, {"on": "outlet", "pressure": 0},
                             {"on": "mirror", "slip": True},
                             stress=random.choice(["gradient", "symmetric"]))
    return spec


def brackets(random):
    """A bent strip of two materials, clamped at one end and pulled at the other."""
    spec = bends(random)
    spec["problem"] = {
        "type": "elasticity", "poisson": 0.5 - spread(random, 1e-6, 0.4),
        "young": f"if(x<2,1,{spread(random, 1e-2, 1e2)})",
        "boundary": [{"on": "inlet", "displacement": [0, 0]}, traction("outlet", 1, 0.1)]}
    return spec


FAMILIES = [bends, branches, inclusions, graded, bodies, closed, lenses, strata, mirrored, brackets]
