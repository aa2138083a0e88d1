"""Studies on the command line, and their tidy tables in each format."""
import csv
import io
import re

import pytest
from solving import faults, printed, run, solve

TINY = {"levels": {"first": 2, "last": 3}, "level_change": 0.0625, "threads": 1}


def plan(base, vary):
    """The varied values of each job, without running any."""
    rows = solve({"base": base, "vary": vary}, "--check")
    own = {"job", "name", "status", "unknowns", "memory_mb"}
    return [{key: value for key, value in row.items() if key not in own} for row in rows]


def test_each_row_of_a_study_is_that_of_the_job_alone():
    rows = solve({"base": TINY, "vary": {"algorithm": ["CMU", "cmucg"],
                                         "level_change.constant": [1, "1/64"]}})
    assert [(row["job"], row["algorithm"], row["level_change.constant"], row["level"])
            for row in rows[1::2]] == [(1, "cmu", 1, 3), (2, "cmu", 1 / 64, 3),
                                       (3, "cmucg", 1, 3), (4, "cmucg", 1 / 64, 3)]
    for row in rows[1::2]:
        alone = solve({**TINY, "algorithm": row["algorithm"],
                       "level_change": row["level_change.constant"]})["levels"][1]
        assert (row["iterations"], row["error_u"]) == (alone["iterations"], alone["error_u"])


def test_a_varied_parameter_reaches_the_formulas():
    base = {**TINY, "level_change": 1e-9, "problem": {"exact": {"u": ["a*y^3", 0], "p": 0}}}
    rows = solve({"base": base, "vary": {"parameters.a": [1, 3]}})
    assert [row["parameters.a"] for row in rows] == [1, 1, 3, 3]
    assert rows[3]["error_u"] == pytest.approx(3 * rows[1]["error_u"], rel=1e-3)


@pytest.mark.parametrize("span, values", [
    ({"from": 0.1, "to": 0.5, "count": 5}, [0.1, 0.2, 0.3, 0.4, 0.5]),
    ({"from": 0.3, "to": -0.15, "step": 0.1}, [0.3, 0.2, 0.1, 0, -0.1]),
    ({"from": 0, "to": 0.3, "step": 0.1}, [0, 0.1, 0.2, 0.3]),
    ({"from": 1e-3, "to": 1, "count": 4, "scale": "log"}, [1e-3, 1e-2, 0.1, 1]),
    ({"from": "1/4", "to": "1/32", "step": 2, "scale": "Logarithmic"},
     [1 / 4, 1 / 8, 1 / 16, 1 / 32]),
    ({"from": 2, "to": 9, "count": 1}, [2]),
], ids=range(6))
def test_ranges(span, values):
    assert plan({}, {"problem.parameters.a": span}) == [{"problem.parameters.a": a} for a in values]


@pytest.mark.parametrize("base, vary, jobs", [
    ({}, {"Algorithm.Alpha": [0.5], "algorithm": ["cmu", "mius"]},
     [{"algorithm.alpha": 0.5, "algorithm": "cmu"}, {"algorithm.alpha": 0.5, "algorithm": "mius"}]),
    ({"algorithm": {"type": "cmu", "alpha": 0.5}}, {"algorithm": ["cmu", "cmucg"]},
     [{"algorithm": "cmu"}, {"algorithm": "cmucg"}]),
    ({}, {"algorithm": [{"type": "cmu", "alpha": 0.5}, "cmug"]},
     [{"algorithm": "cmu", "algorithm.alpha": 0.5},
      {"algorithm": "cmug", "algorithm.alpha": None}]),
    ({}, {"level_change.constant": ["auto", 0.5]},
     [{"level_change.constant": "auto"}, {"level_change.constant": 0.5}]),
    ({"domain": "l-shape"}, {"domain.grading": [0.5]}, [{"domain.grading": 0.5}]),
    ({"problem": {"boundary": [{"on": "top", "velocity": [1, 0]}]}},
     {"problem.boundary.0.velocity.0": [2, "x"]},
     [{"problem.boundary.0.velocity.0": 2}, {"problem.boundary.0.velocity.0": "x"}]),
], ids=range(6))
def test_paths_go_through_shorthands_and_lists(base, vary, jobs):
    assert plan(base, vary) == jobs


def test_a_varied_name_keeps_the_options_of_the_base():
    base = {**TINY, "algorithm": {"type": "cmu", "alpha": 0.3}}
    rows = solve({"base": base, "vary": {"algorithm": ["cmu"]}})
    assert rows[0]["iterations"] == solve(base)["levels"][0]["iterations"]
    assert rows[0]["iterations"] > solve({**TINY, "algorithm": "cmu"})["levels"][0]["iterations"]


