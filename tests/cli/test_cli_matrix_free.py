"""Levels that apply the viscous stress cell by cell, against factors of the assembled matrix."""
import pytest
from domains import annulus, duct, levels, moved, rectangle, stokes, traction, velocity
from pytest import approx
from solving import long_run, solve

VISCOSITY = "exp(2*x + sin(3*y))"
SHEARED = moved(rectangle(1, 1, 1, 1), lambda x, y: (x + 0.3 * y, y))
MANY_CELLS = moved(rectangle(1, 1, 9, 7), lambda x, y: (x + 0.2 * x * y, y + 0.1 * x * x))
FAR_RING = annulus()


def flow(*conditions, **material):
    return stokes(*conditions, f=["y", "x*x"], **{"viscosity": VISCOSITY, **material})


def solid(**options):
    return {"type": "elasticity", "f": [0, 1, "x"], "poisson": 0.4,
            "boundary": [{"on": "left", "displacement": [0, 0, 0]}], **options}


def readings(spec, algorithm, *options):
    result = solve({**spec, "algorithm": algorithm}, *options)
    (probe,), (side,) = result["outputs"]["probes"], result["outputs"]["boundaries"].values()
    return [*probe["u"], probe["p"], *side["force"]], result["levels"][-1]["iterations"]


def job(domain, level, problem, probe, side="left"):
    return {"domain": domain, "levels": levels(level, level), "problem": problem,
            "element": "p2-p1", "output": {"probes": [probe], "boundaries": [side]}}


CASES = {
    "lattice": job(SHEARED, 4, flow(velocity("left", "y*(1-y)", 0), traction("right", 0, 1)),
                   [0.5, 0.4]),
    "slabs": job("unit-square", 6, flow(stress="gradient"), [0.3, 0.4]),
    "reaction": job(SHEARED, 4, flow(reaction="1e3*max(x - 0.5, 0)"), [0.5, 0.4]),
    "slanted slip": job(SHEARED, 4, flow({"on": "right", "slip": True}), [0.5, 0.4]),
    "jump inside cells": job(SHEARED, 4, flow(viscosity="if(x + y*y < 0.7, 20, 1)"), [0.5, 0.4]),
    "packed": job(MANY_CELLS, 1, flow(reaction=30), [0.5, 0.4]),
    "tetrahedra": job(duct(1), 3, solid(young=VISCOSITY), [0.7, 0.4, 0.3]),
    "packed tetrahedra": job(duct(6), 1, solid(), [0.7, 0.4, 0.3]),
}
