"""Runs `saddle solve`, and holds its tables against expected figures."""
import json
import os
import re
import subprocess

import pytest
from daemon import PATIENCE, PROGRAM, ROOT

# SADDLE_FULL=1 runs the papers' tables to their last level.
FULL = os.environ.get("SADDLE_FULL") == "1"

# SADDLE_SEEDS=20 gives a survey that many random problems of each family.
SEEDS = range(int(os.environ.get("SADDLE_SEEDS", 1)))

# For a test that takes many steps through code which short tests reach too.
long_run = pytest.mark.skipif(bool(os.environ.get("SANITIZE")) and not FULL,
                              reason="too slow under the sanitizers; SADDLE_FULL=1 runs it")


def run(spec, *options, **settings):
    """The finished process. A spec is JSON data, or the bytes of a file."""
    data = spec if isinstance(spec, bytes) else json.dumps(spec).encode()
    done = subprocess.run([PROGRAM, "solve", "-", *map(str, options)], input=data,
                          capture_output=True, timeout=None if FULL else PATIENCE, **settings)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    return done


def printed(spec, *options, code=0, **settings):
    done = run(spec, *options, **settings)
    assert done.returncode == code, done.stderr
    return done.stdout


def assert_whole(result):
    """A success has every level and output of its spec, so no test loops over an empty list."""
    spec, outputs = result["spec"], result["outputs"]
    first, last = spec["levels"]["first"], spec["levels"]["last"]
    solved = [row["level"] for row in result["levels"]]
    assert solved and solved[-1] <= last
    assert solved == list(range(first, (solved[-1] if spec.get("target_error") else last) + 1))
    assert len(outputs.get("probes", [])) == len(spec["output"].get("probes", []))
    assert set(outputs.get("boundaries", [])) == set(map(str, spec["output"].get("boundaries", [])))


def solve(spec, *options, code=0, **settings):
    """The result document of a job, or the tidy rows of a study."""
    document = json.loads(printed(spec, "--format", "json", *options, code=code, **settings))
    if isinstance(document, dict) and document.get("status") == "succeeded":
        assert_whole(document)
    return document


def failure(spec, *options):
    """The result document of a job that must fail."""
    result = solve(spec, *options, code=1)
    assert result["status"] == "failed"
    return result


def codes(result):
    return [doubt["code"] for doubt in result["doubts"]]


def filled(spec, **settings):
    return solve(spec, "--check", **settings)["spec"]


def faults(spec, **settings):
    """What is said about a spec that must be refused, by pointer."""
    done = run(spec, "--check", **settings)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    found = {}
    for pointer, detail in re.findall(r"^saddle: standard input: (?:(/.*?): )?(.*)$", done.stderr,
                                      re.MULTILINE):
        found[pointer] = f"{found[pointer]}\n{detail}" if pointer in found else detail
    return found


def example(name):
    return json.loads((ROOT / "schema" / "examples" / f"{name}.json").read_text())


def figures(name, up_to_level):
    """{case: rows} from cli/figures/NAME.txt: a line of headings that begins with `case`, then a
    line for each level, with - for what is not known."""
    lines = (ROOT / "tests" / "cli" / "figures" / f"{name}.txt").read_text().splitlines()
    (_, *keys), *table = [line.split() for line in lines if line and not line.startswith("#")]
    cases = {}
    for case, *cells in table:
        row = {key: json.loads(cell) for key, cell in zip(keys, cells, strict=True) if cell != "-"}
        if FULL or row["level"] <= up_to_level:
            cases.setdefault(case, []).append(row)
    return cases


def levels_of(rows):
    return {"first": rows[0]["level"], "last": rows[-1]["level"]}


def assert_rows(rows, expected, relative=0.0, iterations=0):
    """Counts must be within `iterations`, and all other figures within `relative`."""
    assert expected and [row["level"] for row in rows] == [row["level"] for row in expected]
    for row, wanted in zip(rows, expected):
        off = abs(row["iterations"] - wanted.get("iterations", row["iterations"]))
        assert off <= iterations, f"{row} against {wanted}"
        for key in wanted.keys() - {"level", "iterations"}:
            assert row[key] == pytest.approx(wanted[key], rel=relative, abs=0), \
                f"{key} of {row} against {wanted}"
