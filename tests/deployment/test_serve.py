import signal
import socket

import psutil
import pytest

from tests.processes import Server, free_port, hepanel, is_alive, wait_for
from tests.studies import case


def total(run):
    return run["results"]["assessments"]["printed"]["total"]["hep"]


def test_it_listens_on_loopback_and_ctrl_c_ends_everything(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN] == ["127.0.0.1"]
    worker = server.worker()
    assert server.stop(signal.SIGINT) == 0
    assert not is_alive(worker)
    assert "Traceback" not in server.output


def test_the_worker_does_not_outlive_a_killed_server_and_waiting_runs_are_not_lost(server):
    server.sign_in_by_token()
    link, worker = server.first_account_link, server.worker()
    worker.suspend()
    run = server.queue_run(case("roll-up-complete"))
    server.stop(signal.SIGKILL)
    worker.resume()
    wait_for(lambda: not is_alive(worker))
    (server.folder / "data" / "queue.sqlite3").unlink()

    server.start()
    assert total(server.finished_run(run)) == 0.0753
    assert server.first_account_link == link, "the secret key was not kept"


def test_the_data_folder_may_have_any_name(tmp_path):
    (folder := tmp_path / "ä b%20c?d#e").mkdir()
    with Server(folder) as server:
        server.sign_in_by_token()
        assert total(server.finished_run(server.queue_run(case("roll-up-complete")))) == 0.0753
    assert list(tmp_path.iterdir()) == [folder]


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = hepanel(tmp_path, "serve", "--port", port)
    assert refused.returncode == 2
    assert f"cannot listen on 127.0.0.1, port {port}" in refused.stderr.decode()


@pytest.mark.parametrize(
    ("words", "variables", "message"),
    [
        (["token", "nobody"], {}, "not an email address"),
        (["serve"], {"HEPANEL_PUBLIC_URL": "example.org"}, "HEPANEL_PUBLIC_URL must look like"),
        (["serve"], {"HEPANEL_PUBLIC_ULR": "http://localhost"}, "is it HEPANEL_PUBLIC_URL?"),
        (["serve"], {"DATABASE_URL": "mysql://localhost/hepanel"}, "DATABASE_URL must look like postgres://"),
        (["serve"], {"REDIS_URL": "redis://localhost:port"}, "REDIS_URL must look like"),
        (["serve"], {"HEPANEL_SECRET_KEY": "secret"}, "at least 50 random characters"),
        (["serve"], {"HEPANEL_RUN_SECONDS": "1h"}, "must be a whole number from 1, not 1h"),
        (["serve"], {"EMAIL_URL": "smtp://localhost"}, "HEPANEL_MAIL_FROM must be"),
        (["migrate"], {"DATABASE_URL": f"postgres://127.0.0.1:{free_port()}/hepanel"}, "cannot use the database"),
        (["serve"], {"HEPANEL_PUBLIC_URL": "HTTPS://example.org"}, "must look like http://"),
        (["serve"], {"DATABASE_URL": "sqlite://hepanel.db"}, "DATABASE_URL must look like"),
        (["serve"], {"HEPANEL_REDIS_URL": "redis://localhost"}, "is it REDIS_URL?"),
        (["web"], {}, "needs DATABASE_URL, REDIS_URL, HEPANEL_SECRET_KEY"),
        (["backup", "all.zip"], {}, "this database holds no HEPanel"),
    ],
)
def test_bad_input_is_explained(tmp_path, words, variables, message):
    refused = hepanel(tmp_path, *words, **variables)
    assert refused.returncode == 2
    assert message in refused.stderr.decode()
