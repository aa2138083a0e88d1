"""A mesh of many cells, whose first levels are sparse rows, against the same mesh as a lattice."""
import pytest
from domains import levels
from ordinary import blocks, box
from pytest import approx
from solving import filled, long_run, solve


def square(count):
    return blocks(box(count, count), lambda point: [x / count for x in point])


@pytest.mark.parametrize("options", [
    {"algorithm": "bpcg"},
    {"algorithm": "bpcg", "element": "p2-p0"},
    {"algorithm": {"type": "bpcg", "velocity": "exact"}},
    {"algorithm": "multigrid"},
    {"algorithm": "direct", "output": {"inf_sup": True}},
    {"problem": {"type": "darcy"}},
    {"problem": {"type": "darcy", "permeability": "1+10*x*y"}},
    {"problem": {"type": "div-curl", "mu": "1+x"},
     "algorithm": {"type": "mi2us", "inner": "cholesky"}},
], ids=str)
def test_sparse_rows_give_the_lattices_solution(options):
    output = {"probes": [[0.31, 0.43]], **options.get("output", {})}
    built_in = {**options, "domain": {"type": "unit-square", "pattern": "diagonal"},
                "levels": levels(2, 5), "output": output}
    lattice = solve(built_in)
    packed = solve({**built_in, "problem": filled(built_in)["problem"], "domain": square(4),
                    "levels": levels(0, 3)})
    for row, wanted in zip(packed["levels"], lattice["levels"], strict=True):
        assert row["unknowns"] == wanted["unknowns"] and row["error_p"] > 0
        for key in "error_u", "error_p", "inf_sup":
            assert row[key] == approx(wanted[key], rel=1e-4)
    assert packed["outputs"]["probes"][0]["u"] == approx(lattice["outputs"]["probes"][0]["u"],
                                                         rel=1e-4)


@long_run
@pytest.mark.parametrize("domain", [square(40), blocks(box(6, 6, 6))], ids=["2D", "3D"])
def test_threads_change_no_digit_of_sparse_rows(domain):
    dimension = len(domain["vertices"][0])
    spec = {"domain": domain, "levels": levels(0, dimension - 1), "problem": {
        "type": "stokes", "exact": {"u": ["sin(y)", "cos(x)", "x*y"][:dimension], "p": "x*y"}}}
    alone, shared = ([[row[key] for key in ("iterations", "residual", "error_u", "error_p")]
                      for row in solve(spec, "--threads", threads)["levels"]] for threads in (1, 3))
    assert alone == shared
