"""Inline meshes of simple shapes."""
import itertools
import math

import numpy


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


def baffled_channel():
    """4 by 1, with an edge from (2, 0) to (2, 0.6)."""
    return {**mapped(8, 2, lambda s, t: [4 * s, 0.6 if t == 0.5 else t]), "boundaries": {}}


# At (0, 0.5), with a wall on that edge and the inflow 4 y (1 - y); see cli/test_cli_baffle.py.
BAFFLE_PRESSURE = 83.913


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


def ring(sides, inner=1, outer=2, rows=2):
    """Between the regular polygons `bottom` and `top`, whose vertices are at these radii."""
    def place(s, t):
        radius = inner * (outer / inner) ** t
        return [radius * math.cos(2 * math.pi * s), radius * math.sin(2 * math.pi * s)]
    return mapped(sides, rows, place, closed=True)


def disk(sides, width=1, height=1):
    """A fan of triangles whose `rim` has its vertices on the ellipse with these half axes."""
    angles = [2 * math.pi * (k + 0.3) / sides for k in range(sides)]
    rim = [[k, (k + 1) % sides] for k in range(sides)]
    return {"type": "mesh", "cells": [[*edge, sides] for edge in rim], "boundaries": {"rim": rim},
            "vertices": [[width * math.cos(a), height * math.sin(a)] for a in angles] + [[0, 0]]}


def ball():
    """An octahedron of eight tetrahedra, whose boundary `sphere` has its vertices at radius 1."""
    faces = [[x, y, z] for x in (1, 2) for y in (3, 4) for z in (5, 6)]
    return {"type": "mesh", "boundaries": {"sphere": faces},
            "cells": [[0, *face[::(-1) ** (1 + sum(face))]] for face in faces],
            "vertices": [[0, 0, 0]] + [[sign * (axis == a) for a in range(3)]
                                       for axis in range(3) for sign in (1, -1)]}


def quadratic_file(mesh, projections):
    """A Gmsh file of order 2. The nodes of a boundary are moved by its projection."""
    dimension = len(mesh["vertices"][0])
    edges = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]
    nodes = {(v, v): numpy.array([*point, 0.0][:3]) for v, point in enumerate(mesh["vertices"])}

    def keys(simplex):
        ends = [(c, c) for c in range(len(simplex))] + edges[:math.comb(len(simplex), 2)]
        return [tuple(sorted((simplex[a], simplex[b]))) for a, b in ends]

    for a, b in (key for cell in mesh["cells"] for key in keys(cell)):
        nodes.setdefault((a, b), (nodes[a, a] + nodes[b, b]) / 2)
    for name, project in projections.items():
        for key in {key for facet in mesh["boundaries"][name] for key in keys(facet)}:
            nodes[key] = project(nodes[key])
    numbers = {key: n for n, key in enumerate(nodes, 1)}
    groups = [*mesh["boundaries"].values(), mesh["cells"]]
    elements = [[{2: 8, 3: 9, 4: 11}[len(simplex)], 2, tag, tag, *map(numbers.get, keys(simplex))]
                for tag, group in enumerate(groups, 1) for simplex in group]

    def section(name, rows):
        return [f"${name}", str(len(rows)), *(" ".join(map(str, row)) for row in rows),
                f"$End{name}"]

    return "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
        *section("PhysicalNames", [[dimension - 1, tag, f'"{name}"']
                                   for tag, name in enumerate(mesh["boundaries"], 1)]),
        *section("Nodes", [[numbers[key], *point] for key, point in nodes.items()]),
        *section("Elements", [[n, *row] for n, row in enumerate(elements, 1)])])


def extruded(flat, height, layers):
    """A plane mesh, drawn out from `back` at z = 0 to `front`. Its boundaries keep their names."""
    count = len(flat["vertices"])

    def prisms(simplices):
        return [[v + layer * count for v in sorted(simplex)[:k + 1]]
                + [v + (layer + 1) * count for v in sorted(simplex)[k:]]
                for simplex in simplices for layer in range(layers) for k in range(len(simplex))]

    return {
        "type": "mesh",
        "vertices": [[x, y, height * layer / layers] for layer in range(layers + 1)
                     for x, y in flat["vertices"]],
        "cells": prisms(flat["cells"]),
        "boundaries": {**{name: prisms(edges) for name, edges in flat["boundaries"].items()},
                       "back": flat["cells"],
                       "front": [[v + layers * count for v in cell] for cell in flat["cells"]]},
    }


def named(mesh, **tests):
    """With more boundaries: the cells' sides, inner ones too, whose vertices all pass a test."""
    sides = sorted({side for cell in mesh["cells"]
                    for side in itertools.combinations(sorted(cell), len(cell) - 1)})
    return {**mesh, "boundaries": {**mesh["boundaries"], **{
        name: [list(side) for side in sides if all(test(*mesh["vertices"][v]) for v in side)]
        for name, test in tests.items()}}}


def moved(mesh, place):
    return {**mesh, "vertices": [list(place(*vertex)) for vertex in mesh["vertices"]]}


def turn(*angles):
    """The matrix of a rotation: by one angle in the plane, or in space about z, x and y."""
    dimension = 2 if len(angles) == 1 else 3
    matrix = numpy.eye(dimension)
    for a, angle in enumerate(angles):
        step, plane = numpy.eye(dimension), [a, (a + 1) % 3]
        step[numpy.ix_(plane, plane)] = [[math.cos(angle), -math.sin(angle)],
                                         [math.sin(angle), math.cos(angle)]]
        matrix = step @ matrix
    return matrix


def levels(first, last):
    return {"first": first, "last": last}


def stokes(*conditions, **options):
    return {"type": "stokes", "boundary": list(conditions), **options}


def velocity(on, *components):
    return {"on": on, "velocity": components}


def slip(on):
    return {"on": on, "slip": True}


def pressure(on, value):
    return {"on": on, "pressure": value}


def traction(on, *components):
    return {"on": on, "traction": components}
