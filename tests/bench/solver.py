"""The solver's speed and memory. Run it on an idle machine, through `make bench`.

The peers' results are JSON lines with the keys peer, workload (W1 to W5), level (in 3D, the
cubes along a side), velocity_error, pressure_error, solve_s and total_s.
"""
import argparse
import json
import statistics
import subprocess
from collections.abc import Callable
from pathlib import Path

from timing import PROGRAM, Document, bytes_per_unknown, median_run, solve
from users import coarse, growth, users
from workloads import varying_cube, w1, w2, w3, w4

PHASES = ("setup", "load", "solve", "error")

# By workload: the peers' name for its size, and the errors of the converged solution.
WORKLOADS = {"W1": (8, (2.743e-6, 1.608e-6)), "W2": (64, (3.572e-3, 4.454e-4)),
             "W3": (32, (1.6877e-4, 1.2608e-4)), "W4": (8, (1.9949e-4, 6.2764e-5))}

# The peers stop as early as the accuracy rule allows, and so does our tuned run.
RUNS = (("W1", "", w1(8)), ("W2", "", w2(6)),
        ("W2", " tuned", {**w2(6), "algorithm": {"type": "fmg", "steps": 2}}),
        ("W3", "", w3(5)))


def is_accurate(errors: tuple[float, float], converged: tuple[float, float]) -> bool:
    return all(abs(error / exact - 1) <= 0.1 for error, exact in zip(errors, converged))


def phase_seconds(result: Document, phase: str) -> float:
    return sum(row[f"{phase}_seconds"] for row in result["levels"])


def kernels(options: argparse.Namespace) -> None:
    program = Path(PROGRAM).parent / "tests" / "bench" / "kernels"
    print("level  kernel      ns/unknown  of bandwidth  bandwidth GB/s")
    for dimension, level in (("2d", 11), ("3d", 8)):
        printed = subprocess.run([program, dimension, str(level), str(options.threads)],
                                 check=True, stdout=subprocess.PIPE).stdout
        for row in map(json.loads, printed.splitlines()):
            print(f"{dimension} {level:<3} {row['kernel']:12}{row['ns_per_unknown']:10.2f}"
                  f"{row['share']:14.0%}{row['bandwidth_gb_s']:16.1f}")


def print_workload(name: str, variant: str, spec: Document, options: argparse.Namespace) -> None:
    size, converged = WORKLOADS[name]
    result = median_run(spec, options.threads, 51)
    last, seconds = result["levels"][-1], result["process_seconds"]
    if not is_accurate((last["error_u"], last["error_p"]), converged):
        raise SystemExit(f"{name}{variant} misses the 10% accuracy rule: {last}")
    print(f"{name}{variant}: {1e3 * seconds:.1f} ms for the process; "
          + ", ".join(f"{phase} {1e3 * phase_seconds(result, phase):.1f}" for phase in PHASES))
    print(f"    {last['unknowns'] / seconds / 1e6:.1f} million unknowns a second, "
          f"{bytes_per_unknown(result):.0f} bytes each; "
          f"errors {last['error_u']:.4e} and {last['error_p']:.4e}, "
          f"converged {converged[0]:.4e} and {converged[1]:.4e}")
    solving = phase_seconds(result, "solve")
    for peer in sorted(options.peers, key=lambda peer: peer["total_s"]):
        if (peer["workload"], peer["level"]) != (name, size):
            continue
        verdict = (f"{peer['total_s'] / seconds:.1f} times ours; "
                   f"solve phases alone {peer['solve_s'] / solving:.1f} times")
        if not is_accurate((peer["velocity_error"], peer["pressure_error"]), converged):
            verdict = "misses the accuracy rule"
        print(f"    {peer['peer']}: {peer['total_s']:.2f} s, {verdict}")


def workloads(options: argparse.Namespace) -> None:
    for name, variant, spec in RUNS:
        print_workload(name, variant, spec, options)


def threads(options: argparse.Namespace) -> None:
    for name, spec in (("W1 level 10", w1(10)), ("W2 level 8", w2(8))):
        # In turns, so that a drift in the machine's speed touches both alike.
        pairs = [[solve(spec, count)["process_seconds"] for count in (1, options.threads)]
                 for _ in range(5)]
        one, many = map(statistics.median, zip(*pairs))
        print(f"{name}: {one:.2f} s on one thread, {many:.2f} s on {options.threads}: "
              f"{one / many:.2f} times")


def print_sizes(specs: list[Document], options: argparse.Namespace, repeats: int) -> None:
    print("level   unknowns  seconds  ns/unknown  rate_u  rate_p  bytes/unknown  estimate/peak")
    for spec in specs:
        result = median_run(spec, options.threads, repeats)
        last, seconds = result["levels"][-1], result["process_seconds"]
        estimate = solve(spec, options.threads, "--check")["memory_mb"]
        print(f"{last['level']:5}{last['unknowns']:11}{seconds:9.2f}"
              f"{1e9 * seconds / last['unknowns']:12.1f}{last['rate_u']:8.2f}{last['rate_p']:8.2f}"
              f"{bytes_per_unknown(result):15.1f}{estimate / result['peak_memory_mb']:15.2f}")


def sizes(options: argparse.Namespace) -> None:
    print_sizes([w1(level) for level in (8, 9, 10, 11)], options, 3)
    print_sizes([w2(level) for level in (6, 7, 8)], options, 3)
    print_sizes([w3(level) for level in (5, 6, 7)], options, 1)


def varying(options: argparse.Namespace) -> None:
    """A viscosity that varies smoothly: W4, its larger levels, and the same in 3D."""
    print_workload("W4", "", w4(8), options)
    print_sizes([w4(level) for level in (9, 10)], options, 1)
    print_sizes([varying_cube(level) for level in (5, 6)], options, 1)


def graded(options: argparse.Namespace) -> None:
    for inner, lasts in (("auto", (7, 8, 9)), ("cholesky", (9,))):
        print(f"inner: {inner}")
        print_sizes([{"domain": {"type": "l-shape", "grading": 0.125}, "level_change": 0.125,
                      "algorithm": {"type": "cmucg", "inner": inner},
                      "levels": {"first": 4, "last": last}} for last in lasts], options, 1)


def largest(options: argparse.Namespace) -> None:
    """Half a billion unknowns in 3D. This needs 13 GB, so it runs only when named."""
    print_sizes([w2(9)], options, 1)


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part
    for part in (workloads, varying, users, growth, coarse, kernels, threads, sizes, graded,
                 largest)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS)[:-1])
    parser.add_argument("--peers", type=argparse.FileType(), help="their results; - for stdin")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--plot", help="an SVG file for the part `coarse`")
    options = parser.parse_args()
    lines = options.peers.read().splitlines() if options.peers else []
    options.peers = [json.loads(line) for line in lines if line.startswith("{")]
    for name in options.only:
        print(f"\n== {name}", flush=True)
        PARTS[name](options)


if __name__ == "__main__":
    main()
