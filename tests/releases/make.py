"""`python -m tests.releases.make` keeps what this version stores, in a folder of its name. Never change an old one."""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from methods import __version__
from methods.registry import METHODS
from tests.any_method import answered, first_lever, with_measures
from tests.processes import Server, hepanel

# Made up for these files, and the key to nothing else.
KEY = {"HEPANEL_SECRET_KEY": "made-up-key-of-the-release-fixtures-0123456789-abcdefghij"}


def every_method():
    sources = [with_measures(answered(method), (first_lever(answered(method)), 0.5)) for method in METHODS]
    assessments = [one["assessments"][0] | {"id": method} for method, one in zip(METHODS, sources, strict=True)]
    assessments[0]["answers"][0] |= {"comment": "Wind makes it hard to hear.", "hidden": True, "on_paper": True}
    return sources[0] | {"description": "All answers are made up.", "dependence": "low", "assessments": assessments}


def main():
    target, source = Path(__file__).with_name(__version__), every_method()
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), **KEY) as server:
        server.sign_in_by_token()
        path = server.upload(source)
        server.call("PATCH", path + "experts/E1/", {"name": "Fitter", "email": "fitter@example.org"})
        server.call("POST", path + "invitations/", {"role": "reviewer"})
        run = server.finished_run(server.call("POST", path + "runs/", {"uncertainty": True})["id"])
        server.call("POST", path + "assessments/z-heart/rounds/", {})
        known = {"token": server.token, "study": path, "run": run["id"], "sha256": run["sha256"]}
        known["link"] = server.call("GET", path + "experts/E1/link/")["link"].removeprefix(server.address)
        known["totals"] = {key: one["total"]["hep"] for key, one in run["results"]["assessments"].items()}
        (target / "known.json").write_text(json.dumps(known, indent=1) + "\n")
        (target / "study.json").write_text(json.dumps(server.call("GET", path + "export/")) + "\n")
        assert hepanel(server.folder, "backup", target / "backup.zip", **KEY).returncode == 0
        with closing(sqlite3.connect(server.folder / "data" / "hepanel.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(server.folder / "hepanel.sqlite3")])
        shutil.make_archive(target / "database", "zip", server.folder, "hepanel.sqlite3")


if __name__ == "__main__":
    main()
