"""A job beside a paper's table, or beside a job that the user has pinned."""
from accessibility import violations
from api.support import TINY


def values(page, key):
    return list(map(float, page.each(f'[aria-label="Beside the reference"] [data-key="{key}"] data',
                                     "value")))


def test_a_papers_example_stands_beside_its_printed_table(page, daemon):
    page.open(daemon)
    page.click('.example[data-name="cascadic-table2-cmu"] button')
    job = daemon.wait(page.arrival())
    page.until(lambda: len(values(page, "level")) == 5)
    # Table 2 of Bacuta's paper.
    assert values(page, "iterations.reference") == [23, 6, 6, 6, 6]
    assert values(page, "error_u.reference") == [8.45e-4, 2.081e-4, 5.17e-5, 1.29e-5, 3.2e-6]
    assert values(page, "error_u") == [row["error_u"] for row in job["levels"]]
    assert page.column("iterations.difference") == ["0"] * 5
    assert page.column("error_u.percent")[:3] == ["−6.1%", "−5.6%", "−5.3%"]
    page.shows("C. Bacuta, Cascadic", ".source")
    page.shows("that of the step before the last", ".remark")
    assert page.plot("errors")["Velocity error, reference"][0] == [1 / 16, 8.45e-4]
    latex = page.download("LaTeX", "Beside the reference", f"job-{job['id']}-reference.tex")
    assert b"& $0.000845$ & $-6.1" in latex
    assert violations(page) == []


def test_a_pinned_job_is_the_reference_of_others_until_it_is_gone(page, daemon):
    page.expected_refusals = ["404"]
    pinned, other = daemon.run(TINY), daemon.run({**TINY, "element": "p2-p0"})
    errors = [row["error_u"] for row in pinned["levels"]]
    page.open(daemon, f"/jobs/{pinned['id']}")
    page.press("Pin as reference")
    for route in f"/compare?jobs={other['id']}", f"/jobs/{other['id']}":
        page.turn_to(route)
        page.until(lambda: values(page, "error_u.reference") == errors)
    link = page.route
    page.press("Unpin it")
    page.find(".card[hidden] .source")
    page.open(daemon, link)
    page.until(lambda: values(page, "error_u.reference") == errors)

    daemon.delete(f"/v1/jobs/{pinned['id']}")
    page.browser.refresh()
    page.until(lambda: "reference" not in page.route and page.column("level") == ["2", "3"])


def test_a_references_texts_stay_text(page, daemon):
    markup = "<img src=x onerror=alert(1)>"
    study = daemon.post("/v1/studies?wait=100", {
        "base": {**TINY, "reference": {"source": markup, "note": markup, "levels": [
            {"algorithm": "cmug", "level": 3, "iterations": 99, "note": markup}]}},
        "vary": {"algorithm": ["cmu", "cmug"]}}).ok()
    page.open(daemon, f"/studies/{study['id']}")
    page.until(lambda: values(page, "iterations.reference") == [99])
    assert page.each("main")[0].count(markup) == 3 and page.each("main img") == []
