"""scripts/install-packages, with stand-ins for the system's tools."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/install-packages"
DATABASE = """installed gcc c-compiler
installed nodejs npm (= 10), node
config-files flake8
installed libuv1-dev"""


@pytest.fixture
def install(tmp_path):
    for folder in "scripts", "make/packages", "bin":
        (tmp_path / folder).mkdir(parents=True)
    script = shutil.copy(SCRIPT, tmp_path / "scripts")
    for tool in "cat", "dirname", "echo", "env", "sed", "sort", "tr", "xargs":
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))

    def run(packages, user_id, sudo=True):
        (tmp_path / "make/packages/build.txt").write_text("\n".join(packages))
        tools = {
            "dpkg-query": f"echo '{DATABASE}' | sed 's/$/ /'",
            "id": f"echo {user_id}",
            "apt-get": 'echo "apt-get $*"',
        }
        if sudo:
            tools["sudo"] = 'echo sudo; "$@"'
        for name, body in tools.items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        return subprocess.run(
            [script, "build"], env={"PATH": tmp_path / "bin"}, capture_output=True, text=True
        )

    return run


def test_nothing_happens_when_all_is_installed_or_provided(install):
    done = install(["gcc", "npm", "node"], user_id=1000)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize("user_id", [0, 1000])
def test_only_missing_packages_are_installed(install, user_id):
    done = install(["gcc", "flake8", "libuv1"], user_id)
    assert done.returncode == 0
    assert done.stdout.endswith("install -y --no-install-recommends flake8 libuv1\n")
    assert ("sudo" in done.stdout) == (user_id != 0)


def test_a_user_without_sudo_is_told_the_command(install):
    done = install(["flake8"], user_id=1000, sudo=False)
    assert done.returncode == 1
    assert "apt-get install flake8" in done.stderr


def test_plain_make_names_what_is_missing_and_compiles_nothing(tmp_path):
    for header in "uv.h", "zlib.h":
        (tmp_path / header).write_text("#error This stands for a header that is not there.\n")
    done = subprocess.run(
        ["make", f"BUILD={tmp_path}/build", f"CPPFLAGS=-I{tmp_path}", f"CHART_JS={tmp_path}/none",
         f"CMARK={tmp_path}/none"],
        cwd=SCRIPT.parents[1], env={"PATH": os.environ["PATH"]}, capture_output=True, text=True
    )
    named = done.stderr.partition("missing:")[2].partition("\n")[0].split()
    assert sorted(named) == ["cmark-gfm", "libjs-chart.js", "libuv1-dev", "zlib1g-dev"]
    assert done.returncode != 0 and "`make run` installs them" in done.stderr
    assert not (tmp_path / "build").exists()
