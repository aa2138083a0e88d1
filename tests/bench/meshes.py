"""Meshes such as users bring, for the benchmarks. Their files are kept in the build folder."""
import itertools
import random
import subprocess
from pathlib import Path

from timing import PROGRAM, Document

HOLLOW = """SetFactory("OpenCASCADE");
{outer}
{inner}
BooleanDifference(3) = {{{kind}{{1}}; Delete;}}{{{kind}{{2}}; Delete;}};
Physical {kind}("fluid") = {{3}};
Field[1] = MathEval;
Field[1].F = "{size}";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
"""


def file_named(name: str) -> Path:
    folder = Path(PROGRAM).parent / "meshes"
    folder.mkdir(exist_ok=True)
    return folder / name


def from_gmsh(name: str, dimension: int, script: str) -> Document:
    path = file_named(f"{name}.msh")
    if not path.exists():
        path.with_suffix(".geo").write_text(script)
        subprocess.run(["gmsh", f"-{dimension}", path.with_suffix(".geo"), "-bin", "-o", path],
                       check=True, stdout=subprocess.DEVNULL)
    return {"type": "mesh", "file": str(path)}


def square_without_disc(scale: float = 1) -> Document:
    """W5's 101,256 triangles, which grow with the distance from the disc; or others to scale."""
    size = f"{scale} * (0.00275 + 0.009*(sqrt((x-0.4)^2 + (y-0.45)^2) - 0.15))"
    return from_gmsh(f"square-{scale}", 2, HOLLOW.format(
        outer="Rectangle(1) = {0, 0, 0, 1, 1};", inner="Disk(2) = {0.4, 0.45, 0, 0.15};",
        kind="Surface", size=size))


def cube_without_ball(size: float) -> Document:
    return from_gmsh(f"cube-{size}", 3, HOLLOW.format(
        outer="Box(1) = {0, 0, 0, 1, 1, 1};", inner="Sphere(2) = {0.5, 0.5, 0.5, 0.25};",
        kind="Volume", size=size))


def shaken_box(dimension: int, count: int) -> Document:
    """The unit square or cube, with `count` boxes along a side and no two cells alike."""
    chance = random.Random(1)
    points = list(itertools.product(range(count + 1), repeat=dimension))
    numbers = {point: number for number, point in enumerate(points)}
    vertices = [[round((i + (chance.uniform(-0.15, 0.15) if 0 < i < count else 0)) / count, 7)
                 for i in point] for point in points]
    cells = [[numbers[tuple(i + (axis in order[:steps]) for axis, i in enumerate(corner))]
              for steps in range(dimension + 1)]
             for corner in itertools.product(range(count), repeat=dimension)
             for order in itertools.permutations(range(dimension))]
    path = file_named(f"box-{dimension}-{count}.mesh")
    path.write_text("\n".join([
        f"MeshVersionFormatted 2\nDimension {dimension}\nVertices {len(vertices)}",
        *(" ".join(map(str, [*vertex, 0])) for vertex in vertices),
        f"{'Triangles' if dimension == 2 else 'Tetrahedra'} {len(cells)}",
        *(" ".join(str(number + 1) for number in [*cell, 0]) for cell in cells), "End\n"]))
    return {"type": "mesh", "file": str(path)}
