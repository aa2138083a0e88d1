"""Studies, lists and comparisons, small and large."""
from urllib.parse import quote

from api.support import SMALL, TINY, study_of
from solving import FULL

MOST_ELEMENTS = 1500
MOST_POINTS = 1100


def element_count(page):
    return page.script("return document.querySelectorAll('*').length")


def test_several_values_make_a_study_that_compares_its_jobs(page, daemon):
    page.open(daemon, "/new")
    page.checked()
    page.click('[id="field-algorithm.type-several"]')
    page.click('.chips input[value="cmug"]')
    page.type("level_change.constant", "1/4, 0.0625")
    page.type("levels.last", "4")
    page.shows("Run a study of 4 jobs", "#run")
    assert page.spec() == {"base": {"levels": {"last": 4}}, "vary": {
        "algorithm": ["cmug", "cmucg"], "level_change.constant": ["1/4", 0.0625]}}
    study = page.run()
    rows = daemon.get(f"/v1/studies/{study}/levels?wait=100").ok()
    finest = [row for row in rows if row["level"] == 4]
    errors = [row["error_u"] for row in finest]
    page.until(lambda: list(map(float, page.column("error_u", "value"))) == errors)
    page.choose("result", "error_p")
    page.choose("parameter", "level_change.constant")
    page.visit(page.browser.current_url)
    assert page.plot("sweep") == {name: sorted(
        [row["level_change.constant"], row["error_p"]] for row in finest if row["algorithm"] == name
    ) for name in ("cmug", "cmucg")}

    page.press("Edit and run again")
    page.shows("Run a study of 4 jobs", "#run")
    page.type("level_change.constant", "0.01 to 1 count 3 log")
    page.shows("Run a study of 6 jobs", "#run")


def test_ticked_jobs_are_compared_by_what_differs(page, daemon):
    jobs = [daemon.run({**SMALL, "name": f"Pair {name}", "algorithm": name,
                        "limits": {"iterations": 99}})
            for name in ("cmug", "cmucg")]
    daemon.run(TINY)
    page.open(daemon, "/jobs")
    page.type("q", "pair")
    page.until(lambda: page.each("td.name a") == ["Pair cmucg", "Pair cmug"])
    for job in jobs:
        page.click(f"#tick-{job['id']}")
    page.press("Compare 2")
    page.choose("x", "unknowns")
    page.visit(page.browser.current_url)
    errors, steps = page.plot("errors"), page.plot("steps")
    assert page.each("th.setting") == ["Algorithm"] and "slope −1" in errors
    for job in jobs:
        label = f"#{job['id']} {job['spec']['algorithm']['type']}"
        assert errors[label] == [[row["unknowns"], row["error_u"]] for row in job["levels"]]
        assert steps[label] == [[row["level"], row["iterations"]] for row in job["levels"]]


def test_jobs_that_differ_in_much_get_a_row_for_each_field(page, daemon):
    jobs = [daemon.run({**TINY, "domain": name})["id"] for name in ("unit-square", "l-shape")]
    page.open(daemon, f"/compare?jobs={jobs[0]},{jobs[1]}")
    assert f"#{jobs[1]} l-shape" in page.plot("errors")
    fields = page.each('[aria-label="What differs"] code')
    assert {"domain", "problem.exact.u"} <= set(fields) and "algorithm" not in fields


def test_a_study_plots_an_output_against_a_parameter(page, daemon):
    lid = {"parameters": {"a": 1}, "boundary": [{"on": "top", "velocity": ["a", 0]}]}
    study = daemon.post("/v1/studies?wait=100", {
        "base": {**TINY, "problem": lid, "output": {"probes": [[0.5, 1]]}},
        "vary": {"parameters.a": [1, 2, 4]}}).ok()
    page.open(daemon, f"/studies/{study['id']}")
    assert page.plot("sweep") == {"probe1.u_x": [[1, 1], [2, 2], [4, 4]]}


