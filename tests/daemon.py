"""The real daemon as a test object. Every answer it gives is checked against the OpenAPI file."""
import http.client
import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.path.abspath(os.environ.get("SADDLE", ROOT / "build" / "saddle"))
OPENAPI = json.loads((ROOT / "schema" / "openapi.json").read_text())
PATIENCE = 120


def saddle(*arguments, **options):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True,
                          timeout=PATIENCE, **options)


def eventually(probe):
    """Polls until the probe gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return value


class Answer:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def text(self):
        return self.body.decode()

    def json(self):
        return json.loads(self.body)

    def ok(self):
        """The JSON of an answer that must be a success."""
        assert self.status in (200, 201), self.text
        return self.json()

    def problem(self):
        return self.status, self.json().get("code")


def check_schema(document, schema):
    whole = {**schema, "components": OPENAPI["components"]}
    jsonschema.Draft202012Validator(whole).validate(document)


def check_against_openapi(method, path, answer):
    template = re.sub(r"/\d+(?=/|$)", "/{id}", path.partition("?")[0])
    responses = OPENAPI["paths"].get(template, {}).get(method.lower(), {}).get("responses")
    if responses and str(answer.status) in responses:
        described = responses[str(answer.status)]
    elif responses:
        assert answer.status in (401, 403, 406, 500, 503, 507), (method, path, answer.text)
        described = responses["default"]
    elif answer.status >= 400 and method != "HEAD":
        described = {"$ref": "Refused"}
    else:
        return  # one of the page's files
    if "$ref" in described:
        described = OPENAPI["components"]["responses"][described["$ref"].split("/")[-1]]
    assert all(name in answer.headers for name in described.get("headers", {}))
    if "content" not in described:
        assert answer.body == b""
        return
    media_type = answer.headers.get_content_type()
    schema = described["content"][media_type].get("schema")
    if media_type.endswith("json"):
        check_schema(answer.json(), schema)


class Client:
    """Requests as one user. A body is bytes, a text, or anything else as JSON."""

    def __init__(self, daemon, token=None):
        self.daemon, self.token = daemon, token

    def open(self, method, path, body=None, headers=None):
        """Returns the response with its body unread."""
        if body is not None and not isinstance(body, bytes):
            body = (body if isinstance(body, str) else json.dumps(body)).encode()
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        connection = http.client.HTTPConnection("127.0.0.1", self.daemon.port, timeout=PATIENCE)
        connection.request(method, path, body, {"Connection": "close", **bearer, **(headers or {})})
        return connection.getresponse()

    def request(self, method, path, body=None, headers=None):
        with self.open(method, path, body, headers) as response:
            answer = Answer(response)
        check_against_openapi(method, path, answer)
        return answer

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body=None, headers=None):
        return self.request("POST", path, body, headers)

    def delete(self, path):
        return self.request("DELETE", path)

    def submit(self, spec):
        return self.post("/v1/jobs", spec).ok()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").ok()

    def wait(self, job_id):
        return self.get(f"/v1/jobs/{job_id}?wait={PATIENCE - 1}").ok()

    def run(self, spec):
        """Runs a job that must succeed."""
        job = self.post(f"/v1/jobs?wait={PATIENCE - 1}", spec).ok()
        assert job["status"] == "succeeded", job["error"]
        return job

    def example(self, name):
        return next(example for example in self.get("/v1/examples").ok() if example["name"] == name)

    def metric(self, name):
        return float(re.search(rf"^{re.escape(name)} (\S+)$", self.get("/metrics").text, re.M)[1])


class Daemon(Client):
    """`prefix` goes before the command, and must end by executing it."""

    def __init__(self, folder, *options, data=None, env=None, prefix=()):
        super().__init__(self)
        self.data, self.log = Path(data or folder / "data"), folder / "daemon.log"
        self.options, self.env, self.prefix = options, env or {}, prefix
        self.process, self.port, self.tokens = None, 0, {}

    def start(self, *options, same_port=True):
        """Also starts it again, on the same folder and with these options in addition."""
        command = [*self.prefix, PROGRAM, "serve", "--port", self.port if same_port else 0,
                   "--data", self.data, *self.options, *options]
        with open(self.log, "ab") as log:
            self.process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE,
                                            stderr=log, env={**os.environ, **self.env})
        with self.process.stdout:
            ready = re.search(r"http://\S+:(\d+)", self.process.stdout.readline().decode())
        assert ready, self.log.read_text()
        self.port = int(ready[1])
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def stop(self):
        """Stops it as a service manager does. A sanitizer's report fails here."""
        process, self.process = self.process, None
        if process:
            process.terminate()
            try:
                code = process.wait(PATIENCE)
            finally:
                process.kill()
            log = self.log.read_text(errors="replace")
            assert code == 0 and "Sanitizer" not in log, log[-6000:]

    def kill(self):
        self.process.kill()
        assert self.process.wait() == -signal.SIGKILL, self.log.read_text()[-6000:]
        self.process = None

    def add_token(self, name, admin=False):
        added = saddle("token", "add", name, "--data", self.data, *(["--admin"] if admin else []))
        assert added.returncode == 0, added.stderr
        self.tokens[name] = added.stdout.strip()
        return self.tokens[name]

    def user(self, name):
        return Client(self, self.tokens[name])

    def workers(self):
        """The ids of its child processes."""
        return [int(stat.parent.name) for stat in Path("/proc").glob("[0-9]*/stat")
                if process_facts(stat.parent.name)[1] == str(self.process.pid)]


def process_facts(pid):
    """Its state and its parent."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return "X", None


def is_alive(pid):
    return process_facts(pid)[0] not in "ZX"
