"""Event streams and waiting."""
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, takewhile

from daemon import eventually, saddle
from support import SMALL, TINY, events


def follow(client, job, after=None):
    headers = {} if after is None else {"Last-Event-ID": str(after)}
    return events(client.open("GET", f"/v1/jobs/{job}/events", headers=headers))


def until_level(stream):
    return list(takewhile(lambda event: event[1] != "level", stream))


def test_a_live_stream_equals_its_replay(gate):
    daemon = gate.start()
    job = daemon.submit(SMALL)
    stream, live = follow(daemon, job), []
    while not live or live[-1][1] != "level":
        live.append(next(stream))
    running = daemon.job(job)
    assert running["status"] == "running" and running["levels"] == [live[-1][2]]
    assert daemon.get(f"/v1/jobs/{job}/iterations").json() == [e[2] for e in live if e[1] == "step"]
    resumed = follow(daemon, job, after=live[1][0])
    assert next(resumed) == live[2]
    gate.open()
    live += stream

    done = daemon.job(job)
    assert [event[0] for event in live] == list(range(1, len(live) + 1))
    assert live[0][1] == "start" and live[-1][1:] == ("end", done)
    assert [event[2] for event in live if event[1] == "level"] == done["levels"]
    assert list(resumed) == live[3:] and list(follow(daemon, job)) == live
    assert list(follow(daemon, job, after=5)) == live[5:]
    assert list(follow(daemon, job, after=len(live) - 1)) == live[-1:]
    assert daemon.get(f"/v1/jobs/{job}/events", {"Last-Event-ID": str(len(live))}).status == 204


def test_resuming_after_a_restart_gives_the_new_attempt_whole(gate):
    daemon = gate.start()
    job = daemon.submit(SMALL)
    last = until_level(follow(daemon, job))[-1][0]
    daemon.kill()
    gate.open()
    daemon.start(same_port=False)
    again = list(follow(daemon, job, after=last))
    assert again[0][0] > last and (again[0][1], again[0][2]["attempt"]) == ("start", 2)
    assert [event[2]["level"] for event in again if event[1] == "level"] == [3, 4, 5]
    assert [row["level"] for row in again[-1][2]["levels"]] == [3, 4, 5]


def test_a_queued_jobs_stream_ends_with_its_cancellation_or_deletion(start_daemon):
    daemon = start_daemon("--workers", 0)
    cancelled, deleted = daemon.submit(TINY), daemon.submit(TINY)
    streams = follow(daemon, cancelled), follow(daemon, deleted)
    daemon.post(f"/v1/jobs/{cancelled}/cancel")
    daemon.delete(f"/v1/jobs/{deleted}")
    assert [(name, data["status"]) for _, name, data in streams[0]] == [("end", "cancelled")]
    assert list(streams[1]) == []
    assert daemon.get(f"/v1/jobs/{cancelled}/events", {"Last-Event-ID": "x"}).status == 400


def test_wait_answers_when_the_time_is_up(start_daemon):
    daemon = start_daemon("--workers", 0)
    start = time.monotonic()
    answer = daemon.post("/v1/jobs?wait=0.2", TINY)
    assert time.monotonic() - start >= 0.2
    assert (answer.status, answer.json()["status"]) == (201, "queued")


def test_streams_are_limited_and_freed_when_the_client_leaves(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-streams", 2, tokens=["ada", "bob"])
    ada, bob = daemon.user("ada"), daemon.user("bob")
    path = f"/v1/jobs/{ada.submit(TINY)}"
    streams = [ada.open("GET", path + "/events") for _ in range(2)]
    assert ada.get(path + "/events").problem() == (429, "too-many-streams")
    assert ada.get(path + "?wait=100").problem() == (429, "too-many-streams")
    assert ada.post("/v1/jobs?wait=1000", TINY).status == 201
    assert bob.get(path + "?wait=0.01").status == 200
    for stream in streams:
        stream.close()
    eventually(lambda: ada.metric("saddle_http_streams") == 0)
    assert ada.get(path + "?wait=0.01").status == 200


def test_the_levels_before_the_first_show_progress_but_are_in_no_table(daemon):
    job = daemon.submit({"algorithm": {"type": "cmu", "alpha": 5e-5},
                         "levels": {"first": 7, "last": 7}, "limits": {"iterations": 1000000}})
    stream = follow(daemon, job)
    one, two = islice((data for _, name, data in stream if name == "progress"), 2)
    stream.close()
    daemon.post(f"/v1/jobs/{job}/cancel").ok()
    assert (one["level"], one["iteration"]) < (two["level"], two["iteration"]) < (7, 0)
    assert len(daemon.get(f"/v1/jobs/{job}/iterations?format=csv").text.split()) == 1


def test_a_very_long_history_is_cut_and_the_job_goes_on(gate):
    gate.replace_srun("""#!/bin/sh
echo 'a line from the prolog of the cluster'
echo '{"start": {}}'
yes '{"step": {"level": 1}}' | head -n 100010
echo '{"end": {"error": null}}'
""")
    daemon = gate.start()
    job = daemon.run(TINY)
    assert "first 100000 steps" in job["warnings"][-1]
    assert len(daemon.get(f"/v1/jobs/{job['id']}/iterations?format=csv").text.split()) == 100001


def test_a_revoked_token_hears_no_more(start_daemon):
    daemon = start_daemon("--workers", 0, tokens=["ada", "bob"])
    ada, bob = daemon.user("ada"), daemon.user("bob")
    job = ada.submit(TINY)
    streams = follow(ada, job), follow(bob, job)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(bob.get, f"/v1/jobs/{job}?wait=100")
        eventually(lambda: ada.metric("saddle_http_streams") == 3)
        assert saddle("token", "revoke", "bob", "--data", daemon.data).returncode == 0
        ada.post(f"/v1/jobs/{job}/cancel")
        assert waiting.result().problem() == (401, "unauthorized")
    assert [[name for _, name, _ in stream] for stream in streams] == [["end"], []]
