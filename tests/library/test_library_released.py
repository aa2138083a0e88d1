"""What was written or compiled for release 0.1.0 keeps working."""
import re

import pytest
from building import CURRENT, RELEASED, build, not_sanitized, run
from daemon import ROOT
from solving import solve

pytestmark = not_sanitized

# What the released library printed for the released example.
TABLE = """\
level  unknowns    error_u  rate
    3       659  3.721e-02   nan
    4      2467  9.529e-03  1.97
    5      9539  2.401e-03  1.99
    6     37507  6.018e-04  2.00
"""


@pytest.fixture
def released_library(tmp_path):
    """All that the linker takes from the released library: its soname and its symbols."""
    symbols = "saddle_job_default", "saddle_solve", "saddle_status_code", "saddle_version"
    (tmp_path / "names.c").write_text("".join(f"void {name}(void) {{}}\n" for name in symbols))
    run("cc", "-shared", "-fPIC", "-Wl,-soname,libsaddle.so.0", tmp_path / "names.c",
        "-o", tmp_path / "libsaddle.so")
    return tmp_path


def test_the_released_example_as_an_old_binary(released_library, tmp_path):
    program = build(RELEASED / "convergence.c", RELEASED, tmp_path, library=released_library)
    assert run(program) == TABLE


def test_the_released_example_rebuilt(tmp_path):
    assert run(build(RELEASED / "convergence.c", CURRENT, tmp_path)) == TABLE


@pytest.mark.parametrize("headers", [RELEASED, CURRENT], ids=["old binary", "rebuilt"])
def test_cpp_with_constants_inside_their_structures(headers, tmp_path):
    printed = run(build(ROOT / "tests/library/released_style.cpp", headers, tmp_path, "c++11"))
    rows = solve({"domain": "l-shape", "element": "p2-p0", "algorithm": "cmug",
                  "levels": {"first": 2, "last": 4}})["levels"]
    assert [float(word) for word in printed.split()] == [
        row[key] for row in rows for key in ("level", "iterations", "error_u")]


def declarations(headers):
    return re.sub(r"/\*.*?\*/", "", (headers / "saddle.h").read_text(), flags=re.DOTALL)


def constants(text):
    return re.findall(r"SADDLE_\w+", " ".join(re.findall(r"enum \w+ \{(.*?)\}", text, re.DOTALL)))


def test_no_released_structure_or_constant_has_changed(tmp_path):
    def structures(headers):
        """Without their constants, to which more may be added."""
        text = re.sub(r"(enum \w+) \{.*?\}", r"\1", declarations(headers), flags=re.DOTALL)
        return {name: body.split() for name, body in
                re.findall(r"^struct (\w+) \{(.*?)^\};", text, re.DOTALL | re.MULTILINE)}

    assert len(structures(RELEASED)) == 17 and structures(CURRENT) == structures(RELEASED)
    names = [*constants(declarations(RELEASED)), "SADDLE_AUTO"]
    source = tmp_path / "constants.c"
    source.write_text("#include <saddle.h>\n#include <stdio.h>\nint main(void) {\n" + "".join(
        f'printf("{name} %d\\n", {name});\n' for name in names) + "}\n")
    released, current = (run(build(source, headers, tmp_path)) for headers in (RELEASED, CURRENT))
    assert "SADDLE_DIRECT 11\n" in released and current == released


def test_cpp_knows_every_constant_by_its_plain_name(tmp_path):
    uses = "".join(f"(void){name};\n" for name in constants(declarations(CURRENT)))
    source = tmp_path / "plain.cpp"
    source.write_text(f"#include <saddle.h>\nint main() {{\n{uses}"
                      "saddle_job job = saddle_job_default(); job.problem.type = SADDLE_DARCY;\n"
                      "return job.problem.type != saddle_problem::SADDLE_DARCY; }\n")
    assert "SADDLE_CYCLE_W" in uses and run(build(source, CURRENT, tmp_path, "c++17")) == ""
