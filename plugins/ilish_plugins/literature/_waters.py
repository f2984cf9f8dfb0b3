"""Says where a study was made. FishBase gives countries by their ISO 3166 numbers."""

import re
from collections.abc import Sequence

import polars as pl

HOME, NEARBY, DISTANT = "home", "nearby", "distant"

# The Indian Ocean's rim and its neighbours. Any other country is known by its number.
_COUNTRIES = {
    "036": "Australia", "048": "Bahrain", "050": "Bangladesh", "096": "Brunei", "104": "Myanmar",
    "116": "Cambodia", "144": "Sri Lanka", "156": "China", "158": "Taiwan", "174": "Comoros",
    "232": "Eritrea", "262": "Djibouti", "356": "India", "360": "Indonesia", "364": "Iran", "368": "Iraq",
    "392": "Japan", "404": "Kenya", "414": "Kuwait", "450": "Madagascar", "458": "Malaysia",
    "462": "Maldives", "480": "Mauritius", "508": "Mozambique", "512": "Oman", "524": "Nepal",
    "586": "Pakistan", "598": "Papua New Guinea", "608": "Philippines", "634": "Qatar",
    "682": "Saudi Arabia", "690": "Seychelles", "702": "Singapore", "704": "Viet Nam", "706": "Somalia",
    "710": "South Africa", "764": "Thailand", "784": "United Arab Emirates", "818": "Egypt",
    "834": "Tanzania", "840": "USA", "887": "Yemen",
}  # fmt: skip
_NAMES = {
    **_COUNTRIES,
    **{name.lower(): name for name in _COUNTRIES.values()},
    "i16": "India",
}  # the Andamans


def country_named(text: str) -> str:
    """One spelling for a country, however it was given."""
    return _NAMES.get(text.lower().zfill(3), text.zfill(3) if text.isdigit() else text.title())


def countries(given: pl.Series) -> pl.Series:
    spellings = given.unique().drop_nulls().to_list()
    return given.replace(spellings, list(map(country_named, spellings))) if spellings else given


def is_in(places: Sequence[str]) -> pl.Expr:
    """Whether a study's country is one of these, or its locality names one."""
    found = pl.col("country").is_in([country_named(place) for place in places]).fill_null(False)
    if words := "|".join(re.escape(place).replace(r"\ ", " ") for place in places if not place.isdigit()):
        found |= pl.col("locality").str.contains(rf"(?i)\b(?:{words})\b").fill_null(False)
    return found


def waters(home: Sequence[str], nearby: Sequence[str]) -> pl.Expr:
    tier = pl.when(is_in(home)).then(pl.lit(HOME)).when(is_in(nearby)).then(pl.lit(NEARBY))
    return tier.otherwise(pl.lit(DISTANT))
