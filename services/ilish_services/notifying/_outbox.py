"""The notices that wait to be sent, as numbered files."""

import logging
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from ilish_services._home import read_note, write_note
from ilish_services.notifying._contract import Notice

_log = logging.getLogger("ilish")
_MOST_WAITING = 200


@dataclass(frozen=True)
class Letter:
    """A notice for one notifier. `to` narrows its addresses. `was_slow` says that the last try timed out."""

    notifier: str
    notice: Notice
    to: list[str] | None = None
    why: str = ""
    was_slow: bool = False


class Outbox:
    def __init__(self, folder: Path) -> None:
        self._folder, self._refused = folder, folder / "refused"

    def waiting(self) -> list[Path]:
        """Oldest first, by number. Format 1 numbered them by the clock."""
        return sorted(self._folder.glob("*.json"), key=_number)

    def refused(self) -> list[Path]:
        return sorted(self._refused.glob("*.json"), key=_number)

    def put(self, letter: Letter, path: Path | None = None) -> None:
        about = {"to": letter.to, "why": letter.why, "was_slow": letter.was_slow}
        write_note(path or self._next(self._folder), [letter.notifier, asdict(letter.notice), about])

    def put_refused(self, letter: Letter) -> None:
        self.put(letter, self._next(self._refused))

    def letters(self) -> dict[Path, Letter]:
        """Those that cannot be read, and the oldest of too many, are set aside."""
        paths, found = self.waiting(), {}
        for place, path in enumerate(paths):
            if place >= len(paths) - _MOST_WAITING and (letter := read_letter(path)):
                found[path] = letter
                continue
            _log.error("The notice %s is damaged, or has waited too long. It is set aside.", path.name)
            with suppress(OSError):
                self._refused.mkdir(exist_ok=True)
                path.replace(self._next(self._refused))
        return found

    def _next(self, folder: Path) -> Path:
        number = max(map(_number, [*self.waiting(), *self.refused()]), default=0) + 1
        return folder / f"{number:06d}.json"


def read_letter(path: Path) -> Letter | None:
    try:
        notifier, fields, *about = read_note(path)
        return Letter(str(notifier), Notice(**fields), **dict(*about))
    except (TypeError, ValueError):
        return None


def _number(path: Path) -> int:
    return int(path.stem) if path.stem.isdecimal() else 0
