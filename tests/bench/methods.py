"""The cost of each method for one unknown and one step, on two levels of the uniform square.

Usage: python3 tests/bench/methods.py [--levels 8 10] [--threads 1] [--repeats 7]

The figure is a level's solve time over its unknowns and steps. The levels run in turns, so that a
drift in the machine's speed touches both alike, and the cost is flat if the median of the turns'
ratios is at most 1.5. The last column is the same median for the level's whole time, which includes
the loads, the errors and scaling the preconditioners.
"""
import argparse
from statistics import median
from typing import NamedTuple

from timing import Document, solve

STEPS = 40


def fixed_steps(element: str, algorithm: str, **options: object) -> Document:
    return {"problem": "darcy" if element == "rt0-p0" else "stokes", "element": element,
            "algorithm": {"type": algorithm, "tolerance": 0, **options},
            "limits": {"iterations": STEPS}}


WORKLOADS: dict[str, Document] = {
    "mius, stokes": {"algorithm": "mius"},
    "mi2us, stokes": {"algorithm": "mi2us"},
    "mius, div-curl": {"problem": "div-curl", "algorithm": "mius"},
    "mi2us, div-curl": {"problem": "div-curl", "algorithm": "mi2us"},
    **{f"{algorithm}, {element}": fixed_steps(element, algorithm)
       for element in ("p1-q0", "p2-p1", "rt0-p0")
       for algorithm in ("inexact-uzawa", "nonlinear-uzawa", "bpcg")},
}


class Cost(NamedTuple):
    """In nanoseconds, for one unknown and one step."""
    solve: float
    whole: float


def cost(spec: Document, level: int, threads: int) -> Cost:
    # The LBB-free methods need the levels before; the others solve each on its own.
    first = level if "limits" in spec else min(4, level)
    row = solve({**spec, "levels": {"first": first, "last": level}}, threads)["levels"][-1]
    scale = 1e9 / row["unknowns"] / row["iterations"]
    return Cost(scale * row["solve_seconds"], scale * row["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--levels", type=int, nargs=2, default=[8, 10])
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=7)
    options = parser.parse_args()
    levels = "".join(f"{f'level {level}':>10}" for level in options.levels)
    print(f"{'ns per unknown and step':26}{levels}   ratio  range         whole")
    for name, spec in WORKLOADS.items():
        turns = [[cost(spec, level, options.threads) for level in options.levels]
                 for _ in range(options.repeats)]
        costs = "".join(f"{median(run.solve for run in runs):10.1f}" for runs in zip(*turns))
        ratios = [high.solve / low.solve for low, high in turns]
        whole = median(high.whole / low.whole for low, high in turns)
        print(f"{name:26}{costs}{median(ratios):8.2f}  {min(ratios):.2f} to {max(ratios):.2f}"
              f"{whole:7.2f}", flush=True)


if __name__ == "__main__":
    main()