@pytest.mark.parametrize("study, pointer, cure", [
    ({"base": {}}, "/vary", "missing"),
    ({"vary": {}}, "/vary", "an object such as"),
    ({"base": [], "vary": {"threads": [1]}}, "/base", "spec"),
    ({"vary": {"algorithm.alfa": [1]}}, "/vary/algorithm.alfa", '"alpha"'),
    ({"vary": {"threads.count": [1]}}, "/vary/threads.count", "End the path at threads"),
    ({"vary": {"threads": []}}, "/vary/threads", "a list"),
    ({"vary": {"threads": [1], "Threads": [2]}}, "/vary/Threads", "twice"),
    ({"vary": {"threads": [1, 0]}}, "/vary/threads/1", "With threads = 0"),
    ({"vary": {"problem.f.0": [1]}}, "/vary/problem.f.0", "no item"),
    ({"vary": {"level_change": {"from": 1, "to": 2}}}, "/vary/level_change", "count or step"),
    ({"vary": {"level_change": {"from": 0, "to": 1, "count": 3, "scale": "log"}}},
     "/vary/level_change", "above 0"),
    ({"vary": {"level_change": {"from": 1, "to": 2, "step": 1e-12}}}, "/vary/level_change", "5000"),
    ({"vary": {f"parameters.a{i}": list(range(100)) for i in range(12)}}, "/vary", "5000"),
    ({"base": {"domian": 1}, "vary": {"threads": [1, 2]}}, "/base/domian", "There is no"),
    ({"vary": {"element": ["p2-p1", "p1-p0"], "algorithm": ["cmucg"]}}, "/vary/algorithm/0",
     "With element = p1-p0, algorithm = cmucg: "),
    ({"base": {"algorithm": "cmucg"}, "vary": {"element": ["p2-p1", "p1-p0"]}}, "/base/algorithm",
     "With element = p1-p0: "),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_study_is_refused_whole(study, pointer, cure):
    found = faults(study)
    assert list(found) == [pointer] and cure in found[pointer] and "\n" not in found[pointer]


def test_a_failed_job_does_not_stop_the_others():
    done = run({"base": {**TINY, "algorithm": "cmu"}, "vary": {"algorithm.alpha": [50, 1]}},
               "--format", "csv")
    assert done.returncode == 1 and "job 1 of 2: failed" in done.stderr
    assert [row["job"] for row in csv.DictReader(io.StringIO(done.stdout))] == ["2", "2"]


NAMES = ["=1+1", "+A1", "-2+3", " @SUM(A1)", "\t=1", "\uff1d1", 'a,"b"\nc', "a;=1",
         "<img src=x>|[a](http://b)`c`*d*", "\\input{/etc/passwd} $&#%_^^5c~", "\x1b[2J\u202e"]


def table_of_names(table_format):
    base = {"levels": {"first": 2, "last": 2}, "level_change": 1, "threads": 1}
    return printed({"base": base, "vary": {"name": NAMES, "parameters.a": [-1.5]}},
                   "--format", table_format)


def test_names_stay_text_in_csv():
    rows = list(csv.DictReader(io.StringIO(table_of_names("csv"), newline="")))
    assert [row["name"] for row in rows] == [
        *("'" + name for name in NAMES[:6]), *NAMES[6:10], " [2J "]
    assert {row["parameters.a"] for row in rows} == {"-1.5"}


def test_names_stay_text_in_markdown():
    lines = table_of_names("markdown").splitlines()
    assert len(lines) == 2 + len(NAMES)
    bare = [re.sub(r"\\.", "", line) for line in lines]
    assert len({line.count("|") for line in bare}) == 1
    assert not re.search(r"[<>\[\]`*$\x1b]|://", "".join(bare))


def test_names_stay_text_in_latex():
    lines = table_of_names("latex").splitlines()[4:-2]
    assert len(lines) == len(NAMES)
    names = [line.split(" & ")[1] for line in lines]
    harmless = r"\\text(backslash|asciitilde|asciicircum|less|greater|bar)\{\}|\\[{}$&#%_]|\{[*[]\}"
    assert not re.search(r"[\\{}$&#%_^~\x1b]", re.sub(harmless, "", "".join(names)))


def test_names_stay_on_their_line_in_the_terminal():
    table = table_of_names("table")
    assert len(table.splitlines()) == 1 + len(NAMES) and not set("\x1b\u202e\t") & set(table)
