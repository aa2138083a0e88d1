"""Inline meshes of simple shapes."""
import itertools
import math


def mapped(columns, rows, place, closed=False):
    """The unit square's mesh, moved by place(s, t). Its sides keep their names. A closed one has
    its left and right sides glued together."""
    width = columns if closed else columns + 1

    def at(i, j):
        return j * width + i % width

    sides = {"bottom": [[at(i, 0), at(i + 1, 0)] for i in range(columns)],
             "top": [[at(i, rows), at(i + 1, rows)] for i in range(columns)]}
    if not closed:
        sides["left"] = [[at(0, j), at(0, j + 1)] for j in range(rows)]
        sides["right"] = [[at(columns, j), at(columns, j + 1)] for j in range(rows)]
    return {
        "type": "mesh",
        "vertices": [place(i / columns, j / rows) for j in range(rows + 1) for i in range(width)],
        "cells": [[at(i, j), *others] for j in range(rows) for i in range(columns)
                  for others in ([at(i + 1, j + 1), at(i + 1, j)],
                                 [at(i, j + 1), at(i + 1, j + 1)])],
        "boundaries": sides,
    }


def rectangle(length, height, columns, rows):
    return mapped(columns, rows, lambda s, t: [length * s, height * t])


def duct(length, height=1):
    """A row of boxes along x, of six tetrahedra each, from `left` to `right`."""
    end = 4 * length
    return {
        "type": "mesh",
        "vertices": [[x, y, z] for x in range(length + 1) for y in (0, 1) for z in (0, height)],
        "cells": [[v, v + a, v + a + b, v + 7] for v in range(0, end, 4)
                  for a, b in itertools.permutations((4, 2, 1), 2)],
        "boundaries": {name: [[v, v + 1, v + 3], [v, v + 2, v + 3]]
                       for name, v in (("left", 0), ("right", end))},
    }


def annulus():
    """From the circle `bottom` of radius 1 to the circle `top` of radius 2."""
    mesh = mapped(16, 2, lambda s, t: [(1 + t) * math.cos(2 * math.pi * s),
                                       (1 + t) * math.sin(2 * math.pi * s)], closed=True)
    return {**mesh, "curves": [{"on": "bottom", "center": [0, 0], "radius": 1},
                               {"on": "top", "center": [0, 0], "radius": 2}]}


def levels(first, last):
    return {"first": first, "last": last}


def stokes(*conditions, **options):
    return {"type": "stokes", "boundary": list(conditions), **options}


def velocity(on, *components):
    return {"on": on, "velocity": components}


def traction(on, *components):
    return {"on": on, "traction": components}
