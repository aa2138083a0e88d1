"""`saddle solve --server`, against the real daemon."""
import csv
import json
import os
import pty
import re
import signal
import socket
import ssl
import subprocess

import pytest
from daemon import PATIENCE, PROGRAM, ROOT, eventually, saddle
from relay import Relay

TINY = {"levels": {"first": 2, "last": 3}, "threads": 1}
LONG = {"algorithm": "cmu", "level_change": 1e-3, "levels": {"first": 2, "last": 10}, "threads": 1}
MESH = (ROOT / "tests/fuzz/seeds/square.msh").read_bytes()
ON_MESH = {"domain": {"File": "a mesh.msh"}, "levels": {"first": 1, "last": 3}, "threads": 1}
PLAIN = {name: value for name, value in os.environ.items()
         if not re.search("proxy|SADDLE_TOKEN|CA_BUNDLE|SSL_CERT", name, re.I)}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a mesh.msh").write_bytes(MESH)
    (tmp_path / "b.msh").write_bytes(MESH)
    (tmp_path / "bad.msh").write_text("$MeshFormat\nnonsense\n")
    return tmp_path


@pytest.fixture
def closed_port():
    """One of ours on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """Its file, and a server's context that presents it."""
    path = tmp_path_factory.mktemp("tls") / "lab.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=lab",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-out", path, "-keyout",
                    path.with_suffix(".key")], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path, path.with_suffix(".key"))
    return str(path), context


def solve(folder, spec, *options, **variables):
    (folder / "spec.json").write_text(json.dumps(spec))
    done = saddle("solve", folder / "spec.json", *options, env={**PLAIN, **variables})
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    return done


