"""`saddle solve` and `saddle worker` as processes: formats, files, limits and exit codes."""
import base64
import csv
import io
import json
import os
import pty
import signal
import subprocess

import pytest
from daemon import PATIENCE, PROGRAM, saddle
from solving import failure, filled, printed, run, solve

SMALL = {"levels": {"first": 2, "last": 4}, "level_change": 0.0625}
# The first level ends after one step. The finer ones need thousands of these short steps each.
ENDLESS = {"algorithm": {"type": "cmu", "alpha": 1e-3}, "levels": {"first": 1, "last": 7},
           "level_change": {"constant": 1e3, "order": 5}, "limits": {"iterations": 1000000}}
SQUARE = (b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
          b"5 0.5 0.5 0\n$EndNodes\n$Elements\n4\n1 2 0 1 2 5\n2 2 0 2 3 5\n3 2 0 3 4 5\n"
          b"4 2 0 4 1 5\n$EndElements\n")


def untimed(rows):
    return [{key: value for key, value in row.items() if "seconds" not in key} for row in rows]


def test_the_result_document():
    result = solve({**SMALL, "name": "small"})
    assert (result["name"], result["status"], result["error"]) == ("small", "succeeded", None)
    assert result["warnings"] == [] and result["outputs"] == {}
    assert f"saddle {result['version']}\n" == saddle("--version").stdout
    assert result["seconds"] > 0 and result["peak_memory_mb"] > 1
    first, _, last = result["levels"]
    assert first.keys() == last.keys() and first["rate_u"] is None and first["inf_sup"] is None
    assert (last["h"], last["unknowns"]) == (1 / 16, 2 * 33**2 + 17**2)
    assert untimed(solve(result["spec"])["levels"]) == untimed(result["levels"])


def test_csv_keeps_every_column_and_digit():
    rows = list(csv.DictReader(io.StringIO(printed(SMALL, "--format=CSV"))))
    levels = solve(SMALL)["levels"]
    assert list(rows[0]) == list(levels[0]) and rows[0]["rate_u"] == ""
    assert [float(row["error_u"]) for row in rows] == [row["error_u"] for row in levels]


def test_tables_for_reading_show_the_columns_that_hold_something():
    error = solve(SMALL)["levels"][-1]["error_u"]
    heading, *lines = printed(SMALL).splitlines()
    assert "inf_sup" not in heading and "solve_seconds" not in heading and len(lines) == 3
    end = heading.index("error_u") + len("error_u")
    assert lines[-1][:end].endswith(f" {error:.4e}")
    markdown = printed(SMALL, "--format", "markdown").splitlines()
    assert markdown[0].strip("| ").split(" | ") == heading.split()
    assert f"| {error:.4e} |" in markdown[-1]
    mantissa, exponent = f"{error:.4e}".split("e")
    latex = printed(SMALL, "--format", "latex")
    assert latex.startswith("\\begin{tabular}") and latex.endswith("\\end{tabular}\n")
    assert f"${mantissa}\\times10^{{{int(exponent)}}}$" in latex


def test_the_history_of_steps_ends_where_the_table_does():
    steps, last = solve(SMALL, "--iterations"), solve(SMALL)["levels"][-1]
    assert (steps[-1]["level"], steps[-1]["iteration"]) == (4, last["iterations"])


def test_threads_on_the_command_line_win():
    assert solve({**SMALL, "Threads": 1}, "--threads", 3, "--check")["spec"]["threads"] == 3


@pytest.mark.parametrize("arguments, cure", [
    ([], "Usage"), (["slove"], "solve"), (["solve"], "SPEC"), (["solve", "a", "b"], "too many"),
    (["solve", "absent.json"], "No such file"), (["solve", "."], "directory"),
    (["solve", "{}"], "saddle solve -"), (["solve", "-", "--fromat", "csv"], "--format?"),
    (["solve", "-", "--format", "xml"], "markdown"), (["solve", "-", "--threads", "0"], "from 1"),
    (["solve", "-", "--vtu"], "needs a value"), (["examples", "absent"], "lists them"),
    (["solve", "-", "--vtu", "absent/a.vtu"], "cannot write absent/a.vtu"),
], ids=str)
def test_a_bad_command_line_exits_with_2(arguments, cure):
    done = saddle(*arguments, input="{}")
    assert (done.returncode, done.stdout) == (2, "") and cure in done.stderr


