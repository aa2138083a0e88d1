"""What is typed into the form is read as it was meant, and is not lost."""
from api.support import TINY
from selenium.webdriver import Keys
from test_page_form import error_of, open_form

CHANNEL = [{"on": "left", "velocity": ["y*(1-y)", 0]}, {"on": "right", "pressure": "2*y"}]


def test_commas_ranges_points_and_exponents(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, {**TINY, "problem": {"type": "elasticity", "young": 2.1e11}})
    assert page.each('[name="problem.young"]', "value") == ["2.1e11"]
    page.shows("in plane strain", '[data-path="problem.type"]')
    page.type("problem.poisson", "0,3")
    page.type("levels.last", "2 to 4")
    page.type("output.probes", "(1/2, 0), (1, 1); 0 1")
    page.checked()
    assert "list: 0, 3." in page.find('[data-path="problem.poisson"]').text
    page.type("problem.poisson", "0.3")
    page.shows("Run a study of 3 jobs", "#run")
    assert page.each(".comma") == []
    assert page.spec()["base"]["output"]["probes"] == [["1/2", 0], [1, 1], [0, 1]]


def test_a_look_at_a_side_keeps_the_faults_and_the_opposite_condition(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, {"problem": {"viscosity": -1, "boundary": CHANNEL}})
    page.click('//button[span="left"]', "xpath")
    assert "positive" in error_of(page, "problem.viscosity")
    page.find("#side-kind-velocity").send_keys(Keys.LEFT, Keys.LEFT)
    assert page.spec()["domain"]["periodic"] == [["left", "right"]]
    page.find("#side-kind-periodic").send_keys(Keys.RIGHT, Keys.RIGHT)
    assert page.spec()["problem"]["boundary"] == CHANNEL[::-1]

    page.click('[id="field-problem.boundary.0.on-right"]')
    page.choose("problem.boundary.0.kind", "slip")
    assert page.spec()["problem"]["boundary"][0] == {"on": [], "slip": True}


def test_the_form_says_whether_the_built_in_solution_runs(page, daemon):
    def agrees(is_exact):
        page.checked()
        problem = daemon.post("/v1/validate", page.spec()).ok()["spec"]["problem"]
        assert ("exact" in problem) == is_exact
        assert page.each(".part small") == ["exact" if is_exact else "wall"] * 4

    page.expected_refusals = ["422"]
    open_form(page, daemon, {"problem": "darcy"})
    page.click("#data-own")
    page.shows("built-in exact solution would run", ".summary")
    agrees(True)
    page.type("problem.gravity.1", "x")
    agrees(False)
    page.click("#data-exact")
    agrees(True)
