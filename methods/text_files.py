"""The one place where a file's bytes become text."""

import json

from methods.errors import StudyError


def decode_text(content: bytes) -> str:
    """UTF-8, or UTF-16 or -32 as told by a byte-order mark or by the zero bytes of the first characters."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise StudyError.at((), f"line {line}: the text is not UTF-8; save the file as UTF-8") from None
    if not text.strip():
        raise StudyError.at((), "the file is empty")
    return text
