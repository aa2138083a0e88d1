"""Quadrilaterals, hexahedra, prisms and pyramids, which are split into simplices."""
import itertools
import math
import random

import meshio
import numpy
import pytest
from daemon import ROOT
from domains import levels, stokes, traction
from pytest import approx
from solving import faults, solve

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def channel(seed):
    """(0, 4) x (0, 1) x (0, 1) as a hexahedron, two prisms, six pyramids and another hexahedron,
    with its inner vertices moved and all of them numbered at random."""
    draw = random.Random(seed)
    places = [(x, y, z) for x in range(5) for y in (0, 1) for z in (0, 1)] + [(2.5, 0.5, 0.5)]
    draw.shuffle(places)

    def box(left):
        return [places.index((left + x, y, z)) for z in (0, 1) for x, y in SQUARE]

    faces = [(0, 1, 2, 3), (0, 4, 5, 1), (0, 3, 7, 4), (1, 5, 6, 2), (2, 6, 7, 3), (4, 7, 6, 5)]
    prisms = [[box(1)[c] for c in half] for half in ((0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7))]
    pyramids = [[*(box(2)[c] for c in face), places.index((2.5, 0.5, 0.5))] for face in faces]
    cells = [box(0), *prisms, *pyramids, box(3)]
    return {"vertices": [[x + draw.uniform(-0.15, 0.15) * (0 < x < 4), y, z] for x, y, z in places],
            "cells": cells, "boundaries": {"in": [[box(0)[c] for c in faces[2]]],
                                           "out": [[box(3)[c] for c in faces[3]]]}}


def measures(domain, walls, dimension):
    """The result, and the measures of the domain and of each boundary."""
    result = solve({"domain": domain, "problem": stokes(f=[0] * dimension), "element": "p1-p1-pspg",
                    "levels": levels(1, 1), "output": {"integrals": {
                        "all": 1, **{f"on_{wall}": {"of": 1, "on": wall} for wall in walls}}}})
    return result, [bar["value"] for bar in result["outputs"]["quantities"].values()]


@pytest.mark.parametrize("seed", range(4))
def test_solids_match_across_their_faces(seed):
    """Faces that did not would be refused."""
    result, found = measures(channel(seed), ["in", "out"], 3)
    assert found == approx([4, 1, 1])
    assert result["warnings"][0] == ("Other cells were split into tetrahedra: 6 pyramids, "
                                     "2 prisms, 2 hexahedra. The mesh now has 30 cells.")
    assert not any("orientation" in warning for warning in result["warnings"])


@pytest.mark.parametrize("form", ["gmsh22", "medit"])
def test_files_keep_their_boundaries(form, tmp_path):
    mesh = channel(9)
    kinds = {8: "hexahedron", 6: "wedge", 5: "pyramid"}
    blocks = [("quad", mesh["boundaries"]["in"] + mesh["boundaries"]["out"])] + [
        (kind, [cell for cell in mesh["cells"] if len(cell) == size])
        for size, kind in kinds.items()]
    tags = [numpy.array([1, 2])] + [numpy.full(len(cells), 3) for _, cells in blocks[1:]]
    keys = ["medit:ref"] if form == "medit" else ["gmsh:physical", "gmsh:geometrical"]
    meshio.Mesh(numpy.array(mesh["vertices"], float), blocks, cell_data=dict.fromkeys(keys, tags)
                ).write(tmp_path / "channel.mesh", form)
    result, found = measures({"file": str(tmp_path / "channel.mesh")}, [1, 2], 3)
    assert found == approx([4, 1, 1]) and "30 cells" in result["warnings"][0]


def test_cubic_hexahedra_and_prisms_keep_their_shape():
    """Straight, they would have a quarter less."""
    _, found = measures({"file": str(ROOT / "tests" / "cli" / "meshes" / "bend.msh")}, ["start"], 3)
    assert found == approx([3 * math.pi ** 2 / 8, math.pi], rel=0.01)


@pytest.mark.parametrize("z", [[], [0]])
def test_quadrilaterals_carry_poiseuille_flow_exactly(z):
    """The second is not convex, so only one of its diagonals will do."""
    points = [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1], [1.3, 0.3]]
    domain = {"vertices": [point + z for point in points],
              "cells": [[0, 1, 4, 5], [1, 2, 6, 4], [6, 2, 3, 4]],
              "boundaries": {"in": [[5, 0]], "out": [[2, 3]]}}
    result = solve({"domain": domain, "algorithm": "direct", "levels": levels(1, 1),
                    "problem": stokes(traction("in", 24, 0), traction("out", 0, 0)),
                    "output": {"boundaries": ["out"]}})
    assert result["outputs"]["boundaries"]["out"]["flux"] == approx(1, rel=1e-12)
    assert result["warnings"] == [
        "Other cells were split into triangles: 3 quadrilaterals. The mesh now has 6 cells."]


def test_a_cell_of_no_known_kind_is_refused():
    cube = list(itertools.product((0, 1), repeat=3))
    found = faults({"domain": {"vertices": cube, "cells": [list(range(7))]}})
    assert "4, 5, 6 or 8 vertices" in found["/domain/cells/0"]
