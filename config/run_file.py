"""`hepanel run`: a study file in, results out."""

import json
import os
import sys
from pathlib import Path

import django
from django.conf import settings
from django.core.management import CommandError

from methods import StudyError, compute, limits, read_study
from methods.reading import anonymous_snapshot
from reports.exports import EXPORTS, Choices
from reports.open_psa import NothingToExportError
from reports.report import Report, build_report
from reports.text_table import results_table

STANDARD_STREAM = "-"


def run_file(source: str, targets: dict[str, str], choices: Choices, *, uncertainty: bool, seed: int) -> None:
    """`targets` maps each format to the file that it goes to."""
    _check_targets(source, targets)
    if not 0 <= seed <= limits.SEED:
        raise CommandError(f"--seed must be from 0 to {limits.SEED}, not {seed}")
    report = _compute(source, uncertainty, seed)
    _write(
        {
            target: _content(report, name, choices._replace(for_excel=target != STANDARD_STREAM))
            for name, target in (targets or {"table": STANDARD_STREAM}).items()
        }
    )


def _content(report: Report, name: str, choices: Choices) -> bytes:
    if name == "table":
        return results_table(report).encode(sys.stdout.encoding, errors="replace")
    if name == "json":
        return (json.dumps(report.results, ensure_ascii=False, allow_nan=False) + "\n").encode()
    try:
        return EXPORTS[name].write(report, choices)
    except NothingToExportError as error:
        raise CommandError(f"--{name}: {error}") from None


def _check_targets(source: str, targets: dict[str, str]) -> None:
    taken = {} if source == STANDARD_STREAM else {str(Path(source).resolve()): "the study file"}
    for name, target in targets.items():
        place = target if target == STANDARD_STREAM else str(Path(target).resolve())
        if place in taken:
            raise CommandError(f"--{name} {target}: this would overwrite {taken[place]}")
        if target != STANDARD_STREAM and Path(target).is_dir():
            raise CommandError(f"--{name} {target}: this is a folder; name a file")
        taken[place] = f"the output of --{name}"


def _compute(source: str, uncertainty: bool, seed: int) -> Report:
    try:
        with sys.stdin.buffer if source == STANDARD_STREAM else Path(source).open("rb") as file:
            study = read_study(file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise CommandError(f"{source}: {error.strerror}") from None
    except StudyError as error:
        raise CommandError("\n         ".join(f"{source}: {fault}" for fault in error.faults)) from None
    if not settings.configured:
        # The reports need Django for their wording only, and the real settings would create a data folder.
        settings.configure(USE_I18N=False)
        django.setup()
    return build_report(anonymous_snapshot(study), compute(study, uncertainty=uncertainty, seed=seed))


def _write(contents: dict[str, bytes]) -> None:
    """Write every file aside first, so that a failure leaves none behind."""
    drafts: dict[Path, Path] = {}
    streams = {target: content for target, content in contents.items() if _is_stream(target)}
    try:
        for target in contents.keys() - streams.keys():
            path = Path(target).resolve()
            drafts[path] = path.with_name(f".{path.name}.{os.getpid()}.part")
            drafts[path].write_bytes(contents[target])
        for target, content in streams.items():
            with sys.stdout.buffer if target == STANDARD_STREAM else Path(target).open("wb") as stream:
                stream.write(content)
        for path, draft in drafts.items():
            target = str(path)
            draft.replace(path)
    except OSError as error:
        raise CommandError(f"cannot write {target}: {error.strerror}") from None
    finally:
        for draft in filter(Path.exists, drafts.values()):
            draft.unlink()


def _is_stream(target: str) -> bool:
    """Devices and pipes must be written to, never replaced."""
    return target == STANDARD_STREAM or (Path(target).exists() and not Path(target).is_file())
