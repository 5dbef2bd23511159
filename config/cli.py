"""The hepanel command. Each subcommand imports what it needs, so that `run` touches no database."""

import argparse
import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.management import CommandError, call_command, execute_from_command_line

from methods import ComputationError, __version__

BAD_INPUT = 2
_DJANGO_COMMANDS = ("changepassword", "check", "makemessages", "makemigrations", "migrate", "shell")


_FILES = {
    "json": "the results as JSON",
    "csv": "the results as CSV",
    "answers-csv": "the answers as CSV",
    "pdf": "the report",
    "xlsx": "an Excel workbook",
    "open-psa": "the fault trees",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    words = sys.argv[1:]
    try:
        if words and words[0] in _DJANGO_COMMANDS:
            execute_from_command_line()
        else:
            arguments = _parser().parse_args(words)
            arguments.command(arguments)
    except (CommandError, ImproperlyConfigured, ComputationError) as error:
        print(f"hepanel: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, ComputationError) else BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(130)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "hepanel",
        description="Human reliability analysis by a panel of experts.",
        epilog="To set a forgotten password: hepanel changepassword EMAIL",
    )
    parser.add_argument("--version", action="version", version=f"HEPanel {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the pages and run the jobs")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="(default: %(default)s)")
    serve.set_defaults(command=_serve)

    run = commands.add_parser("run", help="compute a study file, with no server or database")
    run.add_argument("study", metavar="STUDY.json", help="the study file, or - for standard input")
    run.add_argument("--answers", metavar="TABLE", help="take the answers from this CSV file or workbook")
    run.add_argument("--sheet", default="", help="for --answers, where several sheets hold answers")
    run.add_argument("--encoding", default="", help="for --answers, the code page of an old file, such as cp1251")
    for name, content in _FILES.items():
        run.add_argument(f"--{name}", dest=name, metavar="FILE", help=f"write {content} here; - is standard output")
    run.add_argument("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    run.add_argument("--uncertainty", action="store_true", help="also work out how sure the HEPs are; takes longer")
    run.add_argument("--seed", type=int, default=0, help="for --uncertainty (default: %(default)s)")
    run.add_argument(
        "--brief", action="store_true", help="leave each task's working and the attached input out of the PDF"
    )
    run.set_defaults(command=_run)

    token = commands.add_parser("token", help="print a new API token, creating the account if need be")
    token.add_argument("email", metavar="EMAIL")
    token.set_defaults(command=_token)
    return parser


def _start_django() -> None:
    try:
        django.setup()
    except OSError as error:
        raise CommandError(f"cannot use the data folder: {error}. Set HEPANEL_DATA_DIR to another.") from None


def _serve(arguments: argparse.Namespace) -> None:
    _start_django()
    from config.serve import serve

    serve(arguments.host, arguments.port)


def _run(arguments: argparse.Namespace) -> None:
    from config.run_file import run_file

    run_file(arguments, {name: getattr(arguments, name) for name in _FILES if getattr(arguments, name)})


def _token(arguments: argparse.Namespace) -> None:
    _start_django()
    from elicitation.services.accounts import issue_api_token

    call_command("migrate", verbosity=0, interactive=False)
    try:
        token = issue_api_token(arguments.email)
    except ValidationError:
        raise CommandError(f"“{arguments.email}” is not an email address") from None
    print(f"A new API token for {arguments.email}. It is shown only now:\n{token}")
