"""What a user can say about a file that the file does not say itself."""

from typing import Any, Literal

from pydantic import Field, PositiveFloat, field_validator

from ilish import Settings
from ilish_warehouse.reading._units import parse_unit

DateOrder = Literal["dmy", "mdy", "ymd", "ydm"]
DecimalMark = Literal["point", "comma"]
LengthUnit = Literal["mm", "cm"]
CatchUnit = Literal["kg", "t", "kt"]
LengthIs = Literal["lower", "midpoint"]
TotalsAre = Literal["skip", "whole", "keep"]


class ReadOptions(Settings):
    """Each option answers one question. A file that needs one is refused with its name."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
    layout: str | None = None
    length_unit: LengthUnit | None = None
    catch_unit: CatchUnit | None = None
    length_is: LengthIs | None = None
    bin_cm: PositiveFloat | None = None
    species_from: str | None = None
    columns: dict[str, str] = Field(default={})  # what each of the file's headers stands for
    values: dict[str, str] = Field(default={})  # one value for each column that the file lacks
    units: dict[str, str] = Field(default={})  # the unit of a header's values, whatever the header says
    layouts: dict[str, str] = Field(default={})  # the layout of one sheet, or "ignore"
    missing: list[str] = Field(default=[])  # codes for a missing value
    fill_down: list[str] = Field(default=[])  # headers under which a blank repeats the value above
    totals: TotalsAre | None = None  # for rows that look like totals, but do not add up
    add_up: bool = False  # catches of one stock and year are parts of it, though nothing tells them apart
    sample_size: PositiveFloat | None = None  # fish in each sample, where frequencies are percentages

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        if unknown := [text for text in units.values() if parse_unit(text) is None]:
            raise ValueError(
                f"there is no unit '{unknown[0]}'. Write one such as mm, kg, thousand t or 40 kg"
            )
        return units

    def stated(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)
