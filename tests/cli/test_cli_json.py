"""Specs as editors and people write them, and JSON that is not JSON."""
import json

import pytest
from solving import faults, filled, printed

SPEC = {"name": "Café \U0001F600 \"q\" \\", "element": "p2-p0", "level_change": 0.25}
TEXT = json.dumps(SPEC, indent=2, ensure_ascii=False)


@pytest.mark.parametrize("data", [
    TEXT.encode("utf-8-sig"), TEXT.encode("utf-16"), TEXT.encode("utf-16-le"),
    TEXT.encode("utf-16-be"), TEXT.encode("utf-32"), TEXT.replace("\n", "\r\n").encode(),
    TEXT.replace("\n", "\r").encode(), TEXT.replace("  ", "\u00a0\u00a0").encode(),
    json.dumps(SPEC).encode(), json.dumps({"$schema": "saddle.json", **SPEC}).encode(),
], ids=range(10))
def test_a_spec_means_the_same_however_it_is_saved(data):
    spec = filled(data)
    assert (spec["name"], spec["element"]) == (SPEC["name"], "p2-p0")
    assert spec == filled(SPEC)


@pytest.mark.parametrize("data, place, hint", [
    (b"", "1, column 1", "{}"),
    (b'{"a": 1,\n}', "1, column 8", "comma"),
    (b'{\r\n "a": 1\r\n "b": 2}', "3, column 2", "comma"),
    (b"{'a': 1}", "1, column 2", "double quotes"),
    ('{"é": “x”}'.encode(), "1, column 7", "curly"),
    (b"```json\n{}\n```", "1, column 1", "Markdown"),
    (b"{a: 1}", "1, column 2", "double quotes"),
    (b'{"a": 1 // one\n}', "1, column 9", "comments"),
    (b'{"a": 1/16}', "1, column 8", '"1/16"'),
    (b'{"a": 0,5}', "1, column 9", "point"),
    (b'{"a": True}', "1, column 7", "true"),
    (b'{"a": NaN}', "1, column 7", "finite"),
    (b'{"a": 1e999}', "1, column 7", "too large"),
    (b'{"a": 01}', "1, column 7", "leading zero"),
    (b'{"a": 1.}', "1, column 9", "digit"),
    (b'{"a": -.5}', "1, column 8", "0.5"),
    (b'{"a": "x\\u0000y"}', "1, column 9", "escape"),
    (b'{"a": "\\uZZZZ"}', "1, column 8", "escape"),
    (b'{"a": "\\ud800"}', "1, column 8", "escape"),
    (b'{"a": "C:\\meshes"}', "1, column 10", "backslash"),
    (b'{"a": "\t"}', "1, column 8", "tab"),
    (b'{"a": "x', "1, column 9", "closing quote"),
    (b'{"a": [1', "1, column 9", "cut short"),
    (b'{"a": 1, "b": 2, "a": 3}', "1, column 1", '"a" twice'),
    (b"{} {}", "1, column 4", "after the end"),
    (b'{"a": "\xe9"}', "1, column 8", "UTF-8"),
    (b'{"a": 1}\0', "1, column 9", "NUL"),
    (b"[" * 100000, "1, column 33", "32 deep"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_malformed_json_is_refused_with_its_place_and_cure(data, place, hint):
    message = faults(data)[""]
    assert f"ine {place}" in message and hint in message


def test_the_limits_on_size_are_stated():
    assert "8 MB" in faults(b" " * (8 << 20) + b"{}")[""]
    assert "1000000 values" in faults(b"[" + b"0," * 1000000 + b"0]")[""]
    assert len(faults({f"key{i}": 0 for i in range(100000)})) == 100


def test_doubles_keep_every_digit():
    values = [0.1 + 0.2, 2.0**53 - 1, 1 / 3, 5e-324, 1.7976931348623157e308, -1e-5, 1e15]
    parameters = {f"a{i}": value for i, value in enumerate(values)}
    assert filled({"problem": {"parameters": parameters}})["problem"]["parameters"] == parameters


def test_text_cannot_steer_the_terminal():
    name = "\x1b[2J\x9b\u202e"
    assert not set("\x1b\x9b\u202e") & set(printed({"name": name}, "--check"))
    assert filled({"name": name})["name"] == name
    assert not set("\x1b\x9b\u202e") & set(str.join("", *faults({name: 1}).items()))
