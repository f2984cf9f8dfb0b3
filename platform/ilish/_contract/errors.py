"""The error that users can fix, and the wording that helps them fix it."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches


class IlishError(Exception):
    """A mistake in the user's input. The message names the cause and the remedy."""


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice most like `word`, ignoring case, if its likeness (0 to 1) reaches `cutoff`."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else lists the choices."""
    options = sorted(choices)
    if match := closest(word, options):
        return f"Did you mean '{match}'?"
    return f"Choose from: {shortlist(options, most=20)}." if options else "There are none to choose from."


def shortlist(items: Iterable[object], most: int = 5) -> str:
    """Join the first few items and count the rest."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def obstacles(prepare: Callable[..., object], *arguments: object) -> list[str]:
    """For `Method.missing`: why the step that prepares a fit refuses, so that the two cannot differ."""
    try:
        prepare(*arguments)
    except IlishError as error:
        return [str(error)]
    return []
