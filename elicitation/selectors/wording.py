"""The methods' questions as an expert reads them: in their language, and in the study's own words."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache

from django.utils import translation

from elicitation.models.studies import Language
from methods.wording import Phrase

# The translations keep the methods' words apart from the pages', so that a state named "Next" stays as it is.
QUESTION_CONTEXT = "question"
PLACEHOLDER = re.compile(r"\{(\w+)\}")

_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_ISOLATED = re.compile("\u2068[^\u2068\u2069]*\u2069")
_WORD = re.compile(r"[^\W\d_]+")


class Wording:
    """Call it with English text from `methods`. Text that it does not know, such as a user's, comes back as it is."""

    do_not_call_in_templates = True

    def __init__(self, language: str, reworded: Mapping[str, str] | None = None) -> None:
        self.language = language
        self.reworded = reworded or {}

    def __call__(self, text: str, /, **parts: str) -> str:
        if isinstance(text, Phrase):
            parts = {name: self(part) for name, part in text.parts.items()}
            text = text.pattern
        said = self.reworded.get(text) or shipped_translation(text, self.language)
        if not parts:
            return said
        # Not str.format, which would run an analyst's text as a pattern of its own.
        shown = {name: self.isolate(part) for name, part in parts.items()}
        return PLACEHOLDER.sub(lambda found: shown.get(found[1], found[0]), said)

    def isolate(self, text: str) -> str:
        """Keep text in its own order inside a line that may run the other way."""
        if is_right_to_left(self.language) or _RIGHT_TO_LEFT.search(text):
            # Broken over two lines that run leftward, 1.6 × 10⁻⁴ would read as × 1.6 and 10⁻⁴.
            unbroken = text.replace(" × ", "\u00a0×\u00a0")
            return f"\u2068{with_direction(unbroken)}\u2069"
        return text


def with_direction(text: str) -> str:
    """Browsers take a text's direction from its first letter, which is wrong for Persian that starts with "PLC".

    This goes by most of its words instead, and puts an invisible mark in front where that differs.
    """
    if not _RIGHT_TO_LEFT.search(text):
        return text
    outer = text
    while _ISOLATED.search(outer):
        outer = _ISOLATED.sub(" ", outer)
    outer_words = _WORD.findall(outer)
    words = outer_words or _WORD.findall(text)
    runs_leftward = 2 * sum(1 for word in words if _RIGHT_TO_LEFT.match(word)) >= len(words)
    # A mail program skips an isolated name when it looks for the first letter, and a browser does not.
    first_words = [*outer_words[:1], *_WORD.findall(text)[:1]]
    if outer_words and all(runs_leftward == bool(_RIGHT_TO_LEFT.match(word)) for word in first_words):
        return text
    return ("\u200f" if runs_leftward else "\u200e") + text


def is_right_to_left(language: str) -> bool:
    return translation.get_language_info(language)["bidi"]


@lru_cache(maxsize=10_000, typed=True)
def shipped_translation(text: str, language: str) -> str:
    if language == Language.ENGLISH or not text:
        return text
    with translation.override(language):
        return translation.pgettext(QUESTION_CONTEXT, text)


@cache
def in_every_language(message: str) -> list[str]:
    """A page's or a workbook's own words, for recognizing them when they come back."""
    versions = []
    for language in Language.values:
        with translation.override(language):
            versions.append(translation.gettext(message))
    return versions


def patterns_of(text: str) -> list[str]:
    """The pieces of a text that are translated or reworded, each by itself."""
    if isinstance(text, Phrase):
        return [text.pattern, *(piece for part in text.parts.values() for piece in patterns_of(part))]
    return [text]