def test_a_study_of_many_jobs_keeps_the_page_small(page, start_daemon):
    count = 1000 if FULL else 200
    daemon = start_daemon("--workers", 2)
    study = daemon.post("/v1/studies", {
        "base": {"levels": {"first": 1, "last": 1}},
        "vary": {"level_change.constant": {"from": 0.001, "to": 1, "count": count}}}).ok()
    page.open(daemon, f"/studies/{study['id']}")
    while not daemon.get(f"/v1/studies/{study['id']}?wait=60").ok()["finished"]:
        pass
    page.status("succeeded")
    page.shows(f"1–25 of {count:,}", ".pager")
    page.until(lambda: f"{count - 10} more" in page.plot("errors"))
    assert element_count(page) < MOST_ELEMENTS
    page.until(lambda: page.plot("sweep")["Steps"][-1][0] == 1)
    assert len(page.plot("sweep")["Steps"]) == count
    page.press("Next")
    page.shows(f"26–50 of {count:,}", ".pager")
    for _ in "up", "down":
        page.click('[id="jobs-sort-level_change.constant"]')
    assert page.column("level_change.constant")[0] == "1"

    page.press(f"{count:,} jobs")
    page.press("Older")
    page.shows("Page 2", ".pager")
    assert page.each("td.name a") == [f"Job {job}" for job in study["jobs"][::-1][25:50]]
    assert element_count(page) < MOST_ELEMENTS
    page.choose("status", "failed")
    page.shows("No jobs match")


def test_a_history_of_twenty_thousand_steps_is_thinned_but_keeps_its_range(page, daemon):
    job = daemon.run({"algorithm": {"type": "inexact-uzawa", "velocity": "identity",
                                    "tolerance": 0},
                      "limits": {"iterations": 20000}, "levels": {"first": 3, "last": 3}})
    with daemon.open("GET", f"/v1/jobs/{job['id']}/iterations?format=csv") as answer:
        residuals = [float(line.split(b",")[2]) for line in answer.readlines()[1:]]
    assert len(residuals) > 20000
    page.open(daemon, f"/jobs/{job['id']}")
    page.until(lambda: page.plot("history")["Residual"][-1][0] == 20000)
    drawn = [y for _, y in page.plot("history")["Residual"]]
    assert len(drawn) < MOST_POINTS and element_count(page) < MOST_ELEMENTS
    assert (min(drawn), max(drawn)) == (min(residuals), max(residuals))


def test_the_list_of_studies_is_filtered_by_status(page, start_daemon):
    daemon = start_daemon("--workers", 0)
    for name in "kept", "dropped":
        daemon.post("/v1/studies", study_of(1, name=name)).ok()
    daemon.post("/v1/studies/2/cancel")
    page.open(daemon, "/studies")
    page.until(lambda: page.each("td.name a") == ["dropped", "kept"])
    page.choose("status", "queued")
    page.until(lambda: page.each("td.name a") == ["kept"])


def test_the_list_shows_what_differs_and_a_search_finds_each_word(page, start_daemon):
    daemon = start_daemon("--workers", 0)
    for alpha in 0.8, 1e-5:
        daemon.submit({**TINY, "algorithm": {"type": "cmu", "alpha": alpha}})
    daemon.post("/v1/studies", {"base": TINY, "vary": {"domain.pattern": ["diagonal"]}}).ok()
    page.open(daemon, "/jobs")
    page.until(lambda: page.each(".settings code") == [
        "domain.pattern=diagonal", "algorithm.alpha=1e-05", "algorithm.alpha=0.8"])
    for job, text in zip((3, 2, 1), page.each("td.name", "innerText")):
        words = [word for word in text.split() if word != "·"]
        found = daemon.get(f"/v1/jobs?q={quote(' '.join(words))}").ok()["jobs"]
        assert len(words) > 8 and [one["id"] for one in found] == [job]
    submitted = page.each("td time")[0]
    page.open(daemon, f"/jobs?q={quote(submitted + ' diagonal')}")
    page.until(lambda: page.each(".settings code") == ["domain.pattern=diagonal"])
