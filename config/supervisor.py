"""Keep one worker running beside the server, and see that no job is left waiting."""

import logging
import subprocess
import sys
import threading

from django.db import connection

from elicitation.services import invitations, jobs, mail

logger = logging.getLogger(__name__)

_CHECK_SECONDS = 0.5
_CHECKS_BETWEEN_REMINDERS = 10


class Supervisor(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._stopping = threading.Event()
        self._worker: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        checks = 0
        while not self._stopping.is_set():
            try:
                if self._worker is None or self._worker.poll() is not None:
                    jobs.release_orphans()
                    mail.release_orphans()
                    self._start_worker()
                    checks = 0
                # A busy worker cannot answer, and the calls would only pile up.
                if checks % _CHECKS_BETWEEN_REMINDERS == 0 and not jobs.is_busy():
                    jobs.ring_for_waiting_runs()
                    invitations.remind_before_deadlines()
                    mail.ring_for_due_mail()
            except Exception:  # Whatever it was, this thread must live on.
                logger.exception("The jobs could not be checked; trying again.")
                connection.close()
            checks += 1
            self._stopping.wait(_CHECK_SECONDS)

    def stop(self) -> None:
        self._stopping.set()
        self.join(timeout=5)
        if self._worker is not None:
            # A run that is cut short is queued again at the next start.
            self._worker.kill()
            self._worker.wait()

    def _start_worker(self) -> None:
        if self._worker is not None:
            logger.warning("The worker ended with status %s; starting another.", self._worker.returncode)
        # It ends when its standard input closes, so it cannot outlive the server. In a session of its own it
        # does not see Ctrl-C, and -P keeps a folder named "config" in the working directory off its path.
        command = [sys.executable, "-P", "-m", "config.worker"]
        self._worker = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
