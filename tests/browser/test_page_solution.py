"""The viewer of a solution, against flows and stresses that are known in closed form."""
import json
import math
import re
import struct
from xml.etree import ElementTree

from accessibility import violations
from domains import levels, rectangle, stokes, velocity
from pytest import approx
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

POISEUILLE = {"problem": stokes(velocity("left", "4*y*(1-y)", 0),
                                {"on": "right", "traction": [0, 0]}),
              "algorithm": "direct", "levels": levels(2, 2)}
SVG = "{http://www.w3.org/2000/svg}"


def show(page, daemon, spec, query=""):
    job = daemon.run({**spec, "output": {"solution": True}})
    assert job["status"] == "succeeded", job["error"]
    page.open(daemon, f"/jobs/{job['id']}?{query}")
    drawn(page)
    return job["id"]


def drawn(page):
    stage = page.find(".viewer .stage:not([aria-busy])")
    page.script("arguments[0].scrollIntoView({block: 'center'})", stage)
    return stage


def point(page, right, down, click=False):
    """In pixels from the middle of the picture and its colour bar."""
    moves = ActionChains(page.browser, 0).move_to_element_with_offset(drawn(page), right, down)
    (moves.click() if click else moves).perform()


def number(text):
    digits = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")
    return float(re.sub("^10(?=[⁻⁰¹²³⁴-⁹])", "1e", text.replace("×10", "e")).translate(digits))


def readout(page):
    """The numbers under the picture by their symbols. "u ±" has the uncertainty of u."""
    drawn(page)
    page.shows("x = ", ".readout")
    values = {}
    for item in ", ".join(page.each(".readout > *")).split(", "):
        symbol, *texts = re.split(" [=≈±] ", item)
        if symbol != "region":
            values.update(zip([symbol, f"{symbol} ±"], map(number, texts)))
    return values


def colour_under_the_cross(page):
    return page.script("""
        const [picture, overlay] = document.querySelectorAll(".viewer .stage canvas");
        const {data, width} = overlay.getContext("2d").getImageData(0, 0, overlay.width, 1200);
        const marked = [...Array(data.length / 4).keys()].filter((i) => data[4 * i + 3]);
        const mean = (of) => marked.reduce((sum, i) => sum + of(i), 0) / marked.length;
        return [...picture.getContext("2d")
            .getImageData(mean((i) => i % width), mean((i) => Math.floor(i / width)), 1, 1).data];
        """)[:3]


def test_the_values_under_the_pointer_as_it_zooms_and_pans(page, daemon):
    show(page, daemon, POISEUILLE, "lines=0")
    point(page, 90, -120, click=True)
    before = readout(page)
    assert before["x"] > 0.6 and before["y"] > 0.6 and "|u| ±" not in before
    assert before["|u|"] == approx(4 * before["y"] * (1 - before["y"]), abs=1e-5)
    assert before["p"] == approx(8 * (1 - before["x"]), abs=1e-4)

    box = page.script("return arguments[0].getBoundingClientRect()", drawn(page))
    page.browser.execute_cdp_cmd("Input.dispatchMouseEvent", {
        "type": "mouseWheel", "deltaX": 0, "deltaY": -300,
        "x": box["x"] + box["width"] / 2 + 90, "y": box["y"] + box["height"] / 2 - 120})
    page.until(lambda: "view=2," in page.route)
    assert readout(page)["x"] == approx(before["x"], abs=0.004)
    point(page, -10, -120)
    assert readout(page)["x"] == approx(before["x"] - 100 / 1000, abs=0.004)
    ActionChains(page.browser, 0).click_and_hold().move_by_offset(-50, 0).release().perform()
    point(page, -10, -120)
    dragged = readout(page)
    assert dragged["x"] == approx(before["x"] - 50 / 1000, abs=0.004)

    page.visit(page.browser.current_url)
    point(page, -10, -120)
    assert readout(page) == approx(dragged, abs=0.01)

    def touch(kind, *offsets):
        fingers = [{"id": i, "x": box["x"] + 400 + offset, "y": box["y"] + 200}
                   for i, offset in enumerate(offsets)]
        page.browser.execute_cdp_cmd("Input.dispatchTouchEvent",
                                     {"type": kind, "touchPoints": fingers})

    touch("touchStart", 0, 49)
    touch("touchMove", 0, 149)
    touch("touchEnd")
    page.until(lambda: "view=6," in page.route, "a pinch to three times the size")


