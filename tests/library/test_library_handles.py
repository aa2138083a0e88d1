"""The shared library gives what the command line gives. tests/unit/test_library.c has the rest."""
import ctypes
import json
import re
import shutil
import sys

import meshio
import numpy
import pytest
from building import BUILD, CURRENT, build, not_sanitized, run
from daemon import ROOT
from domains import levels, stokes, velocity
from solving import example, solve

pytestmark = not_sanitized

CAVITY = {"problem": stokes(velocity("top", 1, 0)), "levels": levels(4, 6)}
HANDLE, TEXT = ctypes.c_void_p, ctypes.c_char_p


@pytest.fixture(scope="module")
def library():
    loaded = ctypes.CDLL(BUILD / "libsaddle.so")
    for name, result, *arguments in [
            ("run_create", HANDLE, TEXT, TEXT), ("run_free", None, HANDLE),
            ("run_solve", ctypes.c_int, HANDLE, HANDLE, HANDLE), ("run_summary", TEXT, HANDLE),
            ("run_result", TEXT, HANDLE), ("run_array", HANDLE, HANDLE, TEXT),
            ("run_array_name", TEXT, HANDLE, ctypes.c_int), ("status_code", TEXT, ctypes.c_int),
            ("array_rows", ctypes.c_int64, HANDLE), ("array_columns", ctypes.c_int, HANDLE),
            ("array_location", ctypes.c_int, HANDLE),
            ("array_values", ctypes.POINTER(ctypes.c_double), HANDLE),
            ("array_indices", ctypes.POINTER(ctypes.c_int64), HANDLE)]:
        function = getattr(loaded, f"saddle_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


@pytest.fixture
def create(library, request):
    def created(spec, directory=None):
        text = json.dumps(spec).encode()
        handle = library.saddle_run_create(text, directory and bytes(directory))
        request.addfinalizer(lambda: library.saddle_run_free(handle))
        return handle
    return created


def unmeasured(document):
    """With None for each time and for the peak of memory, and with the keys' order."""
    return json.loads(json.dumps(document), object_pairs_hook=lambda pairs: [
        (key, None if re.fullmatch(r"(\w+_)?seconds|peak_memory_mb", key) else value)
        for key, value in pairs])


@pytest.mark.parametrize("spec, code, doubts", [
    (example("flow-poiseuille"), "ok", []),
    ({**CAVITY, "name": "lid", "output": {"boundaries": ["top"], "solution": True}}, "ok",
     ["not-converging"]),
    ({"algorithm": {"type": "bpcg", "schur": "two-level"}, "level_change": 0.5,
      "levels": levels(2, 3)}, "ok", []),
    ({"target_error": 1e-6, "levels": levels(3, 4)}, "target-not-met", ["iteration-error"]),
    ({"algorithm": {"type": "mius", "alpha": 3}}, "diverged", []),
], ids=["outputs", "doubt", "warning", "target", "failure"])
def test_the_documents_are_the_command_lines(library, create, spec, code, doubts):
    handle = create(spec)
    assert json.loads(library.saddle_run_summary(handle)) == solve(spec, "--check")
    status = library.saddle_run_solve(handle, None, None)
    assert library.saddle_status_code(status).decode() == code
    result = json.loads(library.saddle_run_result(handle))
    assert [doubt["code"] for doubt in result["doubts"]] == doubts
    assert unmeasured(result) == unmeasured(solve(spec, code=int(code != "ok")))


def arrays_of(library, handle):
    """{name: (location, rows)}"""
    arrays = {}
    while name := library.saddle_run_array_name(handle, len(arrays)):
        array = library.saddle_run_array(handle, name)
        numbers = library.saddle_array_values(array) or library.saddle_array_indices(array)
        shape = library.saddle_array_rows(array), library.saddle_array_columns(array)
        arrays[name.decode()] = (library.saddle_array_location(array),
                                 numpy.ctypeslib.as_array(numbers, shape).tolist())
    return arrays


@pytest.mark.parametrize("spec, dimension, fields", [
    ({**CAVITY, "output": {"stream_function": True}}, 2, "velocity pressure stream_function"),
    ({"domain": {"type": "l-shape", "grading": 0.2}, "element": "p2-p0"}, 2, "velocity pressure"),
    ({"domain": "unit-cube"}, 3, "velocity pressure"),
    ({"problem": "darcy"}, 2, "velocity pressure"),
    ({"problem": "div-curl"}, 2, "h"),
    ({"problem": "darcy", "domain": "unit-cube"}, 3, "velocity pressure"),
    ({"element": "mini"}, 2, "velocity pressure"),
    ({"domain": "unit-cube", "element": "p2-p1"}, 3, "velocity pressure"),
    ({"problem": "div-curl", "domain": "unit-cube"}, 3, "h"),
    ({"problem": "elasticity", "domain": {"regions": {"low": "y < 0.5", "lens": [0]}}}, 2,
     "displacement pressure stress von_mises region"),
], ids=["cavity", "graded", "cube", "darcy", "div-curl", "solid darcy", "mini", "quadratic cube",
        "solid div-curl", "elasticity"])
def test_the_arrays_are_those_of_the_vtu_file(library, create, spec, dimension, fields, tmp_path):
    spec = {**spec, "levels": levels(2, 3), "output": {**spec.get("output", {}), "solution": True}}
    solve(spec, "--vtu", tmp_path / "solution.vtu")
    mesh = meshio.read(tmp_path / "solution.vtu")

    def rows(values):
        table = values.reshape(len(values), -1)
        return (table[:, :dimension] if table.shape[1] == 3 else table).tolist()

    handle = create(spec)
    assert library.saddle_run_solve(handle, None, None) == 0
    arrays = arrays_of(library, handle)
    assert list(arrays) == ["nodes", "cells", *fields.split()]
    assert arrays == {"nodes": (1, rows(mesh.points)), "cells": (2, mesh.cells[0].data.tolist()),
                      **{name: (1, rows(values)) for name, values in mesh.point_data.items()},
                      **{name: (2, rows(values)) for name, (values,) in mesh.cell_data.items()}}


def test_a_mesh_file_is_found_in_the_given_directory(library, create, tmp_path):
    shutil.copy(ROOT / "tests/fuzz/seeds/square.msh", tmp_path)
    spec = {"domain": {"type": "mesh", "file": "square.msh"}, "levels": levels(1, 2)}
    assert library.saddle_run_solve(create(spec, tmp_path), None, None) == 0
    (error,) = json.loads(library.saddle_run_summary(create(spec)))["errors"]
    assert error["pointer"] == "/domain/file"


@pytest.mark.parametrize("language", ["c", "py"])
def test_the_examples_read_the_cavitys_velocity(language, tmp_path):
    source = ROOT / "examples" / f"cavity.{language}"
    command = [build(source, CURRENT, tmp_path)] if language == "c" else [sys.executable, source]
    *progress, last = run(*command).splitlines()
    assert progress == [f"level {level}: {2 * (2 * 2**level + 1)**2 + (2**level + 1)**2} unknowns"
                        for level in (4, 5, 6)]
    u, x, y = map(float, re.fullmatch(r"backflow (\S+) at \((\S+), (\S+)\)", last).groups())
    assert (x, y) == (0.5, pytest.approx(69 / 128, abs=1e-4))
    # A probe reads a sharpened solution, so it differs by the iteration's error.
    outputs = solve({**CAVITY, "output": {"probes": [[0.5, 69 / 128]]}})["outputs"]
    probe = outputs["quantities"]["probe1.u_x"]
    assert abs(u - probe["value"]) <= probe["estimate"] + 5e-6 < 1e-4  # u has five decimals
    assert u == pytest.approx(-0.2077, abs=1e-4)


def test_cpp_in_a_locale_with_a_decimal_comma(tmp_path):
    run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma")
    spec = {"problem": {"viscosity": 0.25}, "level_change": 0.125, "levels": levels(3, 3)}
    printed = run(build(ROOT / "tests/library/handles.cpp", CURRENT, tmp_path, "c++11"),
                  json.dumps(spec), LOCPATH=tmp_path, LC_ALL="comma")
    _, row, result = re.split(r"^0,5 ", printed, flags=re.MULTILINE)
    assert [json.loads(row)] == json.loads(result)["levels"]
    assert unmeasured(json.loads(result)) == unmeasured(solve(spec))
