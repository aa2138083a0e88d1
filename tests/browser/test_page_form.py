"""The form of a new job."""
import json
import subprocess
from urllib.parse import quote

import pytest
from api.support import TINY, square_mesh
from daemon import ROOT
from domains import disk, extruded, rectangle
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from solving import FULL

thorough = pytest.mark.skipif(not FULL, reason="a browser is slow; SADDLE_FULL=1 runs it")


def open_form(page, daemon, spec):
    page.open(daemon, f"/new?spec={quote(json.dumps(spec))}")
    page.checked()


def error_of(page, path):
    page.checked()
    return page.each(f'[data-path="{path}"] > .error')[0]


def test_an_answer_that_rebuilds_the_form_takes_no_click_caret_or_text(page, daemon):
    """A constant brings the fields of its threshold. Until the server has it, they are absent."""
    open_form(page, daemon, {"levels": TINY["levels"]})
    field = page.find('[name="level_change.constant"]')
    field.send_keys("1/4, ", Keys.LEFT)
    page.find('[name="level_change.order"]')
    assert [page.each(":focus", member) for member in ("name", "value", "selectionStart")] == [
        ["level_change.constant"], ["1/4, "], [4]]

    page.script("""window.answers = 0;
                   const fetched = window.fetch;
                   window.fetch = (...given) => fetched(...given).finally(() => answers++);""")
    box = page.find('[name="output.inf_sup"]')
    ActionChains(page.browser).click_and_hold(box).perform()
    page.script("""const field = document.querySelector('[name="level_change.constant"]');
                   field.value = "";
                   field.dispatchEvent(new Event("input"));""")
    page.until(lambda: page.script("return answers"))
    page.script("return new Promise((resolve) => setTimeout(resolve, 100))")
    ActionChains(page.browser).release().perform()
    page.checked()
    assert page.spec()["output"]["inf_sup"] and page.each('[name="level_change.order"]') == []


def test_a_click_pairs_sides_without_names_and_no_built_in_solution_is_promised(page, daemon):
    """Under a unit force, the channel carries 1/12."""
    square = {"vertices": [[0, 0], [1, 0], [1, 1], [0, 1]], "cells": [[0, 1, 2], [0, 2, 3]]}
    open_form(page, daemon, {"domain": square, "levels": {"first": 2, "last": 2}})
    page.click('//button[span="x = 1"]', By.XPATH)
    page.click("#side-kind-periodic")
    page.click("#side-report")
    page.checked()
    assert page.each(".part small") == ["periodic", "periodic", "wall", "wall"]
    assert "built-in" not in page.each('[data-path="problem.exact"]')[0]
    page.type("problem.f.0", "1")
    page.checked()
    assert daemon.run(page.spec())["outputs"]["boundaries"]["right"]["flux"] == pytest.approx(1/12)
    page.click("#side-kind-none")
    assert "periodic" not in page.spec()["domain"]


def test_a_bad_field_is_marked_as_one_types_and_can_be_mended(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, TINY)
    page.press("Edit the built-in one")
    page.type("problem.exact.u.1", "sin(x")
    page.type("levels.last", "99")
    page.checked()
    faults = daemon.post("/v1/validate", page.spec()).json()["errors"]
    assert {fault["detail"] for fault in faults} == {
        error_of(page, "problem.exact.u"), error_of(page, "levels.last")}
    page.click("#run")
    page.until(lambda: page.each("[aria-invalid]:focus", "name") == ["problem.exact.u.1"])

    page.type("problem.exact.u.1", "sin(x)")
    page.type("levels.last", "4")
    assert error_of(page, "levels.last") == "" and page.each("[aria-invalid]") == []
    size = daemon.post("/v1/validate", page.spec()).ok()
    assert page.each(".figures dd") == ["2–4", f"{size['unknowns']:,}", f"{size['memory_mb']} MB"]
    job = daemon.wait(page.run())
    assert job["status"] == "succeeded" and job["spec"]["problem"]["exact"]["u"][1] == "sin(x)"


def test_the_menus_offer_all_valid_combinations_and_no_others(page, daemon):
    page.expected_refusals = ["422"]  # the walk ends on a mesh that has no file yet
    open_form(page, daemon, {})
    offered = page.script("""
        const menu = (name) => document.querySelector(`select[name="${name}"]`);
        const each = (name, inner) => [...menu(name).options].flatMap(({value}) => {
            menu(name).value = value;
            menu(name).dispatchEvent(new Event("change"));
            return inner(value);
        });
        return each("problem.type", (problem) => each("domain.type", (domain) =>
            domain.startsWith("unit") ? each("element", (element) =>
                [...menu("algorithm.type").options].map(({value: algorithm}) =>
                    ({problem, dimension: domain === "unit-cube" ? 3 : 2, element, algorithm})))
            : []));""")
    valid = daemon.get("/v1/schema").ok()["x-combinations"]
    assert len(offered) == len(valid) and all(cell in offered for cell in valid)


