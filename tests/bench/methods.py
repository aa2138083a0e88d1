"""The cost of each method for one unknown and one step, on two levels of the uniform square.

Usage: python3 tests/bench/methods.py [--levels 8 10] [--threads 1] [--repeats 3]

The figure is a level's solve time over its unknowns and steps, the least of the repeats. It is flat
if the ratio is at most 1.5. The set-up, which scales the preconditioners once, is printed beside it
for one unknown.
"""
import argparse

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


def nanoseconds(spec: Document, level: int, threads: int) -> tuple[float, float]:
    """For each unknown: of one step, and of the set-up."""
    # The LBB-free methods need the levels before; the others solve each on its own.
    first = level if "limits" in spec else min(4, level)
    row = solve({**spec, "levels": {"first": first, "last": level}}, threads)["levels"][-1]
    scale = 1e9 / row["unknowns"]
    return scale * row["solve_seconds"] / row["iterations"], scale * row["setup_seconds"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--levels", type=int, nargs=2, default=[8, 10])
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    levels = "".join(f"{f'level {level}':>10}" for level in options.levels)
    print(f"{'ns per unknown':26}{'a step':>20}{'set-up':>28}\n{'':26}{levels}   ratio{levels}")
    for name, spec in WORKLOADS.items():
        # In turns, so that a drift in the machine's speed touches both alike.
        turns = [[nanoseconds(spec, level, options.threads) for level in options.levels]
                 for _ in range(options.repeats)]
        (low, low_setup), (high, high_setup) = map(min, zip(*turns))
        print(f"{name:26}{low:10.1f}{high:10.1f}{high / low:8.2f}"
              f"{low_setup:10.0f}{high_setup:10.0f}", flush=True)


if __name__ == "__main__":
    main()
