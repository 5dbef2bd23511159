import logging

from config.logs import SecretHidingFormatter


def test_a_links_secret_is_kept_out_of_the_log():
    record = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (f"/answer/{'a1' * 24}/3/save/",)})
    assert SecretHidingFormatter().format(record).endswith("Internal Server Error: /answer/…/3/save/")
