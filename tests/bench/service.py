"""The daemon under load: checking a study, a job's overhead, and reading among many stored jobs.

Usage: python3 tests/bench/service.py [--stored 100000] [--clients 200] [--seconds 5]

The large store is made by copying the rows of jobs that really ran. All clients run in this one
process, so their latencies include waiting for each other; the daemon's CPU time does not.
"""
import argparse
import asyncio
import contextlib
import itertools
import json
import os
import random
import re
import signal
import sqlite3
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from timing import PROGRAM

STUDY_JOBS = 1000
TINY = {"levels": {"first": 2, "last": 3}}
SLOW = {"algorithm": "cmu", "level_change": 1e-3, "levels": {"first": 2, "last": 9}}
REQUESTS: dict[str, Callable[[int], str]] = {
    "list": lambda job: "/v1/jobs",
    "list, filtered and deep": lambda job: f"/v1/jobs?status=succeeded&after={max(job, 100)}",
    "read": lambda job: f"/v1/jobs/{job}",
    "levels as CSV": lambda job: f"/v1/jobs/{job}/levels?format=csv",
}


class Server:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        self.pid, self.port = process.pid, int(process.stdout.readline().rpartition(b":")[2])

    def ask(self, path: str, body: Any = None) -> Any:
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{self.port}{path}", data) as answer:
            return json.load(answer)

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def memory_mb(self) -> float:
        pages = int(Path(f"/proc/{self.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2 ** 20


@contextlib.contextmanager
def serve(data: str, workers: int) -> Iterator[Server]:
    command = [PROGRAM, "serve", "--port", "0", "--data", data, "--workers", str(workers)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield Server(process)
        finally:
            process.send_signal(signal.SIGTERM)


def study_of(base: dict[str, Any], count: int) -> dict[str, Any]:
    return {"base": {**base, "threads": 1}, "vary": {"name": [f"job {i}" for i in range(count)]}}


def measure_overhead(data: str) -> None:
    with serve(data, workers=1) as server:
        start = time.monotonic()
        study = server.ask("/v1/studies?wait=3600", study_of(TINY, STUDY_JOBS))
        wall = time.monotonic() - start
        jobs = server.ask(f"/v1/jobs?limit={STUDY_JOBS}")["jobs"]
    assert study["progress"]["succeeded"] == len(jobs) == STUDY_JOBS
    solves = sum(job["seconds"] for job in jobs)
    print(f"A study of {STUDY_JOBS} tiny jobs on one worker: {wall:.1f} s, of which {solves:.1f} s "
          f"in solves; {1000 * (wall - solves) / STUDY_JOBS:.1f} ms a job beyond them")


def cube_mesh(n: int) -> dict[str, Any]:
    """The unit cube in 6 n^3 tetrahedra, as a spec's domain."""
    steps = [1, n + 1, (n + 1) ** 2]
    vertices = [[i / n, j / n, k / n] for k, j, i in itertools.product(range(n + 1), repeat=3)]
    corners = [i + steps[1] * j + steps[2] * k for i, j, k in itertools.product(range(n), repeat=3)]
    return {"vertices": vertices, "cells": [list(itertools.accumulate([corner, *path]))
                                            for corner in corners
                                            for path in itertools.permutations(steps)]}


def as_medit(mesh: dict[str, Any]) -> bytes:
    vertices = [f"{x} {y} {z} 0" for x, y, z in mesh["vertices"]]
    cells = [" ".join(str(v + 1) for v in cell) + " 1" for cell in mesh["cells"]]
    return "\n".join(["MeshVersionFormatted 2", "Dimension 3", f"Vertices {len(vertices)}",
                      *vertices, f"Tetrahedra {len(cells)}", *cells, "End"]).encode()


def measure_checking(data: str) -> None:
    with serve(data, workers=0) as server, ThreadPoolExecutor() as pool:
        mesh = server.ask("/v1/meshes", as_medit(cube_mesh(15)))
        study = {"base": {"domain": {"id": mesh["id"]},
                          "problem": {"parameters": {"a": 1}, "g": "a*(x-0.5)"}},
                 "vary": {"parameters.a": [1 + i / 5000 for i in range(5000)]}}
        for route in "/v1/validate", "/v1/studies":
            start, latencies = time.monotonic(), []
            checking = pool.submit(server.ask, route, study)
            while not checking.done():
                asked = time.monotonic()
                server.ask("/v1/validate", TINY)
                latencies.append(time.monotonic() - asked)
                time.sleep(0.02)
            assert checking.result()["jobs"]
            print(f"{route}, 5000 values of a parameter in g on {mesh['cells']} tetrahedra: "
                  f"{time.monotonic() - start:.1f} s; meanwhile {len(latencies)} small checks took "
                  f"{1000 * statistics.median(latencies):.1f} ms in the median, and at most "
                  f"{1000 * max(latencies):.0f} ms")


def multiply_jobs(data: str, total: int) -> None:
    with contextlib.closing(sqlite3.connect(f"{data}/saddle.db")) as database, database:
        for table, key in ("jobs", "id"), ("documents", "job"), ("histories", "job"):
            columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            values = ", ".join({key: f"{key} + ?", "study": "NULL"}.get(c, c) for c in columns)
            database.executemany(
                f"INSERT INTO {table} SELECT {values} FROM {table} WHERE {key} <= {STUDY_JOBS}",
                [(shift,) for shift in range(STUDY_JOBS, total, STUDY_JOBS)])


async def client(port: int, path: Callable[[], str], until: float) -> list[float]:
    """Returns its latencies. Any error ends the benchmark."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    latencies = []
    while (start := time.monotonic()) < until:
        writer.write(f"GET {path()} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"Content-Length: (\d+)", head)
        assert head.startswith(b"HTTP/1.1 200") and length, head
        await reader.readexactly(int(length[1]))
        latencies.append(time.monotonic() - start)
    writer.close()
    return latencies


async def crowd(port: int, path: Callable[[], str], clients: int, seconds: float) -> list[float]:
    until = time.monotonic() + seconds
    return sum(await asyncio.gather(*(client(port, path, until) for _ in range(clients))), [])


def measure_reading(data: str, stored: int, clients: int, seconds: float) -> list[float]:
    chance, medians = random.Random(1), []
    print(f"\n{stored} stored jobs, {clients} clients, 2 busy workers")
    print(f"{'':24}{'requests':>9}{'median ms':>11}{'99% ms':>9}{'CPU ms each':>13}{'MB':>6}")
    with serve(data, workers=2) as server:
        busy = server.ask("/v1/studies", study_of(SLOW, 40))["id"]
        for name, path in REQUESTS.items():
            cpu = server.cpu_seconds()
            times = asyncio.run(
                crowd(server.port, lambda: path(chance.randint(1, stored)), clients, seconds))
            cpu = (server.cpu_seconds() - cpu) / len(times)
            medians.append(statistics.median(times))
            slowest = statistics.quantiles(times, n=100)[-1]
            print(f"{name:24}{len(times):9}{1000 * medians[-1]:11.1f}{1000 * slowest:9.1f}"
                  f"{1000 * cpu:13.3f}{server.memory_mb():6.0f}")
        assert server.ask(f"/v1/studies/{busy}")["progress"]["queued"], "the workers ran dry"
    with contextlib.closing(sqlite3.connect(f"{data}/saddle.db")) as database, database:
        database.execute("PRAGMA foreign_keys = ON")
        database.execute("DELETE FROM studies WHERE id = ?", (busy,))
    return medians


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--stored", type=int, default=100000, help="a multiple of 1000")
    parser.add_argument("--clients", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=5, help="for each kind of request")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start")
    with tempfile.TemporaryDirectory() as data:
        measure_checking(f"{data}/checking")
        measure_overhead(data)
        few = measure_reading(data, STUDY_JOBS, options.clients, options.seconds)
        multiply_jobs(data, options.stored)
        many = measure_reading(data, options.stored, options.clients, options.seconds)
    print("\nNo errors. Median with many jobs over that with few:")
    for name, before, after in zip(REQUESTS, few, many):
        print(f"{name:24}{after / before:9.2f}")


if __name__ == "__main__":
    main()
