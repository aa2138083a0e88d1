"""What holds for every view."""
from api.support import SMALL, TINY
from daemon import OPENAPI
from selenium.webdriver import ActionChains, Keys

MARKUP = "<img src=x onerror=alert(1)>"


def test_names_stay_text_controls_have_labels_and_all_fits_a_phone(page, daemon, phone):
    job = daemon.run({**TINY, "name": MARKUP, "output": {"solution": True}})["id"]
    other = daemon.run(TINY)["id"]
    study = daemon.post("/v1/studies?wait=100", {
        "name": MARKUP, "base": TINY, "vary": {"algorithm": ["cmu", "cmug"]}}).ok()["id"]
    page.open(daemon, "/compare")
    page.shows("Nothing to compare")
    for route, text in [("/", "Examples"), (f"/jobs/{job}", MARKUP), ("/jobs", MARKUP),
                        (f"/new?job={job}", MARKUP), (f"/compare?jobs={job},{other}", MARKUP),
                        ("/studies", MARKUP), (f"/studies/{study}", "The best jobs"),
                        ("/api?open=submitJob", "curl"), (f"/new?example={MARKUP}", MARKUP),
                        ("/nowhere", "Not found")]:
        page.turn_to(route)
        page.shows(text)
        assert page.each("main img") == [], route
        assert page.script("return document.documentElement.scrollWidth <= innerWidth"), route
        assert page.script("""
            return [...document.querySelectorAll("input:not([hidden]), select, textarea, button")]
                .filter((control) => !(control.labels.length || control.ariaLabel ||
                                       control.matches("button") && control.textContent))
                .map((control) => control.outerHTML);""") == []


def test_the_badges_of_doubts_leave_a_job_room_on_a_phone(page, daemon, phone):
    job = daemon.run({**SMALL, "algorithm": {"type": "cmu", "alpha": 0.1}, "level_change": 100,
                      "output": {"probes": [[0.3, 0.4]]}})
    assert len(job["doubts"]) > 1
    page.open(daemon, "/jobs")
    assert page.find("td.name").size["width"] > 120


def test_a_job_can_be_run_with_the_keyboard_alone(page, daemon):
    def tab_to(selector):
        while not page.each(f"{selector}:focus"):
            assert next(presses, None) is not None, f"Tab never reaches {selector}"
            ActionChains(page.browser).send_keys(Keys.TAB).perform()

    presses = iter(range(120))
    page.open(daemon, "/new")
    page.checked()
    tab_to('[name="element"]')
    ActionChains(page.browser).send_keys(Keys.DOWN).perform()
    assert page.each(":focus", "value") == ["p2-p0"]
    tab_to('[name="levels.last"]')
    ActionChains(page.browser).send_keys("3", Keys.ENTER).perform()
    spec = daemon.job(page.arrival())["spec"]
    assert (spec["element"], spec["levels"]["last"]) == ("p2-p0", 3)


def test_the_reference_has_every_route(page, daemon):
    page.open(daemon, "/api?open=getEvents")
    page.shows("Last-Event-ID", "details[open]")
    assert sorted(page.each("summary:has(.method)")) == sorted(
        method.upper() + path + operation["summary"]
        for path, methods in OPENAPI["paths"].items() for method, operation in methods.items())


def test_the_theme_can_be_switched_and_the_plots_follow(page, daemon):
    def backgrounds():
        page.plot("errors")
        return page.script("""
            const card = getComputedStyle(document.querySelector(".card")).backgroundColor;
            const plot = document.querySelector(".plot canvas").getContext("2d");
            return [Number(card.match(/\\d+/)[0]), plot.getImageData(1, 1, 1, 1).data[0]];""")

    page.open(daemon, f"/jobs/{daemon.run(TINY)['id']}")
    page.until(lambda: backgrounds() == [255, 255])
    page.press("Dark")
    page.until(lambda: max(backgrounds()) < 50 and len(set(backgrounds())) == 1)
    page.visit(page.browser.current_url)
    assert max(backgrounds()) < 50