def test_help():
    assert "solve" in saddle("--help").stdout and "--vtu FILE" in saddle("solve", "-h").stdout


def test_a_mesh_file_is_found_beside_its_spec(tmp_path):
    (tmp_path / "square.msh").write_bytes(SQUARE)
    (tmp_path / "job.json").write_text(json.dumps({**SMALL, "domain": {"file": "square.msh"}}))
    done = saddle("solve", tmp_path / "job.json", "--format", "json")
    assert done.returncode == 0 and "warning: The problem has no data" in done.stderr
    assert json.loads(done.stdout)["levels"][-1]["rate_u"] == pytest.approx(2, abs=0.02)


def test_a_failed_job_leaves_an_earlier_vtu_file_alone(tmp_path):
    (tmp_path / "a.vtu").write_text("earlier")
    failure({**SMALL, "algorithm": {"type": "cmu", "alpha": 50}}, "--vtu", tmp_path / "a.vtu")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_table_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, "solve", "-"], input=json.dumps(SMALL), text=True,
                              stdout=full, stderr=subprocess.PIPE, timeout=PATIENCE)
    assert done.returncode == 1 and "No space" in done.stderr


def test_the_time_limit_keeps_the_finished_levels():
    result = failure({**ENDLESS, "limits": {**ENDLESS["limits"], "seconds": 1}})
    assert result["error"]["code"] == "time-limit" and result["levels"][0]["level"] == 1


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_finished_levels():
    screen, terminal = pty.openpty()
    with subprocess.Popen([PROGRAM, "solve", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=terminal, env={**os.environ, "TERM": "xterm"},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as job:
        os.close(terminal)
        job.stdin.write(json.dumps(ENDLESS).encode())
        job.stdin.close()
        while not any(f"level {k}, step".encode() in shown
                      for shown in [os.read(screen, 4096)] for k in range(2, 8)):
            pass
        job.send_signal(signal.SIGINT)
        assert job.stdout.readlines()[1].split()[0] == b"1"
    os.close(screen)
    assert job.returncode == 130
    assert run(SMALL).stderr == ""


def messages_of(data, *options):
    done = subprocess.run([PROGRAM, "worker", *options], input=data, capture_output=True,
                          timeout=PATIENCE)
    return [json.loads(line).popitem() for line in done.stdout.splitlines()]


def test_a_worker_reports_what_solve_prints(tmp_path):
    (tmp_path / "a.msh").write_bytes(SQUARE)
    spec = filled({**SMALL, "domain": {"file": "a.msh"}, "output": {"solution": True}},
                  cwd=tmp_path)
    result = solve(spec, "--vtu", "a.vtu", cwd=tmp_path)
    uploaded = {**spec, "domain": {"id": 7}}
    messages = messages_of(json.dumps(uploaded).encode() + b"\n" + SQUARE)
    assert messages[0][0] == "start" and messages[-1][1]["error"] is None
    assert untimed(body for kind, body in messages if kind == "level") == untimed(result["levels"])
    pieces = [base64.b64decode(body) for kind, body in messages if kind == "vtu"]
    assert pieces and b"".join(pieces) == (tmp_path / "a.vtu").read_bytes()


def test_a_worker_reads_no_file_and_serves_no_stranger():
    (_, end), = messages_of(b'{"domain": {"file": "a.msh"}}\n')[1:]
    assert "reads no files" in end["error"]["message"]
    assert messages_of(b"{}\n", "--parent", str(os.getpid() + 1)) == []
