"""Large bodies, slow clients and full disks."""
import contextlib
import os
import select
import socket
import subprocess
from pathlib import Path

import pytest

from daemon import PATIENCE, eventually
from support import SMALL, TINY, numbers, square_mesh, study_of


def connect(daemon, text):
    client = socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE)
    client.sendall(text.encode())
    return client


def is_closed(client):
    return bool(select.select([client], [], [], 0)[0])


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/meshes"])
def test_a_huge_body_is_refused_before_it_is_sent(daemon, route):
    head = f"POST {route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {10 ** 10}\r\n\r\n"
    with connect(daemon, head) as client:
        assert client.recv(100).startswith(b"HTTP/1.1 413")


def test_a_client_that_sends_it_anyway_still_sees_why(daemon):
    body = b" " * (20 << 20)
    assert daemon.post("/v1/jobs", body).problem() == (413, "too-large")
    chunked = b"%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
    assert daemon.post("/v1/jobs", chunked, {"Transfer-Encoding": "chunked"}).status == 413


def test_a_connection_is_kept_alive(daemon):
    with connect(daemon, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n" * 2) as client:
        received = b""
        while received.count(b'"ok"') < 2:
            piece = client.recv(4096)
            assert piece
            received += piece


@pytest.mark.parametrize("start", [
    "GET /healthz HTTP/1.1\r\nX-Slow: ",
    "POST /v1/meshes HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n"])
def test_a_trickle_does_not_hold_a_connection(start_daemon, start):
    daemon = start_daemon("--client-seconds", 1)
    with connect(daemon, start) as client, contextlib.suppress(ConnectionError):
        for _ in range(10 * PATIENCE):
            if select.select([client], [], [], 0.1)[0]:
                break
            client.sendall(b"x")
        assert client.recv(100) == b""
    eventually(lambda: not list(daemon.data.glob("incoming/*")))


def test_slow_clients_make_way_for_others(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-connections", 16, "--client-seconds", 1000)
    job = daemon.submit(TINY)
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(daemon.open("GET", f"/v1/jobs/{job}/events"))
        slow = [stack.enter_context(connect(daemon, "GET / HT")) for _ in range(200)]
        assert daemon.post(f"/v1/jobs/{job}/cancel").status == 200
        assert b"cancelled" in stream.read()
        assert is_closed(slow[0]) and not is_closed(slow[-1])


def test_stored_bytes_are_limited(start_daemon):
    daemon = start_daemon("--max-stored-mb", 1)
    gmsh = square_mesh(75)
    assert 0.45 < len(gmsh) / 2 ** 20 < 0.8
    mesh = daemon.post("/v1/meshes", gmsh).ok()["id"]
    assert daemon.post("/v1/meshes", gmsh).problem() == (507, "storage-full")
    assert daemon.post("/v1/studies", study_of(1000)).problem() == (507, "storage-full")
    fields = {**TINY, "levels": {"first": 5, "last": 6}, "output": {"solution": True}}
    failed = daemon.wait(daemon.submit(fields))
    assert failed["error"]["code"] == "storage-full" and len(failed["levels"]) == 2
    assert not list(daemon.data.glob("incoming/*")) and not failed["has_solution"]
    daemon.delete(f"/v1/meshes/{mesh}")
    assert daemon.post("/v1/meshes", gmsh).status == 201


class SmallDisk:
    """A file system of 8 MB, in a mount namespace that goes when its holder does."""

    def __init__(self, folder, holder):
        user = [] if os.geteuid() == 0 else ["--user", "--preserve-credentials"]
        self.settings = {"data": folder / "data",
                         "prefix": ["nsenter", "--target", holder.pid, "--mount", *user]}
        self.filler = Path(f"/proc/{holder.pid}/root{folder}/filler")

    def fill(self):
        with pytest.raises(OSError, match="No space"), open(self.filler, "ab", 0) as filler:
            while True:
                filler.write(bytes(4096))


@pytest.fixture
def disk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("disk")
    script = 'mount -t tmpfs -o size=8m none "$0" && echo mounted && exec cat'
    user = [] if os.geteuid() == 0 else ["--map-root-user"]
    with subprocess.Popen(["unshare", "--mount", *user, "sh", "-c", script, folder],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("a small file system needs root or user namespaces")
        yield SmallDisk(folder, holder)


def test_a_full_disk_loses_nothing_and_work_resumes(disk, gate):
    daemon = gate.start("--workers", 1, **disk.settings)
    running, queued = daemon.submit(SMALL), daemon.submit(SMALL)
    eventually(lambda: daemon.job(running)["levels"])
    disk.fill()
    refusal = daemon.post("/v1/jobs", TINY)
    assert refusal.problem() == (507, "storage-full") and "No space" in refusal.json()["detail"]
    assert daemon.post("/v1/meshes", square_mesh(2)).problem() == (507, "storage-full")
    gate.open()
    eventually(lambda: len(daemon.job(running)["levels"]) == 3)
    assert len(daemon.get("/v1/jobs").ok()["jobs"]) == 2

    disk.filler.unlink()
    first, second = daemon.wait(running), daemon.wait(queued)
    assert (first["status"], first["attempts"], second["status"]) == ("succeeded", 1, "succeeded")
    assert numbers(first["levels"]) == numbers(second["levels"])
    daemon.run(TINY)


def test_a_result_waits_in_memory_while_it_cannot_be_written(gate):
    daemon = gate.start()
    job = daemon.submit(SMALL)
    eventually(lambda: daemon.job(job)["levels"])
    limit = ["prlimit", "--pid", str(daemon.process.pid)]
    subprocess.run([*limit, "--fsize=4096:"], check=True)
    gate.open()
    eventually(lambda: daemon.metric("saddle_store_stalled") == 1)
    assert daemon.job(job)["status"] == "running"
    assert daemon.post("/v1/jobs", TINY).problem() == (507, "storage-full")
    subprocess.run([*limit, "--fsize=unlimited:"], check=True)
    done = daemon.wait(job)
    assert (done["status"], done["attempts"], len(done["levels"])) == ("succeeded", 1, 3)


def test_on_a_full_disk_it_still_starts_reads_and_deletes(disk, start_daemon):
    daemon = start_daemon(**disk.settings)
    kept, deleted = daemon.run(SMALL), daemon.run(TINY)
    daemon.stop()
    disk.fill()
    daemon.start(same_port=False)
    assert daemon.job(kept["id"]) == kept
    assert daemon.get(f"/v1/jobs/{kept['id']}/iterations?format=csv").status == 200
    assert daemon.post("/v1/jobs", TINY).status == 507
    assert daemon.delete(f"/v1/jobs/{deleted['id']}").status == 204
    disk.filler.unlink()
    daemon.run(TINY)
