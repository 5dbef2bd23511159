import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.processes import free_port, unavailable, wait_for


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def redis_url(tmp_path):
    program = shutil.which("redis-server") or unavailable("Redis", "apt-get install redis-server")
    port = free_port()
    command = [program, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: is_listening(port))
        yield f"redis://127.0.0.1:{port}/0"
        process.terminate()


@pytest.fixture
def postgres_url():
    initdb = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None) or shutil.which("initdb")
    programs = Path(initdb or unavailable("PostgreSQL", "apt-get install postgresql")).resolve().parent
    # PostgreSQL refuses to run as root.
    user = "postgres" if os.geteuid() == 0 else None
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *words):
            subprocess.run(
                [programs / program, "-D", "db", *words], cwd=folder, user=user, check=True, capture_output=True
            )

        run("initdb", "--username=hepanel", "--auth=trust", "--encoding=UTF8", "--no-sync")
        run("pg_ctl", "--wait", "--log=log", f"--options=-h 127.0.0.1 -p {port} -k {folder}", "start")
        yield f"postgres://hepanel@127.0.0.1:{port}/postgres"
        run("pg_ctl", "--mode=immediate", "stop")
