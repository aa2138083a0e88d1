"""Doubts in results, and in every table."""
from support import DOUBTED_STUDY, read_csv


def test_every_table_names_a_jobs_doubts(daemon):
    study = daemon.post("/v1/studies?wait=100", DOUBTED_STUDY).ok()
    sound, doubted = map(daemon.job, study["jobs"])
    (doubt,) = doubted["doubts"]
    assert sound["doubts"] == [] and doubt["code"] == "unused-condition"
    assert doubted["warnings"].count(doubt["message"]) == 1
    listed = daemon.get(f"/v1/jobs?study={study['id']}").ok()["jobs"]
    assert [job["doubts"] for job in listed] == [[doubt], []]

    codes = ["unused-condition"] * len(doubted["levels"])
    both = [""] * len(sound["levels"]) + codes
    for path, expected in [(f"/v1/jobs/{doubted['id']}/levels?", codes),
                           (f"/v1/studies/{study['id']}/levels?", both),
                           (f"/v1/compare?jobs={sound['id']},{doubted['id']}&", both)]:
        assert [row["doubts"] for row in daemon.get(path + "format=json").ok()] == expected
        rows = read_csv(daemon.get(path + "format=csv"))
        assert [row["doubts"] for row in rows] == expected and list(rows[0])[-1] == "doubts"
        for name, end in ("latex", " & {} \\\\\n"), ("markdown", " | {} |\n"):
            text = daemon.get(f"{path}format={name}").text
            assert end.format("doubts") in text and text.count(end.format(codes[0])) == len(codes)
