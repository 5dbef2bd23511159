"""The Celery worker that `hepanel serve` runs as its child."""

import os
import sys
import threading

from kombu.transport import sqlalchemy

from config.celery import app


def _exit_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    threading.Thread(target=_exit_with_the_server, daemon=True).start()
    # Not given as a transport option: this transport hands those to SQLAlchemy, which refuses it.
    sqlalchemy.Transport.polling_interval = 0.05
    # The server has run Django's checks already.
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
    app.worker_main(["--quiet", "worker", "--pool=solo", *quiet])


if __name__ == "__main__":
    main()
