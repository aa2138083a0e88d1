"""The lid-driven cavity through ctypes: solves it, and finds the fastest flow against the lid.

It needs only Python's standard library, and libsaddle where the loader finds it.
"""
import json
import sys
from ctypes import CDLL, CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_void_p

SPEC = {
    "problem": {"type": "stokes", "boundary": [{"on": "top", "velocity": [1, 0]}]},
    "levels": {"first": 4, "last": 6},
    "output": {"solution": True},
}

LevelCallback = CFUNCTYPE(None, c_void_p, c_void_p, c_char_p)

# Without its types, ctypes would cut each handle down to an int.
saddle = CDLL("libsaddle.so.0")
for function, result, *arguments in [
    (saddle.saddle_run_create, c_void_p, c_char_p, c_char_p),
    (saddle.saddle_run_solve, c_int, c_void_p, LevelCallback, c_void_p),
    (saddle.saddle_run_message, c_char_p, c_void_p),
    (saddle.saddle_run_result, c_char_p, c_void_p),
    (saddle.saddle_run_array, c_void_p, c_void_p, c_char_p),
    (saddle.saddle_run_free, None, c_void_p),
    (saddle.saddle_array_rows, c_int64, c_void_p),
    (saddle.saddle_array_columns, c_int, c_void_p),
    (saddle.saddle_array_values, POINTER(c_double), c_void_p),
]:
    function.restype, function.argtypes = result, arguments


def print_level(user: int | None, run: int, row: bytes) -> None:
    print("level {level}: {unknowns} unknowns".format(**json.loads(row)))


def read_rows(run: int, name: str) -> list[list[float]]:
    """A copy of an array, which outlives the run."""
    array = saddle.saddle_run_array(run, name.encode())
    if not array:
        raise KeyError(saddle.saddle_run_message(run).decode())
    rows, columns = saddle.saddle_array_rows(array), saddle.saddle_array_columns(array)
    values = saddle.saddle_array_values(array)
    return [values[row * columns:(row + 1) * columns] for row in range(rows)]


def main() -> None:
    run = saddle.saddle_run_create(json.dumps(SPEC).encode(), None)
    try:
        if saddle.saddle_run_solve(run, LevelCallback(print_level), None) != 0:
            sys.exit(saddle.saddle_run_message(run).decode())
        for warning in json.loads(saddle.saddle_run_result(run))["warnings"]:
            print("warning:", warning, file=sys.stderr)
        (u, _), (x, y) = min(zip(read_rows(run, "velocity"), read_rows(run, "nodes")))
        print(f"backflow {u:.5f} at ({x:.4f}, {y:.4f})")
    finally:
        saddle.saddle_run_free(run)


if __name__ == "__main__":
    main()
