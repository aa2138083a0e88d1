"""Doubts on a job's page, in the list, and in the tables of studies and comparisons."""
from api.support import DOUBTED_STUDY


def test_a_doubt_is_shown_wherever_its_result_is(page, daemon):
    study = daemon.post("/v1/studies?wait=100", DOUBTED_STUDY).ok()
    sound, doubted = study["jobs"]
    for route in f"/studies/{study['id']}", f"/compare?jobs={sound},{doubted}":
        page.open(daemon, route)
        page.shows("1 of 2 jobs may be wrong", ".notice.warning")
        assert [text.strip() for text in page.each('td[data-key="doubts"]')] == [
            "", "unused-condition"]

    page.open(daemon, f"/jobs?study={study['id']}")
    page.until(lambda: page.each(".badge.doubt") == ["unused-condition"])
    page.click(".badge.doubt")
    page.shows("A condition or boundary is not used", ".notice h2")
    assert page.route == f"/jobs/{doubted}"
    (doubt,) = daemon.job(doubted)["doubts"]
    assert page.each("main")[0].count(doubt["message"]) == 1

    # A job that an earlier version stored has no list of doubts.
    assert page.browser.execute_async_script("""
        import("./results/doubts.js").then(({warningNotices}) => arguments[0](
            warningNotices({warnings: ["<b>old</b>"]}).flat().map((each) => each.textContent)));
    """) == ["<b>old</b>"]
