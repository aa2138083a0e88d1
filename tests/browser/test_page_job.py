"""A job's view: its numbers, plots, pictures and downloads, and how it ends."""
import json
import math
import struct

import pytest
from api.support import SMALL, TINY


def assert_table_shows(page, levels):
    def column(key, member="textContent"):
        return page.each(f'[aria-label="Levels"] td[data-key="{key}"] data', member)

    page.until(lambda: len(column("level")) == len(levels))
    for key in ("level", "h", "unknowns", "iterations", "error_u", "rate_u", "error_p", "rate_p"):
        known = [row[key] for row in levels if row[key] is not None]
        assert [float(value) for value in column(key, "value")] == known
    printed = [float(text.replace("\u202f×\u202f10", "e").replace("−", "-"))
               for text in column("error_u")]
    assert printed == pytest.approx([row["error_u"] for row in levels], rel=5e-3)
    assert column("rate_p") == [f"{row['rate_p']:.2f}" for row in levels[1:]]


def test_an_example_runs_from_the_gallery_and_shows_the_numbers_of_the_api(page, daemon):
    page.open(daemon)
    page.find(".example")
    assert sorted(page.each(".example p")) == sorted(
        example["description"] for example in daemon.get("/v1/examples").ok())
    page.click('.example[data-name="cascadic-table1-cmucg"] button')
    job = daemon.wait(page.arrival())
    page.status("succeeded")
    assert_table_shows(page, job["levels"])

    errors = page.plot("errors")
    assert errors["Velocity error"] == [[row["h"], row["error_u"]] for row in job["levels"]]
    (x0, y0), (x1, y1) = errors["slope 1"]
    assert math.log(y1 / y0) / math.log(x1 / x0) == pytest.approx(1)

    steps = daemon.get(f"/v1/jobs/{job['id']}/iterations").ok()
    page.until(lambda: len(page.plot("history")["Residual"]) == len(steps))
    history = page.plot("history")
    assert [y for _, y in history["Residual"]] == [step["residual"] for step in steps]
    assert {y for _, y in history["Threshold"]} == {step["threshold"] for step in steps}


def test_downloads_are_the_files_of_the_api_and_images_of_the_plots(page, daemon):
    job = daemon.run({**TINY, "output": {"solution": True, "matrices": True}})["id"]
    page.open(daemon, f"/jobs/{job}")
    for label, card, name, path in [("CSV", "Levels", ".csv", "levels?format=csv"),
                                    ("JSON", "Levels", ".json", "levels"),
                                    ("TAR", "Matrices", "-matrices.tar", "matrices.tar"),
                                    ("VTU", "Solution", ".vtu", "solution.vtu")]:
        served = daemon.get(f"/v1/jobs/{job}/{path}").body
        assert page.download(label, card, f"job-{job}{name}") == served
    page.find(".viewer .stage:not([aria-busy])")
    for card, name in ("Convergence", "errors"), ("Solution", "solution"):
        image = page.download("PNG", card, f"job-{job}-{name}.png")
        assert image.startswith(b"\x89PNG") and len(image) > 20000
        assert min(struct.unpack(">II", image[16:24])) > 900


def test_the_outputs_follow_the_flow(page, daemon):
    """Poiseuille flow carries 2/3, and its pressure is 8 (1 - x)."""
    flow = {"type": "stokes", "boundary": [{"on": "left", "velocity": ["4*y*(1-y)", 0]},
                                           {"on": "right", "traction": [0, 0]}]}
    job = daemon.run({**SMALL, "problem": flow, "level_change": 1e-6, "output": {
        "probes": [[0.25, 0.5]], "boundaries": ["right"]}})
    page.open(daemon, f"/jobs/{job['id']}")
    page.find('[aria-label="Probes"]')
    bars = dict(zip(page.each('td[data-key="name"]'), page.column("value", "value")))
    assert float(bars["right.flux"]) == pytest.approx(2 / 3, abs=5e-7)
    assert page.each(".card h2")[:2] == ["Outputs", "Levels"]
    assert page.each('[aria-label="Probes"] td')[-1] == "6"


@pytest.mark.parametrize("spec, probe, caption, columns", [
    ({"problem": "div-curl"}, [0.5, 0.5], "its own mesh", ["x", "y", "hx", "hy"]),
    ({"problem": "darcy"}, [0.5, 0.5], "its own mesh", ["x", "y", "ux", "uy", "p"]),
    ({"problem": "darcy", "domain": "unit-cube"}, [0.5] * 3, "in the slice",
     ["x", "y", "z", "ux", "uy", "uz", "p"]),
    ({"domain": "unit-cube"}, [0.5] * 3, "in the slice", ["x", "y", "z", "ux", "uy", "uz", "p"])])
def test_the_other_problems_have_pictures_and_probes(page, daemon, spec, probe, caption, columns):
    job = daemon.run({**spec, "levels": TINY["levels"],
                      "output": {"solution": True, "probes": [probe]}})
    page.open(daemon, f"/jobs/{job['id']}?mesh=1")
    page.find(".viewer .stage:not([aria-busy])")
    page.shows(caption, "figcaption")
    assert page.each('[aria-label="Probes"] th') == columns


