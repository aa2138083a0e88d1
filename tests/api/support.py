"""Specs and tools that the API tests share."""
import csv
import io
import json
import os
import signal

from daemon import eventually, saddle

TINY = {"level_change": 0.0625, "levels": {"first": 2, "last": 3}}
SMALL = {"level_change": 0.0625, "levels": {"first": 3, "last": 5}}
# Its first levels come at once, and the last would take most of a minute. No test waits for it.
LONG = {"algorithm": "cmu", "level_change": 1e-3, "levels": {"first": 2, "last": 10}, "threads": 1}
# In its second job the first condition overrides the second.
DOUBTED_STUDY = {
    "base": {"levels": {"first": 3, "last": 4}, "problem": {"type": "stokes", "boundary": [
        {"on": "top", "velocity": ["x^2*(1-x)^2", 0]},
        {"on": "bottom", "velocity": ["-x^2*(1-x)^2", 0]}]}},
    "vary": {"problem.boundary.1.on": ["bottom", "top"]}}


def study_of(count, **fields):
    values = [0.05 + i / 10000 for i in range(count)]
    return {"base": TINY, "vary": {"level_change.constant": values}, **fields}


def numbers(rows):
    """A table without what differs from run to run."""
    return [{key: value for key, value in row.items() if "seconds" not in key} for row in rows]


def solve_here(spec):
    solved = saddle("solve", "-", "--format", "json", input=json.dumps(spec))
    assert solved.returncode == 0, solved.stderr
    return json.loads(solved.stdout)


def read_csv(answer):
    return list(csv.DictReader(io.StringIO(answer.text, newline="")))


def events(response):
    """Yields the (id, name, data) of a stream."""
    assert response.status == 200 and response.headers.get_content_type() == "text/event-stream"
    with response:
        event = {}
        for line in response:
            field, _, value = line.decode().rstrip("\n").partition(": ")
            if field:
                event[field] = value
            elif event:
                yield int(event["id"]), event["event"], json.loads(event["data"])
                event = {}


def start_frozen(client, spec=LONG):
    """Starts a job and stops its worker after the first level. Returns the job and the process."""
    before = set(client.daemon.workers())
    job = client.submit(spec)
    eventually(lambda: client.job(job)["levels"])
    [worker] = set(client.daemon.workers()) - before
    os.kill(worker, signal.SIGSTOP)
    return job, worker


def square_mesh(n, side="lid"):
    """A Gmsh file of the unit square in 2 n^2 triangles, with its top named."""
    def node(i, j):
        return 1 + i + (n + 1) * j

    nodes = [f"{node(i, j)} {i / n} {j / n} 0" for j in range(n + 1) for i in range(n + 1)]
    elements = [f"1 2 7 1 {node(i, n)} {node(i + 1, n)}" for i in range(n)]
    for j in range(n):
        for i in range(n):
            elements += [f"2 2 1 1 {node(i, j)} {node(i + 1, j)} {node(i + 1, j + 1)}",
                         f"2 2 1 1 {node(i, j)} {node(i + 1, j + 1)} {node(i, j + 1)}"]
    return "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
        "$PhysicalNames", "1", f'1 7 "{side}"', "$EndPhysicalNames",
        "$Nodes", str(len(nodes)), *nodes, "$EndNodes",
        "$Elements", str(len(elements)), *(f"{k + 1} {e}" for k, e in enumerate(elements)),
        "$EndElements", ""]).encode()


def on_mesh(mesh_id, **fields):
    exact = {"u": ["sin(x)*cos(y)", "-cos(x)*sin(y)"], "p": "x*y*y"}
    return {"domain": {"type": "mesh", "id": mesh_id}, "level_change": 0.01,
            "problem": {"type": "stokes", "exact": exact}, "levels": {"first": 0, "last": 2},
            **fields}
