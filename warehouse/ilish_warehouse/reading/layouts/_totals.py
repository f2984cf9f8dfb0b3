"""Finds the catches that are sums of other rows, by their names and by their figures."""

import re
from collections.abc import Hashable, Sequence

import polars as pl

from ilish import shortlist
from ilish.fishery._subtotals import is_named_total, parts_of
from ilish_warehouse._problems import Severity
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._cells import MISSING, TOTAL
from ilish_warehouse.reading._extract import Batch
from ilish_warehouse.reading.layouts._draft import Draft

_TIMES = ("date", "month", "day", "quarter")
_MOST_LABELS = 60  # more are not searched for a total that has no name
_HINT = re.compile(r"(?i)\b(all|both|combined|overall|national|whole)\b")  # too weak to name a total
_ANSWERS = {
    "skip": "a total, to be passed over",
    "whole": "a total, to be read in place of its parts",
    "keep": "a catch of its own, to be added",
}


class Totals:
    def __init__(self, draft: Draft, batch: Batch, rows: pl.DataFrame) -> None:
        self._draft, self._batch, self._answer = draft, batch, draft.options.totals
        self._labels = ["stock", "fleet", *batch.extract._parts]
        parts = (batch.text[name].replace(MISSING, None) for name in batch.extract._parts)
        self._rows = rows.select("stock", "fleet", "year", "catch_t", *parts).with_columns(
            pl.col(self._labels).fill_null("")
        )
        self._names = {
            column: self._rows[column].unique(maintain_order=True).to_list() for column in self._labels
        }
        self._named = {column: list(filter(is_named_total, names)) for column, names in self._names.items()}
        is_named = pl.any_horizontal(pl.col(column).is_in(names) for column, names in self._named.items())
        self._is_plain = self._rows.select(~is_named).to_series()
        self._dropped = pl.repeat(False, rows.height, eager=True)

    def find(self) -> pl.Series:
        """The rows to pass over."""
        for column, names in self._named.items():
            for name in names:
                self._check_named(column, name)
        for column in self._labels[2:]:
            if "" in self._names[column] and len(self._names[column]) > 1:
                self._check_blank(column)
        for column in self._labels[1:]:
            if column not in _TIMES and 2 < len(self._names[column]) <= _MOST_LABELS:
                self._check_unnamed(column)
        return self._dropped

    def _keys(self, column: str, is_own: pl.Series) -> list[str]:
        """What a total shares with its parts: the year, and every other label that it fills in."""
        own = self._rows.filter(is_own)
        others = (name for name in self._labels if name != column)
        return [
            "year",
            *(
                name
                for name in others
                if all(cell and not is_named_total(cell) for cell in own[name].unique())
            ),
        ]

    def _series(self, column: str, where: pl.Series, keys: Sequence[str]) -> dict[str, dict[Hashable, float]]:
        groups = self._rows.filter(where).drop_nulls("catch_t").group_by(column, *keys, maintain_order=True)
        series: dict[str, dict[Hashable, float]] = {}
        for label, *key, catch_t in groups.agg(pl.col("catch_t").sum()).rows():
            series.setdefault(label, {})[tuple(key)] = catch_t
        return series

    def _beside(self, where: pl.Series, keys: Sequence[str]) -> pl.Series:
        """The rows that share their keys with any of these."""
        key = self._rows.select(pl.struct(keys).hash()).to_series()
        return key.is_in(key.filter(where).implode())

    def _check_named(self, column: str, name: str) -> None:
        is_own = (self._rows[column] == name) & ~self._dropped
        keys, is_bare = self._keys(column, is_own), bool(re.match(TOTAL, name))
        is_other = self._is_plain if not is_bare or self._is_plain.any() else ~is_own & ~self._dropped
        beside = is_own & self._beside(is_other, keys)
        if not beside.any() or (column == "stock" and self._draft.reading.is_stock(name)):
            return
        others = self._series(column, is_other, keys)
        parts = parts_of(self._series(column, is_own, keys).get(name, {}), others, is_named=True)
        is_grand = column == "fleet" and re.fullmatch(r"(?i)(grand )?totals?|all( fleets)?|sum", name)
        if self._answer == "keep" or (is_grand and (self._draft.is_strict or not parts)):
            return  # a method counts a fleet named Total once, and refuses it if it does not add up
        if parts and (self._answer != "whole" or column == "stock"):
            beside = is_own & self._beside(is_other & self._rows[column].is_in(parts), keys)
            self._drop(beside, "note", f"'{name}' is the total of {shortlist(parts)}, and was passed over.")
        elif column == "stock" and (self._draft.is_strict or name.lower().startswith("all")):
            self._batch._say(
                "warning", f"'{name}' sounds like a total, but does not add up. It is kept as a stock."
            )
        elif column == "stock" or (is_bare and not self._answer):
            message = f"'{name}' was passed over as a total, though the rows beside it do not add up to it."
            self._drop(beside, "warning", f"{message} --totals gives other readings.")
        else:
            doubt = f"'{name}' sounds like a total, but the rows beside it do not add up to it."
            is_part = is_other & self._rows[column].is_in(parts or list(others))
            self._decide(doubt, name, beside, is_part & self._beside(is_own, keys), None)

    def _check_blank(self, column: str) -> None:
        """Beside rows by district, a row with no district is their total, or else a district unknown."""
        standing = self._is_plain & ~self._dropped
        is_own = standing & (self._rows[column] == "")
        keys, is_other = self._keys(column, is_own), standing & ~is_own
        own, others = self._series(column, is_own, keys).get("", {}), self._series(column, is_other, keys)
        sums = {key: sum(series.get(key, 0.0) for series in others.values()) for key in own}
        ratios = [own[key] / total for key, total in sums.items() if total > 0]
        if not ratios or 2 * sum(ratio > 0.9 for ratio in ratios) < len(ratios):
            return
        beside, is_part = is_own & self._beside(is_other, keys), is_other & self._beside(is_own, keys)
        header = self._batch.extract.headers.get(column, column)
        if not self._answer and all(abs(ratio - 1) < 0.01 for ratio in ratios):
            self._drop(
                beside, "note", f"Rows with no {header} are the total of the others, and were passed over."
            )
        else:
            doubt = f"Rows with no {header} are about as large as the total of the others, or larger."
            self._decide(
                doubt, header, beside, is_part, "whole" if min(ratios) > 0.99 and max(ratios) > 1.01 else None
            )

    def _check_unnamed(self, column: str) -> None:
        keys = ["year", *(name for name in self._labels if name != column)]
        series = self._series(column, self._is_plain & ~self._dropped, keys)
        for name in filter(None, series):
            others = {other: catches for other, catches in series.items() if other != name}
            # Methods judge a fleet again over all its years. Other parts are summed now, so a doubt is asked.
            years = 3 if column == "fleet" else 1 if _HINT.search(name) else 2
            if not (parts := parts_of(series[name], others, is_named=False, least_years=years)):
                continue
            doubt = f"'{name}' always equals the total of {shortlist(parts)}."
            is_own, is_part = self._rows[column] == name, self._rows[column].is_in(parts)
            if column == "fleet":
                self._batch._say("warning", f"{doubt} Methods count it once.")
            else:
                self._decide(
                    doubt,
                    name,
                    is_own & self._beside(is_part, keys),
                    is_part & self._beside(is_own, keys),
                    "skip",
                )

    def _decide(
        self, doubt: str, about: str, totals: pl.Series, parts: pl.Series, likely: str | None
    ) -> None:
        if self._answer is None:
            order = sorted(_ANSWERS, key=lambda answer: answer != likely)
            choices = [Choice(_ANSWERS[answer], {"totals": answer}) for answer in order]
            raise UnsureError(
                [Question("totals", f"{doubt} What is meant?", choices, about, likely is not None)]
            )
        if self._answer != "keep":
            what = "The totals were" if self._answer == "skip" else "The parts beside the totals were"
            self._drop(totals if self._answer == "skip" else parts, "note", f"{doubt} {what} passed over.")

    def _drop(self, where: pl.Series, severity: Severity, message: str) -> None:
        self._dropped |= where
        self._batch._say(severity, message)
