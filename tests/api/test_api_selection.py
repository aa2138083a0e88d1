"""`columns` and `levels=last`, on the routes and on the command line."""
import json

import pytest
from daemon import saddle
from support import LONG, on_mesh, read_csv, square_mesh

# Poiseuille flow, whose drag on a wall is 4 U.
FLOW = {"parameters": {"U": 1}, "algorithm": "direct", "levels": {"first": 1, "last": 3},
        "problem": {"type": "stokes", "boundary": [
            {"on": ["left", "right"], "velocity": ["4*U*y*(1-y)", 0]}]},
        "output": {"boundaries": ["top"]}}
STUDY = {"base": FLOW, "vary": {"parameters.U": [1, 2], "levels.last": [1, 3]}}
CHOICE = "top.force_x,parameters.U,level"


def solve(spec, *options):
    return saddle("solve", "-", *options, input=json.dumps(spec))


@pytest.fixture(scope="module")
def study(daemon):
    return daemon.post("/v1/studies?wait=60", STUDY).ok()


def test_a_study_gives_one_row_a_job(daemon, study):
    jobs = ",".join(map(str, study["jobs"]))
    for path in f"/v1/studies/{study['id']}/levels?", f"/v1/compare?jobs={jobs}&":
        choice = CHOICE.replace("parameters", "problem.parameters") if "compare" in path else CHOICE
        rows = daemon.get(f"{path}columns={choice}&levels=last").ok()
        assert [list(row) for row in rows] == [choice.split(",")] * 4
        assert [list(row.values()) for row in rows] == [
            [pytest.approx(4 * U), U, level] for U in (1, 2) for level in (1, 3)]


@pytest.mark.parametrize("form", ["json", "csv", "markdown", "latex", "table"])
def test_the_command_line_prints_the_same(daemon, study, form):
    served = daemon.get(f"/v1/studies/{study['id']}/levels?columns={CHOICE}&levels=last"
                        f"&format={form}").text
    for place in [], ["--server", daemon.url]:
        options = ["--columns", CHOICE, "--levels", "last", "--format", form, *place]
        assert solve(STUDY, *options).stdout == served


def test_rows_are_sorted_by_any_column(daemon, study):
    path = f"/v1/studies/{study['id']}/levels?columns=parameters.U,level&sort="

    def ordered(sort):
        return [tuple(row.values()) for row in daemon.get(path + sort).ok()]

    assert ordered("-Level&levels=last") == [(1, 3), (2, 3), (1, 1), (2, 1)]
    assert ordered("-top.force_x")[0][0] == 2 and ordered("top.force_x")[0][0] == 1
    assert ordered("") == ordered("status")
    for sort in "drag", "level,h":
        assert daemon.get(path + sort).problem() == (400, "bad-parameter")


def test_a_job_and_its_steps(daemon):
    job = daemon.run({"levels": {"first": 2, "last": 4}})
    path = f"/v1/jobs/{job['id']}"
    assert daemon.get(path + "/levels?levels=LAST").ok() == job["levels"][-1:]
    steps = daemon.get(path + "/iterations").ok()
    assert daemon.get(path + "/iterations?levels=last").ok() == [
        step for step in steps if step["level"] == 4]
    # Columns that a reader is usually spared are shown when they are asked for.
    query = "?format=table&columns=Gamma,+level+,&columns=load_seconds,level"
    head, first = daemon.get(f"{path}/levels{query}").text.splitlines()[:2]
    assert head.split() == ["gamma", "level", "load_seconds"] and float(first.split()[-1]) >= 0
    here = solve(job["spec"], "--columns", "error_u", "--levels", "last", "--format", "json")
    assert json.loads(here.stdout) == [{"error_u": job["levels"][-1]["error_u"]}]
    here = solve(job["spec"], "--columns", "iteration", "--iterations", "--format", "csv")
    assert here.stdout.split() == ["iteration", *(str(step["iteration"]) for step in steps)]


def test_a_name_may_hold_a_comma(daemon):
    mesh = daemon.post("/v1/meshes", square_mesh(2, side="h, lid")).ok()["id"]
    spec = on_mesh(mesh, output={"boundaries": ["h, lid"]})
    job = daemon.run(spec)["id"]
    answer = daemon.get(f"/v1/jobs/{job}/levels?format=csv&columns=h,+lid.flux,h")
    assert list(read_csv(answer)[0]) == ["h, lid.flux", "h"]
    # Only the server knows this mesh, so a mistake shows late, and the whole table is printed.
    late = solve(spec, "--server", daemon.url, "--columns", "flux")
    assert late.returncode == 2 and "h, lid.flux" in late.stderr and "error_u" in late.stdout


def test_an_unknown_column_lists_the_known_ones_before_any_solve(daemon, study):
    answer = daemon.get(f"/v1/studies/{study['id']}/levels?columns=level,drag")
    assert answer.problem() == (400, "bad-parameter")
    said = answer.json()["detail"]
    assert said.startswith('There is no column "drag". The columns are job,') and "top.flux" in said
    assert solve(STUDY, "--columns", "level,drag").stderr == f"saddle: --columns: {said}\n"
    for place in [], ["--server", daemon.url]:
        done = solve(LONG, "--columns", "drag", *place)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    mixed = {"base": FLOW, "vary": {"output.boundaries": [["top"], ["bottom"]]}}
    assert solve(mixed, "--columns", "bottom.flux").returncode == 0
    assert daemon.get("/v1/jobs/1/levels?levels=3").problem() == (400, "bad-parameter")
    assert solve(FLOW, "--levels", "3").returncode == 2


def test_a_job_without_levels_has_the_chosen_headings(start_daemon):
    daemon = start_daemon("--workers", 0)
    path = f"/v1/jobs/{daemon.submit(FLOW)}/levels?levels=last&columns=h,top.flux&format=csv"
    assert daemon.get(path).text == "h,top.flux\n"
