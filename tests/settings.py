"""The real settings, on a data folder that is thrown away. With TEST_ON_POSTGRESQL, on a server started here."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="hepanel-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["HEPANEL_DATA_DIR"] = _folder
for _name in ("DATABASE_URL", "REDIS_URL", "HEPANEL_PUBLIC_URL", "HEPANEL_SECRET_KEY", "EMAIL_URL"):
    os.environ.pop(_name, None)
if os.environ.get("TEST_ON_POSTGRESQL"):
    from tests.postgres import Postgres

    _postgres = Postgres().start()
    atexit.register(_postgres.remove)
    os.environ["DATABASE_URL"] = _postgres.url

from config.settings import *  # noqa: E402, F403

os.environ.pop("DATABASE_URL", None)
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