def test_the_keyboard_moves_a_cross_over_the_colours_of_the_bar(page, daemon):
    show(page, daemon, POISEUILLE, "lines=0")
    drawn(page).send_keys("0")
    assert [readout(page)[key] for key in ("x", "y", "|u|", "p")] == [0.5, 0.5, 1, 4]
    assert colour_under_the_cross(page) == approx([253, 231, 37], abs=3)  # the top of the ramp
    page.choose("field", "pressure")
    drawn(page).send_keys(Keys.RIGHT * 2, Keys.UP)
    assert [readout(page)[key] for key in "xy"] == approx([0.5 + 48 / 500, 0.5 + 24 / 500])
    assert colour_under_the_cross(page) == approx([42, 120, 142], abs=4)  # 0.4 of the way up
    drawn(page).send_keys("0+++")
    drawn(page)
    page.choose("field", "u_x")
    page.press("Of this view")
    least, most = map(float, page.each('[name="range"]', "value")[0].split(","))
    assert (least, most) == approx((1 - 1 / 1.5**6, 1), abs=0.01)


def test_a_typed_line_and_a_drawn_one_give_the_parabola(page, daemon):
    show(page, daemon, POISEUILLE, "field=u_x")
    page.type("from", "(1/4, −0.5)" + Keys.TAB)
    page.type("to", "0.25" + Keys.TAB)
    page.shows("Type x, y, such as 0.5, 0.5.", "#to-refusal")
    assert page.each('[name="to"][aria-invalid]', "value") == ["0.25"]
    assert violations(page, ".viewer") == []
    page.type("to", "0.25 1.5" + Keys.ENTER)
    y, u = zip(*page.plot("profile")["Velocity u_x"])
    assert (y[0], y[-1], len(y)) == approx((0, 1, 251))
    assert u == approx([4 * at * (1 - at) for at in y], abs=1e-6)

    page.press("Draw it")
    page.choose("field", "stress_xy")
    point(page, 100, 215, click=True)  # below the wall
    point(page, 104, -100, click=True)
    page.until(lambda: re.search(r"from=([\d.]+),\+0&.*to=\1,", page.route))
    y, shear = zip(*page.plot("profile")["Stress σ_xy"])
    assert y[0] == 0 and shear == approx([4 - 8 * at for at in y], abs=1e-5)


def test_a_slice_moves_through_a_body_that_turns(page, daemon):
    problem = {"exact": {"u": ["y^2", "z^2", "x*y"], "p": "x+2*y-3*z"}}
    show(page, daemon, {"problem": problem, "domain": "unit-cube", "element": "p2-p1",
                        "algorithm": "direct", "levels": levels(2, 2)})

    def place():
        point(page, 12, -70)
        x, y, z, *_ = (values := readout(page)).values()
        assert [values[key] for key in ("ux", "uy", "uz", "p")] == approx(
            [y * y, z * z, x * y, x + 2*y - 3*z], abs=1e-4)
        return x, y, z

    page.choose("show", "x")
    page.find('[name="slide"]').send_keys(Keys.PAGE_UP)
    oblique = place()
    drawn(page).send_keys(Keys.LEFT)
    turned = place()
    assert oblique[0] == turned[0] == 0.6 and turned[1] != oblique[1]
    page.choose("show", "z")
    page.type("at", "0.3" + Keys.ENTER)
    drawn(page).send_keys("z")
    assert place()[2] == 0.3 and "show=z" in page.route and "at=0.3" in page.route
    page.type("at", "7" + Keys.ENTER)
    page.shows("The slice misses the domain.", "figcaption")
    page.choose("show", "surface")
    assert place()[2] == 1  # the top hides the rest
    page.press("Dark")
    assert violations(page, ".viewer") == []


