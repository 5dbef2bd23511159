"""Real processes for the tests, on free loopback ports."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

HEPANEL = str(Path(sys.executable).with_name("hepanel"))
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def unavailable(what, how):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} was not found. To get it: {how}")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def child_of(parent, last_word):
    with suppress(psutil.NoSuchProcess):
        return next((one for one in parent.children() if is_alive(one) and one.cmdline()[-1:] == [last_word]), None)


def environment(folder, **extra):
    inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    return {**inherited, "HEPANEL_DATA_DIR": str(folder / "data"), **extra}


def hepanel(folder, *words, stdin=None, **extra):
    env = environment(folder, **extra)
    return subprocess.run([HEPANEL, *map(str, words)], cwd=folder, env=env, input=stdin, capture_output=True)


class Site:
    """A running HEPanel, as a program sees it."""

    def __init__(self, folder, **extra):
        self.folder, self.extra, self.port = folder, extra, free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.token, self.has_account = None, False
        self.session_cookies = []

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    def sign_in_by_token(self, email="analyst@example.org"):
        self.token = hepanel(self.folder, "token", email, **self.extra).stdout.decode().splitlines()[-1]

    def request(self, method, path, body=None):
        headers = {
            "Content-Type": "application/json",
            **({"Authorization": f"Token {self.token}"} if self.token else {}),
        }
        data = None if body is None else json.dumps(body).encode()
        try:
            with _DIRECT.open(urllib.request.Request(self.address + path, data, headers, method=method)) as reply:
                return reply.status, json.loads(reply.read() or "null")
        except urllib.error.HTTPError as error:
            return error.code, error.read()

    def fetch(self, path):
        with _DIRECT.open(
            urllib.request.Request(self.address + path, headers={"Authorization": f"Token {self.token}"})
        ) as reply:
            return reply.read()

    def call(self, method, path, body=None):
        status, reply = self.request(method, f"/api/v1/{path}", body)
        assert status < 300, reply
        return reply

    def upload(self, study):
        """Gives its path in the API."""
        return f"studies/{self.call('POST', 'studies/import/', study)['id']}/"

    def queue_run(self, study, **options):
        return self.call("POST", self.upload(study) + "runs/", options)["id"]

    def finished_run(self, run_id):
        def finished():
            status, run = self.request("GET", f"/api/v1/runs/{run_id}/")
            return run if status == 200 and run["status"] in ("done", "failed") else None

        return wait_for(finished)


class Server(Site):
    """`hepanel serve`."""

    program = (HEPANEL,)

    def start(self):
        with (self.folder / "serve.log").open("wb") as log:
            command = [*self.program, "serve", "--port", str(self.port)]
            env = environment(self.folder, **self.extra)
            self.process = subprocess.Popen(command, cwd=self.folder, env=env, stdout=log, stderr=log)
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        assert self.request("GET", "/healthz")[0] == 200

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        return self.process.wait(30)

    def kill_web(self):
        self.stop(signal.SIGKILL)

    start_web = start

    def worker(self):
        """The one for runs."""
        return wait_for(lambda: child_of(psutil.Process(self.process.pid), "runs"))

    def kill_worker(self):
        """It is replaced."""
        worker = self.worker()
        worker.kill()
        wait_for(lambda: not is_alive(worker))

    def database_writers(self):
        return [psutil.Process(self.process.pid)]

    @property
    def output(self):
        return (self.folder / "serve.log").read_text()

    @property
    def first_account_link(self):
        return re.search(r"http\S+/first-account/\S+", self.output)[0]
