"""Builds an extract from headings, and names all that is still needed to load it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from ilish import IlishError, Table, closest, shortlist
from ilish_warehouse.reading._extract import MISSING, STRAY, Extract, Reading
from ilish_warehouse.reading._sheet import ROW, Sheet, cell_names
from ilish_warehouse.reading.layouts._headings import Heading, scale, unit_remedy

_OWN_OPTIONS = {
    "stock": "--stock NAME",
    "species": "--stock NAME",
    "gear": "--gear NAME",
    "date": "--date 2021-03-15",
}


def needed(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.need != "optional"]


@dataclass(frozen=True)
class Melt:
    """Columns that each hold one value of `key`, such as a year, with the values of `value` below."""

    key: str
    value: str
    labels: Mapping[Heading, str]
    unit: str | None = None
    keep_rows: bool = False  # a row with no value still counts, as a zero


@dataclass(frozen=True)
class Draft:
    """What a layout has made of the header in row `row`. `supplied` columns are added later."""

    table: Table
    sheet: Sheet
    row: int
    columns: Mapping[str, Heading]
    further: Sequence[Heading] = ()
    melt: Melt | None = None
    constants: Mapping[str, str] = field(default_factory=dict)
    supplied: Collection[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # that the layout itself implies

    def lacking(self, reading: Reading) -> list[str]:
        melted = (self.melt.key, self.melt.value) if self.melt else ()
        present = {*self.columns, *melted, *self._constants(reading), *self.supplied}
        return [name for name in needed(self.table) if name not in present]

    def build(self, reading: Reading) -> Extract:
        """Raises IlishError, with every option that the file still needs."""
        units = {
            name: (heading.text, heading.unit or self.units.get(name))
            for name, heading in self.columns.items()
        }
        headers = {name: heading.text for name, heading in self.columns.items()}
        if melt := self.melt:
            units[melt.value] = (next(iter(melt.labels)).text, melt.unit)
            headers |= {melt.key: melt.key, melt.value: melt.value}
        scales = {name: scale(name, unit, reading.options) for name, (_, unit) in units.items()}
        faults = [unit_remedy(name, units[name][0]) for name, factor in scales.items() if factor is None]
        if lacking := self.lacking(reading):
            faults.insert(0, self.lack_message(lacking))
        if faults:
            raise IlishError(" ".join(faults))
        self._report(reading)
        headers |= {heading.name: heading.text for heading in self.further}
        constants = {name: text for name, text in self._constants(reading).items() if name not in headers}
        factors = {name: factor for name, factor in scales.items() if factor and factor != 1}
        return Extract(self.table, self.sheet, headers, self._batches(), factors, constants)

    def lack_message(self, lacking: Sequence[str]) -> str:
        spare = {heading.name: heading.text for heading in self.further}
        parts = []
        for name in lacking:
            if match := closest(name, spare):
                parts.append(f"'{name}' (is it '{spare[match]}'? Then add --map \"{spare[match]}={name}\")")
            else:
                parts.append(
                    f"'{name}' ({_OWN_OPTIONS.get(name, f'--set {name}=VALUE')} gives one for all rows)"
                )
        return f"Row {self.row} looks like the header of {self.table.name}, but lacks {', '.join(parts)}."

    def _constants(self, reading: Reading) -> dict[str, str]:
        stated = dict(reading.options.values)
        if "stock" in stated and self.table.stock_column == "species":
            stated["species"] = stated.pop("stock")
        known = {
            name: text for name, text in stated.items() if name in self.table.names or self.table.covariates
        }
        return {**self.constants, **known}

    def _report(self, reading: Reading) -> None:
        def note(message: str) -> None:
            reading.problems.add("note", message, self.sheet.name)

        if titles := [
            row for row, above in enumerate(self.sheet.head[: max(self.row - 1, 0)], 1) if any(above)
        ]:
            note(f"Row {shortlist(titles)}, above the header, was taken as a title.")
        if renamed := [
            f"'{item.text}' as {name}" for name, item in self.columns.items() if item.name != name
        ]:
            note(f"It reads {', '.join(renamed)}.")
        if unused := [name for name in reading.options.values if name in self.columns]:
            message = (
                f"The file has its own {shortlist(unused)}, so the value given for all rows is not used."
            )
            reading.problems.add("warning", message, self.sheet.name)
        absent, unread = set(self.table.names).difference(self.columns), []
        for heading in self.further:
            if match := closest(heading.name, absent, cutoff=0.72):
                message = f"The column '{heading.text}' is not read as '{match}'. Rename it if that is meant."
                reading.problems.add("warning", message, self.sheet.name)
            elif not self.table.covariates:
                unread.append(heading.text)
        if unread:
            note(f"No method uses {shortlist(unread)}. The values are kept.")

    def _batches(self) -> Callable[[], Iterator[pl.DataFrame]]:
        sheet, melt = self.sheet, self.melt
        named = {name: item.source for name, item in self.columns.items()} | {
            item.name: item.source for item in self.further
        }
        used = {*named.values(), *(item.source for item in (melt.labels if melt else ()))}
        header = sheet.head[self.row - 1] if self.row else []
        unnamed = [
            source
            for index, source in enumerate(cell_names(sheet.width))
            if source not in used and not any(header[index : index + 1])
        ]
        # R and pandas write the row numbers in a first column with no header.
        if unnamed[0] == "#0" and all(cells[0].isdecimal() for cells in sheet.head[self.row :] if any(cells)):
            unnamed.pop(0)
        common = [pl.col(ROW), pl.concat_str(unnamed, separator=" ", ignore_nulls=True).alias(STRAY)]
        common += [pl.col(source).alias(name) for name, source in named.items()]

        def batches() -> Iterator[pl.DataFrame]:
            for batch in sheet.below(self.row):
                yield _melted(batch, common, melt) if melt else batch.select(common)

        return batches


def _melted(batch: pl.DataFrame, common: Sequence[pl.Expr], melt: Melt) -> pl.DataFrame:
    """A record for each filled cell."""

    def filled(source: str) -> pl.Expr:
        return ~pl.col(source).fill_null("").str.strip_chars().is_in(MISSING)

    if melt.keep_rows:
        first, *_ = sources = [heading.source for heading in melt.labels]
        empty = ~pl.any_horizontal(map(filled, sources)) & pl.any_horizontal(map(filled, batch.columns[1:]))
        batch = batch.with_columns(pl.when(empty).then(pl.lit("0")).otherwise(first).alias(first))
    parts = (
        batch.filter(filled(heading.source)).select(
            *common,
            pl.lit(label).alias(melt.key),
            pl.col(heading.source).alias(melt.value),
            pl.lit(heading.text).alias(f"#header:{melt.value}"),
        )
        for heading, label in melt.labels.items()
    )
    return pl.concat(parts).sort(ROW, maintain_order=True)
