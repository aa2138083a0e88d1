"""A spec's reference, and the details of a table, through the API and the command line."""
import datetime
import json

import pytest
from daemon import saddle
from pytest import approx
from support import DOUBTED_STUDY, TINY, numbers, read_csv

REFERENCE = {"source": "A <b>book</b> & 100%", "note": "Made up.", "levels": [
    {"error_p": 0.5},
    {"level": 3, "Error_U": 0.002, "error_p": 0.25, "iterations": 0, "note": "A misprint."},
    {"level": 9, "error_u": 1}]}
BY_METHOD = {"levels": [{"algorithm": "cmu", "level": 3, "iterations": 100},
                        {"algorithm": "CMUG", "level": 3, "iterations": 200}]}


def solved(spec, *options):
    done = saddle("solve", "-", *options, input=json.dumps(spec))
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_reference_is_kept_and_changes_no_result(daemon):
    plain, held = daemon.run(TINY), daemon.run({**TINY, "reference": REFERENCE})
    assert held["spec"] == {**plain["spec"], "reference": REFERENCE}
    assert numbers(held["levels"]) == numbers(plain["levels"]) and held["warnings"] == []
    rows = daemon.get(f"/v1/compare?jobs={plain['id']},{held['id']}").ok()
    assert list(rows[0]) == ["job", "name", "status", *plain["levels"][0]]


def test_a_table_has_the_reference_beside_its_own_values(daemon):
    job = daemon.run({**TINY, "reference": REFERENCE})
    coarse, fine = daemon.get(f"/v1/jobs/{job['id']}/levels?reference=spec").ok()
    assert [row["error_p.reference"] for row in (coarse, fine)] == [0.5, 0.25]
    assert (coarse["error_u.reference"], fine["reference.note"]) == (None, "A misprint.")
    assert fine["error_u.difference"] == fine["error_u"] - 0.002
    assert fine["error_u.percent"] == approx(100 * (fine["error_u"] / 0.002 - 1))
    assert (fine["iterations.difference"], fine["iterations.percent"]) == (fine["iterations"], None)
    latex = daemon.get(f"/v1/jobs/{job['id']}/levels?reference=spec&format=latex"
                       "&columns=error_u,error_u.reference,error_u.percent,error_p.percent").text
    assert r"error $u$ & reference & difference (\%) & error\_p.percent \\" in latex


def test_any_job_can_be_the_reference_and_its_rows_can_be_pasted(daemon):
    first, second = daemon.run(TINY), daemon.run({**TINY, "element": "p2-p0"})
    pasted = daemon.run({**TINY, "element": "p2-p0", "reference": {"levels": first["levels"]}})
    for path in (f"{second['id']}/levels?reference={first['id']}",
                 f"{pasted['id']}/levels?reference=spec"):
        assert [row["error_u.difference"] for row in daemon.get(f"/v1/jobs/{path}").ok()] == [
            own["error_u"] - other["error_u"]
            for own, other in zip(second["levels"], first["levels"])]
    table = f"/v1/jobs/{first['id']}/levels"
    assert [daemon.get(f"{table}?{query}").status for query in (
        "reference=999999", "reference=paper", "details=perhaps")] == [404, 400, 400]


def test_a_row_with_a_setting_is_for_the_jobs_that_have_it(daemon):
    study = {"base": {**TINY, "reference": BY_METHOD},
             "vary": {"algorithm": ["cmug", "cmucg", "cmu"]}}
    made = daemon.post("/v1/studies?wait=100", study).ok()
    rows = daemon.get(f"/v1/studies/{made['id']}/levels?reference=spec&levels=last").ok()
    assert [row["iterations.reference"] for row in rows] == [200, None, 100]
    for options in [], ["--server", daemon.url]:
        beside = solved(study, *options).split("\n\n")[1]
        assert [line.split() for line in beside.splitlines()] == [
            ["job", "algorithm", "level", "iterations", "reference", "difference"],
            *([str(job), row["algorithm"], "3", str(row["iterations"]), str(value),
               str(row["iterations"] - value)]
              for job, row, value in ((1, rows[0], 200), (3, rows[2], 100)))]


