"""output.matrices: SciPy must find our numbers from the files alone."""
import re
import tarfile

import numpy
import pytest
import scipy.io
import scipy.linalg
from daemon import saddle
from solving import example, failure, faults, run, solve

NAMES = ["A.mtx", "B.mtx", "C.mtx", "M.mtx", "f.mtx", "g.mtx"]
SMALL = {"levels": {"first": 2, "last": 3}, "output": {"matrices": True}}


def on_level(level, **fields):
    return {"levels": {"first": level, "last": level}, "threads": 1, **fields}


def exported(spec, folder):
    """The result, and the six files as dense arrays."""
    result = solve(spec, "--matrices", folder)
    blocks = [scipy.io.mmread(folder / name) for name in NAMES]
    return result, *(block.toarray() for block in blocks[:4]), *(x[:, 0] for x in blocks[4:])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("spec, constants", [
    (on_level(3), 1),
    (on_level(2, domain={"type": "l-shape", "grading": 0.25}, element="p2-p0"), 1),
    (on_level(3, element="p1-p1-pspg", problem={"type": "stokes", "viscosity": 1e-3}), 1),
    (on_level(3, element="p1-q0", domain={"type": "unit-square", "pattern": "diagonal"}), 1),
    (on_level(2, element="mini"), 1),
    (on_level(2, element="cr-p0"), 1),
    (on_level(2, domain="unit-cube"), 1),
    (on_level(2, problem=example("flow-poiseuille")["problem"]), 0),
    ({**example("flow-cylinder"), **on_level(0), "output": {}}, None),
    (on_level(2, domain="unit-cube", element="p2-p1"), 1),
    (on_level(2, problem={**example("flow-solkz")["problem"], "viscosity": "10^y"}), 1),
    ({**example("solid-cook"), **on_level(2)}, 0),
    (on_level(3, problem="darcy"), 0),
    (on_level(1, problem="darcy", domain="unit-cube"), 0),
])
def test_scipy_finds_the_inf_sup_constant(spec, constants, tmp_path):
    result, A, B, C, M, f, g = exported({**spec, "output": {"inf_sup": True}}, tmp_path)
    assert abs(A - A.T).max() <= 1e-13 * abs(A).max()
    singular = "up to a constant" in (tmp_path / "A.mtx").read_text()
    assert constants in (singular, None)
    if spec.get("problem") == "darcy":  # whose velocity is measured in H(div)
        A = A + B.T @ numpy.linalg.solve(M, B)
    eigenvalues = scipy.linalg.eigvalsh(B @ numpy.linalg.solve(A, B.T) + C, M)
    assert eigenvalues[int(singular)] ** 0.5 == pytest.approx(result["levels"][0]["inf_sup"],
                                                              rel=1e-4)


@pytest.mark.parametrize("element", ["p2-p1", "p1-p1-pspg"])
def test_the_files_hold_the_jobs_own_solution(element, tmp_path):
    """With boundary values, gravity and an outlet at a pressure, which the solver takes off."""
    corners = [[x / 4, y / 4] for x in range(5) for y in range(5)]
    problem = {"type": "stokes", "f": [0, -10], "boundary": [
        {"on": "left", "velocity": ["y*(1-y)", 0]}, {"on": "right", "traction": ["10*y-500", 0]}]}
    spec = on_level(2, problem=problem, element=element, algorithm="direct",
                    output={"probes": corners})
    result, A, B, C, M, f, g = exported(spec, tmp_path)
    x = numpy.linalg.solve(numpy.block([[A, B.T], [B, -C]]), numpy.concatenate([f, g]))
    probes = result["outputs"]["probes"]
    assert sorted(x[len(f):]) == pytest.approx(sorted(probe["p"] for probe in probes), rel=1e-10)
    across = int(re.search(r"Component 1 of u has (\d+)", (tmp_path / "f.mtx").read_text())[1])
    for probe in probes[6:9]:
        assert abs(x[:across] - probe["u"][0]).min() < 1e-10
        assert abs(x[across:len(f)] - probe["u"][1]).min() < 1e-10
    assert M.sum() == pytest.approx(1)


def test_the_size_is_foreseen_and_too_much_is_refused_first(tmp_path):
    spec = on_level(6, output={"matrices": True})
    solve(spec, "--matrices", tmp_path / "m")
    megabytes = sum(map(len, contents(tmp_path / "m").values())) / 2**20
    assert megabytes <= solve(spec, "--check")["matrices_mb"] < 2 * megabytes
    said = faults(on_level(10, output={"matrices": True}))["/output/matrices"]
    assert re.search(r"up to \d{4} MB, and the limit is 2048 MB. Set levels.last to 9", said)
    assert run(on_level(10), "--matrices", tmp_path / "big").returncode == 2
    assert not (tmp_path / "big").exists()


def test_earlier_files_outlast_a_failure(tmp_path):
    solve(SMALL, "--matrices", tmp_path)
    before = contents(tmp_path)
    undefined = {"type": "stokes", "f": ["sqrt(-1-x)", 0]}
    failure({**SMALL, "problem": undefined}, "--matrices", tmp_path)
    assert sorted(before) == NAMES and contents(tmp_path) == before
    blocked = run(SMALL, "--matrices", tmp_path / "A.mtx")
    assert blocked.returncode == 2 and "Not a directory" in blocked.stderr
    study = run({"vary": {"algorithm": ["cmu"]}}, "--matrices", tmp_path)
    assert study.returncode == 2 and "for one job" in study.stderr


def test_a_target_exports_the_level_that_meets_it(tmp_path):
    result = solve({"target_error": 0.05, "levels": {"first": 2}}, "--matrices", tmp_path)
    assert f"% Level {result['levels'][-1]['level']} of" in (tmp_path / "B.mtx").read_text()


def test_a_server_keeps_them_with_the_job(start_daemon, tmp_path):
    daemon = start_daemon("--max-stored-mb", 20)
    job, plain = daemon.run(SMALL), daemon.run({**SMALL, "output": {"solution": True}})
    assert [job["has_matrices"], job["has_solution"], plain["has_matrices"]] == [True, False, False]
    assert "matrices" in daemon.get("/v1/jobs/2/matrices.tar").json()["detail"]
    archive = daemon.get("/v1/jobs/1/matrices.tar").body
    rest = daemon.get("/v1/jobs/1/matrices.tar", {"Range": "bytes=1000-"})
    assert (rest.status, rest.body) == (206, archive[1000:])

    (tmp_path / "m.tar").write_bytes(archive)
    solve(SMALL, "--matrices", tmp_path / "here")
    with tarfile.open(tmp_path / "m.tar") as tar:
        members = {each.name: tar.extractfile(each).read() for each in tar}
    assert members == contents(tmp_path / "here")
    assert saddle("backup", tmp_path / "backup.tar", "--data", daemon.data).returncode == 0
    with tarfile.open(tmp_path / "backup.tar") as tar:
        assert tar.extractfile("fields/1.tar").read() == archive

    refused = daemon.post("/v1/jobs", {**SMALL, "levels": {"last": 7}})
    assert refused.status == 507 and re.search(r"up to \d+ MB.* room for 19 MB", refused.text)
    assert daemon.delete("/v1/jobs/1").status == 204 and not list(daemon.data.glob("fields/1.*"))
