"""Runs `saddle solve` for the benchmarks."""
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

PROGRAM = os.environ.get("SADDLE", str(Path(__file__).resolve().parents[2] / "build" / "saddle"))
Document = dict[str, Any]


def solve(spec: Document, threads: int, *options: str) -> Document:
    """The result document, with the wall time of the whole process as `process_seconds`."""
    command = [PROGRAM, "solve", "-", "--format", "json", "--threads", str(threads), *options]
    text = json.dumps(spec).encode()
    start = time.perf_counter()
    printed = subprocess.run(command, input=text, check=True, stdout=subprocess.PIPE).stdout
    return {"process_seconds": time.perf_counter() - start, **json.loads(printed)}


def median_run(spec: Document, threads: int, repeats: int) -> Document:
    runs = sorted((solve(spec, threads) for _ in range(repeats)),
                  key=lambda result: result["process_seconds"])
    return runs[repeats // 2]


def bytes_per_unknown(result: Document) -> float:
    return result["peak_memory_mb"] * 2**20 / result["levels"][-1]["unknowns"]
