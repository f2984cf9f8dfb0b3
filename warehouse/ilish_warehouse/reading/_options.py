"""What a user can say about a file that the file does not say itself."""

from typing import Any, Literal

from pydantic import Field, PositiveFloat

from ilish import Settings

DateOrder = Literal["dmy", "mdy", "ymd", "ydm"]
DecimalMark = Literal["point", "comma"]
LengthUnit = Literal["mm", "cm"]
CatchUnit = Literal["kg", "t", "kt"]
LengthIs = Literal["lower", "midpoint"]


class ReadOptions(Settings):
    """Each option settles one ambiguity. A file that needs one is refused with its name."""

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

    def stated(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)
