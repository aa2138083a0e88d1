"""Cells of periodic domains."""
import itertools
import math

from domains import mapped, named

X, Y, Z = ["left", "right"], ["bottom", "top"], ["back", "front"]


def with_sides(mesh, low=0, high=1):
    """Names the sides of the square or cube from `low` to `high`."""
    return named(mesh, **{
        name: lambda *point, axis=axis, end=end: abs(point[axis] - end) < 1e-9
        for axis, pair in enumerate([X, Y, Z][:len(mesh["vertices"][0])])
        for name, end in zip(pair, (low, high))})


def between(radius, rows, on_square, t):
    """From the round body at the origin to a point on the square or cube around it."""
    length = math.hypot(*on_square)
    return [x * (radius / length) ** (1 - t / rows) for x in on_square]


def cylinder_cell(fraction, columns=16, rows=2, turns=1):
    """The unit square around a `cylinder` of that area at the origin; or some `turns` of it."""
    radius = math.sqrt(fraction / math.pi)

    def place(s, t):
        x, y = math.cos(2 * math.pi * turns * s), math.sin(2 * math.pi * turns * s)
        return between(radius, 1, [c / 2 / max(abs(x), abs(y)) for c in (x, y)], t)

    mesh = mapped(columns, rows, place, closed=turns == 1)
    mesh["boundaries"] = {"cylinder": mesh["boundaries"]["bottom"]}
    return {**with_sides(mesh, -0.5 if turns == 1 else 0, 0.5),
            "curves": [{"on": "cylinder", "center": [0, 0], "radius": radius}]}


def sphere_cell(fraction, across=2, rows=1):
    """The unit cube around a `sphere` of that volume at the origin."""
    radius = (3 * fraction / 4 / math.pi) ** (1 / 3)
    numbers, cells, sphere = {}, [], []
    for axis, end, i, j in itertools.product(range(3), (0, across), range(across), range(across)):
        for middle in (i + 1, j), (i, j + 1):
            corners = sorted((*pair[:axis], end, *pair[axis:])
                             for pair in ((i, j), middle, (i + 1, j + 1)))
            layers = [[numbers.setdefault((corner, t), len(numbers)) for corner in corners]
                      for t in range(rows + 1)]
            sphere.append(layers[0])
            cells += [inner[:k + 1] + outer[k:]
                      for inner, outer in itertools.pairwise(layers) for k in range(3)]
    mesh = {"type": "mesh", "cells": cells, "boundaries": {"sphere": sphere},
            "vertices": [between(radius, rows, [c / across - 0.5 for c in corner], t)
                         for corner, t in numbers]}
    return {**with_sides(mesh, -0.5, 0.5),
            "curves": [{"on": "sphere", "center": [0, 0, 0], "radius": radius}]}


def cut_elsewhere(mesh, shift):
    """The same periodic mesh of period 1, whose cell now begins `shift` further along each axis.
    Those planes must consist of facets. The other boundaries are lost."""
    low = [min(axis) + step for axis, step in zip(zip(*mesh["vertices"]), shift)]
    numbers, cells = {}, []
    for cell in mesh["cells"]:
        points = [mesh["vertices"][v] for v in cell]
        moves = [sum(axis) / len(cell) < start for axis, start in zip(zip(*points), low)]
        cells.append([numbers.setdefault(tuple(round(x + move, 13) for x, move in zip(at, moves)),
                                         len(numbers)) for at in points])
    moved = {"type": "mesh", "vertices": list(numbers), "cells": cells, "boundaries": {}}
    return named(moved, **{
        name: lambda *point, axis=axis, end=low[axis] + far: abs(point[axis] - end) < 1e-9
        for axis, pair in enumerate([X, Y, Z][:len(low)]) for far, name in enumerate(pair)})
