"""The fonts of charts and PDFs. They come from packages, so a report looks the same on every machine."""

from importlib.util import find_spec
from pathlib import Path

from noto_cjk_sans_jp_regular import FONT_PATH

FAMILIES = ["DejaVu Sans", "Noto Sans CJK JP"]
CJK_FILE = Path(str(FONT_PATH))


def font_folders() -> list[Path]:
    matplotlib = find_spec("matplotlib")
    assert matplotlib is not None
    return [Path(str(matplotlib.origin)).parent / "mpl-data" / "fonts" / "ttf", CJK_FILE.parent]
