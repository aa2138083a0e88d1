"""Runs the commands of the README and of the getting-started page, as they are written."""
import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from daemon import PATIENCE, PROGRAM, ROOT


def run_blocks(page, daemon, folder, but=None):
    """What each block of shell or Python prints. The daemon stands in for `make run`."""
    (folder / "build").mkdir()
    (folder / "build" / "saddle").symlink_to(Path(PROGRAM).resolve())
    text = (ROOT / page).read_text().replace("localhost:8080", daemon.url.removeprefix("http://"))
    printed = []
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        if code == "make run\n" or (but and but in code):
            continue
        command = {"sh": ["bash", "-e", "-o", "pipefail"], "python": [sys.executable]}[language]
        done = subprocess.run([*command, "-c", code], cwd=folder, text=True, capture_output=True,
                              timeout=PATIENCE, env={**os.environ, "no_proxy": "*"})
        assert done.returncode == 0, done.stderr
        printed.append(done.stdout)
    return printed


def markdown_rows(text):
    lines = [[cell.strip() for cell in line.strip("|").split("|")]
             for line in re.search(r"^\| *level.*?\n(\|.*\n)+", text, re.MULTILINE)[0].splitlines()]
    return [dict(zip(lines[0], cells)) for cells in lines[2:]]


def test_the_readme_leads_to_its_table(start_daemon, tmp_path):
    answers, cavity = run_blocks("README.md", start_daemon(), tmp_path)
    job, end = json.JSONDecoder().raw_decode(answers)
    shown = markdown_rows((ROOT / "README.md").read_text())
    assert len(markdown_rows(answers[end:])) == len(shown) == len(job["levels"])
    for row, cells in zip(job["levels"], shown):
        for key, cell in cells.items():
            assert row[key] == (pytest.approx(float(cell), rel=0.005) if cell else None)
    assert float(re.search(r"\npsi_min +(\S+)", cavity)[1]) == pytest.approx(-0.10007, abs=1e-5)


def test_getting_started(start_daemon, tmp_path):
    job, tables, refusal, pivot, solved = run_blocks("docs/getting-started.md", start_daemon(),
                                                     tmp_path)
    levels = json.loads(job)["levels"]
    assert levels[-1]["rate_u"] == pytest.approx(2, abs=0.05)
    assert r"\end{tabular}" in tables and "level,iteration," in tables
    assert "cmucg" in json.loads(refusal)["errors"][0]["detail"]
    assert pivot.splitlines()[-3].split()[-1] == "8"
    again = list(csv.DictReader(solved.splitlines()[:5]))
    assert [float(row["error_u"]) for row in again] == [row["error_u"] for row in levels]


def test_other_tools(start_daemon, tmp_path):
    """The UM-Bridge example has a test of its own."""
    page = "docs/other-tools.md"
    remote, table, constant = run_blocks(page, start_daemon(), tmp_path, but="umbridge")
    assert "psi_min" in remote and (tmp_path / "cavity.vtu").stat().st_size > 0
    head, row = (line.split() for line in table.splitlines())
    assert float(row[head.index("inf_sup") - len(head)]) == pytest.approx(float(constant), abs=1e-4)