def test_rows_appear_live_and_a_job_can_be_cancelled_and_deleted(page, gate):
    daemon = gate.start("--workers", 1)
    first, second = daemon.submit(SMALL), daemon.submit(SMALL)
    page.open(daemon, f"/jobs/{second}")
    page.shows("at place 1 in the queue")
    daemon.post(f"/v1/jobs/{first}/cancel").ok()
    page.status("running")
    page.until(lambda: page.column("level") == ["3"])
    page.press("Cancel")
    page.status("cancelled")
    assert daemon.job(second)["status"] == "cancelled" and page.column("level") == ["3"]
    page.press("Delete")
    page.until(lambda: page.browser.switch_to.alert).accept()
    page.until(lambda: page.route == "/jobs")
    assert daemon.get(f"/v1/jobs/{second}").status == 404


def test_the_page_survives_a_restart_in_mid_job(page, gate):
    page.expected_refusals = ["net::ERR_"]
    daemon = gate.start()
    job = daemon.submit(SMALL)
    page.open(daemon, f"/jobs/{job}")
    page.until(lambda: page.column("level") == ["3"])
    daemon.kill()
    page.find("#offline:not([hidden])")
    gate.open()
    daemon.start()
    page.status("succeeded")
    page.find("#offline[hidden]")
    page.shows("The server restarted")
    assert_table_shows(page, daemon.job(job)["levels"])
    steps = daemon.get(f"/v1/jobs/{job}/iterations").ok()
    page.until(lambda: len(page.plot("history")["Residual"]) == len(steps))


def test_a_failed_job_says_why_and_can_be_mended(page, daemon):
    spec = {"algorithm": {"type": "cmu", "alpha": 5}, **TINY}
    job = daemon.wait(daemon.submit(spec))
    assert job["error"]["code"] == "diverged"
    page.open(daemon, f"/jobs/{job['id']}")
    page.shows(job["error"]["message"], ".notice.failure")
    page.press("Edit and run again")
    page.checked()
    assert page.spec() == {**spec, "problem": "stokes", "element": "p2-p1",
                           "domain": job["spec"]["domain"], "output": {"solution": True}}
    page.type("algorithm.alpha", "1")
    assert daemon.wait(page.run())["status"] == "succeeded"


def test_signing_in_keeps_the_token_out_of_every_url(page, gate):
    page.expected_refusals = ["401"]
    daemon = gate.start(tokens=["ada", "bob"])
    token = daemon.tokens["ada"]
    job, others = daemon.user("ada").submit(TINY), daemon.user("bob").submit(TINY)
    page.open(daemon, f"/jobs/{job}")
    page.click('.sign-in [type="checkbox"]')
    page.type("token", "wrong\n")
    page.shows("unknown or revoked")
    assert page.each('.sign-in [type="checkbox"]', "checked") == [False]
    page.type("token", f" {token}\n")
    page.shows("ada", "#account")
    page.until(lambda: page.column("level") == ["2"])
    gate.open()
    page.status("succeeded")
    assert len(json.loads(page.download("JSON", "Levels", f"job-{job}.json"))) == 2
    urls = page.script("return performance.getEntries().map(({name}) => name)")
    assert any("format=json" in url for url in urls)
    assert token not in " ".join([*urls, page.route, page.browser.page_source])

    page.open(daemon, f"/jobs/{others}")
    page.shows("bob", ".page-header")
    assert not {"Cancel", "Delete"} & set(page.each("button"))
    page.press("New job")
    page.shows("Bearer $SADDLE_TOKEN", "#curl")
    page.press("Sign out")
    page.find("#token")
    assert page.script("return localStorage.length + sessionStorage.length") == 0


def test_a_job_that_waits_for_the_cluster_says_why(page, gate):
    gate.replace_srun("#!/bin/sh\necho 'srun: job 77 queued and waiting for resources' >&2\n"
                      "exec sleep 100\n")
    daemon = gate.start()
    page.open(daemon, f"/jobs/{daemon.submit(TINY)}")
    page.shows("It waits in Slurm's queue as job 77", ".progress")


def test_the_steps_that_prepare_for_the_first_level_are_shown(page, gate):
    gate.replace_srun("""#!/bin/sh
echo '{"start": {}}'
echo '{"progress": {"level": 1, "iteration": 7, "residual": 0.5}}'
exec sleep 100
""")
    daemon = gate.start()
    job = daemon.submit(TINY)
    page.open(daemon, f"/jobs/{job}")
    page.shows("Level 2 of 2–3, preparing on level 1, step 7,", ".progress")
    daemon.post(f"/v1/jobs/{job}/cancel").ok()


def test_the_clock_and_the_step_count_move_even_when_the_history_is_full(page, gate):
    gate.replace_srun("""#!/bin/sh
echo '{"start": {}}'
yes '{"step": {"level": 1, "iteration": 1}}' | head -n 100001
for step in $(seq 200001 200600); do
    echo '{"step": {"level": 2, "iteration": '$step', "residual": 0.5}}'
    sleep 0.2
done
""")
    daemon = gate.start()
    job = daemon.submit(TINY)
    page.open(daemon, f"/jobs/{job}")
    page.shows("Level 2 of 2–3, step 200,", ".progress")
    (before,), (clock,) = page.each(".progress p"), page.each(".elapsed")
    page.until(lambda: page.each(".elapsed")[0] > clock
               and page.each(".progress p")[0].split("step")[1] > before.split("step")[1])
    daemon.post(f"/v1/jobs/{job}/cancel").ok()
