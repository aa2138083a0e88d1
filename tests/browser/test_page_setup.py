"""Setting up a problem by looking at its mesh."""
import re

import pytest
from accessibility import violations
from api.support import square_mesh
from domains import rectangle
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from test_page_form import error_of, open_form, thorough

MARKUP = '<img src=x onerror="alert(1)">.&amp;'


def bare_file(example):
    """A Gmsh file with the cells of an example's mesh alone."""
    mesh = example["spec"]["domain"]
    nodes = [f"{v} {' '.join(map(str, [*point, 0][:3]))}"
             for v, point in enumerate(mesh["vertices"], 1)]
    cells = [f"{c} {2 if len(cell) == 3 else 4} 0 {' '.join(str(v + 1) for v in cell)}"
             for c, cell in enumerate(mesh["cells"], 1)]
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes,
                      "$EndNodes", "$Elements", str(len(cells)), *cells, "$EndElements", ""])


def keys(page, *pressed):
    ActionChains(page.browser).send_keys(*pressed).perform()


def listed(page, row):
    page.checked()
    return page.each(f'[role="toolbar"][aria-label="{row}"] .title')


def choose_listed(page, title):
    page.checked()
    page.click(f'//button[span[@class="title"]="{title}"]', "xpath")


class Picture:
    """A plane mesh, in which places are found by the coordinates shown for the pointer."""

    def __init__(self, page):
        self.page = page
        (left, low), (right, high) = self.read(-100, 20), self.read(140, -40)
        self.pixel_of = lambda x, y: (round(-100 + 240 * (x - left) / (right - left)),
                                      round(20 - 60 * (y - low) / (high - low)))

    def pointer_at(self, x, y):
        self.page.checked()
        stage = self.page.find(".mesh .stage:not([aria-busy])")
        self.page.script("arguments[0].scrollIntoView({block: 'center'})", stage)
        return ActionChains(self.page.browser, duration=0).move_to_element_with_offset(stage, x, y)

    def read(self, x, y):
        self.pointer_at(x, y).perform()
        found = re.search(r"\((\S+), (\S+)\)$", self.page.each(".pointed")[0].replace("−", "-"))
        return float(found[1]), float(found[2])

    def click(self, x, y, adding=False):
        actions = self.pointer_at(*self.pixel_of(x, y))
        if adding:
            actions.key_down(Keys.SHIFT).click().key_up(Keys.SHIFT).perform()
        else:
            actions.click().perform()


def test_a_mesh_without_names_leads_by_clicks_to_a_drag_with_its_error_bar(page, daemon, tmp_path):
    page.expected_refusals = ["422"]  # until there is a mesh, and until there is an outlet
    (tmp_path / "channel.msh").write_text(bare_file(daemon.example("flow-cylinder")))
    page.open(daemon)
    page.press("Start from your mesh")
    assert error_of(page, "domain.id") == "Upload a mesh file, or choose an earlier one."
    page.find('input[type="file"]').send_keys(str(tmp_path / "channel.msh"))
    page.shows("248 triangles", ".mesh figcaption")
    assert sorted(listed(page, "Unnamed sides")) == [
        "Circle of radius 1 at (0, 0)", "x = 10", "x = −10", "y = 2", "y = −2"]

    picture = Picture(page)
    picture.click(-10, 0.5)
    page.type("side-name", "inlet")
    page.click("#side-kind-velocity")
    page.press("Parabolic inflow")
    assert "flux" in error_of(page, "problem.boundary")
    picture.click(10, -1)
    page.click("#side-kind-traction")
    picture.click(0.6, 0.8)
    page.type("side-name", MARKUP)
    page.click("#side-round")
    page.click("#side-report")
    assert listed(page, "Boundaries") == ["inlet", "right", MARKUP]
    assert page.spec()["domain"]["boundaries"]["inlet"] == "abs(x + 10) < 1e-6"
    assert page.each("main img") == [] and violations(page) == []

    page.choose("target_error.quantity", f"{MARKUP}.force_x")
    page.type("target_error.relative", "1e-4")
    job = daemon.wait(page.run())
    page.status("succeeded")
    drag = job["outputs"]["quantities"][f"{MARKUP}.force_x"]
    # The confined cylinder's drag is a published benchmark, for a mean speed of 1.
    assert abs(drag["value"] - 132.35745) < drag["estimate"] < 1e-4 * drag["value"]
    assert job["doubts"] == []
    page.shows(f"{MARKUP}.force_x")
    assert str(drag["estimate"]) in page.each("main data", "value") and page.each("main img") == []


def test_a_sphere_inside_a_tube_is_reached_by_keyboard(page, daemon):
    upload = daemon.post("/v1/meshes", bare_file(daemon.example("flow-sphere"))).ok()["id"]
    open_form(page, daemon, {"domain": {"id": upload}})
    page.find(".mesh .stage:not([aria-busy])").send_keys(Keys.ENTER)
    page.shows("Sphere of radius 0.5", "#side-title")
    page.find("#mesh-inside").send_keys(Keys.SPACE)
    keys(page, Keys.TAB, Keys.ENTER)
    page.shows("Cylinder of radius 1", "#side-title")

    page.find('.part[aria-pressed="true"]').send_keys(Keys.RIGHT, Keys.ENTER)
    page.shows("Sphere of radius 0.5", "#side-title")
    assert page.each("#mesh-inside", "checked") == [True]
    keys(page, Keys.TAB, Keys.TAB, "ball", Keys.ENTER, Keys.TAB, Keys.TAB, Keys.RIGHT)
    page.find('.side-panel [name="problem.boundary.0.velocity.0"]').send_keys(Keys.BACKSPACE, "1")
    page.find("#side-round").send_keys(Keys.SPACE, Keys.TAB, Keys.SPACE)
    page.checked()
    spec = page.spec()
    assert spec["problem"]["boundary"] == [{"on": "ball", "velocity": [1, 0, 0]}]
    assert spec["domain"]["curves"] == [{"on": "ball", "center": [0, 0, 0], "radius": 0.5}]
    assert spec["output"]["boundaries"] == ["ball"]
    assert page.each('[name="problem.boundary.0.velocity.0"]', "value") == ["1", "1"]
    page.click("#theme")
    assert violations(page) == []