@pytest.mark.parametrize("path, values", [
    ("problem.f.1", ["x", "-x"]), ("problem.f", [[0, "x"], [0, "2*x"]]),
    ("problem.reaction", [1, {"regions": {"clay": 5}, "else": 0}])])
def test_a_studys_pasted_rows_each_find_their_own_job(daemon, path, values):
    def table(**more):
        base = {"domain": {"regions": {"clay": "y < 0.5"}}, "problem": {"f": [0, "x"]},
                "levels": {"first": 2, "last": 2}, "output": {"integrals": {"a": "x*u_y"}}, **more}
        made = daemon.post("/v1/studies?wait=100", {"base": base, "vary": {path: values}}).ok()
        return daemon.get(f"/v1/studies/{made['id']}/levels?reference=spec").ok()

    rows = table()
    assert rows[0]["a"] != approx(rows[1]["a"])
    assert [row.get("a.reference") for row in table(reference={"levels": rows})] == [
        row["a"] for row in rows]


def test_the_command_line_tells_readers_and_leaves_programs_their_table():
    spec = {**TINY, "reference": REFERENCE}
    assert solved(spec).endswith(
        "\nReference: A <b>book</b> & 100%\n\nMade up.\n\nLevel 3: A misprint.\n")
    assert r"A \textless{}b\textgreater{}book" in solved(spec, "--format", "latex")
    assert len(solved(spec, "--format", "csv").splitlines()) == 3


@pytest.mark.parametrize("reference, pointer, cure", [
    ("Table 1", "", "an object such as"),
    ({"rows": []}, "/rows", "levels"),
    ({"levels": {"4": 1}}, "/levels", "a list of rows"),
    ({"levels": [4]}, "/levels/0", "a row such as"),
    ({"levels": [{"level": 2.5}]}, "/levels/0/level", "whole"),
    ({"levels": [{"error_u": "n/a"}]}, "/levels/0/error_u", "number"),
    ({"levels": [{"error_u": True}]}, "/levels/0/error_u", "number"),
    ({"levels": [{"probe1.u": [1, 2]}]}, "/levels/0/probe1.u", "one value"),
    ({"levels": [{"note": 1}]}, "/levels/0/note", "text"),
    ({"levels": [{"level": 1}] * 10000}, "/levels", "may take 100000")])
def test_a_faulty_reference_is_refused_with_its_cure(daemon, reference, pointer, cure):
    (fault,) = daemon.post("/v1/validate", {"reference": reference}).json()["errors"]
    assert fault["pointer"] == f"/reference{pointer}" and cure in fault["detail"]


def test_numbers_may_be_written_as_text(daemon):
    checked = daemon.post("/v1/validate", {"reference": {"levels": [{"level": "4", "h": "1/16"}]}})
    assert checked.ok()["spec"]["reference"] == {"levels": [{"level": 4, "h": 0.0625}]}


def test_a_slip_in_a_column_is_pointed_out(daemon):
    rows = [{"eror_u": 1, "error_u_l2": 1, "cylinder.force_x": 1}] * 2
    assert daemon.post("/v1/validate", {"reference": {"levels": rows}}).ok()["warnings"] == [
        'The reference\'s "eror_u" is no column of this job. Did you mean "error_u"?']


