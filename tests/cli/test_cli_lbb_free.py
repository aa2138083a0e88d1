"""MIUS and MI2US, and the div-curl problem."""
import pytest
from domains import rectangle
from solving import assert_rows, example, failure, figures, levels_of, long_run, solve

CASES = figures("lbb_free", up_to_level=6)
SMALL = {"first": 3, "last": 5}


def column(spec, key):
    return [row[key] for row in solve(spec)["levels"]]


@long_run
@pytest.mark.parametrize("inner", ["auto", "cholesky"])
@pytest.mark.parametrize("case", CASES)
def test_the_examples_give_the_figures(case, inner):
    spec = example(f"lbb-free-{case}")
    spec["algorithm"]["inner"] = inner
    spec["levels"] = levels_of(CASES[case])
    assert_rows(solve(spec)["levels"], CASES[case], 5e-4)


def test_the_accepted_iterate_is_one_step_behind_the_trial():
    spec = example("lbb-free-table1-mius")
    spec["algorithm"]["report"] = "accepted"
    spec["levels"] = {"first": 4, "last": 5}
    assert_rows(solve(spec)["levels"], [
        {"level": 4, "iterations": 10, "error_u": 3.126010e-02, "error_p": 6.959365e-02},
        {"level": 5, "iterations": 4, "error_u": 1.673318e-02, "error_p": 4.033886e-02}], 1e-5)


@pytest.mark.parametrize("table, algorithm", [("table1", "mius"), ("table2", "mi2us")])
def test_the_defaults_do_as_well_as_the_papers_tables(table, algorithm):
    case = f"{table}-{algorithm}"
    spec = {**example(f"lbb-free-{case}"), "algorithm": algorithm, "levels": levels_of(CASES[case])}
    row, printed = solve(spec)["levels"][-1], CASES[case][-1]
    assert row["error_u"] < 1.01 * printed["error_u"]
    assert row["error_p"] < 1.2 * printed["error_p"]
    assert row["iterations"] < printed["iterations"]


@pytest.mark.parametrize("algorithm", ["mius", "mi2us"])
def test_a_solution_that_the_elements_hold_ends_every_level(algorithm):
    spec = {"problem": {"exact": {"u": ["x+y", "-y"], "p": 3}}, "algorithm": algorithm,
            "levels": {"first": 1, "last": 5}}
    assert max(column(spec, "error_u")) < 1e-12


@pytest.mark.parametrize("algorithm", ["mius", "mi2us"])
def test_the_defaults_find_the_pressure_of_a_long_channel(algorithm):
    spec = {"problem": {"exact": {"u": ["4*y*(1-y)", 0], "p": "8*(6-x)"}}, "algorithm": algorithm,
            "domain": rectangle(6, 1, 6, 1), "levels": {"first": 1, "last": 4}}
    row = solve(spec)["levels"][-1]
    assert row["rate_u"] == pytest.approx(1, abs=0.02)
    assert row["error_p"] < 0.02 * 34  # the pressure's norm


def test_too_long_a_step_diverges():
    spec = {"algorithm": {"type": "mius", "alpha": 3}, "levels": SMALL}
    assert failure(spec)["error"]["code"] == "diverged"


def probed_field(problem, **spec):
    spec = {"problem": {"type": "div-curl", **problem}, "levels": SMALL,
            "output": {"probes": [[0.3, 0.6], [0.8, 0.1]]}, **spec}
    return [value for probe in solve(spec)["outputs"]["probes"] for value in probe["u"]]


@pytest.mark.parametrize("algorithm", ["mius", "mi2us"])
def test_typed_data_give_the_field_they_come_from(algorithm):
    mu, h = "1+x", ["x*(1-x)*y", "y*(1-y)+x*y"]
    data = {"f": "y-x*(1-x)", "g": "y*(1-3*x^2)+(1+x)*(1-2*y+x)",
            "sigma": "(1+x)*x*max(0,sign(y-0.999999))"}
    assert probed_field({"mu": mu, **data}, algorithm=algorithm) == pytest.approx(
        probed_field({"mu": mu, "exact": {"h": h}}, algorithm=algorithm), abs=1e-5)


def test_a_singular_boundary_flux_is_integrated_up_to_the_corner():
    spec = example("lbb-free-table4-mi2us")
    angle = "(atan2(y-x,x+y)+pi/4)/3"
    on = {side: f"max(0,sign({side}-0.999999))" for side in ("x", "-x", "y", "-y")}
    outer = (f"2/3*r^(-1/3)*(cos({angle})*({on['x']}-{on['-x']})"
             f"+sin({angle})*({on['y']}-{on['-y']}))")
    sigma = f"{outer}-r^(-1/3)/sqrt(3)*(1-{'-'.join(on.values())})"
    rest = {"domain": spec["domain"], "algorithm": "mi2us"}
    assert probed_field({"sigma": sigma}, **rest) == pytest.approx(probed_field({}, **rest),
                                                                   rel=1e-5)


@long_run
@pytest.mark.parametrize("mu", ["1e-9", "1+100*x^2", "exp(3*sin(4*x*y))"])
@pytest.mark.parametrize("algorithm, rate", [("mius", 0.9), ("mi2us", 1.9), ("cmucg", 1.9)])
def test_any_mu_keeps_the_rate(mu, algorithm, rate):
    problem = {"type": "div-curl", "mu": mu, "exact": {"h": ["exp(x)*y", "sin(2*x+y)"]}}
    spec = {"problem": problem, "algorithm": algorithm, "levels": {"first": 3, "last": 6}}
    assert column(spec, "rate_p")[-1] > rate


@pytest.mark.parametrize("algorithm, rate", [("mius", 1), ("mi2us", 2)])
def test_the_rate_holds_where_the_inner_solves_begin_to_share_their_workspace(algorithm, rate):
    spec = {"problem": "div-curl", "algorithm": algorithm, "levels": {"first": 4, "last": 10}}
    assert column(spec, "rate_p")[-1] == pytest.approx(rate, abs=0.01)


@long_run
def test_a_start_on_a_fine_level_has_the_error_of_exact_inner_solves():
    def errors(inner):
        return column({"problem": "div-curl", "algorithm": {"type": "mi2us", "inner": inner},
                       "levels": {"first": 9, "last": 9}}, "error_p")

    assert errors("multigrid") == pytest.approx(errors("cholesky"), rel=0.01)


def test_a_jump_in_mu_bends_the_field_exactly():
    mu = "1+9*max(0,sign(x-0.5))"
    problem = {"type": "div-curl", "mu": mu, "exact": {"h": [f"1/({mu})", 2]}}
    spec = {"problem": problem, "algorithm": "mius", "levels": SMALL}
    assert max(column(spec, "error_p")) < 1e-12


@pytest.mark.parametrize("algorithm", ["cmu", "cmug", "cmucg"])
def test_cascadic_methods_find_the_field_of_mius(algorithm):
    spec = {**example("lbb-free-table3-mius"), "algorithm": algorithm, "levels": SMALL}
    assert column(spec, "error_p") == pytest.approx(
        [row["error_p"] for row in CASES["table3-mius"][:3]], rel=1e-5)


def test_mu_must_be_positive():
    error = failure({"problem": {"type": "div-curl", "mu": "x-0.3"}})["error"]
    assert error["code"] == "invalid-input" and "mu must be positive" in error["message"]


def test_a_hole_is_warned_of():
    spec = {"problem": {"type": "div-curl", "exact": {"h": ["x", "y"]}},
            "domain": example("flow-cylinder")["domain"], "levels": {"first": 0, "last": 1}}
    assert any("hole" in warning for warning in solve(spec)["warnings"])
