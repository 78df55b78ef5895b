"""`takt serve` as a real process, and a client that does what its page does."""

import json
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from processes import PATIENCE, started, wait_until


class Served:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        assert self.address, process.stderr.read()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, method, path, body=None, **headers):
        """The response, with its `content`. The path is the whole one."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, {"Content-Type": "application/json", **headers})
            response = connection.getresponse()
            response.content = response.read()
            return response
        finally:
            connection.close()

    def ask(self, method, path, status=200, **body):
        response = self.request(method, f"{self.root}api/{path}", json.dumps(body) if body else None)
        assert response.status == status, response.content
        is_json = response.getheader("Content-Type") == "application/json"
        return json.loads(response.content) if is_json else response.content

    def get(self, path="", scenario=1, status=200):
        return self.ask("GET", f"scenarios/{scenario}{path}", status)

    def change(self, method, path, status=200, scenario=1, **body):
        body.setdefault("version", self.get(scenario=scenario)["version"])
        return self.ask(method, f"scenarios/{scenario}{path}", status, **body)

    def edit(self, kind, status=200, scenario=1, **edit):
        return self.change("POST", "/edits", status, scenario, edit={"kind": kind, **edit})

    def text(self, scenario=1):
        return self.get("/export/file", scenario).decode()

    def job(self):
        return self.ask("GET", "state")["job"]

    def start(self, search, **options):
        self.change("POST", "/jobs", search=search, options={"time_limit": 200, "jobs": 1, **options})

    def results(self):
        wait_until(lambda: not self.job()["running"])
        assert self.job()["error"] is None
        return self.get()["results"]


@contextmanager
def served(path, *arguments):
    with started("serve", path, "--no-browser", *arguments) as process:
        yield Served(process)
