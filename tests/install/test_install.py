"""Saddle away from its checkout: installed, packaged and cloned."""

import json
import os
import re
import shlex
import signal
import subprocess
import urllib.parse
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SADDLE", ROOT / "build/saddle")).parent
MAKE = ["make", "-C", ROOT, f"BUILD={os.path.relpath(BUILD, ROOT)}"]
# As in a user's shell, with nothing left of the make that runs these tests.
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))
}
MAIN_JOB = {
    "domain": "unit-square",
    "element": "p2-p1",
    "algorithm": "cmucg",
    "level_change": 0.0625,
    "levels": {"first": 4, "last": 8},
}

pytestmark = pytest.mark.skipif(
    bool(os.environ.get("SANITIZE")), reason="a sanitized library needs a sanitized program"
)


def run(*command, **variables):
    done = subprocess.run(command, env=ENVIRONMENT | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def serving(command, folder):
    with subprocess.Popen(
        command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True,
        start_new_session=True,
    ) as server:
        try:
            ready = next((line for line in server.stdout if "ready at" in line), None)
            assert ready, "the server ended before it was ready"
            yield ready.split()[-1].rstrip("/")
        finally:
            if server.poll() is None:
                os.killpg(server.pid, signal.SIGTERM)


def fetch(url, body=None):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, body and json.dumps(body).encode(), timeout=120) as answer:
        return answer.read().decode(errors="replace")


def assert_manual_is_served(url):
    pages = set(re.findall(r'href="([\w-]+\.html)"', fetch(f"{url}/manual")))
    assert {"getting-started.html", "job-spec.html"} <= pages
    text = "".join(fetch(f"{url}/manual/{page}") for page in pages)
    files = set(re.findall(r'<(?:img|script|link) [^>]*(?:src|href)="([^"]+)"', text))
    assert {Path(name).suffix for name in files} >= {".css", ".js", ".png", ".svg"}
    assert all(fetch(urllib.parse.urljoin(f"{url}/manual/", name)) for name in files)


def assert_main_job_and_page_work(url):
    job = json.loads(fetch(f"{url}/v1/jobs?wait=100", MAIN_JOB))
    assert job["status"] == "succeeded"
    assert [row["level"] for row in job["levels"]] == [4, 5, 6, 7, 8]
    assert job["levels"][-1]["rate_u"] == pytest.approx(2, abs=0.02)
    scripts = re.findall(r'<script[^>]* src="/?([^"]+)"', fetch(url))
    assert scripts
    assert all(fetch(f"{url}/{script}") for script in scripts)
    assert_manual_is_served(url)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    stage = tmp_path_factory.mktemp("stage")
    run(*MAKE, "install", f"DESTDIR={stage}", "PREFIX=/opt/saddle")
    return stage / "opt/saddle"


def test_the_example_builds_against_the_installed_library(prefix, tmp_path):
    flags = run(
        "pkg-config", "--cflags", "--libs", "saddle",
        PKG_CONFIG_PATH=prefix / "lib/pkgconfig", PKG_CONFIG_SYSROOT_DIR=prefix.parents[1],
    )
    program = tmp_path / "convergence"
    source = prefix / "share/doc/saddle/convergence.c"
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", source, *shlex.split(flags), "-o", program)
    level, unknowns, _, rate = run(program, LD_LIBRARY_PATH=prefix / "lib").splitlines()[-1].split()
    assert (int(level), int(unknowns)) == (6, 2 * 129**2 + 65**2)
    assert float(rate) == pytest.approx(2, abs=0.02)


def test_the_library_exports_what_its_header_declares(prefix):
    header = (prefix / "include/saddle.h").read_text()
    declared = re.findall(r"^(?!typedef)\w.*\b(saddle_\w+)\(", header, re.MULTILINE)
    exported = run("nm", "-D", "--defined-only", "-j", prefix / "lib/libsaddle.so").split()
    assert "saddle_solve" in exported
    assert sorted(exported) == sorted(declared)


def test_the_man_page_is_well_formed_and_has_the_options(prefix):
    page = prefix / "share/man/man1/saddle.1"
    done = subprocess.run(
        ["groff", "-man", "-ww", "-Tascii", "-P-cbou", page], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    for words in "saddle solve", "--format", "saddle serve", "--port N", "--admin", "saddle backup":
        assert words in done.stdout


def test_uninstall_removes_what_install_put(tmp_path):
    run(*MAKE, "install", f"DESTDIR={tmp_path}/a stage")
    assert run(tmp_path / "a stage/usr/local/bin/saddle", "--version").startswith("saddle ")
    run(*MAKE, "uninstall", f"DESTDIR={tmp_path}/a stage")
    assert [path for path in tmp_path.rglob("*") if not path.is_dir()] == []


def test_the_package_names_its_libraries_and_works_unpacked(tmp_path):
    run(*MAKE, "deb")
    package = max(BUILD.glob("saddle_*.deb"), key=os.path.getmtime)
    depends = run("dpkg-deb", "--field", package, "Depends")
    for library in "libc6", "libmicrohttpd", "libcholmod", "libumfpack", "libopenblas", "libcurl":
        assert library in depends
    assert "-dev" not in depends
    run("lintian", "--fail-on", "error", package)
    run("dpkg-deb", "--extract", package, tmp_path)
    with serving([tmp_path / "usr/bin/saddle", "serve", "--port", "0"], tmp_path) as url:
        assert_main_job_and_page_work(url)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
def test_make_run_works_in_a_clone(tmp_path):
    run("git", "clone", "--quiet", ROOT.as_uri(), tmp_path)
    with serving(["make", "run", "CFLAGS=-O0", "ARGS=--port 0"], tmp_path) as url:
        assert_main_job_and_page_work(url)
