import sqlite3
from contextlib import closing

from tests.any_method import answered
from tests.deployment.compose import Team
from tests.processes import Server, hepanel
from tests.studies import case


def everything(site, path, run):
    parts = [path, *(path + part for part in ("export/", "history/", "members/")), f"runs/{run}/"]
    return [site.call("GET", part) for part in parts], site.call("GET", path + "experts/E1/link/")["link"].split("/")[
        -2
    ]


def succeed(site, *words):
    done = hepanel(site.folder, *words, **site.extra)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def test_an_installation_moves_from_sqlite_to_postgresql_and_back(server, tmp_path_factory):
    server.sign_in_by_token()
    path = server.upload(answered("plts-cream"))
    run = server.finished_run(server.call("POST", path + "runs/")["id"])["id"]
    before, first, second = everything(server, path, run), server.folder / "first.zip", server.folder / "second.zip"
    succeed(server, "backup", first)
    key = (server.folder / "data" / "secret-key").read_text()
    with Team(tmp_path_factory.mktemp("team"), HEPANEL_SECRET_KEY=key) as team:
        assert "differs" not in succeed(team, "restore", first)
        team.token = server.token
        assert everything(team, path, run) == before
        assert team.finished_run(team.queue_run(case("roll-up-complete")))["status"] == "done"
        assert b"in use already" in hepanel(team.folder, "restore", first, **team.extra).stderr
        succeed(team, "backup", second)
    again = Server(tmp_path_factory.mktemp("again"))
    (again.folder / "cut.zip").write_bytes(second.read_bytes()[:-100])
    assert b"is damaged" in hepanel(again.folder, "restore", "cut.zip").stderr
    assert "links have changed" in succeed(again, "restore", second)
    assert not list(again.folder.glob("data/before-*"))
    with again:
        again.token = server.token
        assert everything(again, path, run)[0] == before[0]


def test_sqlite_is_copied_before_it_is_upgraded_and_a_newer_one_is_left_alone(tmp_path):
    server, folder = Server(tmp_path), tmp_path / "data"
    server.sign_in_by_token()
    succeed(server, "migrate", "sessions", "zero")
    with server:
        (copy,) = folder.glob("before-upgrade-*")
    with closing(sqlite3.connect(copy)) as old, closing(sqlite3.connect(folder / "hepanel.sqlite3")) as new:
        assert old.execute("SELECT email FROM elicitation_user").fetchall() == [("analyst@example.org",)]
        count = "SELECT COUNT(*) FROM sqlite_master WHERE name = 'django_session'"
        assert [one.execute(count).fetchone()[0] for one in (old, new)] == [0, 1]
        new.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('elicitation', '9999_x', '2026-01-01')")
        new.commit()
    assert b"from a newer HEPanel" in hepanel(tmp_path, "migrate").stderr
