"""The accessibility checker, and the views that have no tests of their own for it."""
from accessibility import violations


def test_the_checker_finds_faults_that_are_put_into_a_sound_page(page, daemon):
    page.open(daemon, "/compare")
    page.shows("Nothing to compare")
    assert violations(page) == []
    page.script("""document.querySelector("main").append(document.createElement("button"));
                   document.querySelector("main p").style.color = "#ddd";""")
    assert [found.partition(":")[0] for found in violations(page)] == [
        "button-name", "color-contrast"]
