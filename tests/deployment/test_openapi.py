"""Schemathesis against a real server, on a study that has something behind every address."""

import json
import os
import subprocess
from pathlib import Path

from tests.any_method import answered, with_measures
from tests.processes import HEPANEL

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_no_server_error_and_no_mismatch_with_the_schema(server, tmp_path):
    server.sign_in_by_token()
    source = with_measures(answered("fahp-bn"), ("S1", 0.5))
    run = server.finished_run(server.queue_run(source))["id"]
    study = server.request("GET", "/api/v1/studies/")[1]["results"][0]["id"]
    known = {"study_id": study, "run_id": run, "task": "T1", "expert": "E1", "assessment": "a", "measure": "M1"}
    known |= {"number": 1, "name": "power-plant"}
    lines = [f'"path.{name}" = {json.dumps(value)}' for name, value in known.items()]
    (tmp_path / "schemathesis.toml").write_text("\n".join(["[parameters]", *lines]))
    command = [Path(HEPANEL).with_name("schemathesis"), "run", f"{server.address}/api/v1/schema/?format=json"]
    command += ["--header", f"Authorization: Token {server.token}", "--checks", CHECKS, "--seed", "1", "--no-color"]
    command += [
        "--phases",
        os.environ.get("FUZZ_PHASES", "fuzzing"),
        "--max-examples",
        os.environ.get("FUZZ_EXAMPLES", "6"),
    ]
    command += ["--suppress-health-check", "all", "--generation-database", "none", "--warnings", "off"]
    # What takes the study or the token away comes last, or the rest would meet nothing but refusals.
    ending = "^(delete|remove|revoke|archive|change_role)"
    for part in (["--exclude-operation-id-regex", ending], ["--include-operation-id-regex", ending]):
        done = subprocess.run(command + part, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-6000:] + server.output[-4000:]
    assert "Traceback" not in server.output
