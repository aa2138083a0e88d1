"""Users' meshes and coefficients beside the built-in ones: the parts `users`, `growth` and `coarse`
of `make bench`.

A job's cost is its process's time for each unknown of the last level, over that of W1 to level 9
(2D) or W2 to level 7 (3D). The two run in turns, and the cost is the median of the ratios.
"""
import argparse
import math
import statistics
from pathlib import Path

from meshes import cube_without_ball, shaken_box, square_without_disc
from timing import Document, bytes_per_unknown, solve
from workloads import cylinder, on_mesh, rough_darcy, w1, w2

TURNS = 5
HEADING = (f"{'job':32}{'method':>10}{'unknowns':>10}{'seconds':>9}{'cost':>7}{'range':>13}"
           f"{'bytes':>7}{'estimate/peak':>15}")


def seconds_per_unknown(result: Document) -> float:
    return result["process_seconds"] / result["levels"][-1]["unknowns"]


def measure(name: str, dimension: int, spec: Document, threads: int,
            turns: int = TURNS) -> Document:
    """Prints a row, and returns the median run with its `cost`."""
    runs = []
    for _ in range(turns):
        built_in = solve(w1(9) if dimension == 2 else w2(7), threads)
        result = solve(spec, threads)
        runs.append({**result, "cost": seconds_per_unknown(result) / seconds_per_unknown(built_in)})
    runs.sort(key=lambda run: run["cost"])
    run = runs[turns // 2]
    if run["doubts"]:
        print(f"{name} has doubts: {[doubt['code'] for doubt in run['doubts']]}")
    run["process_seconds"] = statistics.median(each["process_seconds"] for each in runs)
    estimate = solve(spec, threads, "--check")["memory_mb"] / run["peak_memory_mb"]
    spread = f"{runs[0]['cost']:.1f}-{runs[-1]['cost']:.1f}"
    print(f"{name:32}{run['spec']['algorithm']['type']:>10}{run['levels'][-1]['unknowns']:10}"
          f"{run['process_seconds']:9.2f}{run['cost']:7.1f}{spread:>13}"
          f"{bytes_per_unknown(run):7.0f}{estimate:15.2f}", flush=True)
    return run


def check_accuracy(name: str, spec: Document, run: Document, threads: int) -> None:
    """Against a converged solve: the errors, or where nobody knows those, their estimates."""
    darcy = spec["problem"]["type"] == "darcy"
    row = run["levels"][-1]
    keys = ("error_u", "error_p") if row["error_u"] else ("estimate_u", "estimate_p")
    tight = {"type": "hybrid-cg", "tolerance": 1e-10} if darcy else {"type": "fmg", "cycles": 10}
    converged = solve({**spec, "element": run["spec"]["element"], "output": {}, "algorithm": tight},
                      threads)
    gap = max(abs(row[key] / converged["levels"][-1][key] - 1) for key in keys)
    print(f"    within {gap:.1%} of a converged solve")
    if gap > 0.1:
        raise SystemExit(f"{name} misses the 10% accuracy rule: {row}")


def users(options: argparse.Namespace) -> None:
    print(HEADING)
    for name, dimension, spec in (
            ("W5", 2, on_mesh(2, square_without_disc(), 0)),
            ("cylinder, level 6", 2, cylinder(6)),
            ("Darcy, level 9", 2, rough_darcy(9)),
            ("1,000 tetrahedra, level 4", 3, on_mesh(3, cube_without_ball(0.18), 4)),
            ("36,000 tetrahedra, level 1", 3, on_mesh(3, cube_without_ball(0.05), 1))):
        run = measure(name, dimension, spec, options.threads)
        check_accuracy(name, spec, run, options.threads)
        for peer in options.peers:
            if peer["workload"] == name:
                print(f"    {peer['peer']}: {peer['total_s']:.2f} s, "
                      f"{peer['total_s'] / run['process_seconds']:.2f} times ours")


def growth(options: argparse.Namespace) -> None:
    """From 100,000 cells to a million, not refined."""
    print(HEADING)
    for dimension, meshes in ((2, (square_without_disc(), square_without_disc(0.316))),
                              (3, (cube_without_ball(0.0355), cube_without_ball(0.0163)))):
        small, large = (measure(f"{dimension}D, {name} cells", dimension,
                                on_mesh(dimension, mesh, 0), options.threads, 3)
                        for name, mesh in zip(("100,000", "a million"), meshes))
        time, memory = (of(large) / of(small) for of in (seconds_per_unknown, bytes_per_unknown))
        print(f"    for each unknown: {time:.2f} times the time, {memory:.2f} times the memory")


def plot(curves: dict[str, list[tuple[int, float]]]) -> str:
    """Cost against coarse cells, as SVG. Both axes are logarithmic."""
    def place(cells: float, cost: float) -> tuple[float, float]:
        return round(20 + 90 * math.log10(cells), 1), round(270 - 110 * math.log10(cost), 1)

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 560 320" width="560" '
             'font-family="sans-serif" font-size="13" text-anchor="middle">',
             '<rect width="560" height="320" fill="white"/>',
             '<text x="300" y="310">cells of the coarse mesh</text>',
             '<text transform="translate(20 150) rotate(-90)">cost</text>']
    for cost in 1, 3, 10, 30, 100:
        y = place(1, cost)[1]
        parts.append(f'<path d="M70 {y}H530" stroke="#ddd"/><text x="50" y="{y + 4}">{cost}</text>')
    for cells in (10**power for power in range(1, 6)):
        x = place(cells, 1)[0]
        parts.append(f'<path d="M{x} 20V270" stroke="#ddd"/><text x="{x}" y="288">{cells:,}</text>')
    for (name, curve), colour in zip(curves.items(), ("#1b63b0", "#b8480f")):
        points = [place(*point) for point in curve]
        parts.append(f'<polyline fill="none" stroke="{colour}" stroke-width="2" points="'
                     + " ".join(f"{x},{y}" for x, y in points) + '"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="3.5" fill="{colour}"/>' for x, y in points]
        parts.append(f'<text x="{points[-1][0] + 24}" y="{points[-1][1] + 4}" fill="{colour}">'
                     f"{name}</text>")
    return "\n".join(parts + ["</svg>\n"])


def coarse(options: argparse.Namespace) -> None:
    """Ever finer coarse meshes, refined to 524,288 triangles or 1,572,864 tetrahedra."""
    print(HEADING)
    curves: dict[str, list[tuple[int, float]]] = {}
    for dimension, finest in (2, 9), (3, 6):
        for halvings in range(1, finest):
            mesh = shaken_box(dimension, 2**halvings)
            cells = math.factorial(dimension) * 2**(dimension * halvings)
            run = measure(f"{dimension}D, {cells} cells", dimension,
                          on_mesh(dimension, mesh, finest - halvings), options.threads, 3)
            curves.setdefault(f"{dimension}D", []).append((cells, run["cost"]))
    if options.plot:
        Path(options.plot).write_text(plot(curves))
