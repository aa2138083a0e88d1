"""Meshes from FreeFem++ and Medit are read, and other formats get a command that converts them."""
import json
import re
import shlex

import meshio
import numpy
import pytest
from meshio._cli import main as meshio_command

from daemon import ROOT, saddle
from support import numbers, square_mesh

SAMPLES = ROOT / "tests" / "fuzz" / "seeds" / "labelled"
# FreeFem++ 4.11 wrote these: square(2, 2, [2*x, y]), whose sides are 1 to 4 from the bottom on, and
# cube(1, 1, 1), whose face 2 is x = 1 and whose face 4 is x = 0.
FREEFEM, MEDIT, CUBE = ((SAMPLES / name).read_text() for name in (
    "channel.msh", "channel.mesh", "cube.mesh"))
POISEUILLE = {"problem": {"boundary": [{"on": 4, "velocity": ["4*x[1]*(1 - x[1])", 0]},
                                       {"on": 2, "traction": [0, 0]}]},
              "algorithm": "direct", "levels": {"first": 1, "last": 1},
              "output": {"probes": [[0.5, 0.25]], "boundaries": [2]}}


def freefem_cube():
    rows = [line for line in CUBE.splitlines() if len(line.split()) > 3]
    return "\n".join(["8 6 12", *rows])


@pytest.mark.parametrize("text", [
    FREEFEM, FREEFEM.strip(), MEDIT, "# by hand\n" + MEDIT.upper().replace("0.5", "5.0D-1"),
    MEDIT.replace("Vertices", 'Geometry\n"My Triangles 1.gmsh"\nQuadrilaterals 0\nVertices'),
    MEDIT.replace("Edges\n8\n1 2 1\n", "Edges 1 1 2 1 # the first\nEdges\n7\n")], ids=range(6))
