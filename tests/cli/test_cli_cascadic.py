"""The cascadic paper's tables, from their example specs."""
import pytest
from solving import assert_rows, example, figures, levels_of, long_run, solve

CASES = figures("cascadic", up_to_level=6)


def table_of(case, inner):
    table, method, residual = case.split("-")
    spec = example(f"cascadic-{table}-{method}")
    algorithm = spec["algorithm"] if method == "cmu" else {"type": method}
    spec["algorithm"] = {**algorithm, "inner": inner}
    spec["level_change"]["residual"] = residual
    spec["levels"] = levels_of(CASES[case])
    return solve(spec)["levels"]


@long_run
@pytest.mark.parametrize("case", CASES)
def test_exact_inner_solves_give_the_figures(case):
    # On the graded L-shape the figures depend a little on the quadrature at the corner.
    assert_rows(table_of(case, "cholesky"), CASES[case], 1e-3 if "table4" in case else 5e-5)


@long_run
@pytest.mark.parametrize("inner", ["auto", "multigrid"])
@pytest.mark.parametrize("case", CASES)
def test_fast_inner_solves_stay_close(case, inner):
    assert_rows(table_of(case, inner), CASES[case], 0.01)


@pytest.mark.parametrize("quadrant", [1, 2, 3])
def test_the_built_in_velocity_turns_with_the_missing_quadrant(quadrant):
    def last_row(missing):
        return solve({"domain": {"type": "l-shape", "missing_quadrant": missing},
                      "level_change": 1e-5, "levels": {"first": 3, "last": 4}})["levels"][-1]

    assert last_row(quadrant)["error_u"] == pytest.approx(last_row(4)["error_u"], rel=0.01)
