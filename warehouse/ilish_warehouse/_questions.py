"""What a file does not settle by itself. An answer is a few reading options, and so also a few flags."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ilish import IlishError

Answer = Mapping[str, Any]  # fields of ReadOptions

_OWN_FLAGS = ("stock", "gear", "date")
_PAIR_FLAGS = {"columns": "--map", "units": "--unit", "layouts": "--layout"}


@dataclass(frozen=True)
class Choice:
    label: str
    answer: Answer


@dataclass(frozen=True)
class Question:
    """The first choice is the likely one, unless `likely` is false.

    `topic` and `about` tell questions apart. `typed` is the option, and the key within it, that takes an
    answer in the user's own words, and `example` shows the form of one.
    """

    topic: str
    text: str
    choices: Sequence[Choice] = ()
    about: str = ""
    likely: bool = True
    typed: tuple[str, ...] = ()
    example: str = ""
    sheet: str | None = None

    @property
    def likely_answer(self) -> Answer | None:
        return self.choices[0].answer if self.likely and self.choices else None

    def typed_answer(self, text: str) -> Answer:
        option, *key = self.typed
        return {option: {key[0]: text} if key else text}

    def __str__(self) -> str:
        ways = [f"{command(flags(choice.answer))} ({choice.label})" for choice in self.choices]
        if self.typed:
            ways.append(command(flags(self.typed_answer(self.example))))
        return f"{self.text} Answer with {', or '.join(ways)}." if ways else self.text


@dataclass(eq=False)
class UnsureError(IlishError):
    """Reading stops until these are answered."""

    questions: Sequence[Question] = field(default_factory=list)

    def __str__(self) -> str:
        return " ".join(map(str, self.questions))


def joined(earlier: Answer, later: Answer) -> dict[str, Any]:
    """Both answers. Where they differ, the later stands."""
    both = dict(earlier)
    for name, value in later.items():
        if isinstance(value, Mapping):
            both[name] = {**both.get(name, {}), **value}
        elif isinstance(value, list | tuple):
            both[name] = list(dict.fromkeys([*both.get(name, ()), *value]))
        else:
            both[name] = value
    return both


def flags(answer: Answer) -> list[str]:
    """The arguments of `ilish load` that give this answer."""
    words: list[str] = []
    for name, value in answer.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "values":
            for column, text in value.items():
                words += [f"--{column}", text] if column in _OWN_FLAGS else ["--set", f"{column}={text}"]
        elif name in _PAIR_FLAGS:
            words += [word for key, text in value.items() for word in (_PAIR_FLAGS[name], f"{key}={text}")]
        elif isinstance(value, list | tuple):
            words += [word for text in value for word in (flag, text)]
        elif isinstance(value, bool):
            words += [flag] * value
        else:
            words += [flag, f"{value:g}" if isinstance(value, float) else str(value)]
    return words


def command(words: Iterable[str]) -> str:
    """The words as a shell takes them. Double quotes serve on Windows too, so they are used where safe."""
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    word = re.sub(r"[\r\n\t]", " ", word)  # headers are matched whatever their spaces
    if re.fullmatch(r"[\w./:+-]+", word):
        return word
    if os.name == "nt":
        return '"' + word.replace('"', '""') + '"'
    return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
