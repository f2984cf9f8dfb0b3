"""Decides whether a row of lengths is one fish, or has a count."""

from collections import Counter

from ilish import shortlist
from ilish_warehouse._questions import Choice
from ilish_warehouse.reading._plan import UNUSED
from ilish_warehouse.reading.layouts import _vocabulary as vocabulary
from ilish_warehouse.reading.layouts._draft import Draft, mapping, quoted
from ilish_warehouse.reading.layouts._headings import Heading

_LONG_RUN = 8  # counts that rise by one for so many rows are no coincidence


def settle_count(draft: Draft) -> None:
    if draft.value == "count" or "count" in draft.constants:
        return None
    named = sorted(
        draft.having("count"), key=lambda item: (not item.mapped, item.family == "share", item.rank)
    )
    named = [item for item in named if not _is_serial(draft, item)]
    if draft.questions and draft.questions[-1].topic == "count":
        return None
    # Beside percentages, a number that stays the same through a sample is its size.
    shares = [item for item in named if item.family == "share"]
    if shares and named[0] != shares[0] and not named[0].mapped and _is_per_sample(draft, named[0]):
        draft.take("#sample_size", named.pop(0), "it is the same throughout each sample")
    if named:
        rivals = [
            item
            for item in named
            if (item.mapped, item.rank, item.family) == (named[0].mapped, named[0].rank, named[0].family)
        ]
        if len(rivals) > 1:
            text = f"{shortlist(quoted(rivals))} could each be the count. Which is to be read?"
            draft.ask("rivals", text, [mapping(item, "count") for item in rivals], "count")
        return draft.take("count", named[0])
    if doubtful := [item for item in draft.spare if _could_count(draft, item)]:
        choices = [mapping(item, "count", f"'{item.text}' counts the fish") for item in doubtful]
        choices.append(Choice("each row is one fish", {"columns": {item.text: UNUSED for item in doubtful}}))
        if not _is_table(draft):
            choices.insert(0, choices.pop())
        return draft.ask(
            "count", f"Is each row one fish, or does {' or '.join(quoted(doubtful))} count them?", choices
        )
    draft.constants["count"] = "1"
    return None


def _is_serial(draft: Draft, heading: Heading) -> bool:
    values = draft.values(heading)
    if heading.mapped or draft.is_strict or not values.are_whole or len(values.numbers) < 2:
        return False
    is_weak, rows = heading.rank >= vocabulary.WEAK_COUNT, len(values.numbers)
    if (
        is_weak
        and (values.are_serial or values.run == 1)
        and (rows > 5 or not _is_table(draft) or values.numbers[0] > 100)
    ):
        draft.evidence[heading] = "it numbers the rows"
        draft.say("note", f"'{heading.text}' numbers the rows, so it is not read as a count.")
        return True
    is_rising = values.numbers == sorted(set(values.numbers)) and rows >= 4 and not _is_table(draft)
    if (is_weak and (values.run == 1 or is_rising or values.are_serial)) or (
        values.run >= 0.9 and rows >= _LONG_RUN
    ):
        choices = [
            mapping(heading, "serial", "a serial number"),
            mapping(heading, "count", "a count of fish"),
        ]
        draft.ask("count", f"'{heading.text}' rises from row to row. What is it?", choices, heading.text)
        return True
    return False


def _samples(draft: Draft) -> list[tuple[str, ...]]:
    """For each row, all that tells its sample. A blank is taken to repeat the value above."""
    labels = [
        item for name, item in draft.taken.items() if name not in ("length_cm", "#upper", "count", "bin_cm")
    ]
    labels += [item for item in draft.spare if item.role in vocabulary.PARTS or draft.values(item).are_words]
    rows: list[tuple[str, ...]] = [("",) * len(labels)]
    for row in range(draft.block.sample.height):
        cells = (draft.values(item).cells[row] for item in labels)
        rows.append(tuple(cell or above for cell, above in zip(cells, rows[-1], strict=True)))
    return rows[1:]


def _is_per_sample(draft: Draft, heading: Heading) -> bool:
    samples = _samples(draft)
    return (
        len(set(zip(samples, draft.values(heading).cells, strict=True))) == len(set(samples)) < len(samples)
    )


def _is_table(draft: Draft) -> bool:
    """A table of frequencies has each length once in a sample, and in order."""
    lengths = draft.values(draft.taken["length_cm"])
    pairs = list(zip(_samples(draft), lengths.cells, strict=True))
    if len(set(pairs)) < 0.9 * len(pairs):
        return False
    if len(lengths.numbers) < len(pairs):
        return True
    falls = sum(
        pairs[row][0] == pairs[row - 1][0] and lengths.numbers[row] < lengths.numbers[row - 1]
        for row in range(1, len(pairs))
    )
    return falls <= 0.1 * len(pairs)


def _could_count(draft: Draft, heading: Heading) -> bool:
    values = draft.values(heading)
    if heading.mapped or not values.are_numbers or values.are_years or min(values.numbers) < 0:
        return False
    if heading.role in ("catch", "total", "value", "tally") and heading.family is None:
        return heading.role != "catch" or _is_table(draft)
    if (
        heading.role
        or heading.family not in (None, "number", "share", "factor")
        or heading.text.startswith("_")
    ):
        return False
    if heading.mentions(vocabulary.NOT_COUNTS) and heading.family != "number":
        return False
    if values.are_serial or set(values.numbers) == {1} or len(values.filled) < len(values.cells) / 2:
        return False
    if len(values.cells) > 2 and _is_per_sample(draft, heading):
        return False
    is_tally = values.are_whole and Counter(values.numbers)[1] >= 0.3 * len(values.numbers)
    return is_tally or _is_table(draft)
