"""The manual in a browser, and the page's links into it."""
import pytest
from accessibility import violations
from daemon import ROOT

PAGES = ["", *(f"{page.stem}.html" for page in sorted((ROOT / "docs").glob("*.md")))]
HELP_LINKS = """return [...document.querySelectorAll(".field[data-path]")].map((field) =>
    [field.dataset.path, field.querySelector("a.help").getAttribute("href")])"""


@pytest.fixture
def narrow(page):
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    yield page
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_each_fields_help_leads_to_its_row(page, daemon):
    job = daemon.run({"problem": {"boundary": [{"on": "top", "velocity": ["x^2 (1-x)^2", 0]}]},
                      "levels": {"first": 2, "last": 2}, "output": {"integrals": {"mean": "p"}}})
    page.open(daemon, f"/jobs/{job['id']}")
    page.click('a[href^="#/new?"]')
    page.checked()
    links = dict(page.script(HELP_LINKS))
    assert links["problem.viscosity"] == "manual/job-spec.html#field-problem.viscosity"
    assert links["problem.boundary.0.velocity"].endswith("#field-problem.boundary.velocity")
    assert any(link.endswith("#field-output.integrals.of") for link in links.values())
    page.visit(f"{daemon.url}/{links['levels.last']}")
    page.shows("The finest", "tr:target")
    assert {link.partition("#")[2] for link in links.values()} <= set(page.each("tr[id]", "id"))


def test_a_doubt_leads_to_its_section(page, daemon):
    job = daemon.run({"problem": {"boundary": [{"on": "top", "velocity": [1, 0]}]},
                      "levels": {"first": 2, "last": 4}})
    page.open(daemon, f"/jobs/{job['id']}")
    page.click('.notice a[href^="manual/"]')
    page.shows("not-converging", "h2:target")


def test_the_manual_shares_the_pages_theme_and_is_accessible_in_both(page, daemon):
    page.open(daemon)
    page.click("#theme")
    page.press("Manual")
    page.press("Getting started")
    page.find('html[data-theme="dark"] pre')
    assert violations(page) == []
    page.click("#theme")
    page.press("Doubts")
    page.find('html[data-theme="light"] #mass-balance')
    assert violations(page) == []


def test_no_page_is_wider_than_a_phone(narrow, daemon):
    for name in PAGES:
        narrow.browser.get(f"{daemon.url}/manual/{name}")
        assert narrow.script("""return [document.documentElement,
            ...document.querySelectorAll(".facts-table")].every(
                (box) => box.scrollWidth <= box.clientWidth)"""), name