@thorough
def test_several_sides_share_a_name_that_can_change_and_go(page, daemon):
    page.expected_refusals = ["422"]
    # The ends are single facets, so a test for both walls would select them too.
    strip = rectangle(4, 1, 4, 1)
    open_form(page, daemon, {"domain": {"vertices": strip["vertices"], "cells": strip["cells"]}})
    picture = Picture(page)
    picture.click(1.5, 0)
    picture.click(2.5, 1, adding=True)
    page.type("side-name", "walls")
    page.click("#side-kind-slip")
    page.click("#side-report")
    assert sorted(listed(page, "Unnamed sides")) == ["x = 0", "x = 4"]
    assert len(page.spec()["domain"]["boundaries"]["walls"]) == 8

    choose_listed(page, "x = 0")
    page.press("Name it")
    choose_listed(page, "x = 4")
    page.type("side-name", "LEFT")
    page.press("Add to it")
    assert page.spec()["domain"]["boundaries"]["left"] == "abs(x) < 1e-6 or abs(x - 4) < 1e-6"

    choose_listed(page, "walls")
    page.type("side-name", "left")
    page.click("#side-kind-pressure")
    page.shows("has this name", "#side-name-error")
    assert page.each("#side-name:focus", "value") == ["left"]
    page.type("side-name", "mirror")
    page.press("Rename")
    spec = page.spec()
    assert spec["problem"]["boundary"] == [{"on": "mirror", "slip": True}]
    assert spec["output"]["boundaries"] == ["mirror"]
    page.press("Remove")
    assert "mirror" not in str(page.spec()) and listed(page, "Boundaries") == ["left"]


@thorough
def test_layers_in_a_periodic_channel_are_stated_without_json(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, {"levels": {"first": 1, "last": 3}})
    choose_listed(page, "top")
    page.click("#side-kind-velocity")
    page.type("problem.boundary.0.velocity.0", "1")
    page.press("Add a pair")
    page.press("Add a region")
    page.type("field-domain.regions.0.name", "oil")
    assert listed(page, "Regions") == ["oil"]
    page.click('[id="field-problem.viscosity-regions"]')
    page.type("problem.viscosity.regions.oil", "3")
    page.press("Add an integral")
    page.type("output.integrals.0.of", "u_x +")
    page.click('.integral input[value="oil"]')
    assert error_of(page, "output.integrals.integral1")
    page.type("output.integrals.0.of", "u_x")
    job = daemon.wait(page.run())
    # Couette flow: the layer with three times the viscosity takes a quarter of the shear.
    assert job["outputs"]["quantities"]["integral1"]["value"] == pytest.approx(1 / 16, rel=1e-5)


@thorough
def test_a_faulty_test_is_marked_and_the_picture_stays(page, daemon):
    page.expected_refusals = ["422"]
    domain = {**rectangle(1, 1, 2, 2), "boundaries": {"a/b": "x < 1e-6", "c": "x > 0.9"}}
    open_form(page, daemon, {"domain": domain})
    page.type("domain.boundaries.0.test", "x < -1")
    assert "passes this test" in error_of(page, "domain.boundaries.a/b")
    assert listed(page, "Boundaries") == ["a/b", "c"]
    page.type("field-domain.boundaries.0.name", "C")
    page.press("Add a parameter")
    assert page.each("[aria-invalid].name", "value") == ["C"]
    page.shows("has this name", ".row .error")


@thorough
def test_a_large_mesh_is_thinned_and_says_so(page, daemon):
    upload = daemon.post("/v1/meshes", square_mesh(110)).ok()["id"]
    open_form(page, daemon, {"domain": {"id": upload}})
    page.shows("24,200 triangles", ".mesh figcaption")
    page.shows("thinned", ".mesh figcaption")
    Picture(page).click(1, 0.5)
    page.press("Name it")
    assert listed(page, "Boundaries") == ["lid", "right"]


@thorough
def test_tests_go_on_to_the_next_upload_and_lists_wait_for_their_own(page, daemon):
    page.expected_refusals = ["422"]
    first, second = (daemon.post("/v1/meshes", square_mesh(n)).ok()["id"] for n in (2, 3))
    names = {"inlet": "x < 1e-6", "slot": [[0, 1]]}
    open_form(page, daemon, {"domain": {"file": "square.msh", "boundaries": names},
                             "problem": {"boundary": [{"on": "inlet", "pressure": 1}]}})
    assert [text for text in page.each(".error") if text] == [
        "The server cannot read square.msh. Upload that file."]
    for upload, expected in [(first, ["inlet", "slot"]), (second, ["inlet"]), (first, [*names])]:
        page.choose("domain.id", str(upload))
        assert listed(page, "Boundaries") == ["lid", *expected]
