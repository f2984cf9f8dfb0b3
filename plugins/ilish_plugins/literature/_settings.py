"""The settings of the method `literature`."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from ilish import Settings

_Place = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class LiteratureSettings(Settings):
    """A place is a country's name or ISO number, or words in a study's locality."""

    home_waters: list[_Place] = Field(default=["Bangladesh"], description="where the stock lives")
    nearby_waters: list[_Place] = Field(
        default=["Bay of Bengal", "India", "Myanmar", "Sri Lanka", "Thailand"],
        description="places whose studies count for more than distant ones",
    )
    carapace: Literal["length", "width"] | None = Field(
        default=None,
        description="what this stock's carapace measurements are; by default, what most of its family's are",
    )
    exclude_sources: list[str] = Field(
        default=[], description="sources whose studies of this species are left out, as the result names them"
    )
