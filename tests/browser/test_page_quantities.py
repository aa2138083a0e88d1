"""Quantities on the page: from the form to their error bars, and in a study."""
from pytest import approx

LID = {"parameters": {"U": 1}, "boundary": [{"on": "top", "velocity": ["U*x*(1-x)", 0]}]}


def test_an_integral_with_a_target_goes_from_the_form_to_its_error_bar(page, daemon):
    page.expected_refusals.append("v1/validate")
    page.open(daemon, "/new")
    page.checked()
    page.click('[id="field-output.integrals-add"]')
    page.type("output.integrals.0.name", "<b>.sum")
    page.type("output.integrals.0.of", "p^2")
    page.click('[id="field-output.integrals.0.on-top"]')
    page.type("target_error.relative", "1e-3")
    page.choose("target_error.quantity", "<b>.sum")
    assert page.spec()["output"]["integrals"] == {"<b>.sum": {"of": "p^2", "on": ["top"]}}
    job = daemon.wait(page.run())
    page.status("succeeded")
    page.shows("<b>.sum", '[aria-label="Error bars"]')
    bar = job["outputs"]["quantities"]["<b>.sum"]
    assert list(map(float, page.column("<b>.sum", "value"))) == [
        row["<b>.sum"] for row in job["levels"]]
    assert list(map(float, page.column("estimate", "value"))) == [bar["estimate"]]


def test_a_study_and_a_comparison_show_error_bars(page, daemon):
    study = daemon.post("/v1/studies?wait=100", {
        "base": {"problem": LID, "levels": {"first": 2, "last": 4},
                 "output": {"boundaries": "top"}},
        "vary": {"parameters.U": [1, 2]}}).ok()
    for route in (f"/studies/{study['id']}", "/compare?jobs={},{}".format(*study["jobs"])):
        page.open(daemon, route)
        page.shows("±", 'td[data-key="top.force_x"]')
        one, two = map(float, page.column("top.force_x", "value"))
        assert two == approx(2 * one)
