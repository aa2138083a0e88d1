"""Users' text stays text, wherever it is put."""
import re
from urllib.parse import quote

import pytest

from support import TINY, read_csv, square_mesh

NAMES = ["=cmd|' /C calc'!A0", "@SUM(1,2)", "-2+3", "\\input{secret} & 100% $x_1$",
         "a | b <img src=x onerror=alert(1)> [c](d)", 'x"\r\nSet-Cookie: a=b',
         "'); DROP TABLE jobs; --", "--wrap=$(touch owned) `id` %s%n"]


@pytest.fixture(scope="module")
def comparison(daemon):
    jobs = [daemon.run({**TINY, "name": name, "levels": {"first": 2, "last": 2}}) for name in NAMES]
    assert [job["name"] for job in jobs] == NAMES
    return "/v1/compare?jobs=" + ",".join(str(job["id"]) for job in jobs)


def test_json_and_search(daemon, comparison):
    assert [row["name"] for row in daemon.get(comparison).json()] == NAMES
    for name in NAMES:
        assert [job["name"] for job in daemon.get(f"/v1/jobs?q={quote(name)}").json()["jobs"]] == [
            name]


def test_csv_has_no_formulas(daemon, comparison):
    cells = [row["name"] for row in read_csv(daemon.get(comparison + "&format=csv"))]
    assert len(cells) == len(NAMES) and not any(cell[0] in "=+-@" for cell in cells)
    assert cells[0].endswith(NAMES[0]) and cells[3] == NAMES[3]


def test_latex_has_no_commands(daemon, comparison):
    text = daemon.get(comparison + "&format=latex").text
    assert r"\textbackslash{}input\{secret\} \& 100\% \$x\_1\$" in text and r"\input" not in text
    widths = {len(re.findall(r"(?<!\\)&", line)) for line in text.splitlines() if "&" in line}
    assert len(widths) == 1


def test_markdown_has_no_markup(daemon, comparison):
    text = daemon.get(comparison + "&format=markdown").text
    assert "<img" not in text and "[c](d)" not in text and len(text.splitlines()) == len(NAMES) + 2
    assert len({len(re.findall(r"(?<!\\)\|", line)) for line in text.splitlines()}) == 1


def test_headers_and_the_log(daemon):
    job = daemon.run({**TINY, "name": NAMES[5], "output": {"solution": True}})["id"]
    mesh = daemon.post(f"/v1/meshes?name={quote(NAMES[5])}%FF", square_mesh(1))
    assert mesh.json()["name"] == NAMES[5] + "\ufffd"
    for answer in (mesh, daemon.get(f"/v1/jobs/{job}/levels?format=csv"),
                   daemon.get(f"/v1/jobs/{job}/solution.vtu"), daemon.get("/" + quote(NAMES[5]))):
        assert "cookie" not in str(answer.headers).lower()
    assert "Cookie" not in daemon.log.read_text() + daemon.get("/metrics").text


def test_srun_gets_only_numbers(gate):
    owner = "$(touch owned) --uid=0"
    user = gate.start("--cores", 4, tokens=[owner]).user(owner)
    gate.open()
    job = user.run({**TINY, "name": NAMES[-1], "threads": 3, "limits": {"seconds": 600}})
    *options, _, command = gate.arguments()
    assert job["owner"] == owner and command == "worker"
    assert all(re.fullmatch(r"--[a-z-]+(=[\w/-]+)?", option) for option in options)
    assert {f"--job-name=saddle-{job['id']}", "--cpus-per-task=3", "--time=11"} <= set(options)
