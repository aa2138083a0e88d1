"""The jobs that the benchmarks run. docs/performance.md describes them."""
import json
from pathlib import Path

from timing import Document

W2_PROBLEM = {"type": "stokes", "exact": {"u": ["sin(pi*x)*sin(pi*y)*sin(pi*z)/(3*pi^2)"] * 3,
                                          "p": "1-x^2-y^2-z^2"}}
W4_PROBLEM = {"type": "stokes", "viscosity": "10^(2*x + y - 1.5)", "exact": {
    "u": ["sin(pi*x)^2*sin(2*pi*y)", "-sin(2*pi*x)*sin(pi*y)^2"], "p": "10*cos(pi*x)*cos(pi*y)"}}
W5_PROBLEM = {"type": "stokes", "exact": {
    "u": ["sin(2*pi*x)*cos(2*pi*y)", "-cos(2*pi*x)*sin(2*pi*y)"], "p": "10*cos(pi*x)*cos(pi*y)"}}


def levels(first: int, last: int) -> Document:
    return {"first": first, "last": last}


def w1(last: int) -> Document:
    return {"domain": "unit-square", "element": "p2-p1", "algorithm": "cmucg",
            "level_change": 0.0625, "levels": levels(4, last)}


def w2(last: int) -> Document:
    return {"domain": "unit-cube", "algorithm": "fmg", "levels": levels(2, last)}


def w3(last: int) -> Document:
    return {"domain": "unit-cube", "element": "p2-p1", "levels": levels(2, last)}


def w4(last: int) -> Document:
    return {"problem": W4_PROBLEM, "domain": {"type": "unit-square", "pattern": "diagonal"},
            "levels": levels(4, last)}


def varying_cube(last: int) -> Document:
    """W3 with a viscosity that varies a hundredfold."""
    return {**w3(last), "problem": {**W2_PROBLEM, "viscosity": "10^(x + y/2 + z/2 - 1)"}}


def on_mesh(dimension: int, domain: Document, last: int) -> Document:
    """W5's data in 2D and W2's in 3D, with no algorithm named."""
    return {"problem": W5_PROBLEM if dimension == 2 else W2_PROBLEM, "domain": domain,
            "levels": levels(0, last)}


def cylinder(last: int) -> Document:
    path = Path(__file__).resolve().parents[2] / "schema" / "examples" / "flow-cylinder.json"
    return {**json.loads(path.read_text()), "levels": levels(0, last),
            "output": {"boundaries": ["cylinder", "outlet"]}}


def rough_darcy(last: int) -> Document:
    return {"problem": {"type": "darcy", "permeability": "exp(4*sin(13*x+y)*cos(19*y))",
                        "boundary": [{"on": "left", "pressure": 1},
                                     {"on": "right", "pressure": 0}]},
            "levels": levels(6, last)}