def begin(folder, spec, url, *options, stderr=subprocess.PIPE):
    (folder / "spec.json").write_text(json.dumps(spec))
    return subprocess.Popen(
        [PROGRAM, "solve", folder / "spec.json", "--server", url, "--format", "csv", *options],
        stdout=subprocess.PIPE, stderr=stderr, text=True, env={**PLAIN, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def table(text):
    return [[cell for cell in row.items() if "seconds" not in cell[0]]
            for row in csv.DictReader(text.splitlines())]


def listed(client, kind):
    return client.get(f"/v1/{kind}").json()[kind]


@pytest.mark.parametrize("spec, options, code", [
    (TINY, [], 0),
    (TINY, ["--iterations"], 0),
    (ON_MESH, [], 0),
    ({**TINY, "target_error": 1e-9}, [], 1),
    ({**TINY, "algorithm": "cmugg", "threads": -1}, [], 2),
    ({"domain": {"file": "none.msh"}}, [], 2),
    ({"domain": {"file": "bad.msh"}}, [], 2),
    ({"base": ON_MESH, "vary": {"algorithm": ["cmug", "cmucg"]}}, [], 0),
    ({"base": {**TINY, "domain": {"file": "unused"}},
      "vary": {"domain.file": ["a mesh.msh", "b.msh"], "levels.last": [2, 3]}}, [], 0),
    ({"base": TINY, "vary": {"domain": ["l-shape", {"file": "b.msh"}]}}, [], 0),
    ({"base": TINY, "vary": {"target_error": [0.5, 1e-9]}}, [], 1),
    ({"base": TINY, "vary": {"algorithm": ["cmu", "none"]}}, [], 2),
])
def test_the_same_table_messages_and_exit_code(daemon, folder, spec, options, code):
    here = solve(folder, spec, "--format", "csv", *options)
    there = solve(folder, spec, "--format", "csv", *options, "--server", daemon.url)
    assert (here.returncode, there.returncode) == (code, code), there.stderr
    assert table(there.stdout) == table(here.stdout) and bool(here.stdout) == (code != 2)
    assert re.sub(r"saddle: (job|study) \d+ on http.*\n", "", there.stderr) == here.stderr


def test_files_are_fetched_and_a_mesh_is_sent_once(start_daemon, folder):
    daemon = start_daemon(tokens=["ada"])
    token = {"SADDLE_TOKEN": f" {daemon.tokens['ada']}\r\n"}
    remote = ["--server", f"127.0.0.1:{daemon.port}/#/jobs"]
    for place, options in ("here", []), ("there", remote):
        done = solve(folder, ON_MESH, "--matrices", folder / place, "--vtu",
                     folder / place / "u.vtu", "--format", "json", *options, **token)
        assert json.loads(done.stdout)["spec"]["domain"]["file"] == "a mesh.msh"
    here, there = ({path.name: path.read_bytes() for path in (folder / place).iterdir()}
                   for place in ("here", "there"))
    assert here == there and len(here) == 7
    assert json.loads(solve(folder, ON_MESH, "--check", *remote, **token).stdout)["unknowns"] > 0
    ada = daemon.user("ada")
    assert len(listed(ada, "meshes")) == len(listed(ada, "jobs")) == 1
    (folder / "a mesh.msh").write_bytes(MESH + b"\n")
    assert solve(folder, ON_MESH, *remote, **token).returncode == 0
    assert len(listed(ada, "meshes")) == 2


def test_a_job_that_only_misses_its_target_has_its_files(daemon, folder):
    for place, options in ("here", []), ("there", ["--server", daemon.url]):
        done = solve(folder, {**TINY, "target_error": 1e-9}, "--matrices", folder / place, "--vtu",
                     folder / place / "u.vtu", *options)
        assert done.returncode == 1 and "target-not-met" in done.stderr
        assert len(list((folder / place).iterdir())) == 7
    assert (folder / "here/u.vtu").read_bytes() == (folder / "there/u.vtu").read_bytes()


@pytest.mark.parametrize("passes_ranges", [True, False])
def test_every_answer_may_be_lost_once(start_daemon, folder, passes_ranges):
    daemon, seen = start_daemon(), set()

    def lose_the_first(head, answer):
        line = head.splitlines()[0]
        is_first = line not in seen
        seen.add(line)
        if not is_first:
            return answer
        return answer[:len(answer) // 2] if re.search("vtu|tar", line) else b""

    solve(folder, ON_MESH, "--vtu", folder / "here.vtu", "--matrices", folder / "here")
    with Relay(daemon, lose_the_first) as relay:
        if not passes_ranges:
            relay.edit = lambda head: re.sub(rb"Range: .*\n", b"", head)
        done = solve(folder, ON_MESH, "--server", relay.url, "--vtu", folder / "there.vtu",
                     "--matrices", folder / "there")
        assert done.returncode == 0, done.stderr
        assert relay.count("POST /v1/jobs") == 2 and "Range: bytes=" in relay.requests[-1]
    assert len(listed(daemon, "jobs")) == len(listed(daemon, "meshes")) == 1
    for name in "{}.vtu", "{}/A.mtx", "{}/g.mtx":
        here, there = (folder / name.format(place) for place in ("here", "there"))
        assert here.read_bytes() == there.read_bytes()


def test_it_outlasts_a_restart_but_not_for_ever(start_daemon, folder):
    daemon = start_daemon("--workers", 0)
    patient = begin(folder, TINY, daemon.url)
    assert "job 1 on" in patient.stderr.readline()
    hasty = begin(folder, TINY, daemon.url, "--retry-seconds", "0")
    assert "job 2 on" in hasty.stderr.readline()
    daemon.kill()
    assert f"{daemon.url}/v1/jobs/2" in hasty.communicate(timeout=PATIENCE)[1]
    daemon.start("--workers", 1)
    assert len(table(patient.communicate(timeout=PATIENCE)[0])) == 2
    assert (patient.returncode, hasty.returncode, len(listed(daemon, "jobs"))) == (0, 1, 2)


@pytest.mark.parametrize("spec, progress", [
    (LONG, r"level \d+ is done"),
    ({"base": LONG, "vary": {"levels.first": [2, 3]}}, "0 of 2 jobs")])
def test_progress_shows_and_ctrl_c_cancels(start_daemon, folder, spec, progress):
    daemon = start_daemon("--workers", 1)
    screen, terminal = pty.openpty()
    process, shown = begin(folder, spec, daemon.url, stderr=terminal), ""
    os.close(terminal)
    while not re.search(progress, shown):
        shown += os.read(screen, 1000).decode()
    eventually(lambda: daemon.job(1)["levels"])
    process.send_signal(signal.SIGINT)
    assert table(process.communicate(timeout=PATIENCE)[0]) and process.returncode == 130
    os.close(screen)
    assert {job["status"] for job in listed(daemon, "jobs")} == {"cancelled"}


def test_ctrl_c_cancels_a_job_whose_id_has_not_come_yet(start_daemon, folder):
    daemon, started = start_daemon("--workers", 0), []

    def interrupt(head, answer):
        if relay.count("POST /v1/jobs ") == 1 and head.startswith("POST"):
            eventually(lambda: started)[0].send_signal(signal.SIGINT)
            return b""
        return answer

    with Relay(daemon, interrupt) as relay:
        started.append(begin(folder, TINY, relay.url))
        started[0].communicate(timeout=PATIENCE)
    assert started[0].returncode == 130
    assert [job["status"] for job in listed(daemon, "jobs")] == ["cancelled"]


def test_a_job_that_someone_else_cancels_has_failed(start_daemon, folder):
    daemon = start_daemon("--workers", 0)
    process = begin(folder, TINY, daemon.url, "--vtu", folder / "u.vtu")
    assert "job 1 on" in process.stderr.readline()
    daemon.post("/v1/jobs/1/cancel")
    assert "cancelled on the server" in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1 and not list(folder.glob("u.vtu*"))


def test_tls_and_proxies(daemon, folder, certificate, closed_port):
    path, tls = certificate
    with Relay(daemon, tls=tls) as relay:
        relay.edit = lambda head: head.replace(b" /lab/saddle/", b" /", 1)
        url = relay.url + "/lab/saddle/"
        refused = solve(folder, TINY, "--server", url, SADDLE_TOKEN="saddle_secret")
        assert refused.returncode == 2 and not relay.requests
        assert re.fullmatch("saddle: cannot trust the certificate.*BUNDLE.\n", refused.stderr)
        assert solve(folder, TINY, "--server", url, CURL_CA_BUNDLE=path).returncode == 0
    with Relay(daemon) as proxy:
        url = f"http://127.0.0.1:{closed_port}"
        assert solve(folder, TINY, "--server", url, http_proxy=proxy.url).returncode == 0
    with Relay(daemon, tls=tls, tunnels=True) as proxy:
        done = solve(folder, TINY, "--server", f"https://127.0.0.1:{closed_port}",
                     https_proxy=proxy.url.replace("https", "http"), SSL_CERT_FILE=path,
                     SADDLE_TOKEN="saddle_secret")
        assert done.returncode == 0 and proxy.requests[0].startswith("CONNECT")
        assert "secret" not in proxy.requests[0]


def test_a_wrong_address_or_token_gets_one_discreet_line(start_daemon, folder, closed_port):
    daemon = start_daemon(tokens=["ada"])
    token, host = daemon.tokens["ada"], f"127.0.0.1:{daemon.port}"

    def refusal(url, given=token):
        done = solve(folder, TINY, "--server", url, SADDLE_TOKEN=given)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
        assert token[7:30] not in done.stderr + daemon.log.read_text()
        return done.stderr

    assert "needs a token" in refusal(daemon.url, "")
    assert "does not know this token" in refusal(daemon.url, token[:-1])
    assert "strange character" in refusal(daemon.url, token + "\nHost: other")
    assert "SADDLE_TOKEN" in refusal(f"http://ada:{token}@{host}", "")
    assert "such as https://" in refusal(f"ftp://{host}")
    assert "cannot reach" in refusal(f"127.0.0.1:{closed_port}")
    assert "cannot reach" in refusal(f"https://{host}")
    assert "does not answer as Saddle" in refusal(f"{daemon.url}/{token}")
    for answer, said in [(b"200 OK\r\n\r\n<html>", "does not answer as Saddle"),
                         (b"200 OK\r\n\r\n{}", "does not answer as Saddle"),
                         (f"301 Moved\r\nLocation: {daemon.url}\r\n\r\n".encode(), "redirects to"),
                         (f'400 Bad\r\n\r\n{{"detail": "Bearer {token}"}}'.encode(), "Bearer ***")]:
        with Relay(daemon, lambda *_: b"HTTP/1.0 " + answer) as relay:
            assert said in refusal(relay.url)
    assert listed(daemon.user("ada"), "jobs") == []


def test_a_local_solve_does_not_load_libcurl(folder):
    loaded = solve(folder, TINY, LD_DEBUG="files").stderr
    assert "libcjson" in loaded and "libcurl" not in loaded
