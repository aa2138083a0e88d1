"""The accessibility checker, and the views that have no tests of their own for it."""
import pytest
from accessibility import violations
from api.support import DOUBTED_STUDY
from solving import FULL


def test_the_checker_finds_faults_that_are_put_into_a_sound_page(page, daemon):
    page.open(daemon, "/compare")
    page.shows("Nothing to compare")
    assert violations(page) == []
    page.script("""document.querySelector("main").append(document.createElement("button"));
                   document.querySelector("main p").style.color = "#ddd";""")
    assert [found.partition(":")[0] for found in violations(page)] == [
        "button-name", "color-contrast"]


@pytest.mark.parametrize("theme", ["Light", "Dark"] if FULL else ["Dark"])
def test_the_views_have_no_serious_fault_and_ask_no_other_host(page, start_daemon, theme):
    page.expected_refusals = ["401"]
    daemon = start_daemon(tokens=["ada"])
    study = daemon.user("ada").post("/v1/studies?wait=100", DOUBTED_STUDY).ok()
    page.open(daemon, "/jobs")
    page.find("#token")
    if theme == "Dark":
        page.press("Dark")
    assert violations(page) == []
    page.type("token", f"{daemon.tokens['ada']}\n")
    page.find(".badge.doubt")
    for route, text in [("/studies", "problem.boundary"), ("/jobs", "unused-condition"),
                        ("/compare?jobs={},{}".format(*study["jobs"]), "The best jobs"),
                        ("/jobs/2", "may be wrong"), ("/api?open=getLevels", "curl")]:
        page.turn_to(route)
        page.shows(text)
        assert violations(page) == [], route
    fetched = page.script("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert len(fetched) > 10 and all(url.startswith(f"{daemon.url}/") for url in fetched)