def test_the_details_have_every_job_with_its_reasons_and_error_bars(daemon):
    study = daemon.post("/v1/studies?wait=100", {
        "base": {"algorithm": "cmu", "level_change": 0.0625, "levels": {"first": 2, "last": 4},
                 "output": {"probes": [[0.3, 0.3]]}},
        "vary": {"algorithm.alpha": [50, 1]}}).ok()
    failed, sound = map(daemon.job, study["jobs"])
    path = f"/v1/studies/{study['id']}/levels?levels=last&details=true"
    lost, kept = daemon.get(path).ok()
    assert (lost["level"], lost["failure"]) == (None, "diverged") and failed["levels"] == []
    assert (lost["reason"], kept["reason"]) == (failed["error"]["message"], None)
    assert kept["probe1.p.estimate"] == sound["outputs"]["quantities"]["probe1.p"]["estimate"] > 0
    assert kept["total_work"] == sum(row["unknowns"] * row["iterations"] for row in sound["levels"])
    assert kept["total_seconds"] == approx(sum(row["seconds"] for row in sound["levels"]))
    assert len(read_csv(daemon.get(f"{path}&format=csv"))) == 2


def test_a_search_finds_settings_titles_and_doubts(start_daemon):
    daemon = start_daemon("--workers", 2)
    study = daemon.post("/v1/studies?wait=100", DOUBTED_STUDY).ok()
    job = daemon.run({**TINY, "Element": "p2-p0", "algorithm": {"type": "cmu", "Alpha": "4/5"},
                      "reference": REFERENCE})
    assert job["settings"] == [
        "level_change=0.0625", "levels.first=2", "levels.last=3", "algorithm.alpha=0.8"]
    assert daemon.job(2)["settings"] == ['problem.boundary.1.on=["top"]']
    for words, found in [("alpha 0.8", [3]), ("taylor-hood", [2, 1]), ("unused-condition", [2]),
                         ("study 1 bottom", [1]), ("succeeded", [3, 2, 1]), ("multigrid", [])]:
        jobs = daemon.get(f"/v1/jobs?q={words.replace(' ', '+')}").ok()["jobs"]
        assert [one["id"] for one in jobs] == found, words
    assert daemon.get("/v1/studies?q=boundary+succeeded").ok()["studies"] == [study]


def test_a_search_finds_the_time_of_submission_in_the_callers_zone(start_daemon):
    daemon = start_daemon("--workers", 0)
    created = datetime.datetime.fromisoformat(daemon.job(daemon.submit({}))["created"][:-1])
    local = created - datetime.timedelta(minutes=330)
    shown = f"{local:%b}+{local.day},+{local:%H:%M}"
    for query, count in [(f"{shown}&utc_offset=-330", 1), (f"{shown}&utc_offset=60,-330", 1),
                         (f"{local:%b}+{local.day}+{local:%F}+stokes&utc_offset=-330", 1),
                         (f"{shown}&utc_offset=0", 0), (shown, 0),
                         (f"{local:%H}:&utc_offset=-330", 0)]:
        assert len(daemon.get(f"/v1/jobs?q={query}").ok()["jobs"]) == count, query
    for offset in "CET", "1e9", "99999", "0,0,0", "60,":
        assert daemon.get(f"/v1/jobs?q=a&utc_offset={offset}").problem() == (400, "bad-parameter")


def test_each_papers_example_names_its_table_and_one_meets_the_printed_digits(daemon):
    examples = {example["name"]: example["spec"] for example in daemon.get("/v1/examples").ok()}
    held = [spec.get("base", spec) for name, spec in examples.items()
            if name.startswith(("cascadic", "lbb-free", "smoothers", "inexact"))
            and "darcy" not in name]
    assert len(held) >= 32 and all("Table" in spec["reference"]["source"] for spec in held)
    assert all(daemon.post("/v1/validate", spec).ok()["warnings"] == [] for spec in held)
    job = daemon.run({**examples["cascadic-table2-cmug"], "levels": {"first": 4, "last": 5}})
    for row in daemon.get(f"/v1/jobs/{job['id']}/levels?reference=spec").ok():
        assert row["iterations.difference"] == 0
        assert max(abs(row["error_u.percent"]), abs(row["error_p.percent"])) < 0.1
