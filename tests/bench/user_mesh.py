"""Taylor-Hood on an irregular mesh of a few hundred triangles, against the built-in square.

Usage: python3 tests/bench/user_mesh.py [--level 6] [--threads 1] [--repeats 3] [--mesh FILE]

Both solve the same problem on the unit square. At level 6 the mesh's 560 triangles have 10 million
unknowns, about as many as the square's level 10. The figure is the last level's solve time for
each unknown and step, the least of the repeats.
"""
import argparse
import random
from typing import Any

from timing import solve

PROBLEM = {"type": "stokes", "exact": {"u": ["sin(pi*x)*sin(pi*y)/(2*pi^2)"] * 2,
                                       "p": "2/3-x^2-y^2"}}


def irregular_mesh(columns: int = 20, rows: int = 14) -> dict[str, Any]:
    """A grid with shaken vertices and random diagonals, so that no two cells are alike."""
    chance = random.Random(1)

    def shaken(index: int, count: int) -> float:
        return (index + (chance.uniform(-0.2, 0.2) if 0 < index < count else 0)) / count

    vertices = [[shaken(i, columns), shaken(j, rows)]
                for j in range(rows + 1) for i in range(columns + 1)]
    cells = []
    for j in range(rows):
        for i in range(columns):
            a = j * (columns + 1) + i
            b, c, d = a + 1, a + columns + 2, a + columns + 1
            cells += chance.choice([[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]])
    return {"type": "mesh", "vertices": vertices, "cells": cells}


def nanoseconds_per_step(name: str, domain: Any, last: int, options: argparse.Namespace) -> float:
    spec = {"problem": PROBLEM, "domain": domain, "levels": {"first": 2, "last": last}}
    results = [solve(spec, options.threads) for _ in range(options.repeats)]
    row = min((result["levels"][-1] for result in results), key=lambda row: row["solve_seconds"])
    cost = 1e9 * row["solve_seconds"] / row["unknowns"] / row["iterations"]
    print(f"{name:12}{row['unknowns']:10}{row['iterations']:7}{row['solve_seconds']:9.3f}"
          f"{cost:22.1f}{row['error_u']:11.2e}")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--level", type=int, default=6)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--mesh", help="a Gmsh file to take instead")
    options = parser.parse_args()
    domain = {"type": "mesh", "file": options.mesh} if options.mesh else irregular_mesh()
    print("domain        unknowns  steps  seconds  ns per unknown, step    error_u")
    square = nanoseconds_per_step("unit-square", "unit-square", 10, options)
    mesh = nanoseconds_per_step("mesh", domain, options.level, options)
    print(f"ratio {mesh / square:.2f}")


if __name__ == "__main__":
    main()
