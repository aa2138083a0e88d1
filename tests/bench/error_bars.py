"""How honest the error bars are: the true error of quantities beside their estimates.

Usage: python3 tests/bench/error_bars.py [--survey DIR [--count 23] [--first-seed 0]] [--verbose]

The benchmarks have known values, and each is run to several last levels. DIR holds a survey's
families.py, whose functions draw a spec, a way to read its fluxes, and their value if it is known.
Where it is not, a run that is two levels finer stands in, or in 3D one with Taylor-Hood.
"""
import argparse
import itertools
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from timing import PROGRAM, Document

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))
from domains import annulus, extruded, levels, stokes, traction, velocity  # noqa: E402

Case = tuple[str, Document, range, dict[str, float]]
ELEMENTS = ["p2-p1", "p2-p0", "p1-p1-pspg", "mini", "cr-p0"]
POINTS = [[0.3, 0.7, 0.45], [0.5, 0.25, 0.5], [0.81, 0.13, 0.62]]


class Trial(NamedTuple):
    group: str
    label: str
    error: float
    estimate: float | None


def solve(spec: Document) -> Document:
    """A job that fails has no quantities."""
    command = [PROGRAM, "solve", "-", "--format", "json", "--threads", "1"]
    done = subprocess.run(command, input=json.dumps(spec), capture_output=True, text=True)
    return json.loads(done.stdout)


def example(name: str) -> Document:
    return json.loads((TESTS.parent / "schema" / "examples" / f"{name}.json").read_text())


def concentric_spheres() -> Document:
    """A sphere of radius 1 that moves inside one of radius 2. Each is an octahedron's 32 pieces."""
    numbers: dict[tuple[int, ...], int] = {}
    triangles = []
    for signs in itertools.product((-1, 1), repeat=3):
        corners = [[sign * (axis == own) for axis in range(3)] for own, sign in enumerate(signs)]
        at = {(a, b): numbers.setdefault(tuple(map(sum, zip(corners[a], corners[b]))), len(numbers))
              for a in range(3) for b in range(3)}
        triangles += [[at[a, b] for b in range(3)] for a in range(3)]
        triangles.append([at[0, 1], at[1, 2], at[0, 2]])
    sheet = {"vertices": [[0, 0]] * len(numbers), "cells": triangles, "boundaries": {}}
    shell = extruded(sheet, 1, 1)
    shell["vertices"] = [[radius * x / math.hypot(*point) for x in point]
                         for radius in (1, 2) for point in numbers]
    shell["curves"] = [{"on": name, "center": [0, 0, 0], "radius": radius}
                       for name, radius in (("back", 1), ("front", 2))]
    return {"domain": shell, "problem": stokes(velocity("back", 1, 0, 0)),
            "output": {"boundaries": ["back"]}}


def flows() -> Iterator[Case]:
    for kappa in (4, 10, 100):
        problem = {"type": "darcy", "permeability": f"if((x-0.5)*(y-0.5)>0,1,{kappa})",
                   "boundary": [{"on": "left", "pressure": 1}, {"on": "right", "pressure": 0}]}
        yield ("checkerboard", {"problem": problem, "output": {"boundaries": ["right"]}},
               range(2, 8), {"right.flux": math.sqrt(kappa)})
    cylinder = {**example("flow-cylinder"), "output": {"boundaries": ["cylinder"]}}
    duct = {"domain": "unit-cube", "output": {"boundaries": ["right"]},
            "problem": stokes(traction("left", 1, 0, 0), traction("right", 0, 0, 0))}
    couette = {"domain": annulus(), "problem": stokes(velocity("bottom", "-y", "x")),
               "output": {"boundaries": ["bottom", "top"]}}
    for element in ELEMENTS:
        fine = element != "p2-p1"
        yield ("cylinder", {**cylinder, "element": element}, range(0, 4 + fine),
               {"cylinder.force_x": 132.35745})
        yield ("couette", {**couette, "element": element}, range(0, 5),
               {"bottom.torque_z": -16 * math.pi / 3, "top.torque_z": 16 * math.pi / 3})
    for element, last in (("p2-p1", 4), ("p1-p1-pspg", 5)):
        yield "duct", {**duct, "element": element}, range(1, last + 1), {"right.flux": 0.0351442537}
        yield ("sphere", {**concentric_spheres(), "element": element}, range(0, last),
               {"back.force_x": -6 * math.pi * 124 / 17})
    # The published digits suffice for the elements of first order.
    for element in ("p2-p0", "p1-p1-pspg"):
        cavity = {**example("flow-cavity"), "element": element, "output": {"stream_function": True}}
        yield "cavity", cavity, range(2, 7), {"psi_min": -0.10007}
    for name in ("flow-corner", "flow-corner-graded"):
        yield ("corner", {**example(name), "output": {"probes": [[-0.5, 0.5]]}},
               range(2, 7), {"probe1.u_x": 2.9239209405, "probe1.u_y": 2.9239209405})


