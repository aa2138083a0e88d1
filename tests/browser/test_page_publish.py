"""Plots and tables as they leave the page for a paper."""
import re
import struct
import xml.etree.ElementTree as ElementTree
import zlib

from accessibility import violations
from api.support import SMALL, TINY
from daemon import eventually
from pytest import approx
from selenium.webdriver import Keys

MARKUP = r"<b>&\x{50%_"
SVG = "{http://www.w3.org/2000/svg}"


def texts(picture):
    return [text.text for text in picture.iter(f"{SVG}text")]


def tables(source):
    """The rows of each table of a pgfplots picture."""
    return [[list(map(float, line.split())) for line in body.splitlines()[1:]]
            for body in re.findall(r"^table.*? \{\n(.*?)\n\}", source, re.S | re.M)]


def test_a_plot_is_saved_on_white_in_the_dark_theme(page, daemon):
    job = daemon.run(SMALL)
    stem = f"job-{job['id']}-errors"
    page.open(daemon, f"/jobs/{job['id']}")
    page.press("Dark")
    page.plot("errors")

    picture = ElementTree.fromstring(page.download("SVG", "Convergence", f"{stem}.svg"))
    assert {shape.tag for shape in picture} == {
        f"{SVG}{tag}" for tag in ("title", "rect", "path", "text")}
    assert picture.find(f"{SVG}rect").get("fill") == "#ffffff"
    assert {"Mesh width h", "1/32", "Velocity error", "slope 2"} <= set(texts(picture))
    # On logarithmic axes, the two stretches of the line fall as the two rates do.
    (line,) = [path.get("d") for path in picture if path.get("stroke") == "#0072b2"
               and re.fullmatch(r"M[^A-Za-z]+(L[^A-Za-z]+)+", path.get("d"))]
    top, middle, bottom = map(float, re.findall(r" ([\d.]+)", line)[-3:])
    assert (bottom - middle) / (middle - top) == approx(
        job["levels"][2]["rate_u"] / job["levels"][1]["rate_u"], rel=1e-3)

    source = page.download("pgfplots", "Convergence", f"{stem}.tex").decode()
    assert tables(source)[:2] == [[[row["h"], row[key]] for row in job["levels"]]
                                  for key in ("error_u", "error_p")]
    assert "xmode=log" in source and r"\addlegendentry{Pressure error}" in source

    image = page.download("PNG", "Convergence", f"{stem}.png")
    assert struct.unpack(">II", image[16:24]) == (1920, 1260)
    # Whatever its row's filter, the first pixel is stored as it is.
    start = image.index(b"IDAT") + 4
    (length,) = struct.unpack(">I", image[start - 8:start - 4])
    assert zlib.decompressobj().decompress(image[start:start + length])[1:5] == b"\xff" * 4


def saved(page, plot, label, name):
    """A plot's file, where a card has several plots."""
    page.click(f'.panel:has([data-name$="{plot}"]) [aria-label="Download {label}"]')
    path = page.downloads / name
    eventually(lambda: path.exists() and path.stat().st_size)
    return path.read_text()


def test_a_study_of_two_parameters_goes_from_the_form_to_a_heat_map_in_svg(page, daemon):
    page.open(daemon, "/new")
    page.choose("algorithm.type", "cmu")
    page.type("algorithm.alpha", "0.8, 1.4, 50")
    page.type("level_change.constant", "1/64, 1")
    page.type("levels.first", "3")
    page.type("levels.last", "4")
    page.shows("Run a study of 6 jobs", "#run")
    study = page.run()
    page.status("failed")
    jobs = daemon.get(f"/v1/jobs?study={study}").ok()["jobs"][::-1]
    sound, failed = ([job for job in jobs if job["status"] == status]
                     for status in ("succeeded", "failed"))
    assert {job["spec"]["algorithm"]["alpha"] for job in failed} == {50}
    page.shows("2 of 6 jobs are not drawn: #{id}".format(**failed[0]), ".panel .note")
    assert {job["error"]["message"] for job in failed} <= set(page.each('[data-key="reason"]'))

    picture = ElementTree.fromstring(saved(page, "map", "SVG", f"study-{study}-map.svg"))
    places = {(text.text, float(text.get("x")), float(text.get("y")))
              for text in picture.iter(f"{SVG}text")}

    def cell(alpha, constant):
        """What stands above the one tick and beside the other."""
        (x,) = [x for text, x, y in places if text == f"{alpha:g}" and y > 350]
        (y,) = [y for text, x, y in places if text == f"{constant:g}" and x < 120]
        return [text for text, *at in places if at == approx([x, y], abs=3)]

    for job in jobs:
        steps = str(job["levels"][-1]["iterations"]) if job in sound else "×"
        assert cell(job["spec"]["algorithm"]["alpha"],
                    job["spec"]["level_change"]["constant"]) == [steps]

    costs = [[sum(row["unknowns"] * row["iterations"] for row in job["levels"]),
              job["levels"][-1]["error_u"]] for job in sound]
    best = [own for own in costs if not any(
        other != own and other[0] <= own[0] and other[1] <= own[1] for other in costs)]
    assert page.plot("cost") == {"Jobs": costs, "Best": sorted(best)} and len(best) < len(costs)
    assert violations(page) == []


def test_names_stay_text_in_a_plot_with_error_bars(page, daemon):
    study = daemon.post("/v1/studies?wait=100", {
        "base": {"levels": {"first": 2, "last": 4}, "output": {"integrals": {MARKUP: "p^2"}}},
        "vary": {"problem.viscosity": [1, 2]}}).ok()
    bars = [daemon.job(job)["outputs"]["quantities"][MARKUP] for job in study["jobs"]]
    page.open(daemon, f"/studies/{study['id']}")
    page.plot("sweep")
    picture = ElementTree.fromstring(saved(page, "sweep", "SVG", f"study-{study['id']}-sweep.svg"))
    assert MARKUP in texts(picture) and page.each("main b") == []
    source = saved(page, "sweep", "pgfplots", f"study-{study['id']}-sweep.tex")
    assert r"ylabel={\textless{}b\textgreater{}\&\textbackslash{}x\{50\%\_}" in source
    assert tables(source) == [[[viscosity, bar["value"], bar["estimate"]]
                               for viscosity, bar in zip((1, 2), bars)]]
    for _ in range(2):
        page.click('[id="jobs-sort-problem.viscosity"]')
    latex = page.download("LaTeX", "Jobs", f"study-{study['id']}.tex").decode().splitlines()
    assert r"x\{50\%\_ & $\pm$ & unknowns" in latex[2] and len(latex) == 6 + len(bars)
    assert [int(re.search(r"\d+", line)[0]) for line in latex[4:6]] == study["jobs"][::-1]


def test_the_latex_table_has_the_columns_that_the_keyboard_chose(page, daemon):
    job = daemon.run(TINY)["id"]
    page.open(daemon, f"/jobs/{job}")
    page.find(".menu summary").send_keys(Keys.ENTER, Keys.TAB, Keys.TAB, Keys.SPACE, Keys.TAB,
                                         Keys.SPACE, Keys.ESCAPE)
    assert page.each(".menu[open]") == [] and page.each(":focus") == ["Columns"]
    page.visit(page.browser.current_url)
    page.find("td")
    shown = page.script("""return [...document.querySelector("tbody tr").cells]
                               .map((cell) => cell.dataset.key)""")
    assert shown[:3] == ["level", "iterations", "residual"]
    assert page.download("LaTeX", "Levels", f"job-{job}.tex") == daemon.get(
        f"/v1/jobs/{job}/levels?format=latex&columns={','.join(shown)}").body