def test_a_bar_in_tension_is_drawn_deformed_and_exported_on_white(page, daemon):
    """In plane strain, a stress of 2 along x has 2 nu along z, and strains by 2 (1 - nu^2) / E."""
    problem = {"type": "elasticity", "young": 1000, "poisson": 0.25, "boundary": [
        {"on": "left", "displacement": [0, None]}, {"on": "bottom", "displacement": [None, 0]},
        {"on": "right", "traction": [2, 0]}]}
    name = "<b>steel</b>"
    domain = {**rectangle(4, 1, 4, 1), "regions": {name: "x < 3", "tip": "x > 3"}}
    job = show(page, daemon, {"problem": problem, "domain": domain, "algorithm": "direct",
                              "levels": levels(1, 1)}, "field=von_mises&scale=400")
    assert page.each('[name="field"] option')[0] == "Displacement |u|"
    page.click("#theme")
    drawn(page).send_keys("0")
    page.shows(f"region = {name}", ".readout")
    values = readout(page)
    assert values["von Mises"] == approx(math.sqrt(4 + 0.25 - 1), rel=1e-5)
    assert values["ux"] == approx(2 * (1 - 0.25**2) / 1000 * values["x"], rel=1e-4)
    # The middle of the picture is that of the stretched bar, and so of the bar at rest.
    assert values["x"] == approx(2, abs=0.01)

    image = ElementTree.fromstring(page.download("SVG", "Solution", f"job-{job}-solution.svg"))
    texts = [text.text for text in image.iter(SVG + "text")]
    assert {"displacement drawn × 400", "Von Mises stress = 1.80278", "7"} <= set(texts)
    assert image.find(SVG + "path").get("fill") == "rgb(255,255,255)"
    png = page.download("PNG", "Solution", f"job-{job}-solution.png")
    assert struct.unpack(">II", png[16:24]) == tuple(
        3 * int(image.get(side)) for side in ("width", "height"))


def test_a_thinned_field_says_so_and_by_how_much(page, daemon):
    problem = {"exact": {"u": ["sin(60*y)", "0"], "p": "0"}}
    show(page, daemon, {"problem": problem, "levels": levels(6, 8)}, "field=u_x&lines=0")
    page.shows("Thinned: the solution of level 8 is drawn on the mesh of level 7.", "figcaption")
    for down in -31, 77:
        point(page, 5, down)
        values = readout(page)
        assert abs(values["ux"] - math.sin(60 * values["y"])) <= values["ux ±"] < 0.003


def test_a_sample_without_detail_still_draws(page, start_daemon):
    daemon = start_daemon()
    job = daemon.run({**POISEUILLE, "levels": levels(4, 4), "output": {"solution": True}})["id"]
    stored = daemon.data / "fields" / f"{job}.json"
    text = stored.read_text()
    released = {key: value for key, value in json.loads(text).items() if key != "detail"}
    stored.write_text(json.dumps(released, separators=",:").ljust(len(text)))
    page.open(daemon, f"/jobs/{job}")
    point(page, 30, -110)
    values = readout(page)
    assert values["|u|"] == approx(4 * values["y"] * (1 - values["y"]), abs=0.005)
    page.shows("|u| ≈", ".readout")
    page.shows("Run the job again", "figcaption")


def streamlines_of_a_rotation(page, drift):
    """The steps of a slanted view's lines. With a drift they spiral outwards."""
    lines = page.script("""
        const modules = [import("./solution/streamlines.js"), import("./scene/camera.js")];
        return Promise.all(modules).then(([{streamlines}, {Camera}]) => {
            const camera = new Camera({low: [-1, -1, 0], high: [1, 1, 0]}, 3);
            camera.area = {left: 0, top: 0, width: 400, height: 400};
            const [corners, drift] = [[[-1, -1], [1, -1], [1, 1], [-1, 1]], arguments[0]];
            const points = new Float64Array(corners.flatMap((corner) => [...corner, 0]));
            return streamlines(camera, {points, triangles: [0, 1, 2, 0, 2, 3]},
                               [corners.map(([x, y]) => 1e-9 * (drift * x - y)),
                                corners.map(([x, y]) => 1e-9 * (x + drift * y))], 2);
        });""", drift)
    points = [complex(*lines["points"][i:i + 2]) for i in range(0, len(lines["points"]), 3)]
    return [(points[a], points[a + 1]) for a in lines["segments"][::2]]


def test_streamlines_of_a_rotation_are_circles_and_a_spiral_is_drawn_no_denser(page, daemon):
    page.open(daemon, "/compare")
    steps = streamlines_of_a_rotation(page, 0)
    along = [(a, b) for a, b in steps if abs(abs(a) - abs(b)) < 2e-4]  # not the arrowheads
    assert len(along) > 0.9 * len(steps) > 500 and all((b / a).imag > 0 for a, b in along)
    assert 0.5 < len(streamlines_of_a_rotation(page, 0.005)) / len(steps) < 1.3
