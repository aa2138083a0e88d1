"""Many users at once, who hang up at any moment. Most telling under the sanitizers."""
import contextlib
import json
import os
import random
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

from daemon import PATIENCE, eventually
from support import SMALL, TINY, on_mesh, square_mesh, study_of

ROUNDS = int(os.environ.get("SADDLE_STRESS_ROUNDS", 40))
FIELDS = {**SMALL, "output": {"solution": True}}
REQUESTS = [
    ("POST /v1/jobs?wait=0.02", TINY), ("POST /v1/jobs", FIELDS), ("POST /v1/jobs", on_mesh(1)),
    ("POST /v1/studies?wait=0.01", study_of(2)), ("POST /v1/meshes", square_mesh(3)),
    ("POST /v1/validate", SMALL), ("GET /v1/jobs", b""), ("GET /v1/compare?jobs={job}", b""),
    ("GET /v1/jobs/{job}/events", b""), ("HEAD /v1/jobs/{job}/events", b""),
    ("GET /v1/jobs/{job}/iterations?wait=0.02", b""), ("GET /v1/jobs/{job}/solution.vtu", b""),
    ("GET /v1/studies/{study}/levels?wait=0.01", b""), ("POST /v1/jobs/{job}/cancel", b""),
    ("POST /v1/studies/{study}/cancel", b""), ("DELETE /v1/jobs/{job}", b""),
    ("POST /v1/jobs/{job}/umbridge/Evaluate", {"name": "forward", "input": [[]]}),
    ("DELETE /v1/studies/{study}", b""), ("DELETE /v1/meshes/{study}", b""),
]


def act(daemon, seed):
    chance, statuses = random.Random(seed), set()
    for turn in range(ROUNDS):
        line, body = chance.choice(REQUESTS)
        line = line.format(job=chance.randint(turn + 1, 2 * turn + 1), study=1 + turn // 3)
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        request = f"{line} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        request = request.encode() + body
        with socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE) as client:
            manner = chance.choice(["listens"] * 3 + ["leaves", "resets", "breaks off"])
            client.sendall(request[:-3] if manner == "breaks off" else request)
            if manner == "listens":
                statuses.add(client.recv(12)[-3:])
            elif manner == "resets":
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    return statuses


def test_nothing_fails_and_nothing_is_left_behind(start_daemon):
    daemon = start_daemon("--workers", 2, "--client-seconds", 3)
    with ThreadPoolExecutor(6) as pool:
        statuses = set().union(*pool.map(lambda seed: act(daemon, seed), range(6)))
    assert {b"200", b"201"} <= statuses <= {b"200", b"201", b"204", b"404", b"409", b"422"}
    eventually(lambda: not daemon.get("/v1/jobs?status=queued,running&limit=1").json()["jobs"])
    assert daemon.metric('saddle_jobs{status="failed"}') == 0
    for gauge in "workers_busy", "cores_reserved", "memory_reserved_bytes", "http_streams":
        eventually(lambda: daemon.metric("saddle_" + gauge) == 0)
    eventually(lambda: daemon.metric("saddle_http_connections") == 1)
    assert not daemon.workers() and not list(daemon.data.glob("incoming/*"))


def test_it_stops_cleanly_in_the_middle_of_it(start_daemon):
    daemon = start_daemon("--workers", 2)

    def act_until_refused(seed):
        with contextlib.suppress(ConnectionError):
            while True:
                act(daemon, seed)

    with ThreadPoolExecutor(6) as pool:
        users = pool.map(act_until_refused, range(6))
        try:
            eventually(lambda: daemon.metric('saddle_jobs_ended_total{status="succeeded"}') > 3)
        finally:
            daemon.stop()
        list(users)
    assert not list(daemon.data.glob("incoming/*"))
