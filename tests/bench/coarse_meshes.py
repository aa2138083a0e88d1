"""The cost of a job against the size of its coarse mesh, at the same number of unknowns.

Usage: python3 tests/bench/coarse_meshes.py [--threads 2] [--repeats 3]

Irregular meshes of the unit square, from 8 to 32,768 triangles, are refined to 131,072. The cost is
the job's time over that of the built-in square with as many triangles; each is the least of the
repeats.
"""
import argparse
from typing import Any

from timing import solve
from user_mesh import PROBLEM, irregular_mesh

FINEST = 8  # the square's level


def quickest(domain: Any, first: int, last: int, options: argparse.Namespace) -> dict[str, Any]:
    spec = {"problem": PROBLEM, "domain": domain, "levels": {"first": first, "last": last}}
    return min((solve(spec, options.threads) for _ in range(options.repeats)),
               key=lambda result: result["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    square = quickest("unit-square", 1, FINEST, options)["seconds"]
    print("triangles  levels  seconds    cost  bytes per unknown")
    for halvings in range(1, FINEST):
        mesh = irregular_mesh(2**halvings, 2**halvings)
        result = quickest(mesh, 0, FINEST - halvings, options)
        size = result["peak_memory_mb"] * 2**20 / result["levels"][-1]["unknowns"]
        print(f"{len(mesh['cells']):9}{len(result['levels']):8}{result['seconds']:9.3f}"
              f"{result['seconds'] / square:8.1f}{size:19.0f}")


if __name__ == "__main__":
    main()