def test_the_menus_know_what_an_element_asks_of_other_fields(page, daemon):
    def menu(name):
        page.checked()
        return page.each(f'select[name="{name}"] option', "value")

    open_form(page, daemon, {"domain": "l-shape", "algorithm": "fmg", "element": "p1-p1-pspg"})
    assert "p1-q0" in menu("element") and "ssor" in menu("algorithm.pressure")
    page.choose("element", "p2-p1")
    assert set(menu("algorithm.pressure")) - {""} == {"mass"}
    open_form(page, daemon, {"domain": {"type": "l-shape", "grading": 0.5}})
    assert "p1-q0" not in menu("element") and "p2-p0" in menu("element")


def test_div_curl_in_the_cube_takes_a_current_with_three_components(page, daemon):
    problem = {"type": "div-curl", "f": [0, 0, 1]}
    open_form(page, daemon, {"domain": "unit-cube", "problem": problem, "levels": {"last": 2}})
    page.type("problem.f.0", "y")
    page.checked()
    job = daemon.wait(page.run())
    assert job["status"] == "succeeded" and job["spec"]["problem"]["f"] == ["y", 0, 1]


def test_a_new_choice_drops_what_no_longer_fits(page, daemon):
    open_form(page, daemon, {"element": "p2-p1", "algorithm": {"type": "cmu", "alpha": 1}, **TINY})
    page.choose("problem.type", "darcy")
    page.checked()
    assert page.spec() == {"problem": "darcy", "levels": TINY["levels"],
                           "output": {"solution": True}}
    assert page.each('[name="element"]', "value") == ["rt0-p0"]


def test_a_tensor_and_gravity_have_an_entry_for_each_axis(page, daemon):
    open_form(page, daemon, {"problem": {"type": "darcy", "permeability": 2, "gravity": [0, 0, -1]},
                             "domain": "unit-cube", **TINY})
    page.find('[id$="permeability-shape"]').click()
    page.checked()
    assert page.spec()["problem"]["permeability"] == [[2, 0, 0], [0, 2, 0], [0, 0, 2]]
    assert page.each('input[aria-label^="Gravity, "]', "value") == ["0", "0", "-1"]


def test_formulas_and_levels_come_back_with_their_problem_and_domain(page, daemon):
    spec = {"problem": {"type": "stokes", "f": ["y", 0]}, "domain": "unit-square",
            "levels": TINY["levels"], "output": {"solution": True}}
    open_form(page, daemon, spec)
    page.choose("domain.type", "unit-cube")
    page.checked()
    assert page.spec()["problem"] == "stokes" and "levels" not in page.spec()
    page.choose("domain.type", "unit-square")
    page.checked()
    assert page.spec() == spec


def test_a_mesh_is_uploaded_drawn_and_solved_on(page, daemon, tmp_path):
    page.expected_refusals = ["422"]
    name = "<b>lid"
    (tmp_path / "bad.msh").write_text("no mesh")
    (tmp_path / "box.msh").write_bytes(square_mesh(3, name))
    open_form(page, daemon, {})
    page.choose("domain.type", "mesh")
    page.checked()
    page.find('input[type="file"]').send_keys(str(tmp_path / "bad.msh"))
    page.shows(daemon.post("/v1/meshes", b"no mesh").json()["detail"], ".field .notice")
    page.find('input[type="file"]').send_keys(str(tmp_path / "box.msh"))
    page.shows("18 triangles", ".mesh figcaption")
    assert page.each(".part .title")[0] == name

    page.click("#data-own")
    page.press("Add a condition")
    page.click(f'.item input[value="{name}"]')
    page.press("Add a parameter")
    page.type("problem.parameters.a", "2")
    page.type("problem.boundary.0.velocity.0", "a*x*(1-x)")
    page.type("output.probes", "0.5, 1")
    page.type("levels.last", "2")
    job = daemon.wait(page.run())
    page.status("succeeded")
    assert job["spec"]["domain"]["id"] == daemon.get("/v1/meshes").ok()["meshes"][0]["id"]
    assert page.each('[aria-label="Probes"] td')[:4] == ["0.5", "1", "0.5", "0"]


