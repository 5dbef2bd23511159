"""What a table may call the choices of one setting, such as HEART's types or conditions."""

import re
from functools import cached_property

from elicitation.sheets.names import Names, fold
from methods.fields import Field

_STEM_LENGTH = 5
_FILLERS = {"the", "and", "for", "with", "that", "from", "than", "not", "are", "too", "task", "what", "there", "which"}


def role_of(setting: Field) -> str:
    return " ".join(map(str, setting.path))


class Vocabulary:
    def __init__(self, setting: Field) -> None:
        self.setting = setting
        self.role = role_of(setting)
        self.noun = setting.label.lower().removesuffix("s")
        self.values = {str(choice.value): choice.value for choice in setting.choices}
        self.labels = {str(choice.value): choice.label for choice in setting.choices}
        self.figures = setting.figure.values if setting.figure else {}
        self.prefixes = sorted([*setting.headings, self.role], key=len, reverse=True)

    @cached_property
    def names(self) -> Names:
        setting = self.setting
        aliases = {}
        for choice in setting.choices:
            key = str(choice.value)
            codes = [key, *(other for other, meant in setting.synonyms if meant == key and other not in self.values)]
            prefixed = [f"{prefix} {code}" for prefix in self.prefixes for code in codes]
            aliases[key] = [
                *codes[1:],
                choice.label,
                choice.label.partition(": ")[2],
                choice.short,
                choice.brief,
                *prefixed,
            ]
        return Names(self.noun, aliases)

    def named(self, text: str) -> str:
        """The one choice that the text names exactly, or nothing."""
        found = self.names.matches(text)
        return found[0] if len(found) == 1 else ""

    @cached_property
    def _stems(self) -> dict[str, set[str]]:
        choices = self.setting.choices
        return {str(choice.value): _stems(" ".join([choice.label, choice.short, *choice.terms])) for choice in choices}

    def likeness(self, words: str) -> dict[str, int]:
        """For each choice, how many of the words it shares. The likeliest come first."""
        stems = _stems(words)
        counts = {key: len(stems & own) for key, own in self._stems.items()}
        return dict(sorted(counts.items(), key=lambda pair: -pair[1]))

    def describes(self, words: str, key: str) -> bool:
        """Whether the words fit this choice at least as well as any other."""
        if named := self.named(words):
            return named == key
        counts = self.likeness(words)
        return counts[key] == max(counts.values()) > 0

    def likeliest(self, words: str) -> str:
        best, count = next(iter(self.likeness(words).items()))
        return self.named(words) or (best if count else "")


def _stems(text: str) -> set[str]:
    words = map(fold, re.findall(r"[^\W\d]{3,}", text[:1000]))
    return {word[:_STEM_LENGTH] for word in words if word not in _FILLERS}
