"""A PostgreSQL server of the tests' own."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.processes import free_port, unavailable, wait_for


class Postgres:
    """With a user and a database named hepanel, as the image makes them."""

    def __init__(self, password="made-up"):
        initdb = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None) or shutil.which("initdb")
        self.programs = Path(initdb or unavailable("PostgreSQL", "apt-get install postgresql")).resolve().parent
        self.folder, self.port, self.process = Path(tempfile.mkdtemp(prefix="hepanel-postgres-")), free_port(), None
        self.url = f"postgres://hepanel:{password}@127.0.0.1:{self.port}/hepanel"
        (self.folder / "password").write_text(password)
        # PostgreSQL refuses to run as root.
        user = "postgres" if os.geteuid() == 0 else None
        if user:
            shutil.chown(self.folder, user)
        variables = {"PGDATA": str(self.folder / "db"), "PATH": str(self.programs), "LC_ALL": "C.UTF-8"}
        self._how = {
            "cwd": self.folder,
            "user": user,
            "env": variables,
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        subprocess.run(
            ["initdb", "-U", "hepanel", "--pwfile=password", "--auth=password", "--no-sync"], check=True, **self._how
        )
        with (self.folder / "db" / "postgresql.conf").open("a") as conf:
            conf.write("listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\n")
        subprocess.run(["postgres", "--single", "postgres"], input=b"CREATE DATABASE hepanel", check=True, **self._how)

    def start(self, command=None):
        self.process = subprocess.Popen(command or ["postgres", "-p", str(self.port)], **self._how)
        wait_for(
            lambda: not subprocess.run(["pg_isready", "-h", "127.0.0.1", "-p", str(self.port)], **self._how).returncode
        )
        return self

    def stop(self):
        """At once, as in a crash."""
        subprocess.run(["pg_ctl", "--mode=immediate", "stop"], **self._how)
        self.process.wait()

    def remove(self):
        if self.process:
            self.stop()
        shutil.rmtree(self.folder)
