"""The real settings, on a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="hepanel-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["HEPANEL_DATA_DIR"] = _folder
for _name in ("DATABASE_URL", "REDIS_URL", "HEPANEL_PUBLIC_URL", "EMAIL_URL"):
    os.environ.pop(_name, None)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
