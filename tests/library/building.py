"""Builds and runs programs against the library of the build folder."""
import os
import subprocess
from pathlib import Path

import pytest
from daemon import PATIENCE, PROGRAM, ROOT

BUILD = Path(PROGRAM).resolve().parent
CURRENT = BUILD / "include"
RELEASED = ROOT / "tests/library/released"

not_sanitized = pytest.mark.skipif(bool(os.environ.get("SANITIZE")),
                                   reason="a sanitized library needs a sanitized program")


def run(*command, **variables):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE,
                          env={**os.environ, "LD_LIBRARY_PATH": BUILD, **variables})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, headers, folder, standard="c11", library=BUILD):
    program = folder / source.stem
    run("c++" if "++" in standard else "cc", f"-std={standard}", "-Wall", "-Wextra", "-pedantic",
        "-Werror", "-I", headers, source, "-L", library, "-lsaddle", "-o", program)
    return program
