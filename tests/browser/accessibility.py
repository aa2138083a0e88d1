"""axe-core's judgement of a page. `assert violations(page) == []` checks what it now shows."""
from pathlib import Path

AXE = Path(__file__).resolve().parents[2] / "web/node_modules/axe-core/axe.min.js"
CHECK = """
    return axe.run(arguments[0], {resultTypes: ["violations"]}).then(({violations}) => violations
        .filter(({impact}) => impact === "serious" || impact === "critical")
        .flatMap(({id, nodes}) => nodes.map(
            ({html, failureSummary}) => `${id}: ${html.slice(0, 200)}\\n${failureSummary}`)));"""


def violations(page, selector="html"):
    """The serious and critical ones within an element, each as "rule: element" and its cure."""
    if not page.script("return 'axe' in window"):
        assert AXE.exists(), "axe-core is missing: `make web-packages` installs it"
        page.script(AXE.read_text())
    return page.script(CHECK, selector)
