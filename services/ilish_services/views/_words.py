"""Messages and figures in one language."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from ilish._contract.wording import number

LANGUAGES = {"en": "English", "bn": "বাংলা"}


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every message, under a key such as "status.healthy"."""
    messages: dict[str, str] = {}
    for file in sorted((files(__package__) / "locales" / language).iterdir(), key=lambda file: file.name):
        for section, texts in tomllib.loads(file.read_text(encoding="utf-8")).items():
            messages |= {f"{section}.{name}": text for name, text in texts.items()}
    return messages


class Words:
    """Call it with a key and the values for the message's blanks."""

    def __init__(self, language: str = "en") -> None:
        self.language, self._messages = language, catalogue(language)
        self._digits = str.maketrans("0123456789", self._messages["format.digits"])

    def __call__(self, key: str, /, **values: Any) -> str:
        return self._messages[key].format(**{name: self.number(value) for name, value in values.items()})

    def named(self, section: str, name: str) -> str:
        """A name that a plugin may have made up is shown as it is."""
        return self._messages.get(f"{section}.{name}") or name[:1].upper() + name[1:].replace("_", " ")

    def _title(self, fit: Mapping[str, Any]) -> str:
        """A method's own title is its English one, and serves for any that has no message."""
        own: str = fit["title"]
        return own if self.language == "en" else self._messages.get(f"title.{fit['method']}", own)

    def _known(self, name: str, *sections: str) -> str:
        """The message of this name in the first of these sections to have one, or else the name."""
        return next(filter(None, (self._messages.get(f"{section}.{name}") for section in sections)), name)

    def section(self, section: str) -> list[str]:
        return [text for key, text in self._messages.items() if key.startswith(f"{section}.")]

    def number(self, value: Any) -> str:
        """Text is left alone, so that a name keeps its own digits."""
        if isinstance(value, bool):
            return self._messages["format.yes" if value else "format.no"]
        return value if isinstance(value, str) else number(value).translate(self._digits)

    def count(self, value: int) -> str:
        return f"{value:,}".translate(self._digits)

    def share(self, value: float) -> str:
        return f"{value:.0%}".translate(self._digits)

    def chance(self, probability: float) -> str:
        """It never claims certainty."""
        if 0.01 <= probability <= 0.99:
            return self.share(probability)
        return self._messages["format.under_1" if probability < 0.01 else "format.over_99"]

    def date(self, moment: str) -> str:
        return moment[:10].translate(self._digits)

    def years(self, span: Mapping[str, Any]) -> str:
        years = sorted({span["first_year"], span["last_year"]} - {None})
        return "\N{EN DASH}".join(map(self.number, years))

    def indicator(self, name: str, value: float | None) -> str:
        return "?" if value is None else self.share(value) if name == "spr" else self.number(round(value, 2))