def materials() -> Iterator[Case]:
    for name, mean_speed, u_x, u_y, p in (
            ("flow-solcx", 1.261888636e-3, -1.120671646e-3, -4.432088293e-4, -0.1685599699),
            ("flow-solkz", 2.521420351e-5, 1.859946853e-5, -2.230161266e-5, -0.02207018524)):
        output = {"probes": [[0.25, 0.25]], "integrals": {"energy": "u_x^2 + u_y^2"}}
        yield (name, {**example(name), "output": output}, range(2, 7),
               {"energy": mean_speed**2, "probe1.u_x": u_x, "probe1.u_y": u_y, "probe1.p": p})
    yield ("cook", {**example("solid-cook"), "output": {"probes": [[48, 60], [48, 52]]}},
           range(1, 8), {"probe1.u_x": -5.6216, "probe1.u_y": 7.7713, "probe2.u_y": 7.40477})
    for reaction in (1, 1e2, 1e4):
        problem = stokes({"on": "left", "pressure": 1}, {"on": "right", "pressure": 0},
                         reaction=reaction)
        half = math.sqrt(reaction) / 2
        yield ("brinkman", {"problem": problem, "output": {"boundaries": ["right"]}}, range(2, 8),
               {"right.flux": (1 - math.tanh(half) / half) / reaction})
    for viscosity, torque in ((1, 16 * math.pi / 3), ("r^2", 128 * math.pi / 15)):
        problem = stokes(velocity("bottom", "-y", "x"), viscosity=viscosity, stress="symmetric")
        yield ("couette", {"domain": annulus(), "problem": problem,
                           "output": {"boundaries": ["bottom", "top"]}},
               range(0, 5), {"bottom.torque_z": -torque, "top.torque_z": torque})


def manufactured(dimension: int, element: str, last: int) -> Case:
    """Probes and integrals of a smooth flow, whose pressure has the mean zero."""
    points = [point[:dimension] for point in POINTS]
    problem: Document = {"exact": {"u": ["exp(x)*cos(2*y)", "sin(3*x)*y", "x*z^2"][:dimension],
                                   "p": "cos(pi*x)*exp(y)"}}
    known = {"energy": (math.e**2 - 1) / 2 * (1 / 2 + math.sin(4) / 8),
             "moment": -2 * (math.e - 1) / math.pi**2}
    for number, (x, y, _) in enumerate(POINTS, 1):
        known[f"probe{number}.u_x"] = math.exp(x) * math.cos(2 * y)
        known[f"probe{number}.p"] = math.cos(math.pi * x) * math.exp(y)
    spec = {"problem": problem, "element": element,
            "domain": "unit-cube" if dimension == 3 else "unit-square",
            "output": {"probes": points, "integrals": {"energy": "u_x^2", "moment": "x*p"}}}
    return "manufactured", spec, range(4 - dimension, last + 1), known


def benchmarks() -> Iterator[Trial]:
    cases = [*flows(), *materials(), *(manufactured(2, element, 6) for element in ELEMENTS),
             manufactured(3, "p1-p1-pspg", 5), manufactured(3, "p2-p1", 4)]
    for group, spec, span, known in cases:
        for last in span[2:]:
            result = solve({**spec, "levels": levels(max(span[0], last - 3), last)})
            for name, value in known.items():
                bar = result["outputs"]["quantities"][name]
                at_point = name.startswith(("probe", "psi"))
                kind = "probes and psi" if at_point else "forces, fluxes, integrals"
                yield Trial(kind, f"{group} {result['spec']['element']} {name} to {last}",
                            abs(bar["value"] - value), bar["estimate"])


def fluxes(result: Document, member: str) -> Document:
    """That member of each flux's error bar, in the shape of the outputs."""
    bars = result["outputs"]["quantities"]
    return {"boundaries": {name: {"flux": bars[f"{name}.flux"][member]}
                           for name in result["outputs"]["boundaries"]}}


def reference(result: Document, read: Any) -> float:
    spec = {key: result["spec"][key] for key in ("problem", "domain", "levels", "output")}
    if result["spec"]["element"] == "p1-p1-pspg":
        finer = solve({**spec, "element": "p2-p1"})
    else:
        finer = solve({**spec, "levels": {end: level + 2 for end, level in spec["levels"].items()}})
    try:
        return read(fluxes(finer, "extrapolated"))
    except TypeError:
        return read(finer["outputs"])


def survey(folder: str, seeds: range) -> Iterator[Trial]:
    sys.dont_write_bytecode = True
    sys.path.insert(0, folder)
    import families
    for family in families.MUST_SOLVE + families.MAY_DECLINE:
        for seed in seeds:
            with tempfile.TemporaryDirectory() as scratch:
                label = f"{family.__name__} {seed}"
                spec, read, value = family(random.Random(label), Path(scratch))
                result = solve(spec)
                if "quantities" not in result["outputs"]:
                    yield Trial("survey", label, math.nan, None)
                    continue
                error = abs(read(result["outputs"]) - (value or reference(result, read)))
            try:
                estimate = read(fluxes(result, "estimate"))
            except TypeError:
                estimate = None
            yield Trial("survey", label, error, estimate)


def report(name: str, trials: list[Trial]) -> None:
    """A case without an estimate counts as a miss."""
    given = [trial for trial in trials if trial.estimate is not None]
    honest = sum(trial.error <= 2 * trial.estimate for trial in given)
    ratios = [trial.estimate / trial.error for trial in given if trial.error]
    print(f"{name:28}{len(trials):6}{len(given):10}{100 * honest / len(trials):17.1f}%"
          f"{statistics.median(ratios):16.2f}{100 * statistics.mean(r < 3 for r in ratios):9.0f}%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--survey", metavar="DIR")
    parser.add_argument("--count", type=int, default=23, help="problems from each family")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="print every case")
    options = parser.parse_args()
    trials = list(benchmarks())
    if options.survey:
        trials += survey(options.survey,
                         range(options.first_seed, options.first_seed + options.count))
    for trial in trials:
        if options.verbose or trial.estimate is None or trial.error > 2 * trial.estimate:
            estimate = math.nan if trial.estimate is None else trial.estimate
            print(f"{trial.label}: error {trial.error:.2e}, estimate {estimate:.2e}")
    print(f"{'':28} cases  estimated  error <= 2 estimate  median ratio  under 3")
    for group in sorted({trial.group for trial in trials}):
        report(group, [trial for trial in trials if trial.group == group])
    report("all", trials)


if __name__ == "__main__":
    main()