def test_the_json_the_command_and_the_address_stay_in_step(page, daemon):
    name = "it's $(echo a) `echo b` \"c\" \\ ! é"
    open_form(page, daemon, {})
    page.type("json", "{")
    page.shows("no spec yet", "#json-error")
    page.type("json", json.dumps({**TINY, "algorithm": "cmug"}))
    page.checked()
    assert page.each('[name="algorithm.type"], [name="levels.last"]', "value") == ["cmug", "3"]
    page.type("name", name)
    page.checked()
    spec = {**TINY, "algorithm": "cmug", "name": name}
    assert page.spec() == spec

    page.browser.execute_cdp_cmd("Browser.grantPermissions", {
        "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})
    page.press("Copy", "curl")
    command = page.until(lambda: page.script("return navigator.clipboard.readText()"))
    shell = subprocess.run(["sh", "-c", command.replace("curl", "curl --noproxy '*'", 1)],
                           capture_output=True, check=True)
    job = json.loads(shell.stdout)
    assert (job["name"], job["status"]) == (name, "succeeded")

    page.visit(page.browser.current_url)
    page.checked()
    assert page.spec() == {**spec, "output": {"solution": True}}


def test_every_example_passes_through_the_form_unchanged(page, daemon):
    page.open(daemon)
    examples = [example["spec"] for example in daemon.get("/v1/examples").ok()]
    bodies = page.script("""
        return Promise.all([import("./form/draft.js"), import("./form/form.js"),
                            fetch("v1/schema").then((answer) => answer.json())])
            .then(([{Draft}, {Form}, schema]) => JSON.parse(arguments[0]).map((spec) => {
                const draft = new Draft(schema, {});
                draft.load(spec);
                const leaving = new AbortController();
                const form = new Form(draft, [], () => {}, leaving.signal);
                form.choose("threads", draft.values("threads"));
                leaving.abort();
                return JSON.stringify(draft.body());
            }));""", json.dumps(examples))
    assert len(examples) >= 40
    for example, body in zip(examples, bodies, strict=True):
        assert daemon.post("/v1/validate", body).ok() == daemon.post("/v1/validate", example).ok()


def test_odd_json_is_refused_without_harm(page, daemon):
    page.expected_refusals = ["422"]
    for spec in [{"problem": {"boundary": [5, None], "parameters": [], "exact": {"u": 1}},
                  "domain": [], "element": {}, "levels": 3, "output": {"probes": {}}, "colour": 1},
                 {"base": 1, "vary": {"algorithm": 3, "levels.last": None, "no.such": [1]}}]:
        open_form(page, daemon, spec)
        shown = "".join(page.each(".error, .summary .notice"))
        faults = daemon.post("/v1/validate", page.spec()).json()["errors"]
        assert faults and all(fault["detail"] in shown for fault in faults)


def test_a_freefem_mesh_and_a_pasted_formula(page, daemon):
    page.expected_refusals = ["422"]  # until there is a mesh
    open_form(page, daemon, {"problem": {"f": [0, 0], "g": 0}})
    page.choose("domain.type", "mesh")
    page.checked()
    page.find('input[type="file"]').send_keys(str(ROOT / "tests/fuzz/seeds/labelled/channel.msh"))
    page.until(lambda: page.each(".part .title")[:4] == ["1", "2", "3", "4"], "its labels")
    page.shows("8 triangles", ".mesh figcaption")
    page.type("problem.g", "Max[x, 0] - 1")
    page.checked()
    assert page.spec()["problem"]["g"] == "Max[x, 0] - 1"


def test_schur_and_acceleration_are_offered_with_their_methods(page, daemon):
    open_form(page, daemon, {})
    for algorithm, option, value, other in [("cmucg", "schur", "two-level", "acceleration"),
                                            ("fmg", "acceleration", "krylov", "schur")]:
        page.choose("algorithm.type", algorithm)
        page.choose(f"algorithm.{option}", value)
        assert page.each(f'[name="algorithm.{other}"]') == []
        page.checked()
        assert page.spec()["algorithm"][option] == value


def test_a_curve_may_be_a_sphere_a_cylinder_or_a_level_set(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, {"domain": extruded(disk(8), 1, 1), "levels": {"first": 1, "last": 1}})
    page.press("Add a curve")
    assert page.spec()["domain"]["curves"][0]["axis"] == [0, 0, 1]  # as its vertices suggest
    page.choose("domain.curves.0.shape", "round")
    page.shows("give a cylinder its axis")
    page.choose("domain.curves.0.shape", "cylinder")
    page.type("domain.curves.0.axis.2", "2")
    page.checked()
    assert page.spec()["domain"]["curves"] == [
        {"on": "rim", "center": [0, 0, 0], "radius": 1, "axis": [0, 0, 2]}]
    page.choose("domain.curves.0.shape", "level-set")
    page.type("domain.curves.0.level_set", "x^2 + y^2 - 1")
    job = daemon.wait(page.run())
    assert job["status"] == "succeeded"
    assert job["spec"]["domain"]["curves"] == [{"on": "rim", "level_set": "x^2 + y^2 - 1"}]


def test_opposite_sides_may_be_made_periodic(page, daemon):
    page.expected_refusals = ["422"]
    open_form(page, daemon, {"problem": {"f": [1, 0]}, "levels": {"first": 2, "last": 3},
                             "output": {"boundaries": ["right"], "solution": True}})
    page.press("Add a pair")
    page.choose("domain.periodic.0.1", "top")
    page.shows("not translates")
    page.choose("domain.periodic.0.1", "right")
    page.checked()
    job = daemon.wait(page.run())
    assert job["spec"]["domain"]["periodic"] == [["left", "right"]]
    assert abs(job["outputs"]["boundaries"]["right"]["flux"] - 1 / 12) < 1e-9


def test_a_solid_may_slip_and_have_a_free_component(page, daemon):
    open_form(page, daemon, {"levels": {"first": 2, "last": 3}, "output": {"solution": True},
                             "problem": {"type": "elasticity", "f": [0, -1], "boundary": [
                                 {"on": "bottom", "displacement": [0, 0]},
                                 {"on": "left", "traction": [0, 0]}]}})
    page.type("problem.boundary.0.displacement.0", "null")
    page.choose("problem.boundary.1.kind", "slip")
    page.checked()
    job = daemon.wait(page.run())
    assert job["status"] == "succeeded"
    assert job["spec"]["problem"]["boundary"] == [
        {"on": ["bottom"], "displacement": [None, 0]}, {"on": ["left"], "slip": True}]


def shown_choice(page, name):
    page.checked()
    return page.each(f'select[name="{name}"] :checked')[0]


def test_a_menu_that_is_left_alone_shows_what_will_run(page, daemon):
    def title_in_use(spec):
        name = daemon.post("/v1/validate", spec).ok()["spec"]["algorithm"]["type"]
        return next(choice["title"] for choice in algorithms if choice["name"] == name)

    algorithms = daemon.get("/v1/schema").ok()["properties"]["algorithm"]["anyOf"][0]["x-choices"]
    elements = ["p2-p1", "p1-p1"]
    open_form(page, daemon, {"vary": {"element": elements}})
    titles = [title_in_use({"element": element}) for element in elements]
    assert shown_choice(page, "algorithm.type") == f"By job: {', '.join(titles)}"
    page.shows(f"Only for {titles[0]}.")  # the level change
    assert page.each('[name="algorithm.R0"], [name="algorithm.schur"]') == []

    # On a user's mesh the default depends on the levels, and an option keeps the method it is for.
    spec = {"domain": rectangle(1, 1, 8, 8), "levels": {"last": 2}}
    page.turn_to(f"/new?spec={quote(json.dumps(spec))}")
    coarse = shown_choice(page, "algorithm.type")
    page.type("levels.last", "5")
    fine = shown_choice(page, "algorithm.type")
    assert fine == title_in_use(page.spec()) != coarse
    page.type("algorithm.steps", "4")
    assert shown_choice(page, "algorithm.type") == title_in_use(page.spec()) == fine


@thorough
def test_a_choice_says_what_it_puts_aside_and_nothing_typed_is_lost(page, daemon):
    conditions = [{"on": "left", "slip": True}, {"on": "top", "velocity": [1, 0]}]
    open_form(page, daemon, {"domain": "l-shape", "element": "p2-p1", "levels": {"last": 3},
                             "problem": {"type": "stokes", "viscosity": 2, "boundary": conditions}})
    page.type("problem.boundary.1.velocity.0", "1, 2")
    study = page.spec()
    page.choose("problem.type", "darcy")
    for title in ["Viscosity", "Boundary conditions", "Element P2-P1"]:
        page.shows(title, ".changes")
    assert page.spec()["domain"] == "l-shape"
    page.press("Undo")
    assert page.spec() == study

    page.choose("problem.type", "elasticity")
    page.choose("problem.type", "stokes")
    page.choose("problem.boundary.1.kind", "traction")
    page.choose("problem.boundary.1.kind", "velocity")
    assert page.spec() == study
    page.click('[aria-label="Remove condition 1"]')
    page.click('[aria-label="Velocity, y: free"]')
    assert page.spec()["vary"] == {"problem.boundary.0.velocity.0": [1, 2]}
    assert page.spec()["base"]["problem"]["boundary"] == [{"on": "top", "velocity": [1, None]}]


def test_an_example_keeps_its_explanation_in_the_form_and_on_its_job(page, daemon):
    example = daemon.example("flow-poiseuille")
    page.open(daemon, "/new?example=flow-poiseuille")
    page.checked()
    page.turn_to(f"{page.route}&sent")  # as to a colleague
    page.checked()
    assert page.each(".explanation") == [example["description"]]
    page.type("levels.last", "3")
    page.shows("Changed from an example", ".explanation")
    assert page.spec()["name"] == f"{example['title']} (edited)"
    page.run()
    page.shows(f"was said: {example['description']}", ".page-header")

    page.turn_to("/")
    page.click('.example[data-name="flow-poiseuille"] button')
    page.arrival()
    page.until(lambda: page.each(".page-header .description") == [example["description"]])