@pytest.mark.parametrize("encoding, line_end", [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_labels_are_tags(daemon, text, encoding, line_end):
    mesh = daemon.post("/v1/meshes", text.replace("\n", line_end).encode(encoding)).ok()
    assert (mesh["cells"], mesh["measure"], mesh["warnings"]) == (8, 2, [])
    outputs = daemon.run({**POISEUILLE, "domain": {"id": mesh["id"]}})["outputs"]
    assert outputs["probes"][0]["u"] == pytest.approx([0.75, 0], abs=1e-9)
    assert outputs["probes"][0]["p"] == pytest.approx(8 * 1.5)


def test_0_is_a_label_like_the_others(daemon):
    mesh = daemon.post("/v1/meshes", FREEFEM.replace("4 1 4\n7 4 4", "4 1 0\n7 4 0")).ok()
    inlet, outlet = POISEUILLE["problem"]["boundary"]
    job = daemon.run({**POISEUILLE, "domain": {"id": mesh["id"]},
                      "problem": {"boundary": [{**inlet, "on": 0}, outlet]}})
    assert job["outputs"]["probes"][0]["u"] == pytest.approx([0.75, 0], abs=1e-9)


@pytest.mark.parametrize("text", [CUBE, freefem_cube()], ids=["medit", "freefem"])
def test_tetrahedra_through_the_server_and_the_command_line(daemon, tmp_path, text):
    spec = {"problem": {"boundary": [{"on": 4, "velocity": ["36 y (1-y) z (1-z)", 0, 0]},
                                     {"on": 2, "traction": [0, 0, 0]}]},
            "levels": {"first": 4, "last": 4}, "output": {"boundaries": [2]}}
    mesh = daemon.post("/v1/meshes", text).ok()
    assert [(side["tag"], side["facets"]) for side in mesh["boundaries"]] == [
        (tag, 2) for tag in range(1, 7)]
    job = daemon.run({**spec, "domain": {"id": mesh["id"]}})
    [outlet] = job["outputs"]["boundaries"].values()
    assert outlet["flux"] == pytest.approx(1, rel=0.02)
    (tmp_path / "cube").write_text(text)
    here = saddle("solve", "-", "--format", "json",
                  input=json.dumps({**spec, "domain": {"file": str(tmp_path / "cube")}}))
    assert numbers(json.loads(here.stdout)["levels"]) == numbers(job["levels"])


@pytest.mark.parametrize("text, words", [
    (FREEFEM[:-20], "truncated"), (MEDIT.partition("Triangles")[0], "no `End`"),
    (FREEFEM.replace("9 8 8", "9 8 7"), "goes on after"),
    (FREEFEM.replace("1 2 5 0", "0 2 5 0"), "line 11: an element has vertex 0"),
    (FREEFEM.replace("0 0.5", "0 0,5"), 'line 5: expected a number such as -1.5e-3 in the vert'),
    (FREEFEM.replace("\n", ""), "curl -d"), (MEDIT.replace("\n", ""), "curl -d"),
    (MEDIT.replace("Edges\n8", "Edges\n7"), "Edges has more numbers"),
    (MEDIT.replace("Dimension\n2", ""), "`Dimension 2`"),
    (MEDIT.replace("End", "Quadrilaterals 1 1 2 5 10 0 End"), "has vertex 10"),
    (MEDIT.replace("Triangles", "Ignored"), "Medit mesh has no cells"),
    ("$MeshFormat\n4 0 8\n$EndMeshFormat\n", "`gmsh old.msh -save -format msh41 -o new.msh`"),
    ('<?xml version="1.0"?>\n<Xdmf Version="3.0">\n', "an XDMF file"),
    (b"CDF\2\0\0\0\0", "an Exodus file"), (b"\x89HDF\r\n\x1a\n\0\0num_dim", "an Exodus file"),
    ("solid a\n facet normal 0 0 1\n", "an STL surface"),
    (bytes(80) + b"\1\0\0\0" + bytes(50), "an STL surface"),
], ids=range(17))
def test_refusals_name_the_cause(daemon, text, words):
    refusal = daemon.post("/v1/meshes", text)
    assert refusal.status == 422 and words in refusal.json()["detail"]


@pytest.mark.parametrize("extension, name, keeps_labels", [
    ("vtk", "VTK", False), ("vtu", "VTK", False), ("xml", "DOLFIN", False), ("vol", "Netgen", True),
    ("inp", "Abaqus", True), ("meshb", "binary Medit", True)])
def test_the_advised_command_converts_the_file(daemon, tmp_path, monkeypatch, extension, name,
                                               keeps_labels):
    monkeypatch.chdir(tmp_path)
    cube = meshio.read(SAMPLES / "cube.mesh")
    _, labels = cube.cell_data["medit:ref"]
    sets = {f"side{tag}": [numpy.array([], int), numpy.flatnonzero(labels == tag)]
            for tag in range(1, 7)}
    groups = {"inp": {"cell_sets": sets}, "xml": {}}.get(extension, {"cell_data": cube.cell_data})
    cube = meshio.Mesh(cube.points, cube.cells, **groups)
    cube.write(f"part.{extension}")
    foreign = (tmp_path / f"part.{extension}").read_bytes()
    advice = daemon.post("/v1/meshes", foreign).json()["detail"]
    assert name in advice and ("No conversion keeps" not in advice) == keeps_labels
    meshio_command(shlex.split(re.search("`meshio (.*?)`", advice)[1]))
    [converted] = [*tmp_path.glob("*.msh"), *tmp_path.glob("*.mesh")]
    mesh = daemon.post("/v1/meshes", converted.read_bytes()).ok()
    assert (mesh["cells"], len(mesh["boundaries"])) == (6, 6 if keeps_labels else 0)


@pytest.mark.parametrize("named", [True, False])
def test_groups_lost_by_save_all_are_said_to_be_lost(daemon, named):
    text = re.sub(r"(?m)^(\d+ [12] 2) \d+ ", r"\1 0 ", square_mesh(2).decode())
    mesh = daemon.post("/v1/meshes", text if named else text.replace("PhysicalNames", "Notes")).ok()
    assert any("-save_all" in warning for warning in mesh["warnings"]) == named
    refusal = daemon.post("/v1/validate", {"domain": {"id": mesh["id"]}, "problem": {
        "boundary": [{"on": "lid", "velocity": [1, 0]}]}}).json()["detail"]
    assert "lost" in refusal and "-save_all" in refusal and "names none" not in refusal


@pytest.mark.parametrize("kind, count", [(137, 16), (32, 22), (33, 28)])
def test_incomplete_tetrahedra_are_read_by_their_corners(daemon, kind, count):
    places = ["0 0 0", "1 0 0", "0 1 0", "0 0 6", *(f"0.{i} 0 0" for i in range(4, count))]
    mesh = daemon.post("/v1/meshes", "\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(count),
        *(f"{i + 1} {place}" for i, place in enumerate(places)), "$EndNodes", "$Elements", "1",
        f"1 {kind} 0 " + " ".join(str(i + 1) for i in range(count)), "$EndElements"])).ok()
    assert (mesh["vertices"], mesh["measure"]) == (4, 1)
