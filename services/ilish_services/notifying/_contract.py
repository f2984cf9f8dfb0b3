"""The notifier hook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, TypeVar

from ilish import Row, Settings, hookspec

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Notice:
    """It leaves the office, so it quotes no rows. `subject` is one line with none of the users' text."""

    kind: Literal["changes", "failure"]
    subject: str
    text: str
    changes: list[Row] = field(default_factory=list)


class UndeliveredError(Exception):
    """A server answered, and did not take a notice for everyone.

    `later` and `never` are the addresses that it refused for now and for good. With neither, it refused
    the notice itself for good.
    """

    def __init__(self, why: str, later: Sequence[str] = (), never: Sequence[str] = ()) -> None:
        super().__init__(why)
        self.later, self.never = list(later), list(never)


class Notifier(ABC, Generic[S]):
    """Its settings are the table [notify.NAME]."""

    name: ClassVar[str]
    settings: type[S]

    @abstractmethod
    def send(self, notice: Notice, settings: S) -> None:
        """Raise if it was not delivered, and it is tried again later. Give up within a minute."""


class Hooks:
    """What a package in the entry-point group `ilish.notifiers` implements."""

    @hookspec
    def ilish_notifiers(self) -> Iterable[Notifier[Any]]:
        """Return the package's notifiers."""
        raise NotImplementedError
